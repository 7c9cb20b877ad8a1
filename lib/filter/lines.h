/* Lets a filter of records work on a formatted stream: cuts the stream into lines with vectors, and joins them
 * again. */
#ifndef FILTER_LINES_H
#define FILTER_LINES_H

#include "task/context.h"
#include "task/record.h"

/* All zeros but for the first three. */
struct lines {
	struct context *context;
	struct sink filter; /* which must give its records to lines_join() */
	struct sink next;
	struct buffer line, joined;
	uint8_t lead;  /* the character before the line in hand, or 0 */
	bool invented; /* that is the line feed that a first line is given, so that it is like the rest */
	bool joining;  /* a record has been joined, and that line feed taken off again */
};

void lines_begin(struct lines *lines);
psm_status lines_split(void *self, const struct record *pieces, size_t count);
psm_status lines_join(void *self, const struct record *records, size_t count);

/* Gives the filter a last line that has no end. */
psm_status lines_finish(struct lines *lines);

/* Passes on the motion that follows the last line, once the filter is drained, and begins again. */
psm_status lines_end(struct lines *lines);
void lines_close(struct lines *lines);

#endif

/* Lets a filter of records work on a formatted stream: cuts the stream into lines with vectors, and joins them
 * again. */
#ifndef FILTER_LINES_H
#define FILTER_LINES_H

#include "filter/filter.h"

struct lines {
	struct stage stage, joiner; /* the filter goes between them */
	struct filter *filter;
	bool fed; /* since it was last drained */
	struct buffer line, joined;
	uint8_t lead;  /* the character before the line in hand, or 0 */
	bool invented; /* that is the line feed that a first line is given, so that it is like the rest */
	bool joining;  /* a record has been joined, and that line feed taken off again */
};

/* It does not own the filter. */
void lines_init(struct lines *lines, struct filter *filter);

#endif

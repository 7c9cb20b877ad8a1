/* The built-in filters: stages that take records. The state of each is a struct filter and then what else it needs.
 */
#ifndef FILTER_FILTER_H
#define FILTER_FILTER_H

#include "task/context.h"
#include "task/stage.h"

struct filter {
	struct stage stage;
	const struct filter_kind *kind;
	struct context *context;
	const char *argument;
	char error[256]; /* why the argument was refused */
};

struct filter_kind {
	const char *name;
	size_t size;
	const struct stage_kind *stage;   /* whose close frees the filter */
	bool (*start)(void *self);        /* reads the argument; may be NULL */
	const struct line_editor *editor; /* of a filter of lines */
};

extern const struct filter_kind grep_filter, drop_filter, substitute_filter, columns_filter, trim_filter,
        upcase_filter, exec_filter;

/* Returns NULL, having written why. context may be NULL where the argument is only to be checked. */
struct filter *filter_create(const struct filter_kind *kind, const char *argument, struct context *context,
                             char *error, size_t size);

/* Fails the task for a record that travels in pieces. */
psm_status filter_refuse_long(const struct filter *filter, uint64_t record);

/*
 * --number is two filters. The first notes on which page and line of the form each line would print, and the
 * second, after the user's filters, writes that before it. place_counter_open() gives the first its form, and
 * returns false if there is no memory.
 */
extern const struct filter_kind place_counter_filter, place_writer_filter;
bool place_counter_open(struct filter *filter, const struct format_settings *format);

/* Goes before the first filter of lines. */
extern const struct filter_kind string_closer_filter;

/* Lets a filter work on a formatted stream: cuts that into records for it, and joins what it gives. */
struct page_filter {
	struct stage stage, joiner; /* the filter goes between them */
	struct filter *filter;      /* which it does not own */
	bool fed;                   /* since it was last drained */
	struct buffer line, joined;
	uint8_t lead;  /* the character before the line in hand, or 0 */
	bool invented; /* that is the line feed that a first line is given, so that it is like the rest */
	bool joining;  /* a record has been joined, and that line feed taken off again */
};

void page_filter_init(struct page_filter *pages, struct filter *filter);

#endif

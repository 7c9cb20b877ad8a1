/*
 * The built-in filters. Each is a format routine, whose work area is a struct filter and then whatever it needs.
 * Unlike a user's, they are also sent OPEN before each pass over a file, and CLOSE after it.
 */
#ifndef FILTER_FILTER_H
#define FILTER_FILTER_H

#include "task/context.h"
#include "task/routine.h"

struct filter {
	const struct filter_kind *kind;
	struct context *context;
	const char *argument;
	struct buffer text; /* of the latest output */
	char error[256];    /* why the argument was refused */
};

struct filter_kind {
	const char *name;
	size_t size;
	/* Reads the argument. */
	bool (*start)(void *self);
	psm_format_routine *routine;
	void (*close)(void *self);
};

extern const struct filter_kind grep_filter, drop_filter, substitute_filter, columns_filter, trim_filter,
        upcase_filter, exec_filter;

/* Returns NULL, having written why. context may be NULL where the argument is only to be checked. */
struct filter *filter_create(const struct filter_kind *kind, const char *argument, struct context *context,
                             char *error, size_t size);
void filter_destroy(struct filter *filter);

/* Fails the task if the record in hand is only a piece of its line. */
psm_status filter_needs_line(const struct filter *filter);

/* A form feed at the front of a record is control, and must not keep ^ from matching. */
static inline struct cursor filter_take_eject(struct cursor *text)
{
	return cursor_take(text, byte_at(*text, 0) == '\f');
}

/* Gives the filter's text as the output. */
psm_status filter_give(struct filter *filter, struct psm_descriptor *output);

#endif

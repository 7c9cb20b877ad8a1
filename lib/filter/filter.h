/* The built-in filters: stages that take records, whose state is a struct filter and then whatever they need. */
#ifndef FILTER_FILTER_H
#define FILTER_FILTER_H

#include "task/context.h"
#include "task/stage.h"

struct filter {
	struct stage stage;
	const struct filter_kind *kind;
	struct context *context;
	const char *argument;
	uint64_t records;   /* whole lines that it has taken in this pass */
	struct buffer text; /* of the record in hand, if the filter rewrites it */
	char error[256];    /* why the argument was refused */
};

/* Any function but edit may be NULL. */
struct filter_kind {
	const char *name;
	size_t size;
	bool needs_lines; /* not pieces of them */
	/* Reads the argument. */
	bool (*start)(void *self);
	psm_status (*begin)(void *self);
	/* Changes a record of text in place, or gives PSM_DROP. */
	psm_status (*edit)(void *self, struct record *record);
	/* A fast path: passes over the plain lines at the front that edit would drop, or else leave, and returns
	 * how many. */
	size_t (*skim)(void *self, const struct record *records, size_t count, bool *dropped);
	psm_status (*flush)(void *self);
	psm_status (*end)(void *self, bool drains);
	void (*close)(void *self);
};

extern const struct filter_kind grep_filter, drop_filter, substitute_filter, columns_filter, trim_filter,
        upcase_filter, exec_filter;

/* Its stage's close frees it. Returns NULL, having written why. context may be NULL where the argument is only to
 * be checked. */
struct filter *filter_create(const struct filter_kind *kind, const char *argument, struct context *context,
                             char *error, size_t size);
/* A form feed at the front of a record is control, and must not keep ^ from matching. */
static inline struct cursor filter_take_eject(struct cursor *text)
{
	return cursor_take(text, byte_at(*text, 0) == '\f');
}

static inline bool is_plain_line(const struct record *record)
{
	return record->kind == RECORD_TEXT && (record->flags & (RECORD_PLAIN | RECORD_CONTINUED)) == RECORD_PLAIN;
}

/* Makes the filter's text the record's. */
psm_status filter_give(struct filter *filter, struct record *record);

/* All zeros but for the first three. It does not own the filter. */
struct lines {
	struct stage stage, joiner; /* the filter goes between them */
	struct filter *filter;
	bool fed; /* since it was last drained */
	struct buffer line, joined;
	uint8_t lead;  /* the character before the line in hand, or 0 */
	bool invented; /* that is the line feed that a first line is given, so that it is like the rest */
	bool joining;  /* a record has been joined, and that line feed taken off again */
};

extern const struct stage_kind lines_kind, joiner_kind;

#endif

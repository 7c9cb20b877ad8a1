/* Bytes to peek at and consume: a file, or something unpacked from another source. */
#ifndef SOURCE_SOURCE_H
#define SOURCE_SOURCE_H

#include "task/context.h"

/* A pause this long means that the writer is not just busy, and someone may be watching the output. */
enum { PAUSE_MS = 50 };

struct source;

/* How much the sources that share it may give in all, the first time that they are read. */
struct allowance {
	uint64_t used, limit;
};

struct source_kind {
	/* Adds bytes to the window, which has room for size of them. It may add fewer, or grow the window to finish
	 * a block. False ends the source: there is nothing more, or source_fault() has been called. */
	bool (*read)(struct source *source, struct buffer *window, size_t size);
	/* A kind has one of these two: to go to any offset, or only to the start. False if it cannot. */
	bool (*seek)(void *self, uint64_t offset);
	bool (*rewind)(void *self);
	/* Whether a read would give something within so long. NULL if it never waits for a writer. */
	bool (*is_ready)(struct source *source, int milliseconds);
	void (*close)(void *self); /* or NULL */
};

struct source {
	struct context *context;
	const struct source_kind *kind;
	void *self;
	struct buffer window;
	size_t start;                /* of what is not consumed, in the window */
	uint64_t offset;             /* of the same, in the source */
	bool ended;                  /* the window holds all that is left */
	struct allowance *allowance; /* or NULL */
	uint64_t charged;
	/* A fault waits here until the bytes before it have been used. */
	psm_status fault;
	char cause[256];
};

/* Takes over self, and closes it if there is no memory. self may be NULL for that same reason. */
struct source *source_create(struct context *context, const struct source_kind *kind, void *self);
void source_close(struct source *source);

/* What has been read and not consumed. */
static inline struct cursor source_window(const struct source *source)
{
	return cursor_after(buffer_cursor(&source->window), source->start);
}

/* The window, with at least want bytes unless the source ends. Pointers from earlier calls are then stale. */
struct cursor source_peek(struct source *source, size_t want);

/* The same, but where the input is line-buffered it makes do with what has come before a pause. */
struct cursor source_glance(struct source *source, size_t want);
bool source_is_ready(struct source *source, int milliseconds);

static inline void source_consume(struct source *source, size_t count)
{
	source->start += count;
	source->offset += count;
}

/* False if the offset cannot be reached. */
bool source_seek(struct source *source, uint64_t offset);

/* Ends the source with a failure, unless it has one already. Returns false, for a read to return. */
bool source_fault(struct source *source, psm_status status, const char *format, ...) PRINTF_LIKE(3, 4);

/* Gives a source the fault, if any, of the one that it is unpacked from. Returns whether there was one. */
bool source_inherit(struct source *source, const struct source *from);

/* Fails the task if the source has a fault. */
psm_status source_check(const struct source *source);

/* Fails the task for damage that was found at an offset, unless a fault of the source explains it. */
psm_status source_damage(const struct source *source, uint64_t offset, const char *cause);

/* Copies what is left into a file with no name, and returns that, or -1 having failed the task. */
int source_spool(struct source *source);

/* From the descriptor's position on. The source does not close it. */
struct source *source_of_fd(struct context *context, int fd);
/* The descriptor of such a source if that is a regular file, and -1 for any other source. */
int source_regular_fd(const struct source *source);

/* Makes such a source end where its writer pauses for so long, or with 0 no longer. False if it has no writer. */
bool source_end_at_pause(struct source *source, int64_t milliseconds);

/* Passes over the rest, and starts again with what follows the pause. False if it has really ended. */
bool source_resume(struct source *source);

/* These read from their first argument, at its present offset, and do not close it. */
bool is_gzip(struct cursor head);
struct source *source_of_gzip(struct source *packed);
struct source *source_of_wide_text(struct source *wide, const char *encoding);

#endif

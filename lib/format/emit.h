/* The main format's output: bytes gathered in a buffer, and passed on as a batch of pieces that point into it. */
#ifndef FORMAT_EMIT_H
#define FORMAT_EMIT_H

#include "format/formatter.h"

enum { EMIT_SIZE = 64 * 1024 };

/* Keeps a failure for the stage to return. */
static inline void emit_note(struct formatter *formatter, psm_status status)
{
	if (!psm_ok(status) && (psm_ok(formatter->status) || formatter->status == PSM_EOF))
		formatter->status = status;
}

/* These two add nothing while the output is held back. */
void emit_bytes(struct formatter *formatter, enum record_kind kind, struct cursor bytes);
void emit_mark(struct formatter *formatter, enum record_kind kind, uint32_t page, uint8_t flags);

static inline void emit_byte(struct formatter *formatter, uint8_t byte)
{
	emit_bytes(formatter, RECORD_FORMATTED, (struct cursor){&byte, 1});
}

/* Plain lines, as they are if the next stage takes them so. */
void emit_lines(struct formatter *formatter, const struct record *lines, size_t count);
/* emit_bytes() for library_include(). */
void emit_module(void *formatter, struct cursor bytes);

void emit_flush(struct formatter *formatter);

#endif

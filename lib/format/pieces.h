/* The main format's output: bytes gathered in a buffer, and passed on as a batch of pieces that point into it. */
#ifndef FORMAT_PIECES_H
#define FORMAT_PIECES_H

#include "format/formatter.h"

enum { PIECES_SIZE = 64 * 1024 };

/* Keeps a failure for formatter_put() to return. */
static inline void pieces_note(struct formatter *formatter, psm_status status)
{
	if (!psm_ok(status) && (psm_ok(formatter->status) || formatter->status == PSM_EOF))
		formatter->status = status;
}

/* These two add nothing while the output is held back. */
void pieces_add(struct formatter *formatter, enum record_kind kind, struct cursor bytes);
void pieces_mark(struct formatter *formatter, enum record_kind kind, uint32_t page, uint8_t flags);

static inline void pieces_byte(struct formatter *formatter, uint8_t byte)
{
	pieces_add(formatter, RECORD_FORMATTED, (struct cursor){&byte, 1});
}

/* pieces_add() for library_include(). */
void pieces_add_module(void *formatter, struct cursor bytes);

void pieces_flush(struct formatter *formatter);

#endif

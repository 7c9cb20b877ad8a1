/* Where an ANSI escape sequence ends. The main format and the writers must agree on it. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include "base/common.h"

enum escape_state {
	ESCAPE_NONE,
	ESCAPE_START,        /* after ESC */
	ESCAPE_INTERMEDIATE, /* ends at a byte 30-7E */
	ESCAPE_CONTROL,      /* ESC [ ends at a byte 40-7E */
	ESCAPE_STRING,       /* ESC ], ESC ^ and ESC _ end at ESC \ or BEL, on their line */
	ESCAPE_DEVICE,       /* ESC P ends at ESC \, however many lines on */
	ESCAPE_DEVICE_END,
};

static inline bool starts_string(uint32_t c)
{
	return c == 'P' || c == ']' || c == '^' || c == '_';
}

/* Whether a character is part of a sequence. One that cannot be, such as a line end, abandons the sequence. */
bool escape_takes(uint32_t *state, uint32_t c);

#endif

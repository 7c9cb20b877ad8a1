/* Where an ANSI escape sequence ends. The main format and the writers must agree on it. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include "base/common.h"

enum escape_state {
	ESCAPE_NONE,
	ESCAPE_START,        /* after ESC */
	ESCAPE_INTERMEDIATE, /* ends at a byte 30-7E */
	ESCAPE_CONTROL,      /* ESC [ ends at a byte 40-7E */
	ESCAPE_STRING,       /* ESC P, ESC ], ESC ^ and ESC _ end at ESC \ */
	ESCAPE_STRING_END,
};

/* The state after one more byte of a sequence. */
static inline enum escape_state escape_step(enum escape_state state, uint8_t byte)
{
	if (state == ESCAPE_STRING || state == ESCAPE_STRING_END) {
		if (state == ESCAPE_STRING_END && byte == '\\')
			return ESCAPE_NONE;
		return byte == ASCII_ESC ? ESCAPE_STRING_END : ESCAPE_STRING;
	}
	if (state == ESCAPE_CONTROL)
		return byte >= 0x40 && byte <= 0x7E ? ESCAPE_NONE : ESCAPE_CONTROL;
	if (state == ESCAPE_START && byte == '[')
		return ESCAPE_CONTROL;
	if (state == ESCAPE_START && (byte == 'P' || byte == ']' || byte == '^' || byte == '_'))
		return ESCAPE_STRING;
	return byte >= 0x30 && byte <= 0x7E ? ESCAPE_NONE : ESCAPE_INTERMEDIATE;
}

#endif

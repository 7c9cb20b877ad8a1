/*
 * Text inside the library is UTF-8. A byte that its file's encoding lacks is a stray: it travels as one of 128
 * private-use characters, so that text shows it as Latin-1 and raw output can still give back the very byte.
 */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include "base/buffer.h"

enum {
	STRAY_BASE = 0x10FE00,
	STRAY_LEAD = 0xF4, /* the first byte of every stray in UTF-8 */
	UTF8_MAX = 4,
	REPLACEMENT_CHARACTER = 0xFFFD,
};

static inline bool is_stray(uint32_t c)
{
	return c >= STRAY_BASE + 0x80 && c <= STRAY_BASE + 0xFF;
}

/* The character for a byte of no known encoding. */
static inline uint32_t stray(uint8_t byte)
{
	return byte <= ASCII_DEL ? byte : (uint32_t)STRAY_BASE + byte;
}

static inline bool is_control(uint32_t c)
{
	return c < ' ' || (c >= ASCII_DEL && c < 0xA0);
}

/* Consumes a character from text, which is not empty. A byte that starts none is consumed alone, as a stray. */
uint32_t utf8_take(struct cursor *text);

static inline uint32_t first_character(struct cursor text)
{
	return text.left > 0 ? utf8_take(&text) : 0;
}

void utf8_add(struct buffer *to, uint32_t c);

/* Writes up to UTF8_MAX bytes, and returns the end of them. */
static inline uint8_t *utf8_put(uint8_t *to, uint32_t c)
{
	if (c < 0x80) {
		*to = (uint8_t)c;
		return to + 1;
	}
	const size_t length = c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;

	for (size_t i = length - 1; i > 0; i--, c >>= 6)
		to[i] = (uint8_t)(0x80 | (c & 0x3F));
	to[0] = (uint8_t)(0xF00U >> length | c);
	return to + length;
}

/* The length without a last character that the end of the text cuts short. */
size_t utf8_whole(struct cursor text);

/* A byte as Windows-1252, which is Latin-1 with printing characters in place of most of its C1 controls. */
uint32_t windows_1252(uint8_t byte);

/* A byte of no known encoding: as Windows-1252, or where that has a control, as the letter that DOS has there. */
uint32_t stray_shown(uint8_t byte);

/* What a character shows as: itself, unless it is a stray. */
static inline uint32_t shown(uint32_t c)
{
	return is_stray(c) ? stray_shown((uint8_t)c) : c;
}

/* Adds text as it shows: valid UTF-8 with no strays. */
void utf8_add_shown(struct buffer *to, struct cursor text);

/* The same, with \xNN for every character that could drive a terminal or break a line. */
void utf8_add_harmless(struct buffer *to, struct cursor text);

#endif

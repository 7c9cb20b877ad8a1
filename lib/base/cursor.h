/* Reading binary fields. A field that lies outside its cursor reads as zero. */
#ifndef BASE_CURSOR_H
#define BASE_CURSOR_H

#include <string.h>

#include "base/common.h"

struct cursor {
	const uint8_t *at;
	size_t left;
};

static inline struct cursor text_cursor(const char *text)
{
	return (struct cursor){(const uint8_t *)text, strlen(text)};
}

static inline bool cursor_has(struct cursor cursor, size_t offset, size_t size)
{
	return offset <= cursor.left && size <= cursor.left - offset;
}

static inline uint8_t byte_at(struct cursor cursor, size_t offset)
{
	return offset < cursor.left ? cursor.at[offset] : 0;
}

/* These two are for a loop that has checked its bounds. */
static inline uint32_t get_le16(const uint8_t *at)
{
	return at[0] | (uint32_t)at[1] << 8;
}

static inline uint32_t get_le32(const uint8_t *at)
{
	return get_le16(at) | get_le16(at + 2) << 16;
}

static inline uint32_t le16_at(struct cursor cursor, size_t offset)
{
	return cursor_has(cursor, offset, 2) ? get_le16(cursor.at + offset) : 0;
}

static inline uint32_t be16_at(struct cursor cursor, size_t offset)
{
	return cursor_has(cursor, offset, 2) ? (uint32_t)cursor.at[offset] << 8 | cursor.at[offset + 1] : 0;
}

static inline uint32_t le32_at(struct cursor cursor, size_t offset)
{
	return cursor_has(cursor, offset, 4) ? get_le32(cursor.at + offset) : 0;
}

static inline uint64_t le64_at(struct cursor cursor, size_t offset)
{
	return cursor_has(cursor, offset, 8) ? le32_at(cursor, offset) | (uint64_t)le32_at(cursor, offset + 4) << 32
	                                     : 0;
}

/* Consumes size bytes, or as many as there are, and returns them. */
static inline struct cursor cursor_take(struct cursor *cursor, size_t size)
{
	const struct cursor taken = {cursor->at, min_size(size, cursor->left)};

	if (taken.left > 0) {
		cursor->at += taken.left;
		cursor->left -= taken.left;
	}
	return taken;
}

static inline struct cursor cursor_after(struct cursor cursor, size_t offset)
{
	cursor_take(&cursor, offset);
	return cursor;
}

static inline void put_le32(uint8_t *to, uint32_t value)
{
	to[0] = (uint8_t)value;
	to[1] = (uint8_t)(value >> 8);
	to[2] = (uint8_t)(value >> 16);
	to[3] = (uint8_t)(value >> 24);
}

#endif

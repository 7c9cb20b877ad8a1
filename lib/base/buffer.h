/*
 * A growing run of bytes; all zeros is an empty one. When memory runs out, the addition is left out and failed
 * stays set, so whoever uses the contents checks once for any number of additions.
 */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include "base/cursor.h"

struct buffer {
	uint8_t *data;
	size_t length;
	size_t capacity;
	bool failed;
	bool borrowed; /* the memory is another's, and is left for some of its own if it must grow */
};

bool buffer_grow(struct buffer *buffer, size_t room);
/* Gives back all but so much room, which is more than none, of a buffer that is not borrowed. */
void buffer_shrink(struct buffer *buffer, size_t room);
void buffer_free(struct buffer *buffer);
void buffer_fill(struct buffer *buffer, uint8_t byte, size_t count);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Removes count bytes from the front. */
void buffer_shift(struct buffer *buffer, size_t count);

/* The contents with a NUL after them; empty if an addition has failed. */
const char *buffer_string(struct buffer *buffer);

/* Makes room for so many more bytes. */
static inline bool buffer_reserve(struct buffer *buffer, size_t room)
{
	return (buffer->data && room < buffer->capacity - buffer->length) ||
	       (buffer_grow(buffer, room) && buffer->data);
}

/* memcpy() for a line's worth, without the call. Returns the end of the copy. */
static inline uint8_t *copy_line(uint8_t *to, const uint8_t *from, size_t length)
{
	enum { STEP = 32 };

	if (length < STEP || length > 4 * STEP)
		return (uint8_t *)memcpy(to, from, length) + length;
	const size_t last = length - STEP;

	memcpy(to, from, STEP);
	memcpy(to + min_size(STEP, last), from + min_size(STEP, last), STEP);
	if (length > 3 * STEP)
		memcpy(to + 2 * STEP, from + 2 * STEP, STEP);
	memcpy(to + last, from + last, STEP);
	return to + length;
}

static inline void buffer_add(struct buffer *buffer, const void *data, size_t length)
{
	if (length > 0 && buffer_reserve(buffer, length)) {
		memcpy(buffer->data + buffer->length, data, length);
		buffer->length += length;
	}
}

static inline void buffer_byte(struct buffer *buffer, uint8_t byte)
{
	if (buffer_reserve(buffer, 1))
		buffer->data[buffer->length++] = byte;
}

static inline void buffer_text(struct buffer *buffer, const char *text)
{
	buffer_add(buffer, text, strlen(text));
}

/* The contents; never a null pointer. */
static inline struct cursor buffer_cursor(const struct buffer *buffer)
{
	return (struct cursor){buffer->data ? buffer->data : (const uint8_t *)"", buffer->length};
}

#endif

/* Words, numbers, names and dates in C strings. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdarg.h>

#include "base/buffer.h"

/* A table of these ends with a null name. A later row with the value of an earlier one is another spelling. */
struct keyword {
	const char *name;
	uint32_t value;
};

/* Compares without regard to letter case, and takes _ for -. */
bool same_word(struct cursor word, const char *name);

const struct keyword *keyword_find(const struct keyword *table, struct cursor word);

/* The usual spelling of a value, or "-". */
const char *keyword_name(const struct keyword *table, uint32_t value);

/* Adds the usual spellings, with separator between them. */
void keyword_list(struct buffer *to, const struct keyword *table, const char *separator);

/* Consumes up to and including the next separator, and returns what came before it. */
struct cursor take_field(struct cursor *text, uint8_t separator);

/* Without the blanks, tabs and line ends around it. */
struct cursor trimmed(struct cursor text);

static inline bool starts_with(struct cursor text, const char *prefix)
{
	const size_t length = strlen(prefix);

	return text.left >= length && memcmp(text.at, prefix, length) == 0;
}

/* Unlike strchr(), it finds no NUL, and a short constant set costs no call. */
static inline bool is_among(uint8_t c, const char *set)
{
#pragma GCC unroll 8
	for (size_t i = 0; i < strlen(set); i++)
		if (c == (uint8_t)set[i])
			return true;
	return false;
}

/* The offset at which it is first found, or else the length of the text. */
static inline size_t find_text(struct cursor text, const char *wanted)
{
	const uint8_t *const found = memmem(text.at, text.left, wanted, strlen(wanted));

	return found ? (size_t)(found - text.at) : text.left;
}

/* How many characters at the start are of one class, such as is_digit. */
static inline size_t count_while(struct cursor text, bool (*holds)(uint32_t c))
{
	size_t count = 0;

	while (count < text.left && holds(text.at[count]))
		count++;
	return count;
}

/* Accepts decimal digits alone, with a value of at most limit. */
bool parse_number(struct cursor text, uint64_t limit, uint64_t *value);

/* Reads A-B, A-, -B or A, from 1. A missing end is 0. */
bool parse_range(struct cursor text, uint32_t *first, uint32_t *last);

/* Copies what fits, in whole characters, and ends it with a NUL. */
void copy_text(char *to, size_t size, struct cursor text);

/* snprintf for text that may be cut short. */
void print_text(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

void print_list(char *to, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);

/* The part of a path after its last slash. */
const char *base_name(const char *path);

/* Writes the path of a name in the directory of another path. With "." it is that of the directory. */
void path_beside(char *to, size_t size, const char *path, const char *name);

/* Adds a stranger's text as part of a file name: what could be more than a name, to a path or a shell, becomes _.
 */
void add_file_name(struct buffer *to, struct cursor text);

/* Adds a local time the way VMS shows it: 21-DEC-1994 14:05. */
void add_vms_time(struct buffer *to, int64_t seconds);

/* FNV-1a: start from HASH_START. */
#define HASH_START UINT64_C(0xCBF29CE484222325)
uint64_t hash_bytes(uint64_t hash, const void *data, size_t length);

#endif

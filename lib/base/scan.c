#include "base/scan.h"

#include <string.h>

static size_t portable_plain(const uint8_t *data, size_t length)
{
	size_t run = 0;

	while (run < length && is_plain(data[run]))
		run++;
	return run;
}

static size_t portable_copy_plain(uint8_t *to, const uint8_t *data, size_t length)
{
	const size_t run = portable_plain(data, length);

	memcpy(to, data, run);
	return run;
}

static size_t portable_ascii(const uint8_t *data, size_t length)
{
	size_t run = 0;

	while (run < length && data[run] <= ASCII_DEL)
		run++;
	return run;
}

static size_t portable_trim(const uint8_t *data, size_t length, uint8_t blank)
{
	while (length > 0 && data[length - 1] == blank)
		length--;
	return length;
}

static bool portable_translate(uint8_t *to, const uint8_t *data, size_t length, const uint8_t *table)
{
	for (size_t i = 0; i < length; i++)
		to[i] = table[data[i]];
	return memchr(to, 0, length) == NULL;
}

const struct scanner portable_scanner = {
        .name = "portable",
        .plain = portable_plain,
        .copy_plain = portable_copy_plain,
        .ascii = portable_ascii,
        .trim = portable_trim,
        .translate = portable_translate,
};

#if defined(__x86_64__) && defined(__GNUC__)
#include "base/scan_x86.h"
#endif

const struct scanner *scanner_ranked(size_t rank)
{
#if defined(__x86_64__) && defined(__GNUC__)
	if (__builtin_cpu_supports("avx2") && rank-- == 0)
		return &avx2_scanner;
	if (rank-- == 0)
		return &sse2_scanner;
#endif
	return rank == 0 ? &portable_scanner : NULL;
}

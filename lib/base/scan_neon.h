/* The NEON scanner, part of scan.c. What is shorter than a vector goes to the portable one. */
#ifndef BASE_SCAN_NEON_H
#define BASE_SCAN_NEON_H

#include <arm_neon.h>

/* One bit in four for each byte that a comparison has set. NEON has no instruction that gives one in one. */
static inline uint64_t marks_of(uint8x16_t set)
{
	return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(set), 4)), 0) &
	       UINT64_C(0x1111111111111111);
}

static inline size_t first_mark(uint64_t marks)
{
	return (size_t)__builtin_ctzll(marks) / 4;
}

static inline uint64_t special16(const uint8_t *data)
{
	return marks_of(vcgeq_u8(vsubq_u8(vld1q_u8(data), vdupq_n_u8(' ')), vdupq_n_u8(ASCII_DEL - ' ')));
}

static size_t neon_plain(const uint8_t *data, size_t length)
{
	if (length < 16)
		return portable_plain(data, length);
	for (size_t at = 0;; at = min_size(at + 16, length - 16)) {
		const uint64_t found = special16(data + at);

		if (found)
			return at + first_mark(found);
		if (at == length - 16)
			return length;
	}
}

static size_t neon_stops(const uint8_t *data, size_t length, uint32_t places[STOPS + STOPS_SLACK])
{
	size_t count = 0;
	size_t at = 0;

	for (; at + 16 <= length && count < STOPS; at += 16)
		for (uint64_t found = special16(data + at); found; found &= found - 1)
			places[count++] = (uint32_t)(at + first_mark(found));
	return add_stops(data, at, length, places, count);
}

static size_t neon_ascii(const uint8_t *data, size_t length)
{
	size_t at = 0;

	while (at + 16 <= length && vmaxvq_u8(vld1q_u8(data + at)) <= ASCII_DEL)
		at += 16;
	return at + portable_ascii(data + at, length - at);
}

static size_t neon_trim(const uint8_t *data, size_t length, uint8_t blank)
{
	for (; length >= 16; length -= 16) {
		const uint64_t marks =
		        marks_of(vmvnq_u8(vceqq_u8(vld1q_u8(data + length - 16), vdupq_n_u8(blank))));

		if (marks)
			return length - (size_t)__builtin_clzll(marks) / 4;
	}
	return portable_trim(data, length, blank);
}

/* Only a place that has both the first byte and the last is compared. */
static bool neon_holds(const uint8_t *data, size_t length, const uint8_t *word, size_t size)
{
	if (length < size + 15)
		return portable_holds(data, length, word, size);
	const size_t last = length - size - 15;

	for (size_t at = 0;; at = min_size(at + 16, last)) {
		const uint8x16_t both =
		        vandq_u8(vceqq_u8(vld1q_u8(data + at), vdupq_n_u8(word[0])),
		                 vceqq_u8(vld1q_u8(data + at + size - 1), vdupq_n_u8(word[size - 1])));

		for (uint64_t found = marks_of(both); found; found &= found - 1)
			if (memcmp(data + at + first_mark(found), word, size) == 0)
				return true;
		if (at == last)
			return false;
	}
}

/* A look-up takes 64 entries, and leaves a byte that is outside them as it was. */
static bool neon_translate(uint8_t *to, const uint8_t *data, size_t length, const uint8_t *table)
{
	uint8x16_t least = vdupq_n_u8(1);

	if (length < 16)
		return portable_translate(to, data, length, table);
	for (size_t at = 0;; at = min_size(at + 16, length - 16)) {
		const uint8x16_t bytes = vld1q_u8(data + at);
		uint8x16_t text = vdupq_n_u8(0);

		for (size_t row = EBCDIC_BLANK; row < 256; row += 64)
			text = vqtbx4q_u8(text, vld1q_u8_x4(table + row),
			                  vsubq_u8(bytes, vdupq_n_u8((uint8_t)row)));
		vst1q_u8(to + at, text);
		least = vminq_u8(least, text);
		if (at == length - 16)
			return vminvq_u8(least) != 0;
	}
}

static const struct scanner neon_scanner = {
        .name = "neon",
        .plain = neon_plain,
        .stops = neon_stops,
        .ascii = neon_ascii,
        .trim = neon_trim,
        .holds = neon_holds,
        .translate = neon_translate,
};

#endif

/* Holds each scanner equal to the portable one, and lists them. It needs only scan.c, so it can be cross-built. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/scan.h"

static size_t draw(size_t limit)
{
	static uint64_t state = 1;

	state = state * 6364136223846793005U + 1442695040888963407U;
	return (size_t)(state >> 33) % limit;
}

static bool agrees(const struct scanner *scanner, const uint8_t *data, size_t length, const uint8_t *table)
{
	const struct scanner *const portable = &portable_scanner;
	const size_t size = 1 + draw(5);
	const uint8_t *const word =
	        length >= size && draw(2) ? data + draw(length - size + 1) : (const uint8_t *)"ABCDE";
	uint8_t *const texts[2] = {malloc(length + 1), malloc(length + 1)};
	uint32_t stops[2][STOPS + STOPS_SLACK];
	const size_t found = portable->stops(data, length, stops[0]);
	const bool same = texts[0] && texts[1] && scanner->plain(data, length) == portable->plain(data, length) &&
	                  scanner->stops(data, length, stops[1]) == found &&
	                  memcmp(stops[0], stops[1], found * sizeof stops[0][0]) == 0 &&
	                  scanner->ascii(data, length) == portable->ascii(data, length) &&
	                  scanner->trim(data, length, ' ') == portable->trim(data, length, ' ') &&
	                  scanner->holds(data, length, word, size) == portable->holds(data, length, word, size) &&
	                  scanner->translate(texts[1], data, length, table) ==
	                          portable->translate(texts[0], data, length, table) &&
	                  memcmp(texts[0], texts[1], length) == 0;

	free(texts[0]);
	free(texts[1]);
	return same;
}

static bool passes(const struct scanner *scanner)
{
	uint8_t table[256] = {0};
	bool same = true;

	for (size_t i = 32; i < 256; i++)
		table[i] = i % 61 ? (uint8_t)(' ' + i % 95) : 0;
	for (int round = 0; round < 20000 && same; round++) {
		const size_t length = draw(600);
		const size_t blanks = round % 3 ? draw(length + 1) : length;
		uint8_t *const data = malloc(length + 1);

		for (size_t i = 0; data && i < length; i++)
			data[i] = (uint8_t)(draw(round % 2 ? 100 : 1) == 0 ? draw(256)
			                    : i >= blanks                  ? ' '
			                                                   : '@' + draw(50));
		same = data && agrees(scanner, data, length, table);
		free(data);
	}
	return same;
}

int main(void)
{
	for (size_t rank = 0; scanner_ranked(rank); rank++)
		if (puts(scanner_ranked(rank)->name) < 0 || !passes(scanner_ranked(rank)))
			return 1;
	return 0;
}

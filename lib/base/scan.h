/* The loops that see every byte, in a version for each kind of processor. None reads or writes past length. */
#ifndef BASE_SCAN_H
#define BASE_SCAN_H

#include "base/common.h"

struct scanner {
	const char *name;
	/* The length of the run of plain text at the front. */
	size_t (*plain)(const uint8_t *data, size_t length);
	/* The same, and copies the run. What follows it, up to length, may be copied too. */
	size_t (*copy_plain)(uint8_t *to, const uint8_t *data, size_t length);
	/* The length of the run of ASCII at the front. */
	size_t (*ascii)(const uint8_t *data, size_t length);
	/* The length without the blanks at the end. */
	size_t (*trim)(const uint8_t *data, size_t length, uint8_t blank);
	/* Maps each byte through a table that gives plain text or 0, and says whether all of it was plain. */
	bool (*translate)(uint8_t *to, const uint8_t *data, size_t length, const uint8_t *table);
};

extern const struct scanner portable_scanner;

/* The versions that this processor can run, fastest first; NULL after the portable one. */
const struct scanner *scanner_ranked(size_t rank);

#endif

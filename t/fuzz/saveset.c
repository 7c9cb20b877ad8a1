/* BACKUP save sets. Each block is marked as having no CRC, or no change would get past the check. */
#include "fuzz.h"

enum { BLOCK = 2048, FLAGS = 44 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer copy = {0};

	buffer_add(&copy, data, size);
	for (size_t at = FLAGS; at < copy.length; at += BLOCK)
		copy.data[at] |= 1;
	PRINT(buffer_cursor(&copy), "copies", "2", "salvage", NULL);
	buffer_free(&copy);
	return 0;
}

/* BACKUP save sets. A block that is not marked as bad has no CRC, or no change would get past the check. */
#include "members.h"

enum { BLOCK = 2048, FLAGS = 44 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer copy = {0};

	buffer_add(&copy, data, size);
	for (size_t at = FLAGS; at < copy.length; at += BLOCK)
		copy.data[at] ^= 1;
	read_members(&backup_save_set, buffer_cursor(&copy));
	buffer_free(&copy);
	return 0;
}

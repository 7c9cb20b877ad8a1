/* Tape images and their labels. */
#include "members.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	read_members(&tape_archive, (struct cursor){data, size});
	return 0;
}

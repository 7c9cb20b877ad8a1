/* Detection, and whatever it hands the file to. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	PRINT(((struct cursor){data, size}), "verbose", NULL);
	PRINT(((struct cursor){data, size}), "passall", NULL);
	return 0;
}

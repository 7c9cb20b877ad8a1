/* tape simh|e11|aws [FILE|-]...: writes a tape image, with a block for each file and a mark for each dash. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static uint8_t block[1 << 16];

static void le(uint64_t value, size_t size)
{
	for (; size > 0; size--, value >>= 8)
		(void)putchar((uint8_t)value);
}

static void simh_item(size_t length, int padded)
{
	le(length, 4);
	(void)fwrite(block, 1, length, stdout);
	le(0, padded ? length % 2 : 0);
	le(length, length > 0 ? 4 : 0);
}

/* In chunks of at most 1,000 bytes. */
static void aws_item(size_t length)
{
	static size_t previous;
	size_t at = 0;

	do {
		const size_t size = length - at < 1000 ? length - at : 1000;

		le(size | previous << 16, 4);
		le(length == 0 ? 0x40 : (at == 0 ? 0x80 : 0) | (at + size == length ? 0x20 : 0), 2);
		(void)fwrite(block + at, 1, size, stdout);
		previous = size;
		at += size;
	} while (at < length);
}

int main(int argc, char **argv)
{
	for (int i = 2; i < argc; i++) {
		FILE *const file = fopen(strcmp(argv[i], "-") == 0 ? "/dev/null" : argv[i], "rb");
		const size_t length = file ? fread(block, 1, sizeof block, file) : 0;

		if (!file || fclose(file) != 0)
			return 1;
		if (strcmp(argv[1], "aws") == 0)
			aws_item(length);
		else
			simh_item(length, strcmp(argv[1], "simh") == 0);
	}
	return ferror(stdout) || fclose(stdout) != 0;
}

#include "plugin/bzip2.h"

#include <bzlib.h>

#include "psm.h"

static bool expand(uint8_t *from, size_t length, uint8_t *to, size_t *size)
{
	unsigned room = (unsigned)*size;
	const int result = BZ2_bzBuffToBuffDecompress((char *)to, &room, (char *)from, (unsigned)length, 0, 0);

	*size = room;
	return result == BZ_OK;
}

extern PSM_PUBLIC const struct bzip2_plugin psm_plugin;

const struct bzip2_plugin psm_plugin = {.expand = expand};

/* Every record format, with every control type and each kind of encoding. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cursor bytes = {data, size};
	const char *const format =
	        CHOOSE(&bytes, "text", "text-cr", "text-nel", "zosmf", "var", "vfc", "vfc:5", "fixed:7",
	               "rms-fixed:7", "ansi-d", "rdw", "bdw", "bs2000", "openft", "bytes");
	const char *const cc =
	        CHOOSE(&bytes, "auto", "implied", "fortran", "print", "internal", "asa", "machine", "siemens");
	const char *const encoding =
	        CHOOSE(&bytes, "auto", "UTF-8", "IBM037", "OSD_EBCDIC_DF03_DRV", "SHIFT_JIS", "UTF-16LE", "binary");
	const char *const channels = CHOOSE(&bytes, "66:1,7,13", "255:1,255,2,254");

	PRINT(bytes, "record-format", format, "cc", cc, "encoding", encoding, "channels", channels, "to", "raw");
	return 0;
}

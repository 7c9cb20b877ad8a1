/* The VMS extra fields of a ZIP member. */
#include "archive/archive.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct member member = {0};

	zip_read_extra(0x000C, (struct cursor){data, size}, &member);
	zip_read_extra(0x4D49, (struct cursor){data, size}, &member);
	const struct record_layout layout = attributes_layout(&member.attributes);

	require(!layout.format || !layout.format->needs_size || layout.size > 0);
	return 0;
}

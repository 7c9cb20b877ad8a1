/* FDL files. */
#include "fuzz.h"
#include "record/attributes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct attributes attributes = {0};
	size_t line = 0;

	if (!attributes_from_fdl((struct cursor){data, size}, &attributes, &line)) {
		const struct record_layout layout = attributes_layout(&attributes);

		require(!layout.format || !layout.format->needs_size || layout.size > 0);
	}
	return 0;
}

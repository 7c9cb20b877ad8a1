/* Forms files, and the values of the options in them. */
#include "fuzz.h"
#include "option/options.h"

static bool take(void *settings, const struct option *option, const char *value, struct buffer *why)
{
	return option->set(option, value, settings, why);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct settings settings = default_settings;
	struct buffer why = {0};

	require(form_read((struct cursor){data, size}, "a", (struct form_taker){take, &settings}, &why) !=
	                PSM_USAGE ||
	        why.length > 0);
	buffer_free(&why);
	return 0;
}

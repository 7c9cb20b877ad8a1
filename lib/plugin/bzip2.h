/* What the plugin that holds libbz2 offers. */
#ifndef PLUGIN_BZIP2_H
#define PLUGIN_BZIP2_H

#include "base/common.h"

struct bzip2_plugin {
	/* *size is the room, and then the length. */
	bool (*expand)(uint8_t *from, size_t length, uint8_t *to, size_t *size);
};

#endif

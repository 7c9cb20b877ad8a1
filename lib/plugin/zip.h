/* What the plugin that holds libzip offers. */
#ifndef PLUGIN_ZIP_H
#define PLUGIN_ZIP_H

#include "base/cursor.h"

struct zip_entry {
	const char *name;
	int64_t time;
	uint64_t size, packed_size;
};

struct zip_plugin {
	/* Takes over fd. On failure returns NULL and writes why. */
	void *(*open)(int fd, char *error, size_t size);
	uint64_t (*count)(void *archive);
	bool (*find)(void *archive, const char *name, uint64_t *index);
	bool (*describe)(void *archive, uint64_t index, struct zip_entry *entry);
	void (*extra_fields)(void *archive, uint64_t index,
	                     void (*visit)(uint32_t id, struct cursor field, void *self), void *self);
	/* One member is open at a time. */
	bool (*start)(void *archive, uint64_t index);
	int64_t (*read)(void *archive, uint8_t *to, size_t size);
	const char *(*error)(void *archive);
	void (*close)(void *archive);
};

#endif

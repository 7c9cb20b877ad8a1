/* What the plugin that holds libcups offers. */
#ifndef PLUGIN_CUPS_H
#define PLUGIN_CUPS_H

#include "base/common.h"
#include "psm.h"

struct cups_job {
	const char *uri;   /* of an IPP printer, or NULL */
	const char *queue; /* else a CUPS queue, NAME[/INSTANCE], or NULL for the default one */
	const char *name, *user, *document;
	const char *const *options; /* NAME=VALUE, up to a NULL */
	const char *format;
	bool format_stated; /* else a printer that does not list it is sent nothing */
	int fd;
	uint64_t size;
	uint32_t timeout;
	bool (*stopped)(void *self);
	void *self;
};

struct cups_plugin {
	/* On failure, writes why, and cancels whatever it has submitted. On success, why is empty or a warning. */
	psm_status (*print)(const struct cups_job *job, char *why, size_t size);
};

#endif

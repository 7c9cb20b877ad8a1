/* cups: and ipp://. A job is submitted only once it is whole, so one that fails on the way never reaches the queue.
 */
#include "plugin/cups.h"

#include "base/utf8.h"
#include "device/device.h"
#include "task/plugin.h"

static psm_status open_cups(struct device *device)
{
	if (!plugin_load(device->context, "cups"))
		return device_fail(device, PSM_MISSING, "CUPS and IPP need libcups, and psmtools built with it");
	return PSM_NORMAL;
}

static bool is_stopped(void *context)
{
	return !psm_ok(context_attend(context));
}

static psm_status try_cups(struct device *device, char *why, size_t size)
{
	const struct cups_plugin *const plugin = plugin_load(device->context, "cups");
	const struct output_settings *const options = device->options;
	const bool queued = to_upper((uint8_t)device->name[0]) == 'C';
	const char *const queue = strchr(device->name, ':') + 1;
	const char *const raw = queued ? "application/vnd.cups-raw" : "application/octet-stream";
	const struct cups_job job = {
	        .uri = queued ? NULL : device->name,
	        .queue = queued && *queue ? queue : NULL,
	        .name = device->job,
	        .user = device->user,
	        .document = device->title,
	        .options = options->job_options,
	        .format = device->type->mime_type ? device->type->mime_type : raw,
	        .format_stated = options->type || (device->type->flags & TYPE_FOR_PRINTERS),
	        .fd = device->fd,
	        .size = device->written,
	        .timeout = options->timeout,
	        .stopped = is_stopped,
	        .self = device->context,
	};
	const psm_status status = plugin->print(&job, why, size);

	if (psm_ok(status) && why[0])
		device_warn(device, why);
	return status;
}

/* IPP refuses a name that holds a control character or is not UTF-8. */
static void make_harmless(char *name, size_t size)
{
	struct buffer harmless = {0};

	utf8_add_harmless(&harmless, text_cursor(name));
	copy_text(name, min_size(size, ITEM_LIMIT), buffer_cursor(&harmless));
	buffer_free(&harmless);
}

static psm_status commit_cups(struct device *device)
{
	make_harmless(device->job, sizeof device->job);
	make_harmless(device->user, sizeof device->user);
	make_harmless(device->title, sizeof device->title);
	return device->written > 0 ? device_retry(device, try_cups) : PSM_NORMAL;
}

const struct device_kind cups_printer = {.status = PSM_DEVICE_REMOTE | DEVICE_PRINTS | DEVICE_COMMITS |
                                                   DEVICE_TAKES_PDF,
                                         .open = open_cups,
                                         .begin = device_spool,
                                         .commit = commit_cups};

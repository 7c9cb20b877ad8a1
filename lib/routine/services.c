/* What a routine can ask of the symbiont, other than items. */
#include "charset/charset.h"
#include "routine/caller.h"

psm_status psm_include_modules(psm_request request, const char *names)
{
	const struct routine *routine = NULL;
	struct caller *const caller = request_find(request, &routine);

	if (!caller)
		return PSM_NOREQUEST;
	if (!names || routine->code == PSM_K_OUTPUT || routine->code == PSM_K_OUTPUT_FILTER)
		return PSM_USAGE;
	if (caller->modules.length + strlen(names) >= MODULE_LIST_LIMIT)
		return PSM_OSCTOOLON;
	buffer_printf(&caller->modules, "%s%s", caller->modules.length > 0 ? "," : "", names);
	return caller->modules.failed ? PSM_NOMEMORY : PSM_NORMAL;
}

psm_status psm_inform(psm_request request, const char *text)
{
	const struct routine *routine = NULL;
	struct caller *const caller = request_find(request, &routine);

	if (!caller)
		return PSM_NOREQUEST;
	char *const information = caller->context->task.outcome.information;
	const size_t used = strlen(information);

	if (!text || used + 1 + strlen(text) >= NOTE_LIMIT)
		return PSM_USAGE;
	print_text(information + used, NOTE_LIMIT - used, "%s%s", used > 0 ? " " : "", text);
	return PSM_NORMAL;
}

void *psm_pointer(psm_request request)
{
	const struct routine *routine = NULL;

	return request_find(request, &routine) ? routine->pointer : NULL;
}

psm_status psm_set_encoding(psm_request request, const char *name)
{
	const struct routine *routine = NULL;
	struct caller *const caller = request_find(request, &routine);
	struct charset charset = {0};

	if (!caller)
		return PSM_NOREQUEST;
	if (!name || routine->code != PSM_K_MAIN_INPUT || strlen(name) >= sizeof caller->encoding)
		return PSM_USAGE;
	const bool known = charset_open(&charset, name) && charset.kind != CHARSET_WIDE;

	charset_close(&charset);
	if (known)
		print_text(caller->encoding, sizeof caller->encoding, "%s", name);
	return known ? PSM_NORMAL : PSM_USAGE;
}

/* The data may lie in the storage itself, which growing would move. */
static psm_status place(struct psm_descriptor *descriptor, size_t at, const void *data, size_t length)
{
	struct buffer *const storage = descriptor->storage;

	if (!storage || (!data && length > 0) || length > UINT32_MAX - at)
		return PSM_USAGE;
	const uintptr_t offset = (uintptr_t)data - (uintptr_t)storage->data;
	const bool inside = storage->data && offset < storage->capacity;

	storage->length = at;
	if (!buffer_reserve(storage, length))
		return PSM_NOMEMORY;
	if (length > 0)
		memmove(storage->data + at, inside ? storage->data + offset : data, length);
	storage->length += length;
	describe(descriptor, buffer_cursor(storage));
	return PSM_NORMAL;
}

psm_status psm_copy(struct psm_descriptor *descriptor, const void *data, size_t length)
{
	return place(descriptor, 0, data, length);
}

psm_status psm_append(struct psm_descriptor *descriptor, const void *data, size_t length)
{
	const struct buffer *const storage = descriptor->storage;
	const struct cursor front = descriptor_text(descriptor);
	const psm_status status =
	        storage && front.at == storage->data ? PSM_NORMAL : place(descriptor, 0, front.at, front.left);

	return psm_ok(status) ? place(descriptor, front.left, data, length) : status;
}

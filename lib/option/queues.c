#include "option/queues.h"

#include "base/system.h"

/* The other options say how psm-spool runs, or would make the jobs of a queue overwrite each other. */
static bool suits_queue(const struct option *option)
{
	static const char *const unsuited[] = {"output", "checkpoint", "align", "done",    "failed",   "recursive",
	                                       "watch",  "dry-run",    "check", "version", "identify", "help"};

	for (size_t i = 0; i < COUNT(unsuited); i++)
		if (strcmp(option->name, unsuited[i]) == 0)
			return false;
	return option->group <= GROUP_SPOOL || option->group == GROUP_LIVE || option->group >= GROUP_MODULE;
}

static const struct option_file_kind queues_file = {"queue", "#psm-queues ", .suits = suits_queue};

static bool suits_name(uint32_t c)
{
	return is_letter(c) || is_digit(c) || is_among((uint8_t)c, "_$.-");
}

bool is_queue_name(struct cursor name)
{
	return name.left < QUEUE_NAME_LIMIT && is_letter(byte_at(name, 0)) &&
	       count_while(name, suits_name) == name.left && !same_word(name, "done") && !same_word(name, "failed");
}

const char *queue_among(const struct buffer *names, struct cursor name)
{
	for (size_t at = 0; at < names->length; at += QUEUE_NAME_LIMIT)
		if (same_word(name, (const char *)names->data + at))
			return (const char *)names->data + at;
	return NULL;
}

static psm_status read_queue(struct option_file *file, struct buffer *names, struct queue_taker taker,
                             struct buffer *why)
{
	struct cursor found;
	char name[QUEUE_NAME_LIMIT] = "";
	const psm_status status = option_file_name(file, &found, why);

	if (!psm_ok(status))
		return status;
	copy_text(name, sizeof name, found);
	const char *const fault =
	        *name == '-'            ? "an option begins the line; end the line before it with a backslash"
	        : !is_queue_name(found) ? "a queue's name starts with a letter, has up to 63 letters, digits and "
	                                  "characters of _$.-, and is not done or failed"
	        : queue_among(names, found) ? "there is a queue of that name already"
	                                    : NULL;

	buffer_add(names, name, sizeof name);
	if (!fault && !names->failed)
		return taker.take ? taker.take(taker.self, name, file, why)
		                  : option_file_options(file, (struct form_taker){0}, why);
	buffer_printf(why, "%zu: %s: %s", file->line, name, fault ? fault : "out of memory");
	return PSM_USAGE;
}

psm_status queues_read(const char *path, struct buffer *names, struct queue_taker taker, struct buffer *why)
{
	struct buffer text = {0};
	psm_status status = read_file(path, SMALL_FILE_LIMIT, &text) ? PSM_NORMAL : PSM_USAGE;
	struct option_file file = option_file_open(&queues_file, buffer_cursor(&text));

	buffer_printf(why, "%s:%s%s", path, psm_ok(status) ? "" : " ",
	              psm_ok(status) ? "" : read_fault(SMALL_FILE_LIMIT));
	while (psm_ok(status))
		status = read_queue(&file, names, taker, why);
	if (status == PSM_EOF && names->length == 0)
		buffer_text(why, " it has no queue");
	buffer_free(&text);
	return status == PSM_EOF && names->length > 0 ? PSM_NORMAL : PSM_USAGE;
}

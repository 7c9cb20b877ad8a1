#include "spool/site.h"

#include <errno.h>
#include <unistd.h>

#include "device/device.h"
#include "option/queues.h"

struct site_reader {
	struct invocation *invocation;
	struct buffer *queues;
	struct psm_symbiont *symbiont; /* of the queue in hand */
	bool has_destination;          /* likewise */
};

static bool is_destination(const struct option *option)
{
	return option->letter == 'O' || option->letter == 'd';
}

static bool note_destination(void *self, const struct option *option, const char *value, struct buffer *why)
{
	(void)value;
	(void)why;
	((struct site_reader *)self)->has_destination |= is_destination(option);
	return true;
}

/* An output need not be there yet, and a font may be a name. */
static bool check_readable(const struct option *option, const char *value, struct buffer *why)
{
	char path[NAME_LIMIT];

	if (!option_path(option, value, path) || access(path, R_OK) == 0 ||
	    (option->group == GROUP_OUTPUT && !starts_with(text_cursor(option->name), "underlay")))
		return true;
	buffer_printf(why, "--%s: cannot read %s: %s", option->name, path, strerror(errno));
	return false;
}

static bool take_option(void *self, const struct option *option, const char *value, struct buffer *why)
{
	const struct site_reader *const reader = self;
	const struct spool_settings *const spool = &reader->invocation->symbiont->options.settings.spool;
	char joined[NAME_LIMIT];
	const char *const located = option_value_beside(option, value, spool->queues, joined);

	if (psm_ok(symbiont_set(reader->symbiont, option, located)))
		return !spool->check || check_readable(option, located, why);
	buffer_text(why, reader->symbiont->error);
	return false;
}

/* The command line gives each queue its defaults. */
static bool take_defaults(const struct site_reader *reader)
{
	const struct given_list *const list = &reader->invocation->symbiont->options.given;
	bool valid = true;

	for (size_t i = 0; i < list->count && valid; i++) {
		const struct given *const given = &list->items[i];

		if (!reader->has_destination || !is_destination(given->option))
			valid = psm_ok(symbiont_set(reader->symbiont, given->option, given->value));
	}
	return valid;
}

static psm_status take_queue(void *self, const char *name, struct option_file *file, struct buffer *why)
{
	struct site_reader *const reader = self;
	struct option_file preview = *file;
	const size_t line = file->line;
	struct site_queue queue = {"", buffer_reserve(reader->queues, sizeof queue) ? psm_create() : NULL};

	if (!queue.symbiont) {
		buffer_printf(why, "%zu: out of memory", line);
		return PSM_USAGE;
	}
	print_text(queue.name, sizeof queue.name, "%s", name);
	buffer_add(reader->queues, &queue, sizeof queue);
	reader->symbiont = queue.symbiont;
	reader->has_destination = false;
	if (!psm_ok(option_file_options(&preview, (struct form_taker){note_destination, reader}, why)))
		return PSM_USAGE;
	const bool has_defaults = take_defaults(reader);

	if (has_defaults && !psm_ok(option_file_options(file, (struct form_taker){take_option, reader}, why)))
		return PSM_USAGE;
	if (!has_defaults || !psm_ok(symbiont_settle(queue.symbiont))) {
		buffer_printf(why, "%zu: %s: %s", line, name, queue.symbiont->error);
		return PSM_USAGE;
	}
	const struct settings *const settings = &queue.symbiont->options.settings;
	const char *const fault = device_name_fault(&settings->output);

	if (fault) {
		buffer_printf(why, "%zu: %s: %s: %s", line, name, settings->output.device, fault);
		return PSM_USAGE;
	}
	if (settings->spool.check && !settings->output.directory &&
	    (!settings->output.device || settings->output.after))
		console_fail(&reader->invocation->console, PSM_NORMAL, "warning: %s:%zu: %s: %s",
		             settings->spool.queues, line, name,
		             settings->output.device
		                     ? "--after has no effect, since it is for -O"
		                     : "it has neither -O nor -d, so its jobs go to standard output");
	psm_on_message(queue.symbiont, console_say, &reader->invocation->console);
	return PSM_NORMAL;
}

psm_status site_open(struct invocation *invocation, struct buffer *queues)
{
	const struct settings *const settings = &invocation->symbiont->options.settings;
	struct site_reader reader = {invocation, .queues = queues};
	struct buffer names = {0};
	struct buffer why = {0};

	if (settings->spool.done || settings->spool.failed || settings->input.recursive)
		return console_fail(&invocation->console, PSM_USAGE,
		                    "--done, --failed and -R cannot go with --queues, since each queue keeps its "
		                    "jobs in its own directory");
	const psm_status status =
	        queues_read(settings->spool.queues, &names, (struct queue_taker){take_queue, &reader}, &why);

	if (!psm_ok(status)) {
		console_fail(&invocation->console, status, "%s", buffer_string(&why));
		site_close(queues);
	}
	buffer_free(&names);
	buffer_free(&why);
	return status;
}

void site_close(struct buffer *queues)
{
	for (size_t at = 0; at < queues->length; at += sizeof(struct site_queue))
		psm_destroy(((struct site_queue *)(void *)(queues->data + at))->symbiont);
	buffer_free(queues);
}

static bool check_form_option(void *self, const struct option *option, const char *value, struct buffer *why)
{
	struct options scratch;

	(void)self;
	options_init(&scratch);
	const bool valid = options_add(&scratch, option, value, why) && check_readable(option, value, why);

	options_close(&scratch);
	return valid;
}

psm_status site_check(struct invocation *invocation)
{
	const char *const path = invocation->symbiont->options.settings.spool.queues;
	struct buffer queues = {0};
	struct buffer why = {0};
	psm_status status = path ? site_open(invocation, &queues) : symbiont_settle(invocation->symbiont);

	if (psm_ok(status) && !form_find(NULL, path, (struct form_taker){check_form_option, NULL}, &why))
		status = console_fail(&invocation->console, PSM_USAGE, "%s", buffer_string(&why));
	site_close(&queues);
	buffer_free(&why);
	return status;
}

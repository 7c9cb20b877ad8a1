/* Telling a bad file from a bad set-up, by a job that reads nothing and delivers nothing. */
#include <sysexits.h>

#include "base/utf8.h"
#include "spool/spool.h"

#define NOTHING "/dev/null"

static const char *after_name(const char *message, const char *path)
{
	struct buffer name = {0};

	utf8_add_harmless(&name, text_cursor(path));
	const bool named = starts_with(text_cursor(message), buffer_string(&name));

	message += named ? strlen(buffer_string(&name)) : 0;
	buffer_free(&name);
	return message;
}

/* The flag page brings the page set-up in. A module's output routine might print it, so that is left out. */
bool is_fault_of_setup(struct psm_symbiont *symbiont, const char *path, psm_status status)
{
	static const char *const nothing[] = {NOTHING, NULL};
	struct settings *const settings = &symbiont->options.settings;
	const struct settings given = *settings;
	psm_message_handler *const handler = symbiont->handler;
	char error[MESSAGE_LIMIT];

	if (psm_exit_status(status) != EX_SOFTWARE && psm_exit_status(status) != EX_NOINPUT)
		return false;
	print_text(error, sizeof error, "%s", after_name(symbiont->error, path));
	settings->output.file = NOTHING;
	settings->output.directory = settings->output.device = settings->exit.exit = NULL;
	settings->control = default_settings.control;
	settings->format.flag = true;
	symbiont->stages.frames_out = settings->module != NULL;
	symbiont->handler = NULL;
	const bool same = psm_print(symbiont, nothing, 0, 0, 0, 0) == status &&
	                  strcmp(error, after_name(symbiont->error, NOTHING)) == 0;

	symbiont->handler = handler;
	symbiont->stages.frames_out = false;
	*settings = given;
	settings->format.in_force = NULL;
	return same;
}

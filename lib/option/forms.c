/* Forms files, which psm-forms(5) describes. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "option/option_file.h"

#define SYSTEM_FORMS "/etc/psm/forms"

enum { BESIDE_QUEUES, OF_USER, OF_SYSTEM, FORMS_FILES };

static const char built_in[] = "default --length=66 --width=132 --margin=bottom=6 --truncate --feed\n";

/* A form says what the pages are like, and not where they go. */
static bool suits_form(const struct option *option)
{
	return option->group == GROUP_FORMAT ||
	       (option->group == GROUP_OUTPUT && option->needs != NEEDS_COMMIT &&
	        option->needs != NEEDS_DIRECTORY && strcmp(option->name, "log") != 0 &&
	        (!option->letter || !strchr("oOd", option->letter)));
}

static const struct option_file_kind forms_file = {"form", "#psm-forms ", suits_form, .closes_quotes = true};

psm_status form_read(struct cursor text, const char *name, struct form_taker taker, struct buffer *why)
{
	struct option_file file = option_file_open(&forms_file, text);
	struct cursor found;
	psm_status status = PSM_NORMAL;

	while (psm_ok(status) && psm_ok(status = option_file_name(&file, &found, why))) {
		if (name && same_word(found, name))
			return option_file_options(&file, taker, why);
		status = option_file_options(&file, name ? (struct form_taker){0} : taker, why);
	}
	return status;
}

struct file_taker {
	struct form_taker taker;
	const char *path; /* of the forms file */
};

/* A file that is not in the current directory may be beside the forms file. */
static bool take_located(void *self, const struct option *option, const char *value, struct buffer *why)
{
	const struct file_taker *const file = self;
	char path[NAME_LIMIT];
	char joined[NAME_LIMIT];
	const bool is_missing = option_path(option, value, path) && access(path, F_OK) != 0;
	const char *const beside = option_value_beside(option, value, file->path, joined);

	return file->taker.take(file->taker.self, option, is_missing && access(beside, F_OK) == 0 ? beside : value,
	                        why);
}

static psm_status read_form_file(const char *path, const char *name, struct form_taker taker, struct buffer *why)
{
	const size_t before = why->length;
	struct buffer text = {0};
	psm_status status = PSM_EOF;

	buffer_printf(why, "%s:", path);
	if (read_file(path, SMALL_FILE_LIMIT, &text)) {
		status = form_read(buffer_cursor(&text), name,
		                   (struct form_taker){take_located, &(struct file_taker){taker, path}}, why);
	} else if (errno != ENOENT && errno != ENOTDIR) {
		buffer_printf(why, " %s", read_fault(SMALL_FILE_LIMIT));
		status = PSM_USAGE;
	}
	why->length = status == PSM_USAGE ? why->length : before;
	buffer_free(&text);
	return status;
}

bool form_find(const char *name, const char *queues, struct form_taker taker, struct buffer *why)
{
	const char *const configuration = getenv("XDG_CONFIG_HOME");
	const char *const home = getenv("HOME");
	char paths[FORMS_FILES][NAME_LIMIT] = {[OF_SYSTEM] = SYSTEM_FORMS};
	psm_status status = PSM_EOF;

	if (queues)
		print_text(paths[BESIDE_QUEUES], NAME_LIMIT, "%.*sforms", (int)(base_name(queues) - queues),
		           queues);
	if (configuration && *configuration)
		print_text(paths[OF_USER], NAME_LIMIT, "%s/psm/forms", configuration);
	else
		print_text(paths[OF_USER], NAME_LIMIT, "%s/.config/psm/forms", home ? home : "");
	for (size_t i = 0; i < FORMS_FILES && status == PSM_EOF; i++)
		status = read_form_file(paths[i], name, taker, why);
	if (status == PSM_EOF)
		status = form_read(text_cursor(built_in), name, taker, why);
	if (status == PSM_EOF && name)
		buffer_printf(why, "there is no such form in %s%s%s or " SYSTEM_FORMS "; only default is built in",
		              paths[BESIDE_QUEUES], queues ? ", " : "", paths[OF_USER]);
	return name ? psm_ok(status) : status == PSM_EOF;
}

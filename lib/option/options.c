#include "option/options.h"

#include <stdlib.h>

#include "charset/pattern.h"
#include "device/name_template.h"
#include "render/output_type.h"
#include "render/pdf/geometry.h"

static void free_list(struct given_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->items[i].value);
	free(list->items);
	*list = (struct given_list){0};
}

void options_init(struct options *options)
{
	*options = (struct options){.settings = default_settings};
}

void options_close(struct options *options)
{
	free_list(&options->of_form);
	free_list(&options->given);
	buffer_free(&options->in_force);
}

static void add_spelling(struct buffer *to, const struct option *option, const char *value)
{
	if (option->argument)
		buffer_printf(to, "--%s=%s", option->name, value);
	else
		buffer_printf(to, "--%s%s", value ? "no-" : "", option->name);
}

static bool apply(struct settings *settings, const struct given *given, struct buffer *why)
{
	const size_t before = why->length;

	add_spelling(why, given->option, given->value);
	buffer_text(why, ": ");
	if (!given->option->set(given->option, given->value, settings, why))
		return false;
	if (given->option->stated)
		*(bool *)((uint8_t *)settings + given->option->stated) = true;
	why->length = before;
	return true;
}

/* Returns the new item, or NULL, having said why. */
static const struct given *append(struct given_list *list, const struct option *option, const char *value,
                                  struct buffer *why)
{
	char *const copy = value ? strdup(value) : NULL;
	struct given *const items = copy || !value ? realloc(list->items, (list->count + 1) * sizeof *items) : NULL;

	if (!items) {
		free(copy);
		buffer_text(why, "out of memory");
		return NULL;
	}
	list->items = items;
	items[list->count] = (struct given){option, copy};
	return &items[list->count++];
}

static bool take_from_form(void *list, const struct option *option, const char *value, struct buffer *why)
{
	struct settings scratch = default_settings;
	const struct given *const given = append(list, option, value, why);

	return given && apply(&scratch, given, why);
}

static bool rebuild(struct options *options, struct buffer *why)
{
	bool valid = true;

	options->settings = default_settings;
	for (size_t i = 0; i < options->of_form.count && valid; i++)
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): append() stores the array that realloc() gives */
		valid = apply(&options->settings, &options->of_form.items[i], why);
	for (size_t i = 0; i < options->given.count && valid; i++)
		valid = apply(&options->settings, &options->given.items[i], why);
	return valid;
}

static bool load_form(struct options *options, const char *name, struct buffer *why)
{
	struct given_list list = {0};

	buffer_printf(why, "--form=%s: ", name);
	const bool found =
	        form_find(name, options->settings.spool.queues, (struct form_taker){take_from_form, &list}, why);

	free_list(found ? &options->of_form : &list);
	if (!found)
		return false;
	options->of_form = list;
	why->length = 0;
	return rebuild(options, why);
}

const struct given *options_add(struct options *options, const struct option *option, const char *value,
                                struct buffer *why)
{
	struct buffer ignored = {0};
	const struct given *const given = append(&options->given, option, value, why);

	if (!given)
		return NULL;
	if (option->group == GROUP_FORM ? load_form(options, value, why) : apply(&options->settings, given, why))
		return given;
	free(given->value);
	options->given.count--;
	rebuild(options, &ignored);
	buffer_free(&ignored);
	return NULL;
}

static bool copy_list(struct given_list *to, const struct given_list *from, struct buffer *why)
{
	for (size_t i = 0; i < from->count; i++)
		if (!append(to, from->items[i].option, from->items[i].value, why))
			return false;
	return true;
}

bool options_copy(struct options *options, const struct options *from, struct buffer *why)
{
	return copy_list(&options->of_form, &from->of_form, why) && copy_list(&options->given, &from->given, why) &&
	       rebuild(options, why);
}

static bool has_room(const struct output_settings *output)
{
	const struct page_form form = page_form_for(output, &(struct layout){0}, 0);
	const struct geometry sheet = geometry_for(output, &form, false);

	return sheet.top >= sheet.pitch && sheet.side + sheet.cell <= sheet.width;
}

static const char *find_conflict(const struct settings *settings)
{
	const struct form *const form = &settings->format.form;
	const struct output_settings *const output = &settings->output;
	const struct exit_settings *const exit = &settings->exit;

	if (form->top + form->bottom + (settings->format.header ? 2 : 0) >= form->length)
		return "the top and bottom margins and the header leave no line on a page; see --length and "
		       "--margin";
	if (form->left + form->right >= form->width)
		return "the left and right margins leave no column on a page; see --width and --margin";
	if ((output->file != NULL) + (output->directory != NULL) + (output->device != NULL) > 1)
		return "give only one of --output, --output-dir and --device";
	if (settings->input.extract && (!output->directory || output->type != &extracted_type))
		return "--extract needs -O, and cannot go with --to";
	if (output->type && (output->type->flags & TYPE_ROWS) && !output->rows.pattern && !output->rows.cells)
		return "--to=csv and --to=jsonl need --row or --cells";
	if (settings->split.pattern && settings->split.system)
		return "give only one of --split and --split-jobs";
	if (settings->input.idle > 0 && reads_twice(settings))
		return "--idle cannot go with copies, a checkpoint or whatever else reads the input twice";
	if (output->has_origin && !has_room(output))
		return "--origin leaves no line or no column on the sheet; see --paper";
	if (exit->last_character > 0 && exit->last_character < exit->first_character)
		return "--last-character is before --first-character";
	if (exit->to_record > 0 && exit->to_record < exit->from_record)
		return "--to-record is before --from-record";
	if (exit->last_records > 0 && (exit->from_record > 0 || exit->to_record > 0))
		return "--last-records cannot go with --from-record or --to-record";
	return NULL;
}

static bool takes_length_from_paper(const struct settings *settings)
{
	return is_exact_down(&settings->output) && !settings->output.length_stated;
}

static bool has_group(const char *source, struct cursor name)
{
	char error[160];
	char wanted[ITEM_LIMIT];
	struct pattern *const pattern =
	        source ? pattern_compile(text_cursor(source), false, error, sizeof error) : NULL;

	copy_text(wanted, sizeof wanted, name);
	const bool found = pattern && pattern_group_named(pattern, wanted) > 0;

	pattern_free(pattern);
	return found;
}

static bool is_field(const struct settings *settings, struct cursor name)
{
	bool found = has_group(settings->split.pattern, name) ||
	             (settings->split.system && (same_word(name, "name") || same_word(name, "number")));

	for (const char *const *source = settings->output.fields; *source; source++)
		found = found || has_group(*source, name);
	return found;
}

/* A record stream may bring fields of its own. */
static bool check_name_template(const struct settings *settings, bool frames_in, struct buffer *why)
{
	const char *const template = settings->output.name_template;

	for (struct cursor rest = text_cursor(template ? template : ""), name = {0};
	     memchr(rest.at, '{', rest.left);) {
		name_template_take(&rest, &name);
		if (name.at && (frames_in || name_template_knows(name) || is_field(settings, name)))
			continue;
		buffer_printf(why,
		              "--output-name: {%.*s%s is not a field, or one of {file}, {job}, {user}, {queue}, "
		              "{n} and {date:FORMAT}",
		              (int)name.left, name.at ? (const char *)name.at : "", name.at ? "}" : " with no }");
		return false;
	}
	return true;
}

bool options_settle(struct options *options, bool frames_in, struct buffer *why)
{
	struct settings *const settings = &options->settings;

	if (takes_length_from_paper(settings))
		settings->format.form.length = page_form_for(&settings->output, &(struct layout){0}, 0).lines;
	const char *const conflict = find_conflict(settings);
	const struct given *const given = options->given.items;

	options->in_force.length = 0;
	for (size_t i = 0; i < options->given.count; i++) {
		if (given[i].option->group == GROUP_FORM || given[i].option->group == GROUP_FORMAT) {
			buffer_byte(&options->in_force, ' ');
			add_spelling(&options->in_force, given[i].option, given[i].value);
		}
	}
	options->settings.format.in_force = options->in_force.length > 0 ? buffer_string(&options->in_force) : NULL;
	if (conflict || options->in_force.failed)
		buffer_text(why, conflict ? conflict : "out of memory");
	return !conflict && !options->in_force.failed && check_name_template(settings, frames_in, why);
}

void options_warn_idle(const struct options *options, uint32_t met, struct context *context)
{
	static const char *const wanted[NEEDS] = {[NEEDS_WRITER] = "the built-in output routine",
	                                          [NEEDS_PDF] = "PDF output",
	                                          [NEEDS_TEXT] = "text output",
	                                          [NEEDS_CHARACTERS] = "text or raw output",
	                                          [NEEDS_ROWS] = "--to=csv or --to=jsonl",
	                                          [NEEDS_FILE] = "--output or --output-dir, outside psm-spool",
	                                          [NEEDS_COMMIT] = "a file from --output or --output-dir",
	                                          [NEEDS_PRINTER] = "a --device",
	                                          [NEEDS_IPP] = "a CUPS or IPP printer",
	                                          [NEEDS_EXIT] = "an --exit",
	                                          [NEEDS_CHECKPOINT] = "a --checkpoint",
	                                          [NEEDS_SPLIT] = "--split or --split-jobs",
	                                          [NEEDS_SPLIT_PATTERN] = "--split",
	                                          [NEEDS_DIRECTORY] = "--output-dir"};
	const uint32_t *const unpage = options->settings.output.unpage;
	const struct given *const given = options->given.items;

	for (size_t i = 0; i < options->given.count; i++) {
		const struct option *const option = given[i].option;

		if (option->needs != NEEDS_NOTHING && !(met & 1U << option->needs) &&
		    (option->argument || !given[i].value))
			task_warn(context, "--%s has no effect, since it is for %s", option->name,
			          wanted[option->needs]);
		if (option->warns_with_unpage && (unpage[0] > 0 || unpage[1] > 0))
			task_warn(context,
			          "--unpage counts the lines that --%s has left, so it may remove lines that "
			          "match; --unpage without a number removes only the page breaks",
			          option->name);
	}
}

bool options_convert(const struct options *options)
{
	const struct settings *const settings = &options->settings;
	const struct format_settings *const format = &settings->format;
	const struct form *const form = &format->form;
	const struct given *const given = options->given.items;
	bool converts = format->wrap || format->truncate || format->feed || format->header || format->space ||
	                format->range_count > 0 || format->page_setup || form->top + form->left > 0 ||
	                settings->output.encoding || settings->split.page_pattern || splits(settings) ||
	                settings->control.search || settings->control.forward > 0;

	for (size_t i = 0; i < options->given.count; i++)
		converts |= given[i].option->group == GROUP_MODULE ||
		            (given[i].option->group <= GROUP_FILTER &&
		             given[i].option->offset != offsetof(struct settings, input.recursive));
	return converts;
}

/* A sum, so that only the order of the filters matters. */
uint64_t options_fingerprint(const struct options *options)
{
	const struct given_list *const lists[] = {&options->of_form, &options->given};
	uint64_t sum = takes_length_from_paper(&options->settings) ? options->settings.format.form.length : 0;
	uint8_t filters = 0;

	for (size_t list = 0; list < COUNT(lists); list++) {
		const struct given *const given = lists[list]->items;

		for (size_t i = 0; i < lists[list]->count; i++) {
			const struct option *const option = given[i].option;
			const uint8_t place = option->filter || option->group == GROUP_MODULE ? ++filters : 0;
			uint64_t hash =
			        hash_bytes(hash_bytes(HASH_START, &place, 1), option->name, strlen(option->name));

			if (given[i].value)
				hash = hash_bytes(hash, given[i].value, strlen(given[i].value) + 1);
			sum += option->group <= GROUP_FORMAT || option->group == GROUP_MODULE ? hash : 0;
		}
	}
	return sum;
}

uint64_t options_document_fingerprint(const struct options *options)
{
	const struct settings *const settings = &options->settings;
	const char *const texts[] = {settings->split.pattern, settings->split.name, settings->output.directory,
	                             settings->output.name_template,
	                             settings->output.type ? settings->output.type->name : NULL};
	uint64_t hash = HASH_START + settings->split.system;

	for (size_t i = 0; i < COUNT(texts); i++)
		hash = hash_bytes(hash, texts[i] ? texts[i] : "", texts[i] ? strlen(texts[i]) + 1 : 1);
	return settings->split.page_pattern
	               ? hash_bytes(hash, settings->split.page_pattern, strlen(settings->split.page_pattern))
	               : hash;
}

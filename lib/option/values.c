/* How each kind of value is read: the set functions of the option table. */
#include "option/table.h"

#include <inttypes.h>

#include "charset/charset.h"
#include "charset/pattern.h"
#include "listen/address.h"
#include "option/queues.h"
#include "record/record_format.h"
#include "render/cells.h"
#include "render/output_type.h"

static void *member(const struct option *option, struct settings *settings)
{
	return (uint8_t *)settings + option->offset;
}

static bool refuse(struct buffer *why, const char *text)
{
	buffer_text(why, text);
	return false;
}

static bool refuse_word(const struct option *option, struct buffer *why)
{
	buffer_text(why, "the values are ");
	option_list_values(option, ", ", why);
	return false;
}

static bool read_number(struct cursor text, uint32_t least, uint32_t most, uint32_t *number)
{
	uint64_t value = 0;

	if (!parse_number(trimmed(text), most, &value) || value < least)
		return false;
	*number = (uint32_t)value;
	return true;
}

/* DCL puts a list in parentheses. */
static struct cursor list_of(const char *value)
{
	const struct cursor text = text_cursor(value);

	return starts_with(text, "(") && text.at[text.left - 1] == ')' ? (struct cursor){text.at + 1, text.left - 2}
	                                                               : text;
}

bool set_switch(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	(void)why;
	*(bool *)member(option, settings) = !value;
	if (option->opposite && !value)
		*(bool *)((uint8_t *)settings + option->opposite) = false;
	return true;
}

bool set_number(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	if (read_number(text_cursor(value), option->least, option->most, member(option, settings)))
		return true;
	buffer_printf(why, "give a number from %" PRIu32 " to %" PRIu32, option->least, option->most);
	return false;
}

bool set_text(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	*(const char **)member(option, settings) = value;
	return *value || refuse(why, "it is empty");
}

static bool copy_item(char *to, size_t size, struct cursor value, struct buffer *why)
{
	copy_text(to, size, value);
	if (value.left >= size)
		buffer_printf(why, "it is over %zu bytes long", size - 1);
	return value.left < size;
}

bool set_item(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	return copy_item(member(option, settings), option->most, text_cursor(value), why);
}

bool set_keyword(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const struct keyword *const keyword = keyword_find(option->keywords, text_cursor(value));

	if (keyword)
		*(uint32_t *)member(option, settings) = keyword->value;
	return keyword || refuse_word(option, why);
}

bool set_keywords(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct cursor list = list_of(value);
	uint32_t bits = 0;

	do {
		const struct keyword *const keyword =
		        keyword_find(option->keywords, trimmed(take_field(&list, ',')));

		if (!keyword)
			return refuse_word(option, why);
		bits |= keyword->value;
	} while (list.left > 0);
	*(uint32_t *)member(option, settings) = bits;
	return true;
}

bool set_layout(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	return layout_parse(text_cursor(value), &settings->input.layout) || refuse_word(option, why);
}

bool set_output_type(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const struct output_type *type = output_types;

	while (type->name && !same_word(text_cursor(value), type->name))
		type++;
	settings->output.type = type;
	return type->name || refuse_word(option, why);
}

bool add_text(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const char **const list = member(option, settings);
	size_t count = 0;

	while (list[count])
		count++;
	if (count == REPEATS)
		return refuse(why, "it can be given 32 times at most");
	list[count] = value;
	return true;
}

bool add_job_option(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const size_t length = strcspn(value, "= ");

	return length > 0 && length < 128 && value[length] != ' '
	               ? add_text(option, value, settings, why)
	               : refuse(why, "write it as NAME=VALUE, one to an option");
}

bool add_endpoint(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	union endpoint endpoint;

	return !strchr(value, '/') && endpoint_parse(value, &endpoint)
	               ? add_text(option, value, settings, why)
	               : refuse(why, "write it as 515, 192.0.2.1:515 or [::]:515");
}

bool add_raw_endpoint(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const char *const slash = strchr(value, '/');
	union endpoint endpoint;

	return endpoint_parse(value, &endpoint) && (!slash || is_queue_name(text_cursor(slash + 1)))
	               ? add_text(option, value, settings, why)
	               : refuse(why, "write it as 9100, 192.0.2.1:9100 or [::]:9100, and then any /QUEUE");
}

bool set_cells(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct cursor list = text_cursor(value);
	struct cell_range range;

	do {
		if (!cell_range_take(&list, &range))
			return refuse(why,
			              "write each cell as NAME:A-B, counting from 1, with commas between them");
	} while (list.left > 0);
	return set_text(option, value, settings, why);
}

bool set_extract(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	(void)option;
	(void)value;
	(void)why;
	settings->input.extract = settings->input.passall = settings->output.keeps_time = true;
	settings->output.type = &extracted_type;
	return true;
}

bool set_unpage(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct cursor list = text_cursor(value);
	uint64_t top = 0;
	uint64_t bottom = 0;

	(void)option;
	if (!parse_number(take_field(&list, ','), UINT8_MAX, &top) ||
	    (list.left > 0 && !parse_number(list, UINT8_MAX, &bottom)))
		return refuse(why, "write it as TOP or TOP,BOTTOM, each up to 255 lines");
	settings->output.unpages = true;
	settings->output.unpage[0] = (uint32_t)top;
	settings->output.unpage[1] = (uint32_t)bottom;
	return true;
}

bool set_page_list(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct settings scratch = default_settings;

	return set_pages(option, value, &scratch, why) && set_item(option, value, settings, why);
}

bool add_network(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct network network;

	return network_read(value, &network) ? add_text(option, value, settings, why)
	                                     : refuse(why, "write it as 192.0.2.7, 192.0.2.0/24 or 2001:db8::/32");
}

bool set_encoding(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const bool automatic = same_word(text_cursor(value), "auto");
	struct charset charset = {0};
	const bool known = automatic || (*value && charset_open(&charset, value));

	charset_close(&charset);
	*(const char **)member(option, settings) = automatic ? NULL : value;
	if (known)
		return true;
	buffer_text(why, "give a name that iconv -l lists, or one of ");
	option_list_values(option, ", ", why);
	return false;
}

bool set_channels(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct cursor list = text_cursor(value);
	struct tape tape = {0};
	bool valid = read_number(take_field(&list, ':'), 1, option->most, &tape.length) && list.left > 0;

	for (size_t i = 0; valid && i < CHANNELS && list.left > 0; i++) {
		const struct cursor line = take_field(&list, ',');

		valid = line.left == 0 || read_number(line, 0, tape.length, &tape.lines[i]);
	}
	settings->input.tape = tape;
	return (valid && list.left == 0) ||
	       refuse(why, "write it as LENGTH:L1,L2,... with a length of up to 255, and up to 12 lines within it");
}

bool set_margins(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct form *const form = &settings->format.form;
	uint32_t *const margins[] = {&form->top, &form->bottom, &form->left, &form->right};
	struct cursor list = list_of(value);

	do {
		struct cursor number = take_field(&list, ',');
		const struct keyword *const side =
		        keyword_find(option->keywords, trimmed(take_field(&number, '=')));

		if (!side || !read_number(number, 0, FORM_LIMIT, margins[side->value]))
			return refuse(why, "write it as top=N,bottom=N,left=N,right=N, or any of those");
	} while (list.left > 0);
	return true;
}

bool set_pages(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct format_settings *const format = &settings->format;
	struct cursor list = text_cursor(value);

	(void)option;
	format->range_count = 0;
	do {
		const bool first = format->range_count == 0;
		uint32_t *const range = format->ranges[format->range_count++ % REPEATS];

		if (format->range_count > REPEATS || !parse_range(take_field(&list, ','), &range[0], &range[1]))
			return refuse(
			        why,
			        "write it as A-B, A-, -B or A, counting from 1, or up to 32 of those with commas");
		if (first || range[0] < format->first_page)
			format->first_page = range[0];
		if (first || range[1] == 0 || (format->last_page > 0 && range[1] > format->last_page))
			format->last_page = range[1];
	} while (list.left > 0);
	return true;
}

bool set_parameters(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct format_settings *const format = &settings->format;
	struct cursor list = list_of(value);

	(void)option;
	do {
		if (format->parameter_count == PARAMETERS)
			return refuse(why, "there can be 8 parameters at most");
		if (!copy_item(format->job.parameter[format->parameter_count++], ITEM_LIMIT, take_field(&list, ','),
		               why))
			return false;
	} while (list.left > 0);
	return true;
}

static bool check_pattern(struct cursor source, bool needs_named_group, struct buffer *why)
{
	char error[160];
	struct pattern *const pattern = pattern_compile(source, false, error, sizeof error);

	if (!pattern)
		return refuse(why, error);
	const bool valid = !needs_named_group || pattern_next_named(pattern, 0) > 0;

	pattern_free(pattern);
	return valid || refuse(why, "it has no named group, such as (?<invoice>\\d+)");
}

bool set_pattern(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	return check_pattern(text_cursor(value), false, why) && set_text(option, value, settings, why);
}

bool add_field_pattern(const struct option *option, const char *value, struct settings *settings,
                       struct buffer *why)
{
	return check_pattern(text_cursor(value), true, why) && add_text(option, value, settings, why);
}

bool add_barcode(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct cursor source = text_cursor(value);

	if (!keyword_find(barcode_names, take_field(&source, ':')) || source.left == 0)
		return refuse(why, "write it as code128:RE, code39:RE or qr:RE");
	return check_pattern(source, false, why) && add_text(option, value, settings, why);
}

bool set_alignment(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct cursor list = list_of(value);
	const bool counted = read_number(take_field(&list, ','), 1, option->most, &settings->control.align);

	settings->control.mask = same_word(list, "mask");
	return (counted && (list.left == 0 || settings->control.mask)) ||
	       refuse(why, "write it as N or N,mask with N from 1 to 20");
}

/* With the spacing stated there is no control to detect. */
bool set_spacing(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	const bool valid = set_keyword(option, value, settings, why);

	settings->input.cc =
	        settings->exit.line_spacing > SPACING_FIXED ? PSM_K_CC_IMPLIED : settings->exit.line_spacing;
	return valid;
}

/* Detection must look at the same byte as the exit's stage. */
bool set_control_position(const struct option *option, const char *value, struct settings *settings,
                          struct buffer *why)
{
	const bool valid = set_number(option, value, settings, why);

	settings->input.control_position = settings->exit.control_position;
	return valid;
}

bool set_printer_type(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	return read_number(text_cursor(value), 0, UINT8_MAX, member(option, settings)) ||
	       set_keyword(option, value, settings, why) || refuse(why, ", or a number up to 255");
}

bool set_additional_copies(const struct option *option, const char *value, struct settings *settings,
                           struct buffer *why)
{
	const bool valid = set_number(option, value, settings, why);

	settings->format.copies += valid;
	return valid;
}

/* Filters are kept in order by the symbiont, not in the settings. */
bool check_filter(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	char error[256];
	struct filter *const filter = filter_create(option->filter, value, NULL, error, sizeof error);
	const bool valid = filter != NULL;

	(void)settings;
	stage_close(valid ? &filter->stage : NULL);
	return valid || refuse(why, error);
}

/* Values that measure paper. */
#include "option/table.h"

#include <inttypes.h>

#define INCH 72.0

/* Whatever the locale's decimal point. */
static bool take_decimal(struct cursor *text, double *value)
{
	double place = 0;
	size_t digits = 0;

	for (*value = 0; is_digit(byte_at(*text, 0)) || (byte_at(*text, 0) == '.' && place == 0);) {
		const uint8_t c = cursor_take(text, 1).at[0];

		place = c == '.' ? 1 : place / 10;
		if (c != '.')
			*value = place > 0 ? *value + (c - '0') * place : *value * 10 + (c - '0');
		digits += c != '.';
	}
	return digits > 0 && digits < 20;
}

/* In points; 0 if there is none. */
static double take_unit(struct cursor *text)
{
	static const struct {
		char name[3];
		double points;
	} units[] = {{"in", INCH}, {"mm", INCH / 25.4}, {"cm", INCH / 2.54}, {"pt", 1}};

	for (size_t i = 0; i < COUNT(units); i++)
		if (starts_with(*text, units[i].name) && cursor_take(text, 2).left > 0)
			return units[i].points;
	return 0;
}

/* The first may share the unit of the second, and 0 needs none. */
static bool read_pair(const char *value, uint8_t separator, double least, double pair[2])
{
	struct cursor text = text_cursor(value);
	bool valid = take_decimal(&text, &pair[0]);
	double units[2] = {take_unit(&text)};

	valid = valid && byte_at(cursor_take(&text, 1), 0) == separator && take_decimal(&text, &pair[1]);
	units[1] = take_unit(&text);
	units[0] = units[0] > 0 ? units[0] : units[1];
	for (size_t i = 0; i < 2 && valid; i++) {
		valid = units[i] > 0 || pair[i] == 0;
		pair[i] *= units[i];
		valid = valid && pair[i] >= least && pair[i] <= 200 * INCH;
	}
	return valid && text.left == 0;
}

bool set_fraction(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	double *const number = (void *)((uint8_t *)settings + option->offset);
	struct cursor text = text_cursor(value);

	if (take_decimal(&text, number) && text.left == 0 && *number >= option->least && *number <= option->most)
		return true;
	buffer_printf(why, "give a number from %" PRIu32 " to %" PRIu32 ", such as 16.5", option->least,
	              option->most);
	return false;
}

bool set_paper(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	struct output_settings *const output = &settings->output;

	output->paper = PAPER_MEASURED;
	if (read_pair(value, 'x', INCH / 2, output->paper_size))
		return true;
	output->paper_size[0] = output->paper_size[1] = 0;
	if (set_keyword(option, value, settings, why))
		return true;
	buffer_text(why, ", or a size from half an inch to 200 such as 8.5x5.5in or 210x148mm");
	return false;
}

bool set_origin(const struct option *option, const char *value, struct settings *settings, struct buffer *why)
{
	(void)option;
	settings->output.has_origin = read_pair(value, ',', 0, settings->output.origin);
	if (!settings->output.has_origin)
		buffer_text(why, "write it as X,Y with units, such as 0.5in,12mm");
	return settings->output.has_origin;
}

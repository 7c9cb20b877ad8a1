#include "base/escape.h"

#include "base/text.h"

enum { BINARY_LIMIT = 32767, PJL_LINE_LIMIT = 1024, JOB_BOUNDARY = 12345 };

struct escape escape_for(const char *encoding, bool is_exact)
{
	const struct cursor name = text_cursor(encoding);

	return (struct escape){
	        .eight_bit =
	                same_word(name, "DEC-MCS") ||
	                same_word((struct cursor){name.at, min_size(name.left, strlen("ISO-8859"))}, "ISO-8859"),
	        .is_utf8 = name.left == 0 || same_word(name, "UTF-8"),
	        .is_exact = is_exact};
}

/* A macro is for an HP printer alone, which has neither strings nor 8-bit controls. */
static bool is_in_macro(const struct escape *escape)
{
	return escape->defines || escape->replays;
}

/* Text from Windows is often taken for DEC's, so most of them count only once a sequence has shown a DEC printer.
 */
uint8_t escape_final(const struct escape *escape, uint32_t c)
{
	const uint32_t code = is_stray(c) ? c - STRAY_BASE : c;

	if (code < 0x80 || code > 0x9F || !escape->eight_bit || is_in_macro(escape))
		return 0;
	const bool sure = escape->dialect == DIALECT_DEC || escape->state >= ESCAPE_STRING;

	return strchr(sure ? "[P]\\^_DEKLNO" : "[P]", (int)code - 0x40) ? (uint8_t)(code - 0x40) : 0;
}

static enum escape_state after_escape(struct escape *escape, uint32_t c)
{
	escape->family = (uint8_t)c;
	escape->group = 0;
	escape->number = 0;
	escape->defines &= c != 'E';
	escape->dialect = c == '[' && !is_in_macro(escape) ? DIALECT_DEC : escape->dialect;
	if (starts_string(c) && !is_in_macro(escape))
		return c == 'P' ? ESCAPE_DEVICE : ESCAPE_STRING;
	if (strchr("&*()%", (int)c))
		return ESCAPE_EITHER;
	return c == '[' ? ESCAPE_CONTROL : c < '0' ? ESCAPE_INTERMEDIATE : ESCAPE_NONE;
}

static enum escape_state after_either(struct escape *escape, uint32_t c)
{
	const bool designates = escape->family == '(' || escape->family == ')';
	/* Of the small letters, PCL has only f and s after a bracket. */
	const bool is_group = designates ? c == 'f' || c == 's' : is_lower(c);

	if (escape->family == '%' ? c == '-' || is_digit(c) : is_group) {
		escape->dialect = DIALECT_PCL;
		return ESCAPE_VALUES;
	}
	if (designates && is_digit(c) && escape->dialect != DIALECT_DEC)
		return escape->dialect == DIALECT_PCL ? ESCAPE_VALUES : ESCAPE_DIGIT;
	return c < '0' ? ESCAPE_INTERMEDIATE : ESCAPE_NONE;
}

/* Whether a character after ESC ( and a digit makes one of PCL's symbol sets of it. */
static bool names_symbols(uint8_t digit, uint32_t c)
{
	if (digit == '0')
		return c == 'U' || c == 'N' || c == 'Y';
	return strchr("12389", digit) && (is_digit(c) || (c >= '@' && c <= 'Z'));
}

static enum escape_state after_value(struct escape *escape, uint32_t c)
{
	const uint32_t number = escape->number;
	const uint32_t letter = to_upper(c);
	const bool counts = (letter == 'W' && escape->group != 'k') || (letter == 'V' && escape->group == 'b');

	if (c < '@') {
		escape->number = is_digit(c) ? (uint32_t)min_size(number * 10 + c - '0', BINARY_LIMIT) : 0;
		return ESCAPE_VALUES;
	}
	escape->goes_on = c >= '`';
	escape->line_ends = 0;
	escape->has_symbol_set |= escape->family == '(' && is_digit(escape->group);
	if (counts && number > 0)
		return ESCAPE_BINARY;
	escape->number = 0;
	if (escape->family == '&' && escape->group == 'f' && letter == 'X' && number <= 1)
		escape->defines = number == 0 && !escape->replays;
	if (escape->family == '%' && number == JOB_BOUNDARY) {
		escape->defines = false;
		return ESCAPE_PJL;
	}
	if (escape->family == '%' && c == 'B')
		return ESCAPE_PLOTTER;
	return escape->goes_on ? ESCAPE_VALUES : ESCAPE_NONE;
}

static bool in_short_sequence(struct escape *escape, uint32_t c)
{
	switch (escape->state) {
	case ESCAPE_START:
		escape->state = (uint8_t)after_escape(escape, c);
		return true;
	case ESCAPE_EITHER:
		escape->state = (uint8_t)after_either(escape, c);
		escape->group = (uint8_t)c;
		return true;
	case ESCAPE_DIGIT:
		if (!names_symbols(escape->group, c))
			return false;
		escape->dialect = DIALECT_PCL;
		escape->state = (uint8_t)after_value(escape, c);
		return true;
	case ESCAPE_VALUES:
		if (c < '@' && !is_digit(c) && !strchr("+-.", (int)c))
			return false;
		escape->state = (uint8_t)after_value(escape, c);
		return true;
	default:
		escape->state = c >= (escape->state == ESCAPE_CONTROL ? '@' : '0') ? ESCAPE_NONE : escape->state;
		return true;
	}
}

static uint32_t count_bytes(const struct escape *escape, uint32_t c)
{
	if (!escape->is_utf8 || c <= ASCII_DEL || is_stray(c))
		return 1;
	return c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
}

/*
 * Where the file was read as lines, each line end in the data has become CR LF, so that pair counts as one byte.
 * Some of those pairs were two bytes, so the data may be over early, and an ESC there starts the next command.
 */
static bool in_binary(struct escape *escape, uint32_t c)
{
	const bool ends_line = c == '\n' && escape->returned && !escape->is_exact;

	if (c == ASCII_ESC && !escape->is_exact && escape->number <= max_size(escape->line_ends, 1))
		return false;
	escape->line_ends += ends_line;
	escape->number -= ends_line ? 0 : (uint32_t)min_size(count_bytes(escape, c), escape->number);
	escape->returned = c == '\r';
	if (escape->number == 0)
		escape->state = escape->goes_on ? ESCAPE_VALUES : ESCAPE_NONE;
	return true;
}

static bool in_pjl(struct escape *escape, uint32_t c)
{
	const bool takes = escape->state == ESCAPE_PJL ? c == '@' || c == '\r' || (c == '\n' && escape->number == 0)
	                                               : c != ASCII_ESC && escape->number < PJL_LINE_LIMIT;

	escape->number = c == '\n' ? 1 : escape->number + (c != '\r');
	escape->state = c == '\n' ? ESCAPE_PJL : c == '@' ? ESCAPE_PJL_LINE : escape->state;
	return takes;
}

/* A setup module wraps its PCL in a device control string, so there only the start of another string ends it. */
static bool in_device_string(struct escape *escape, uint32_t c)
{
	const uint32_t final = escape->state == ESCAPE_DEVICE_END ? c : escape_final(escape, c);

	if (escape_ends_sixel(escape, c))
		return false;
	if (!escape->group && !is_digit(c) && c != ';')
		escape->group = is_plain(c) ? (uint8_t)c : ' ';
	if (final == '\\' || starts_string(final))
		escape->state = (uint8_t)after_escape(escape, final);
	else
		escape->state = c == ASCII_ESC ? ESCAPE_DEVICE_END : ESCAPE_DEVICE;
	return true;
}

static bool goes_on(struct escape *escape, uint32_t c)
{
	switch (escape->state) {
	case ESCAPE_NONE:
		return false;
	case ESCAPE_BINARY:
		return in_binary(escape, c);
	case ESCAPE_PLOTTER:
		return c != ASCII_ESC;
	case ESCAPE_PJL:
	case ESCAPE_PJL_LINE:
		return in_pjl(escape, c);
	case ESCAPE_STRING:
		escape->state = c == '\a' || escape_final(escape, c) == '\\' ? ESCAPE_NONE : ESCAPE_STRING;
		return c != ASCII_ESC && (c < '\n' || c > '\r');
	case ESCAPE_DEVICE:
	case ESCAPE_DEVICE_END:
		return in_device_string(escape, c);
	default:
		return is_plain(c) && in_short_sequence(escape, c);
	}
}

static bool sequence_takes(struct escape *escape, uint32_t c)
{
	if (goes_on(escape, c))
		return true;
	escape->state = c == ASCII_ESC ? ESCAPE_START : ESCAPE_NONE;
	const uint8_t final = escape_final(escape, c);

	if (final)
		escape->state = (uint8_t)after_escape(escape, final);
	return final || c == ASCII_ESC;
}

/* The sequences within a definition are followed too, since their binary data may look like its end. */
bool escape_takes(struct escape *escape, uint32_t c)
{
	const bool in_definition = escape->state == ESCAPE_MACRO;

	escape->defines &= escape->state != ESCAPE_NONE;
	escape->state = in_definition ? escape->inner : escape->state;
	const bool takes = sequence_takes(escape, c) || in_definition;

	if (escape->defines && (in_definition || (takes && escape->state == ESCAPE_NONE))) {
		escape->inner = escape->state;
		escape->state = ESCAPE_MACRO;
	}
	return takes;
}

struct cursor escape_skip_data(struct escape *escape, struct cursor *text, struct cursor *data)
{
	struct cursor before = {text->at, 0};

	while (text->left > 0 && escape->state != ESCAPE_BINARY) {
		const uint8_t *const next =
		        escape->state == ESCAPE_NONE ? memchr(text->at, ASCII_ESC, text->left) : text->at;

		cursor_take(text, next ? (size_t)(next - text->at) : text->left);
		if (text->left > 0)
			sequence_takes(escape, cursor_take(text, 1).at[0]);
		if (escape->state > ESCAPE_BINARY || escape->state == ESCAPE_CONTROL)
			escape->state = ESCAPE_NONE;
	}
	before.left = (size_t)(text->at - before.at);
	*data = cursor_take(text, escape->state == ESCAPE_BINARY ? escape->number : 0);
	escape->number -= (uint32_t)data->left;
	if (escape->state == ESCAPE_BINARY && escape->number == 0)
		escape->state = escape->goes_on ? ESCAPE_VALUES : ESCAPE_NONE;
	return before;
}

bool escape_breaks_string(const struct escape *escape, bool in_string, bool asks_for_modules, uint32_t c)
{
	if (escape->state >= ESCAPE_DEVICE)
		return starts_string(escape->state == ESCAPE_DEVICE ? escape_final(escape, c) : c);
	if (escape->state == ESCAPE_START && in_string)
		return c != '\\' && escape->group != 'q';
	return escape->state == ESCAPE_STRING && c >= '\n' && c <= '\r' && !asks_for_modules;
}

static bool is_parameter(uint32_t c)
{
	return c >= '0' && c <= '?';
}

bool escape_is_sure_control(struct cursor text)
{
	const size_t numbers = count_while(text, is_parameter);
	const uint8_t first = byte_at(text, numbers);

	if (first == ' ' || first == '!')
		return is_among(byte_at(text, numbers + 1), first == ' ' ? "BIJ" : "p|");
	return is_among(first, numbers > 0 ? "mwztsrhlJK`GaCDjdeBAkHfPXLM@" : "mHJK");
}

bool escape_finds_control(struct cursor text)
{
	while (text.left > 0) {
		take_field(&text, ASCII_ESC);
		if (byte_at(text, 0) == '[' &&
		    (escape_is_sure_control(cursor_after(text, 1)) ||
		     (is_among(byte_at(text, 1), "ABCD") && byte_at(text, 2) == ASCII_ESC)))
			return true;
	}
	return false;
}

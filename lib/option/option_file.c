#include "option/option_file.h"

struct option_file option_file_open(const struct option_file_kind *kind, struct cursor text)
{
	return (struct option_file){kind, cursor_after(text, starts_with(text, "\xEF\xBB\xBF") ? 3 : 0), .line = 1};
}

static bool is_space(uint32_t c)
{
	return is_among((uint8_t)c, " \t\r\f\v");
}

static bool is_in_line(uint32_t c)
{
	return c != '\n';
}

static bool is_in_name(uint32_t c)
{
	return c > ' ';
}

static bool at_line_end(const struct option_file *file)
{
	return file->text.left == 0 || file->text.at[0] == '\n';
}

static void skip(struct option_file *file, bool (*is_skipped)(uint32_t c))
{
	cursor_take(&file->text, count_while(file->text, is_skipped));
}

/* Consumes a backslash at the end of a line, and that line end. */
static bool take_continuation(struct option_file *file)
{
	if (byte_at(file->text, 0) != '\\')
		return false;
	const size_t end = 1 + count_while(cursor_after(file->text, 1), is_space);

	if (end < file->text.left && file->text.at[end] != '\n')
		return false;
	cursor_take(&file->text, end + 1);
	file->lines_passed++;
	return true;
}

static bool has_word(struct option_file *file)
{
	do
		skip(file, is_space);
	while (take_continuation(file));
	return !at_line_end(file);
}

/* Within quotes a backslash stays, unless it comes before that quote. False if a quote is left open. */
static bool take_word(struct option_file *file, struct buffer *word)
{
	uint8_t quote = 0;

	word->length = 0;
	while (!at_line_end(file) && (quote || !is_space(file->text.at[0]))) {
		if (take_continuation(file))
			continue;
		const uint8_t c = cursor_take(&file->text, 1).at[0];

		if (c == '\\') {
			buffer_fill(word, c, quote && byte_at(file->text, 0) != quote);
			buffer_byte(word, byte_at(cursor_take(&file->text, 1), 0));
		} else if (quote ? c == quote : c == '\'' || c == '"') {
			quote = quote ? 0 : c;
		} else {
			buffer_byte(word, c);
		}
	}
	word->length = quote ? (size_t)(trimmed(buffer_cursor(word)).at - buffer_cursor(word).at) +
	                               trimmed(buffer_cursor(word)).left
	                     : word->length;
	return !quote || file->kind->closes_quotes;
}

psm_status option_file_name(struct option_file *file, struct cursor *name, struct buffer *why)
{
	const char *const mark = file->kind->version_mark;

	for (; skip(file, is_space), file->text.left > 0; file->lines_passed++) {
		file->line = file->lines_passed + 1;
		if (file->text.at[0] > ' ' && file->text.at[0] != '#') {
			*name = cursor_take(&file->text, count_while(file->text, is_in_name));
			return PSM_NORMAL;
		}
		const struct cursor line = trimmed(take_field(&file->text, '\n'));

		if (starts_with(line, mark) && !same_word(cursor_after(line, strlen(mark)), "1")) {
			buffer_printf(why, "%zu: the file is for a later version of psmtools", file->line);
			return PSM_USAGE;
		}
	}
	return PSM_EOF;
}

/* *value is set to the value where the word has it, as in --name=value and -nvalue. */
static const struct option *find_option(const char *word, bool *negated, const char **value)
{
	char name[32];

	if (word[0] == '-' && word[1] != '-') {
		for (const struct option *option = option_table; option->name && word[1]; option++) {
			*value = word[2] ? word + 2 : NULL;
			if (option->letter == word[1])
				return option;
		}
		return NULL;
	}
	const size_t length = strcspn(word, "=");

	*value = word[length] ? word + length + 1 : NULL;
	copy_text(name, sizeof name, cursor_after((struct cursor){(const uint8_t *)word, length}, 2));
	return word[0] == '-' ? option_find(name, negated) : NULL;
}

static bool take_option(struct option_file *file, struct form_taker taker, struct buffer *word, struct buffer *why)
{
	const char *value = NULL;
	bool negated = false;
	bool is_closed = take_word(file, word);

	if (!taker.take)
		return true;
	const struct option *const option = find_option(buffer_string(word), &negated, &value);

	if (!option || !file->kind->suits(option)) {
		buffer_printf(why, "%s is not an option that a %s can have", buffer_string(word), file->kind->noun);
		return false;
	}
	value = value ? value : option->implied;
	if (!value && option->argument && has_word(file)) {
		is_closed = take_word(file, word);
		value = buffer_string(word);
	}
	if (word->failed || !is_closed)
		buffer_printf(why, "--%s: %s", option->name, is_closed ? "out of memory" : "a quote is not closed");
	else if (!value != !option->argument)
		buffer_printf(why, "--%s %s", option->name, value ? "takes no value" : "needs a value");
	else
		return taker.take(taker.self, option, negated ? "" : value, why);
	return false;
}

psm_status option_file_options(struct option_file *file, struct form_taker taker, struct buffer *why)
{
	const size_t before = why->length;
	struct buffer word = {0};
	bool valid = true;

	while (valid && has_word(file) && file->text.at[0] != '#') {
		file->line = file->lines_passed + 1;
		buffer_printf(why, "%zu: ", file->line);
		valid = take_option(file, taker, &word, why);
		why->length = valid ? before : why->length;
	}
	skip(file, is_in_line);
	buffer_free(&word);
	return valid ? PSM_NORMAL : PSM_USAGE;
}

bool option_path(const struct option *option, const char *value, char path[NAME_LIMIT])
{
	const struct cursor argument = text_cursor(option->argument ? option->argument : "");

	if (!value || !*value || strcmp(value, "-") == 0 ||
	    (strcmp(option->name, "underlay-rest") == 0 && strcmp(value, "none") == 0))
		return false;
	print_text(path, NAME_LIMIT, "%.*s", (int)strcspn(value, starts_with(argument, "FILE[:") ? ":" : ""),
	           value);
	return starts_with(argument, "FILE") || same_word(argument, "DIR") ||
	       (same_word(argument, "URI") && !strchr(value, ':')) ||
	       (same_word(argument, "FONT") && strpbrk(value, "/."));
}

const char *option_value_beside(const struct option *option, const char *value, const char *file,
                                char joined[NAME_LIMIT])
{
	if (!option_path(option, value, joined) || *value == '/')
		return value;
	print_text(joined, NAME_LIMIT, "%.*s%s", (int)(base_name(file) - file), file, value);
	return joined;
}

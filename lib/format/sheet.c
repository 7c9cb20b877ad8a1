#include "format/sheet.h"

#include "base/text.h"

struct cursor take_columns(struct unicode *unicode, struct cursor *text, size_t *columns)
{
	struct cursor rest = *text;
	size_t used = 0;

	while (rest.left > 0) {
		struct cursor after = rest;
		const uint32_t c = utf8_take(&after);
		const size_t width = is_plain(c) ? 1 : unicode_width(unicode, c);

		if (used > 0 && used + width > *columns)
			break;
		used += width;
		rest = after;
	}
	*columns = used;
	return cursor_take(text, text->left - rest.left);
}

static void add_line(struct sheet *sheet, size_t indent, struct cursor text)
{
	while (text.left > 0 && text.at[text.left - 1] == ' ')
		text.left--;
	if (sheet->lines++ >= sheet->room)
		return;
	buffer_fill(sheet->text, ' ', text.left > 0 ? indent : 0);
	buffer_add(sheet->text, text.at, text.left);
	buffer_text(sheet->text, "\r\n");
}

/* A line of ASCII, cut to the width. */
static void sheet_line(struct sheet *sheet, size_t indent, struct cursor text)
{
	add_line(sheet, indent, cursor_take(&text, sheet->width - indent));
}

void sheet_skip_to(struct sheet *sheet, size_t lines)
{
	while (sheet->lines < lines)
		add_line(sheet, 0, text_cursor(""));
}

static void finish(struct sheet *sheet, struct buffer *scratch)
{
	sheet->text->failed |= scratch->failed;
	buffer_free(scratch);
}

/* Consumes a line of whole words, unless one word is longer than a line. */
static struct cursor take_words(struct unicode *unicode, struct cursor *text, size_t *columns)
{
	struct cursor rest = *text;
	struct cursor line = take_columns(unicode, &rest, columns);
	size_t end = line.left;

	while (rest.left > 0 && end > 0 && text->at[end] != ' ')
		end--;
	line = cursor_take(text, end > 0 ? end : line.left);
	*text = trimmed(*text);
	return take_columns(unicode, &line, columns);
}

void sheet_paragraph(struct sheet *sheet, const char *text, bool centred)
{
	const size_t indent = sheet->width / 16;
	struct buffer harmless = {0};

	utf8_add_harmless(&harmless, text_cursor(text));
	for (struct cursor rest = trimmed(buffer_cursor(&harmless)); rest.left > 0;) {
		size_t columns = sheet->width - 2 * indent;
		const struct cursor line = take_words(sheet->unicode, &rest, &columns);

		add_line(sheet, centred && columns <= sheet->width ? (sheet->width - columns) / 2 : indent, line);
	}
	finish(sheet, &harmless);
}

static size_t letters_that_fit(size_t width, size_t scale)
{
	return (width / scale + 1) / (LETTER_WIDTH + 1);
}

/* Block letters are ASCII capitals. A Latin-1 letter loses its accent, and the sentences below have the name whole.
 */
static void add_unaccented(struct buffer *to, struct cursor text)
{
	static const char latin[] = "AAAAAAACEEEEIIIIDNOOOOO?OUUUUYPSAAAAAAACEEEEIIIIDNOOOOO?OUUUUYPY";

	while (text.left > 0) {
		const uint32_t c = shown(utf8_take(&text));

		buffer_byte(to, is_plain(c) ? (uint8_t)c : c >= 0xC0 && c <= 0xFF ? (uint8_t)latin[c - 0xC0] : '?');
	}
}

void sheet_banner(struct sheet *sheet, const char *text, size_t rows)
{
	struct buffer name = {0};
	struct buffer line = {0};

	add_unaccented(&name, text_cursor(text));
	struct cursor rest = buffer_cursor(&name);
	size_t scale = rows == BANNER_TALL ? 4 : 2;

	while (scale > 1 && rest.left > letters_that_fit(sheet->width, scale))
		scale--;
	const size_t repeats = rows == BANNER_TALL && scale > 1 ? 2 : 1;
	const size_t fit = letters_that_fit(sheet->width, scale);

	if (rest.left > fit * min_size(rows, 2)) {
		sheet_paragraph(sheet, text, true);
		sheet_skip_to(sheet, sheet->lines + 1);
		rest.left = 0;
	}
	while (rest.left > 0) {
		const struct cursor part = cursor_take(&rest, fit);

		for (size_t row = 0; row < LETTER_HEIGHT * repeats; row++) {
			line.length = 0;
			letters_add_row(&line, part, row / repeats, scale);
			sheet_line(sheet, (sheet->width - letters_width(part.left, scale)) / 2,
			           buffer_cursor(&line));
		}
		sheet_skip_to(sheet, sheet->lines + 2);
	}
	finish(sheet, &name);
	finish(sheet, &line);
}

void sheet_bar(struct sheet *sheet, uint8_t character, const char *word)
{
	const size_t length = *word && strlen(word) + 6 <= sheet->width ? strlen(word) + 4 : 0;
	struct buffer line = {0};

	buffer_fill(&line, character, (sheet->width - length) / 2);
	if (length > 0)
		buffer_printf(&line, "  %s  ", word);
	buffer_fill(&line, character, sheet->width);
	sheet_line(sheet, 0, buffer_cursor(&line));
	finish(sheet, &line);
}

void sheet_rule(struct sheet *sheet)
{
	const size_t indent = sheet->width / 16;
	struct buffer line = {0};

	buffer_fill(&line, '-', sheet->width - 2 * indent);
	sheet_line(sheet, indent, buffer_cursor(&line));
	finish(sheet, &line);
}

void sheet_ruler(struct sheet *sheet)
{
	struct buffer tens = {0};
	struct buffer units = {0};

	for (size_t column = 10; column <= sheet->width + 9; column += 10) {
		if (column <= sheet->width)
			buffer_printf(&tens, "%10zu", column);
		buffer_text(&units, "1234567890");
	}
	sheet_line(sheet, 0, buffer_cursor(&tens));
	sheet_line(sheet, 0, buffer_cursor(&units));
	finish(sheet, &tens);
	finish(sheet, &units);
}

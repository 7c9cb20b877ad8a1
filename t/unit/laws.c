/*
 * Four laws of the printed page, tried on print files and options that are made from a seed. A file has any record
 * format and control type, with form feeds inside records, overprints, backspaces and sequences, and may start with
 * a terminal's screens. Options are drawn from the option table, so a new one is tried as soon as it is there, or
 * else fails the test until it has a sample.
 */
#include <unistd.h>

#include "printing.h"

static struct buffer input, whole, first, second, third;
static char reading[96];
static uint32_t words;
static bool has_screens;

/* Every word is different: w and four digits. */
static void add_word(struct buffer *to)
{
	char word[16];

	print_text(word, sizeof word, "w%04u", (unsigned)words++);
	const uint32_t style = draw(12);

	buffer_text(to, style == 0 ? "\033[1m" : "");
	for (size_t i = 0; word[i]; i++) {
		if (style == 1 || style == 2)
			buffer_printf(to, "%c\b", style == 1 ? word[i] : '_');
		buffer_printf(to, "%s%c", style == 3 && i == 2 ? "\033[4m" : "", word[i]);
	}
	buffer_text(to, style == 0 || style == 3 ? "\033[m" : "");
}

/* Adds the text of a line, and perhaps that of an overprint, which hides none of its words. */
static void make_line(struct buffer *text, struct buffer *over)
{
	const uint32_t shape = draw(10);

	if (shape == 0) {
		buffer_printf(text, "w%04u       w%04u", (unsigned)words, (unsigned)words + 1);
		buffer_printf(over, "      w%04u", (unsigned)words + 2);
		words += 3;
	} else if (shape == 1) {
		buffer_printf(text, "w%04u", (unsigned)words++);
		buffer_text(over, draw(2) ? "_____" : buffer_string(text));
	}
	for (uint32_t left = shape > 1 ? draw(4) : 0; left > 0 && text->length < 40; left--) {
		add_word(text);
		buffer_text(text, draw(4) > 0 ? " "
		                              : PICK("\t", "\f", "\033[3C", " caf\xC3\xA9 ", "\033[2w ",
		                                     "\033(0 \033(B", " \033\065 ", "\v"));
	}
}

struct control_type {
	const char *name, *line, *page, *over; /* what goes before a line's text */
};

static void add_line(const char *format, const struct control_type *type, const char *control, struct cursor text)
{
	struct buffer record = {0};

	buffer_text(&record, control);
	buffer_add(&record, text.at, text.left);
	if (strcmp(type->name, "internal") == 0)
		buffer_add(&input, record.data, record.length);
	else
		add_record(&input, format, buffer_cursor(&record));
	buffer_free(&record);
}

/* A file that holds its own control is cut into blocks, with no regard to its lines. */
static void make_blocks(const char *format)
{
	second.length = 0;
	buffer_add(&second, input.data, input.length);
	input.length = 0;
	for (struct cursor rest = buffer_cursor(&second); rest.left > 0;)
		add_record(&input, format,
		           cursor_take(&rest,
		                       utf8_whole((struct cursor){rest.at, min_size(rest.left, 4 + draw(90))})));
}

/* A screen's words are put in their places in any order, on rows that no page header reaches. None hides another.
 */
static void add_screen(const char *format, const struct control_type *type)
{
	enum { ROWS = 5, PLACES = 3 * ROWS, STRIDE = 7 };
	const uint32_t start = draw(PLACES);

	first.length = 0;
	buffer_text(&first, input.length == 0 ? "\033[H" : PICK("\033[H\033[J", "\033[2J", "\033[2J\033[H", "\f"));
	for (uint32_t i = 0, count = 1 + draw(PLACES); i < count; i++) {
		const uint32_t place = (start + i * STRIDE) % PLACES;

		buffer_printf(&first, "\033[%u;%uH", (unsigned)(4 + place % ROWS),
		              (unsigned)(1 + place / ROWS * 6));
		add_word(&first);
		if (first.length > 45 || i + 1 == count || draw(3) == 0) {
			add_line(format, type, type->line, buffer_cursor(&first));
			first.length = 0;
		}
	}
}

static void make_file(void)
{
	static const struct control_type types[] = {
	        {"asa", " ", "1", "+"},
	        {"fortran", "0", "1", "+"},
	        {"implied", "", "\f", NULL},
	        {"internal", "\r\n", "\r\f", "\r"},
	        {"print", "\1\x8D", "\x8C\x8D", NULL},
	        {"machine", "\x09", "\x89", "\x01"},
	};
	const struct control_type *const type = &types[draw(COUNT(types))];
	const bool is_binary = type->line[0] == 1 || type->line[0] == 9 || type->line[0] == '\r';
	const char *const format =
	        is_binary ? PICK("var", "rdw", "bdw", "ansi-d", "bs2000") : format_names[draw(COUNT(format_names))];

	input.length = words = 0;
	has_screens = draw(5) == 0;
	for (uint32_t screens = has_screens ? 1 + draw(12) : 0; screens > 0; screens--)
		add_screen(format, type);
	if (has_screens)
		add_line(format, type, type->line, text_cursor("\f"));
	for (uint32_t lines = 5 + draw(draw(3) ? 40 : 200); lines > 0; lines--) {
		first.length = third.length = 0;
		make_line(&first, &third);
		if (!type->over && third.length > 0 && strcmp(format, "text-cr") != 0)
			buffer_printf(&first, "\r%s", buffer_string(&third));
		const bool overprints = type->over && third.length > 0;
		const bool prints_first = type->line[0] == 9;
		const char *const control = draw(12) == 0 ? type->page : type->line;

		add_line(format, type, overprints && prints_first ? type->over : control, buffer_cursor(&first));
		if (overprints)
			add_line(format, type, prints_first ? control : type->over, buffer_cursor(&third));
	}
	add_line(format, type, type->line, text_cursor("w9997"));
	if (strcmp(type->name, "internal") == 0)
		make_blocks(format);
	put_file("in", buffer_cursor(&input));
	print_text(reading, sizeof reading, "quiet encoding=UTF-8 record-format=%s cc=%s", format, type->name);
}

/* Values for the options whose rows do not say what they take. One with no values is not drawn, for the reason
 * given. */
static const struct {
	const char *name, *values[3];
} samples[] = {
        {"grep", {"w..[0-4]", "[1-8]$"}},
        {"drop", {"w...3", "^$"}},
        {"substitute", {"/w(...)5/<$1>/", "/9.w/-/"}},
        {"columns", {"1-30", "1-11"}},
        {"exec", {"cat"}},
        {"form", {"default"}},
        {"length", {"9", "20"}},
        {"width", {"20", "40"}},
        {"margin", {"top=1,left=3", "bottom=2,right=1"}},
        {"pages", {"2-4", "1,3-"}},
        {"library", {"."}},
        {"name", {"JOB"}},
        {"user", {"ME"}},
        {"account", {"A"}},
        {"note", {"N"}},
        {"parameter", {"P,Q"}},
        {"split", {"w..(\\d)", "w"}},
        {"split-name", {"d{n}"}},
        {"to", {"text", "raw", "pdf"}},
        {"output-encoding", {"UTF-8", "ISO-8859-1"}},
        {"paper", {"a4", "fanfold"}},
        {"cpi", {"12"}},
        {"lpi", {"8"}},
        {"origin", {"1in,1in"}},
        {"watermark", {"COPY"}},
        {"barcode"},
        {"bookmark", {"w...1"}},
        {"field", {"(?<word>w...2)"}},
        {"unpage", {"0", "1,1"}},
        {"grep-page", {"w...7"}},
        {"row", {"(?<cell>w...1)"}},
        {"cells", {"front:1-5"}},
        /* These name cells. */
        {"fill"},
        {"numbers"},
        /* These need files of their own. */
        {"setup"},
        {"form-setup"},
        {"page-setup"},
        {"reset"},
        {"underlay"},
        {"underlay-rest", {"none"}},
        {"font"},
        {"pdfa"},
        /* These say where the output goes, which the test chooses. */
        {"output"},
        {"output-dir"},
        {"if-exists"},
        {"after"},
        {"output-name"},
        {"log"},
        {"device"},
        {"job-option"},
        /* psm-filter does not know the form that a later tool will use, and --split-jobs cannot go with --split. */
        {"number"},
        {"split-jobs"},
        /* It fails the job. */
        {"split-unmatched"},
};

/* Returns false if the option is not to be drawn. */
static bool add_value(struct buffer *to, const struct option *option)
{
	size_t count = 0;

	for (size_t i = 0; i < COUNT(samples); i++) {
		if (strcmp(samples[i].name, option->name) != 0)
			continue;
		while (count < COUNT(samples[i].values) && samples[i].values[count])
			count++;
		buffer_printf(to, "=%s", count > 0 ? samples[i].values[draw(count)] : "");
		return count > 0;
	}
	for (; option->keywords && option->keywords[count].name; count++)
		continue;
	if (count > 0)
		buffer_printf(to, "=%s", option->keywords[draw(count)].name);
	else if (option->set == set_number)
		buffer_printf(to, "=%u", (unsigned)option->least + draw(2));
	else
		CHECK_TEXT(option->argument ? option->name : "", "");
	return true;
}

/* Draws about one in six of a group's options, but none of those that are named, each between blanks, in except. */
static const char *draw_options(struct buffer *to, enum option_group group, const char *except)
{
	to->length = 0;
	for (const struct option *option = option_table; option->name; option++) {
		const size_t before = to->length;

		if (option->group != group)
			continue;
		buffer_printf(to, " %s ", option->name);
		const bool excepted = strstr(except, buffer_string(to) + before) != NULL;

		to->length--;
		if (!add_value(to, option) || excepted || draw(group == GROUP_SPLIT ? 3 : 6) > 0)
			to->length = before;
	}
	print_text(unit_context + strlen(unit_context), sizeof unit_context - strlen(unit_context), "%s ",
	           buffer_string(to));
	return buffer_string(to);
}

static void print_merged(const char *options, const char *more, struct buffer *to)
{
	CHECK(run((struct run){"in", {reading, options, more, "overprint=merge"}}, to) == PSM_NORMAL);
}

/* Whether a line has a word that ends in 7, as the pattern w\d\d\d7 says. */
static bool has_seven(struct cursor line)
{
	for (size_t i = 0; i + 4 < line.left; i++)
		if (line.at[i] == 'w' && count_while(cursor_after(line, i + 1), is_digit) >= 4 &&
		    line.at[i + 4] == '7')
			return true;
	return false;
}

enum selection { ALL_LINES, WITH_SEVEN, WITHOUT_SEVEN };

/* Adds the lines that are not blank, with one blank between their words. */
static void add_lines(struct buffer *to, struct cursor text, enum selection selection)
{
	while (text.left > 0) {
		const struct cursor line = take_field(&text, '\n');
		const size_t start = to->length;

		for (size_t i = 0;
		     i < line.left && (selection == ALL_LINES || has_seven(line) == (selection == WITH_SEVEN)); i++)
			if (line.at[i] > ' ' || (to->length > start && byte_at(line, i + 1) > ' '))
				buffer_byte(to, line.at[i] > ' ' ? line.at[i] : ' ');
		buffer_fill(to, '\n', to->length > start);
	}
}

static void check_lines(const struct buffer *got, enum selection selection)
{
	second.length = third.length = 0;
	add_lines(&second, buffer_cursor(got), ALL_LINES);
	add_lines(&third, buffer_cursor(&whole), selection);
	CHECK_TEXT(buffer_string(&second), buffer_string(&third));
}

static void patterns_round(void)
{
	static struct buffer filters;

	make_file();
	draw_options(&filters, GROUP_FILTER, " upcase ");
	print_merged(buffer_string(&filters), "", &whole);
	print_merged(buffer_string(&filters), "grep=w\\d\\d\\d7", &first);
	check_lines(&first, WITH_SEVEN);
	print_merged(buffer_string(&filters), "drop=w\\d\\d\\d7", &first);
	check_lines(&first, WITHOUT_SEVEN);
	CHECK(run((struct run){"in", {reading, "to=raw"}}, &first) == PSM_NORMAL);
	CHECK(run((struct run){"in", {reading, "to=raw drop=none substitute=/none/x/"}}, &second) == PSM_NORMAL &&
	      same(&first, &second));
}

static void patterns_see_the_printed_line(void)
{
	run_rounds(300, patterns_round);
}

static size_t count_in(const struct buffer *text, const char *wanted)
{
	size_t count = 0;

	for (size_t i = 0; i < text->length; i++)
		count += starts_with(cursor_after(buffer_cursor(text), i), wanted);
	return count;
}

/* Raw and ASA output are read back, and must give the text's pages. A PDF must have as many. */
static void check_pages(void)
{
	const char *const form = "length=20 feed";

	print_merged(form, "", &whole);
	CHECK(run((struct run){"in", {reading, form, "to=asa"}, "again"}, &first) == PSM_NORMAL);
	CHECK(run((struct run){"again", {"quiet cc=asa record-format=text overprint=merge"}}, &first) ==
	      PSM_NORMAL);
	CHECK(count_in(&first, "\f") == count_in(&whole, "\f"));
	check_lines(&first, ALL_LINES);
	CHECK(run((struct run){"in", {reading, form, "to=raw"}, "again"}, &first) == PSM_NORMAL);
	CHECK(run((struct run){"again", {"quiet cc=internal record-format=bytes overprint=merge"}}, &first) ==
	      PSM_NORMAL);
	CHECK(count_in(&first, "\f") == count_in(&whole, "\f"));
	check_lines(&first, ALL_LINES);
	CHECK(run((struct run){"in", {reading, form, "to=pdf"}}, &first) == PSM_NORMAL);
	buffer_shift(&whole, strspn(buffer_string(&whole), "\n\f\t "));
	CHECK(count_in(&first, "/Type/Page/") == count_in(&whole, "\f") + 1);
}

/* A move to a numbered row does not allow for a short form or for added lines, so screens are tried without. */
static void places_round(void)
{
	static struct buffer format;
	char word[8];
	char option[64];

	make_file();
	draw_options(
	        &format, GROUP_FORMAT,
	        has_screens
	                ? " pages truncate flag burst trailer separate copies job-count length space header margin "
	                : " pages truncate flag burst trailer separate copies job-count ");
	print_merged("", "", &whole);
	const char *const line = strstr(buffer_string(&whole) + draw(whole.length), "\nw");

	copy_text(word, strlen("w0000") + 1, text_cursor(line ? line + 1 : "w9997"));
	print_text(option, sizeof option, "number grep=%s", word);
	print_merged(buffer_string(&format), option, &first);
	const char *place = strstr(buffer_string(&first), ":w");

	CHECK(place != NULL);
	while (place > (const char *)first.data && strchr("0123456789:", place[-1]))
		place--;
	print_text(option, sizeof option, "pages=%lu-", strtoul(place, NULL, 10));
	print_merged(buffer_string(&format), option, &first);
	CHECK(strstr(buffer_string(&first), word) != NULL);
	print_text(option, sizeof option, "search=%s", word);
	print_merged(buffer_string(&format), option, &second);
	CHECK(same(&first, &second));
	check_pages();
}

static void places_agree(void)
{
	run_rounds(200, places_round);
}

static void split_round(void)
{
	static struct buffer filters;
	static struct buffer format;
	static struct buffer joined;
	char options[512];

	make_file();
	draw_options(&filters, GROUP_FILTER, " grep ");
	draw_options(&format, GROUP_FORMAT, " job-count ");
	print_text(options, sizeof options, "%s %s overprint=merge", buffer_string(&filters),
	           buffer_string(&format));
	print_merged(options, "", &whole);
	CHECK(run((struct run){"in",
	                       {reading, options, PICK("split=w", "split=w..(\\d)", "split=7"), "split-name={n}"},
	                       "parts"},
	          NULL) == PSM_NORMAL);
	joined.length = 0;
	for (unsigned n = 1; print_text(options, sizeof options, "parts/%u.txt", n), access(options, F_OK) == 0;
	     n++)
		CHECK(read_file(options, SIZE_MAX / 2, &joined) && unlink(options) == 0);
	(void)unlink("parts/in.txt");
	CHECK(rmdir("parts") == 0);
	check_lines(&joined, ALL_LINES);
}

static void a_split_adds_up(void)
{
	run_rounds(200, split_round);
}

/* Rewrites a stream with its formatted frames cut at random places, even inside a character. */
static void split_frames(const char *path)
{
	get_file(path, &second);
	struct cursor rest = buffer_cursor(&second);
	const struct cursor signature = take_field(&rest, '\n');

	third.length = 0;
	buffer_add(&third, signature.at, signature.left + 1);
	while (rest.left > 0) {
		const struct cursor header = cursor_take(&rest, 8);
		struct cursor payload = cursor_take(&rest, le32_at(header, 0) >> 8);

		do {
			const struct cursor part =
			        cursor_take(&payload, header.at[0] == 'F' ? 1 + draw(40) : payload.left);
			uint8_t front[4];

			put_le32(front, (uint32_t)part.left << 8 | header.at[0]);
			buffer_add(&third, front, 4);
			buffer_add(&third, header.at + 4, 4);
			buffer_add(&third, part.at, part.left);
		} while (payload.left > 0);
	}
	put_file(path, buffer_cursor(&third));
}

static void pipeline_round(void)
{
	static struct buffer filters;
	static struct buffer form;
	static struct buffer format;
	static struct buffer split;
	static struct buffer output;
	char middle[512];
	char last[512];

	make_file();
	draw_options(&filters, GROUP_FILTER, "");
	print_text(middle, sizeof middle, "quiet %s %s", draw_options(&form, GROUP_FORM, ""),
	           draw_options(&format, GROUP_FORMAT, ""));
	print_text(last, sizeof last, "quiet %s %s", draw_options(&split, GROUP_SPLIT, ""),
	           draw_options(&output, GROUP_OUTPUT, " lpi origin "));
	CHECK(run((struct run){"in",
	                       {reading, buffer_string(&filters), middle, last},
	                       .general_only = draw(4) == 0},
	          &first) == PSM_NORMAL);
	CHECK(run((struct run){"in", {reading}, "read", {.frames_out = true, .no_format = true}}, NULL) ==
	      PSM_NORMAL);
	CHECK(run((struct run){"read", {buffer_string(&filters)}, "kept", {true, true, .no_format = true}}, NULL) ==
	      PSM_NORMAL);
	CHECK(run((struct run){"kept", {middle}, "paged", {true, .frames_out = true}}, NULL) == PSM_NORMAL);
	split_frames("paged");
	CHECK(run((struct run){"paged", {buffer_string(&split)}, "cut", {true, .frames_out = true}}, NULL) ==
	      PSM_NORMAL);
	CHECK(run((struct run){"cut", {"quiet", buffer_string(&output)}, NULL, {.frames_in = true}}, &second) ==
	      PSM_NORMAL);
	CHECK(same(&first, &second));
}

static void the_pipeline_equals_psm_print(void)
{
	run_rounds(300, pipeline_round);
}

int main(int argc, char **argv)
{
	static const struct unit_case cases[] = {CASE(patterns_see_the_printed_line), CASE(places_agree),
	                                         CASE(a_split_adds_up), CASE(the_pipeline_equals_psm_print)};

	CHECK(setenv("SOURCE_DATE_EPOCH", "788018700", 1) == 0);
	return run_case(cases, COUNT(cases), argc, argv);
}

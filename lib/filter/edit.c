/* --columns, --trim and --upcase. */
#include "base/escape.h"
#include "charset/unicode.h"
#include "filter/filter.h"

struct editor {
	struct filter filter;
	void (*edit)(struct editor *editor, struct cursor text);
	struct unicode unicode;
	uint32_t first, last;
	size_t column;  /* where a piece of a long line has left off */
	bool continues; /* the record in hand is such a piece */
	struct escape escape;
};

static bool is_wanted(const struct editor *editor, size_t column)
{
	return column + 1 >= editor->first && (editor->last == 0 || column < editor->last);
}

/* Columns are those of the paper. Tabs become blanks, since what is left starts at another column. */
static void keep_character(struct editor *editor, uint32_t c, struct cursor bytes)
{
	struct buffer *const to = &editor->filter.text;
	const uint32_t width = is_control(shown(c)) ? 0 : unicode_width(&editor->unicode, shown(c));

	if (escape_takes(&editor->escape, c)) {
		buffer_add(to, bytes.at, bytes.left);
	} else if (c == '\t') {
		do
			buffer_fill(to, ' ', is_wanted(editor, editor->column++));
		while (editor->column % TAB_STOP != 0);
	} else if (c >= '\n' && c <= '\r') {
		buffer_byte(to, (uint8_t)c);
		editor->column = 0;
	} else {
		/* A backspace or a combining mark belongs to the column before it. */
		if (is_wanted(editor, editor->column - (width == 0 && editor->column > 0)))
			buffer_add(to, bytes.at, bytes.left);
		editor->column = c == ASCII_BS && editor->column > 0 ? editor->column - 1 : editor->column + width;
	}
}

static void keep_columns(struct editor *editor, struct cursor text)
{
	while (text.left > 0) {
		const uint8_t *const start = text.at;
		const uint32_t c = utf8_take(&text);

		keep_character(editor, c, (struct cursor){start, (size_t)(text.at - start)});
	}
	if (!editor->continues)
		editor->column = 0;
}

/* A record that holds its own line end keeps it. */
static void trim(struct editor *editor, struct cursor text)
{
	size_t end = text.left;

	while (end > 0 && text.at[end - 1] >= '\n' && text.at[end - 1] <= '\r')
		end--;
	size_t length = end;

	while (length > 0 && !editor->continues && (text.at[length - 1] == ' ' || text.at[length - 1] == '\t'))
		length--;
	buffer_add(&editor->filter.text, text.at, length);
	buffer_add(&editor->filter.text, text.at + end, text.left - end);
}

static void upcase(struct editor *editor, struct cursor text)
{
	unicode_add_upper(&editor->unicode, text, &editor->escape, &editor->filter.text);
}

static bool start_editor(void *self)
{
	struct editor *const editor = self;
	struct filter *const filter = &editor->filter;

	editor->edit = filter->kind == &columns_filter ? keep_columns
	               : filter->kind == &trim_filter  ? trim
	                                               : upcase;
	print_text(filter->error, sizeof filter->error, "write it as A-B, A- or -B, counting from 1");
	return filter->kind != &columns_filter ||
	       parse_range(text_cursor(filter->argument), &editor->first, &editor->last);
}

static psm_status begin_editor(void *self)
{
	struct editor *const editor = self;

	editor->column = 0;
	editor->escape = escape_for(editor->filter.context->task.file.encoding);
	return PSM_NORMAL;
}

static psm_status edit_record(void *self, struct record *record)
{
	struct editor *const editor = self;

	editor->continues = record->flags & RECORD_CONTINUED;
	editor->edit(editor, record_text(record));
	return filter_give(&editor->filter, record);
}

static void close_editor(void *self)
{
	unicode_close(&((struct editor *)self)->unicode);
}

#define EDITOR                                                                                                     \
	.size = sizeof(struct editor), .start = start_editor, .begin = begin_editor, .edit = edit_record,          \
	.close = close_editor

const struct filter_kind columns_filter = {.name = "columns", EDITOR};
const struct filter_kind trim_filter = {.name = "trim", EDITOR};
const struct filter_kind upcase_filter = {.name = "upcase", EDITOR};

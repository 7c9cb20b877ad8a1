#include "render/pdf/page.h"

/* In lines, from a line's upper edge. */
#define BASELINE 0.76
#define UNDERLINE 0.92
#define RULE 0.05

static void close_string(struct pen *pen)
{
	if (pen->closer) {
		buffer_byte(&pen->operators, (uint8_t)pen->closer);
		buffer_text(&pen->operators, "Tj");
	}
	pen->closer = 0;
}

static void take_font(struct pen *pen, uint8_t font, bool outlined)
{
	if (pen->font == font && pen->outlined == outlined)
		return;
	close_string(pen);
	if (pen->font != font)
		buffer_printf(&pen->operators, "/F%d 1 Tf", font);
	if (pen->outlined != outlined)
		buffer_text(&pen->operators, outlined ? " 2 Tr" : " 0 Tr");
	pen->font = font;
	pen->outlined = outlined;
}

static void go_to_row(struct pen *pen, uint32_t row)
{
	if (pen->row < row) {
		close_string(pen);
		pen->column = 0;
	}
	for (; pen->row < row; pen->row++)
		buffer_text(&pen->operators, "\nT*");
}

static void add_escaped(struct buffer *to, struct cursor text)
{
	if (!memchr(text.at, '(', text.left) && !memchr(text.at, ')', text.left) &&
	    !memchr(text.at, '\\', text.left)) {
		buffer_add(to, text.at, text.left);
		return;
	}
	for (size_t i = 0; i < text.left; i++) {
		if (text.at[i] == '(' || text.at[i] == ')' || text.at[i] == '\\')
			buffer_byte(to, '\\');
		buffer_byte(to, text.at[i]);
	}
}

void page_add_plain(struct page *page, struct cursor text)
{
	struct pen *const pen = &page->text;

	page->rows++;
	if (text.left == 0)
		return;
	take_font(pen, FONT_COURIER, false);
	go_to_row(pen, page->rows - 1);
	buffer_byte(&pen->operators, '(');
	add_escaped(&pen->operators, text);
	buffer_add(&pen->operators, ")'", 2);
	pen->row = page->rows;
	page->columns = max_size(page->columns, text.left);
}

static void show(struct pen *pen, struct typeface *typeface, struct glyph glyph, size_t column, bool bold)
{
	const bool courier = glyph.font == FONT_COURIER;
	const uint8_t byte = (uint8_t)glyph.id;

	typeface->bold_used |= courier && bold;
	take_font(pen, courier && bold ? FONT_COURIER_BOLD : glyph.font, bold && !courier);
	if (column != pen->column) {
		close_string(pen);
		buffer_printf(&pen->operators, "[%ld]TJ", ((long)pen->column - (long)column) * CELL_UNITS);
	}
	if (!pen->closer)
		buffer_byte(&pen->operators, courier ? '(' : '<');
	pen->closer = courier ? ')' : '>';
	if (courier)
		add_escaped(&pen->operators, (struct cursor){&byte, 1});
	for (int shift = 12; !courier && shift >= 0; shift -= 4)
		buffer_byte(&pen->operators, (uint8_t) "0123456789ABCDEF"[glyph.id >> shift & 0xF]);
	pen->column = column + glyph.cells;
}

static void add_rule(struct page *page, double column, double down, double columns, double lines)
{
	PDF_NUMBERS(&page->rules, column, page->rows - 1 + down, columns, lines);
	buffer_text(&page->rules, "re ");
}

static void add_box(struct page *page, double column, double columns)
{
	const double left = column + 0.15;
	const double width = columns - 0.3;

	add_rule(page, left, 0.15, width, RULE);
	add_rule(page, left, BASELINE - RULE, width, RULE);
	add_rule(page, left, 0.15, 2 * RULE, BASELINE - 0.15);
	add_rule(page, left + width - 2 * RULE, 0.15, 2 * RULE, BASELINE - 0.15);
}

/* A row of a page in the making. */
struct row {
	struct page *page;
	struct typeface *typeface;
	const struct line *line;
	size_t first, end;
	size_t run_end; /* of the underscores in hand */
	bool run_underlines;
	size_t rule_start;
	bool ruling;
};

/* A combining mark goes where its own font expects: over the column if it has a width there, else after it. */
static void draw_strike(struct row *row, struct pen *pen, const struct strike *strike, size_t column, bool bold)
{
	const uint32_t c = shown(strike->c);

	if (c == ' ' || is_control(c))
		return;
	const struct glyph glyph = typeface_glyph(row->typeface, c, strike->width);

	go_to_row(pen, row->page->rows);
	if (glyph.font == FONT_NONE)
		add_box(row->page, (double)column, (double)max_size(strike->width, 1));
	else
		show(pen, row->typeface, glyph, glyph.cells == 0 ? max_size(pen->column, column) : column, bold);
}

/* Blanks are drawn too, so that text that is copied from the page keeps its columns. */
static void draw_blanks(struct row *row, size_t column)
{
	struct pen *const pen = &row->page->text;
	const struct glyph blank = typeface_glyph(row->typeface, ' ', 1);

	go_to_row(pen, row->page->rows);
	while (pen->column < column)
		show(pen, row->typeface, blank, pen->column, false);
}

/* A run of underscores is an underline, and no text, if any of it lies under another character. */
static bool underlines(struct row *row, size_t column)
{
	if (column >= row->run_end) {
		row->run_underlines = false;
		for (row->run_end = column; row->run_end < row->end; row->run_end++) {
			const struct cell cell = line_cell(row->line, row->run_end);

			if (!cell.underscore)
				break;
			row->run_underlines |= cell.main->c != '_';
		}
	}
	return row->run_underlines;
}

static void rule(struct row *row, size_t column, bool ruled)
{
	if (ruled && !row->ruling)
		row->rule_start = column;
	if (!ruled && row->ruling)
		add_rule(row->page, (double)row->rule_start, UNDERLINE, (double)(column - row->rule_start), RULE);
	row->ruling = ruled;
}

static bool is_mark(const struct strike *strike)
{
	return strike->width == 0 && !is_control(shown(strike->c));
}

/* A reader would take a mark that is drawn over its letter for the start of another line, so it is told the text.
 */
static bool begin_cluster(struct row *row, struct cell cell)
{
	struct pen *const pen = &row->page->text;
	bool marked = false;

	for (const struct strike *strike = cell.first; strike && cell.main; strike = line_next(row->line, strike)) {
		if (is_mark(strike) && !marked) {
			close_string(pen);
			buffer_text(&pen->operators, "/Span<</ActualText<FEFF");
			pdf_add_utf16(&pen->operators, shown(cell.main->c));
			marked = true;
		}
		if (is_mark(strike))
			pdf_add_utf16(&pen->operators, strike->c);
	}
	buffer_text(&pen->operators, marked ? ">>>BDC" : "");
	return marked;
}

static void draw_text_cell(struct row *row, struct cell cell, size_t column, bool bold)
{
	struct pen *const pen = &row->page->text;

	if (cell.main)
		draw_blanks(row, column);
	const bool cluster = begin_cluster(row, cell);

	if (cell.main)
		draw_strike(row, pen, cell.main, column, bold);
	for (const struct strike *strike = cell.first; strike; strike = line_next(row->line, strike))
		if (is_mark(strike))
			draw_strike(row, pen, strike, column, false);
	if (cluster) {
		close_string(pen);
		buffer_text(&pen->operators, " EMC");
	}
}

/* Returns how many columns it has drawn. */
static size_t draw_cell(struct row *row, size_t column)
{
	struct page *const page = row->page;
	struct cell cell = line_cell(row->line, column);
	const bool underlined = (cell.underscore && underlines(row, column)) || cell.underlined;
	const size_t width = cell.main ? cell.main->width : 1;

	rule(row, column - row->first, underlined);
	/* An underscore that is struck twice within an underline is one of the text's own. */
	if (underlined && cell.main && cell.main->c == '_' && !cell.main->twice && !cell.underlined)
		cell.main = NULL;
	draw_text_cell(row, cell, column - row->first,
	               cell.bold && !(underlined && cell.main && cell.main->c == '_'));
	for (const struct strike *strike = cell.first; strike; strike = line_next(row->line, strike))
		if (strike != cell.main && strike->c != '_' && strike->width > 0)
			draw_strike(row, &page->over, strike, column - row->first, strike->twice);
	if (cell.first)
		page->columns = max_size(page->columns, column - row->first + width);
	return width == 2 && !line_cell(row->line, column + 1).main ? 2 : 1;
}

void page_add_cells(struct page *page, struct typeface *typeface, const struct line *line, size_t first, size_t end)
{
	struct row row = {.page = page, .typeface = typeface, .line = line, .first = first, .end = end};
	size_t column = first;

	page->rows++;
	while (column < end)
		column += draw_cell(&row, column);
	rule(&row, column - first, false);
	close_string(&page->text);
	close_string(&page->over);
}

static void draw_text(const struct pen *pen, const struct stationery *sheet, double size, struct buffer *to)
{
	buffer_text(to, "q BT ");
	PDF_NUMBERS(to, size, 0, 0, size, sheet->side, sheet->top + (1 - BASELINE) * sheet->pitch);
	buffer_text(to, "Tm ");
	PDF_NUMBERS(to, sheet->pitch / size);
	buffer_text(to, "TL 0.3 w");
	buffer_add(to, pen->operators.data, pen->operators.length);
	buffer_text(to, "\nET Q\n");
	to->failed |= pen->operators.failed;
}

void page_draw(const struct page *page, const struct stationery *stationery, struct buffer *to)
{
	const double size = stationery_type_size(stationery, page->columns);

	draw_text(&page->text, stationery, size, to);
	if (page->over.operators.length > 0 || page->over.operators.failed) {
		buffer_text(to, "/Span<</ActualText()>>BDC ");
		draw_text(&page->over, stationery, size, to);
		buffer_text(to, "EMC\n");
	}
	if (page->rules.length > 0) {
		buffer_text(to, "q ");
		PDF_NUMBERS(to, size * CELL_WIDTH, 0, 0, -stationery->pitch, stationery->side, stationery->top);
		buffer_text(to, "cm ");
		buffer_add(to, page->rules.data, page->rules.length);
		buffer_text(to, "f Q\n");
	}
	to->failed |= page->rules.failed;
}

void page_clear(struct page *page)
{
	*page = (struct page){.text.operators = page->text.operators,
	                      .over.operators = page->over.operators,
	                      .rules = page->rules};
	page->text.operators.length = page->over.operators.length = page->rules.length = 0;
}

void page_close(struct page *page)
{
	buffer_free(&page->text.operators);
	buffer_free(&page->over.operators);
	buffer_free(&page->rules);
}

#include "render/pdf/page.h"

/* In lines of the usual spacing. */
#define UNDERLINE 0.16
#define RULE 0.05

/* A row of a page in the making. */
struct row {
	struct page *page;
	struct typeface *typeface;
	const struct line *line;
	const struct measure *measure;
	double top, height;
	size_t first, end;
	double across, stretch; /* of the column in hand */
	uint8_t style;          /* the part of its style that needs a placing */
	double type_height;     /* in columns of the usual pitch, or 0 to follow the pitch */
	size_t next_span;
	bool is_hidden;  /* a barcode stands for the column in hand */
	size_t next_run; /* of the measure */
	struct {
		double stretch;
		uint8_t style;
	} placed[2];    /* for the text, and for what is over it */
	size_t run_end; /* of the underscores in hand */
	bool run_underlines;
	double rule_start;
	bool ruling;
};

/* Returns its height. */
static double add_row(struct page *page, uint32_t spacing)
{
	const double height = page_row_height(page, spacing);

	page->placed |= height != 1;
	page->rows++;
	page->depth += height;
	return height;
}

static void note_mark(struct page *page, size_t columns, double width)
{
	page->columns = max_size(page->columns, columns);
	page->width = greater(page->width, width);
	page->marked_depth = greater(page->marked_depth, page->depth);
}

/* A thin black one is drawn with the rules, so that shading which comes later does not hide it. */
void page_add_rectangle(struct page *page, const double box[4], uint32_t shade)
{
	const bool is_rule = shade == 100 && (box[2] < 0.5 || box[3] < 0.3);
	struct buffer *const to = is_rule ? &page->rules : &page->fills;

	if (!is_rule) {
		PDF_NUMBERS(to, 1 - shade / 100.0);
		buffer_text(to, "g ");
	}
	pdf_add_numbers(to, box, 4);
	buffer_text(to, is_rule ? "re " : "re f ");
	page->columns = max_size(page->columns, 1);
	page->width = greater(page->width, box[0] + box[2]);
	page->marked_depth = greater(page->marked_depth, box[1] + box[3]);
}

void page_add_plain(struct page *page, const struct typeface *typeface, struct cursor text, uint32_t spacing)
{
	const double height = add_row(page, spacing);

	if (text.left == 0)
		return;
	if (page->placed) {
		text_ops_place(&page->text,
		               (struct placing){.down = page->depth - (1 - BASELINE) * height, .stretch = 1}, 0);
		text_ops_put_plain(&page->text, text, typeface_run_glyphs(typeface));
	} else {
		text_ops_put_row(&page->text, page->rows, text, typeface_run_glyphs(typeface));
	}
	note_mark(page, text.left, (double)text.left);
}

/* Moves the text position to the row, in the pitch and style of the column in hand. */
static void aim(struct row *row, struct text_ops *ops, size_t column)
{
	struct page *const page = row->page;
	const size_t which = ops == &page->over;

	page->placed |= row->style != 0;
	if (!page->placed) {
		text_ops_go_to_row(ops, page->rows);
	} else if (row->placed[which].stretch != row->stretch || row->placed[which].style != row->style) {
		text_ops_place(ops,
		               (struct placing){row->across, row->top + BASELINE * row->height, row->stretch,
		                                row->style, .height = row->type_height},
		               column);
		row->placed[which].stretch = row->stretch;
		row->placed[which].style = row->style;
	}
}

/* So many lines of the usual spacing, in those of the page. */
static double thin(const struct row *row, double lines)
{
	const uint32_t spacing = row->page->form.spacing;

	return spacing ? lines * (double)USUAL_SPACING / spacing : lines;
}

static void add_rule(const struct row *row, double across, double down, double columns, double lines)
{
	PDF_NUMBERS(&row->page->rules, across, row->top + down, columns, lines);
	buffer_text(&row->page->rules, "re ");
}

static void add_missing(const struct row *row, size_t columns)
{
	const double left = row->across + 0.15;
	const double width = (double)columns * row->stretch - 0.3;
	const double base = BASELINE * row->height;

	add_rule(row, left, 0.15, width, RULE);
	add_rule(row, left, base - RULE, width, RULE);
	add_rule(row, left, 0.15, 2 * RULE, base - 0.15);
	add_rule(row, left + width - 2 * RULE, 0.15, 2 * RULE, base - 0.15);
}

enum { ARM_LEFT = 1, ARM_RIGHT = 2, ARM_UP = 4, ARM_DOWN = 8 };

static uint32_t arms_of(uint32_t c)
{
	enum { BOXES = 0x2500, ACROSS = ARM_LEFT | ARM_RIGHT, UPRIGHT = ARM_UP | ARM_DOWN };
	static const uint8_t arms[] = {[0x00] = ACROSS,
	                               [0x02] = UPRIGHT,
	                               [0x0C] = ARM_RIGHT | ARM_DOWN,
	                               [0x10] = ARM_LEFT | ARM_DOWN,
	                               [0x14] = ARM_RIGHT | ARM_UP,
	                               [0x18] = ARM_LEFT | ARM_UP,
	                               [0x1C] = UPRIGHT | ARM_RIGHT,
	                               [0x24] = UPRIGHT | ARM_LEFT,
	                               [0x2C] = ACROSS | ARM_DOWN,
	                               [0x34] = ACROSS | ARM_UP,
	                               [0x3C] = ACROSS | UPRIGHT};

	return c >= BOXES && c - BOXES < COUNT(arms) ? arms[c - BOXES] : 0;
}

/* A font's box lines would not meet at every spacing, so they are ruled from edge to edge of the cell. */
static void add_arms(const struct row *row, uint32_t arms)
{
	const double high = thin(row, RULE);
	const double wide = RULE / CELL_WIDTH;
	const double left = arms & ARM_LEFT ? 0 : (row->stretch - wide) / 2;
	const double right = arms & ARM_RIGHT ? row->stretch : (row->stretch + wide) / 2;
	const double top = arms & ARM_UP ? 0 : (row->height - high) / 2;
	const double bottom = arms & ARM_DOWN ? row->height : (row->height + high) / 2;

	if (arms & (ARM_LEFT | ARM_RIGHT))
		add_rule(row, row->across + left, (row->height - high) / 2, right - left, high);
	if (arms & (ARM_UP | ARM_DOWN))
		add_rule(row, row->across + (row->stretch - wide) / 2, top, wide, bottom - top);
}

/* A combining mark goes where its own font expects: over the column if it has a width there, else after it. */
static void draw_strike(struct row *row, struct text_ops *ops, const struct strike *strike, size_t column,
                        bool bold)
{
	const uint32_t c = shown(strike->c);

	if (c == ' ' || is_control(c))
		return;
	if (arms_of(c))
		add_arms(row, arms_of(c));
	const struct glyph glyph = typeface_glyph(row->typeface, arms_of(c) ? ' ' : c, strike->width);

	aim(row, ops, column);
	if (glyph.font == FONT_NONE)
		add_missing(row, max_size(strike->width, 1));
	else
		text_ops_put_glyph(ops, row->typeface, glyph,
		                   glyph.cells == 0 ? max_size(ops->column, column) : column,
		                   row->is_hidden ? INK_NONE
		                   : bold         ? INK_BOLD
		                                  : INK_PLAIN);
}

/* Blanks are drawn too, so that text that is copied from the page keeps its columns. */
static void draw_blanks(struct row *row, size_t column)
{
	struct text_ops *const ops = &row->page->text;
	const struct glyph blank = typeface_glyph(row->typeface, ' ', 1);

	aim(row, ops, column);
	while (ops->column < column)
		text_ops_put_glyph(ops, row->typeface, blank, ops->column, INK_PLAIN);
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

static void rule(struct row *row, bool ruled)
{
	if (ruled && !row->ruling)
		row->rule_start = row->across;
	if (!ruled && row->ruling)
		add_rule(row, row->rule_start, BASELINE * row->height + thin(row, UNDERLINE),
		         row->across - row->rule_start, thin(row, RULE));
	row->ruling = ruled;
}

static bool is_mark(const struct strike *strike)
{
	return strike->width == 0 && !is_control(shown(strike->c));
}

/*
 * A reader would take a mark that is drawn over its letter for the start of another line, and a box line has no
 * glyph. So it is told the text.
 */
static bool begin_cluster(struct row *row, struct cell cell)
{
	struct text_ops *const ops = &row->page->text;
	bool told = cell.main && arms_of(cell.main->c);

	for (const struct strike *strike = cell.first; strike && cell.main; strike = line_next(row->line, strike))
		told |= is_mark(strike);
	if (!told)
		return false;
	text_ops_close_string(ops);
	buffer_text(&ops->operators, "/Span<</ActualText<FEFF");
	pdf_add_utf16(&ops->operators, shown(cell.main->c));
	for (const struct strike *strike = cell.first; strike; strike = line_next(row->line, strike))
		if (is_mark(strike))
			pdf_add_utf16(&ops->operators, strike->c);
	buffer_text(&ops->operators, ">>>BDC");
	return true;
}

static void draw_text_cell(struct row *row, struct cell cell, size_t column, bool bold)
{
	struct text_ops *const ops = &row->page->text;

	if (cell.main)
		draw_blanks(row, column);
	const bool cluster = begin_cluster(row, cell);

	if (cell.main)
		draw_strike(row, ops, cell.main, column, bold);
	for (const struct strike *strike = cell.first; strike; strike = line_next(row->line, strike))
		if (is_mark(strike))
			draw_strike(row, ops, strike, column, false);
	if (cluster) {
		text_ops_close_string(ops);
		buffer_text(&ops->operators, " EMC");
	}
}

static double stretch_of(const struct measure *measure, uint32_t pitch)
{
	return (pitch ? (double)pitch / (double)USUAL_PITCH : 1) * (measure->size == SIZE_SINGLE ? 1 : 2);
}

/* Takes up the runs of pitch that have begun by this column. Each is placed anew, as it moves what follows it. */
static void take_runs(struct row *row, size_t column)
{
	const struct measure *const measure = row->measure;

	for (; row->next_run < measure->count && measure->runs[row->next_run].column <= column; row->next_run++) {
		const struct pitch_run *const run = &measure->runs[row->next_run];

		row->stretch = stretch_of(measure, run->pitch);
		row->placed[0].stretch = row->placed[1].stretch = 0;
		if (!measure->is_placed_across)
			continue;
		rule(row, false);
		row->across = run->start / (double)USUAL_PITCH;
		row->type_height = run->height / (double)USUAL_PITCH;
	}
}

static void take_spans(struct row *row, size_t column)
{
	const struct barcode_span *const spans = (const void *)row->page->spans.data;
	const size_t count = row->page->spans.length / sizeof *spans;

	for (; row->next_span < count && spans[row->next_span].end <= column; row->next_span++) {
		row->across += spans[row->next_span].extra;
		row->placed[0].stretch = row->placed[1].stretch = 0;
	}
	row->is_hidden = row->next_span < count && spans[row->next_span].first <= column;
}

/* Returns how many columns it has drawn. */
static size_t draw_cell(struct row *row, size_t column)
{
	struct page *const page = row->page;
	struct cell cell = line_cell(row->line, column);
	const bool underlined = (cell.underscore && underlines(row, column)) || cell.underlined;
	const size_t width = cell.main ? cell.main->width : 1;

	take_runs(row, column);
	take_spans(row, column);
	row->style = cell.main ? cell.main->style & (STYLE_ITALIC | STYLE_RAISED | STYLE_LOWERED | STYLE_WHITE) : 0;
	rule(row, underlined && !row->is_hidden);
	/* An underscore that is struck twice within an underline is one of the text's own. */
	if (underlined && cell.main && cell.main->c == '_' && !cell.main->twice && !cell.underlined)
		cell.main = NULL;
	draw_text_cell(row, cell, column - row->first,
	               cell.bold && !(underlined && cell.main && cell.main->c == '_'));
	for (const struct strike *strike = cell.first; strike; strike = line_next(row->line, strike))
		if (strike != cell.main && strike->c != '_' && strike->width > 0)
			draw_strike(row, &page->over, strike, column - row->first, strike->twice);
	if (cell.first)
		note_mark(page, column - row->first + width, row->across + (double)width * row->stretch);
	return width == 2 && !line_cell(row->line, column + 1).main ? 2 : 1;
}

/* The fast path: what draw_cell() does, for a run of plain columns that are all underlined or none, and all bold or
 * none. */
static size_t draw_simple(struct row *row, size_t column)
{
	struct page *const page = row->page;
	struct text_ops *const ops = &page->text;
	struct buffer *const run = &page->run;
	const size_t place = column - row->first;

	if (page->placed || row->typeface->ascii || (ops->row == page->rows && ops->column > place))
		return 0;
	run->length = 0;
	const struct cell cell = line_cell(row->line, column);
	const bool underlined = cell.underscore;

	if (line_add_simple(row->line, column, underlined ? UNDERLINED_ALL : UNDERLINED_NEVER, cell.bold, run) == 0)
		return 0;
	/* A blank is never bold. */
	const uint8_t *const blank = cell.bold ? memchr(run->data, ' ', run->length) : NULL;
	const size_t length = min_size(blank ? (size_t)(blank - run->data) : run->length, row->end - column);
	const size_t marked = row->line->context->scanner->trim(run->data, length, ' ');

	row->style = 0;
	rule(row, underlined && underlines(row, column));
	if (marked > 0) {
		draw_blanks(row, place);
		text_ops_put_glyph(ops, row->typeface, typeface_glyph(row->typeface, run->data[0], 1), place,
		                   cell.bold ? INK_BOLD : INK_PLAIN);
		text_ops_go_on(ops, (struct cursor){run->data + 1, marked - 1});
		note_mark(page, place + marked, row->across + (double)marked);
	}
	return length;
}

void page_go_to_line(struct page *page, const struct measure *measure)
{
	page->depth = page_lines_in(page, measure->baseline) - BASELINE * page_row_height(page, measure->spacing);
	page->placed = true;
}

double page_across(const struct measure *measure, size_t column)
{
	double across = measure->left / (double)USUAL_PITCH;
	struct pitch_run run = {0};

	for (size_t i = 0; i < measure->count && measure->runs[i].column <= column; run = measure->runs[i++])
		across = measure->is_placed_across ? measure->runs[i].start / (double)USUAL_PITCH
		                                   : across + ((double)measure->runs[i].column - run.column) *
		                                                      stretch_of(measure, run.pitch);
	return across + (double)(column - run.column) * stretch_of(measure, run.pitch);
}

void page_add_cells(struct page *page, struct typeface *typeface, const struct line *line,
                    const struct measure *measure, size_t first, size_t end)
{
	struct row row = {
	        page,        typeface,       line,       measure,
	        page->depth, .first = first, .end = end, .across = (double)measure->left / (double)USUAL_PITCH};

	row.stretch = stretch_of(measure, 0);
	row.height = add_row(page, measure->spacing);
	page->placed |= page->spans.length > 0;
	page->pitched |= measure->count > 0;
	page->placed |= measure->count > 0 || measure->left > 0 || measure->size != SIZE_SINGLE;
	for (size_t column = first, drawn = 0; column < end; column += drawn) {
		drawn = draw_simple(&row, column);
		drawn = drawn > 0 ? drawn : draw_cell(&row, column);
		row.across += (double)drawn * row.stretch;
	}
	page->spans.length = 0;
	rule(&row, false);
	text_ops_close_string(&page->text);
	text_ops_close_string(&page->over);
}

static void append_shapes(struct buffer *to, const struct buffer *other, double down, const char *end)
{
	to->failed |= other->failed;
	if (other->length == 0)
		return;
	buffer_text(to, to->length > 0 ? end : "");
	PDF_NUMBERS(to, 1, 0, 0, 1, 0, down);
	buffer_text(to, "cm ");
	buffer_add(to, other->data, other->length);
}

void page_append(struct page *page, const struct page *other)
{
	text_ops_append(&page->text, &other->text, page->depth);
	text_ops_append(&page->over, &other->over, page->depth);
	append_shapes(&page->rules, &other->rules, page->depth, "f ");
	append_shapes(&page->fills, &other->fills, page->depth, "");
	for (size_t i = 0; i < page_count_barcodes(other); i++) {
		struct barcode moved = *page_barcode(other, i);

		moved.top += page->depth;
		moved.start += page->bars.length;
		buffer_add(&page->barcodes, &moved, sizeof moved);
	}
	buffer_add(&page->bars, other->bars.data, other->bars.length);
	page->bars.failed |= other->bars.failed || other->barcodes.failed;
	page->columns = max_size(page->columns, other->columns);
	page->width = greater(page->width, other->width);
	page->pitched |= other->pitched;
	page->marked_depth = greater(page->marked_depth, page->depth + other->marked_depth);
	page->form.lines = (uint32_t)(page->marked_depth + 0.99);
}

static void draw_shapes(const struct buffer *operators, const struct geometry *sheet, struct type_size size,
                        const char *end, struct buffer *to)
{
	to->failed |= operators->failed;
	if (operators->length == 0)
		return;
	buffer_text(to, "q ");
	PDF_NUMBERS(to, size.cell, 0, 0, -sheet->pitch, size.left, sheet->top);
	buffer_text(to, "cm ");
	buffer_add(to, operators->data, operators->length);
	buffer_text(to, end);
}

static void draw_barcodes(const struct page *page, const struct geometry *sheet, struct type_size size,
                          struct buffer *to)
{
	to->failed |= page->barcodes.failed || page->bars.failed;
	for (size_t i = 0; i < page_count_barcodes(page) && !to->failed; i++) {
		const struct barcode *const barcode = page_barcode(page, i);
		const double width = barcode->width * size.cell / barcode->columns;
		const double height = barcode->height * sheet->pitch / barcode->rows;
		const double side = lesser(width, height);

		buffer_text(to, "q ");
		PDF_NUMBERS(to, barcode->rows > 1 ? side : width, 0, 0, barcode->rows > 1 ? -side : -height,
		            size.left + barcode->across * size.cell, sheet->top - barcode->top * sheet->pitch);
		buffer_text(to, "cm ");
		buffer_add(to, page->bars.data + barcode->start, barcode->length);
		buffer_text(to, "f Q\n");
	}
}

void page_draw(const struct page *page, const struct geometry *geometry, struct buffer *to)
{
	const struct type_size size = geometry_type_size(geometry, page->width, page->pitched);

	draw_shapes(&page->fills, geometry, size, "Q\n", to);
	text_ops_draw(&page->text, geometry, size, to);
	if (page->over.operators.length > 0 || page->over.operators.failed) {
		buffer_text(to, "/Span<</ActualText()>>BDC ");
		text_ops_draw(&page->over, geometry, size, to);
		buffer_text(to, "EMC\n");
	}
	draw_shapes(&page->rules, geometry, size, "f Q\n", to);
	draw_barcodes(page, geometry, size, to);
}

void page_clear(struct page *page)
{
	text_ops_clear(&page->text);
	text_ops_clear(&page->over);
	*page = (struct page){page->text,     page->over, page->rules, page->fills,       page->run,
	                      page->barcodes, page->bars, page->spans, .form = page->form};
	page->rules.length = page->fills.length = page->barcodes.length = page->bars.length = 0;
}

void page_close(struct page *page)
{
	text_ops_close(&page->text);
	text_ops_close(&page->over);
	buffer_free(&page->rules);
	buffer_free(&page->fills);
	buffer_free(&page->run);
	buffer_free(&page->barcodes);
	buffer_free(&page->bars);
	buffer_free(&page->spans);
}

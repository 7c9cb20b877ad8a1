#include "render/pdf/text_ops.h"

enum { MODE_FILLED = 0, MODE_OUTLINED = 2, MODE_INVISIBLE = 3 };

void text_ops_close_string(struct text_ops *ops)
{
	if (ops->closer) {
		buffer_byte(&ops->operators, (uint8_t)ops->closer);
		buffer_text(&ops->operators, "Tj");
	}
	ops->closer = 0;
}

static void take_font(struct text_ops *ops, uint8_t font, uint8_t mode)
{
	if (ops->font == font && ops->mode == mode)
		return;
	text_ops_close_string(ops);
	if (ops->font != font)
		pdf_add_integer(&ops->operators, "/F", font, " 1 Tf");
	if (ops->mode != mode)
		pdf_add_integer(&ops->operators, mode == MODE_OUTLINED ? " 0.3 w " : " ", mode, " Tr");
	ops->font = font;
	ops->mode = mode;
}

void text_ops_go_to_row(struct text_ops *ops, uint32_t row)
{
	if (ops->row < row) {
		text_ops_close_string(ops);
		ops->column = 0;
	}
	for (; ops->row < row; ops->row++)
		buffer_text(&ops->operators, "\nT*");
}

static void add_escaped_byte(struct buffer *to, uint8_t byte)
{
	if (byte == '(' || byte == ')' || byte == '\\')
		buffer_byte(to, '\\');
	buffer_byte(to, byte);
}

static void add_escaped(struct buffer *to, struct cursor text)
{
	if (!memchr(text.at, '(', text.left) && !memchr(text.at, ')', text.left) &&
	    !memchr(text.at, '\\', text.left)) {
		buffer_add(to, text.at, text.left);
		return;
	}
	for (size_t i = 0; i < text.left; i++)
		add_escaped_byte(to, text.at[i]);
}

static void take_slack(struct text_ops *ops, int16_t slack)
{
	if (slack == ops->slack)
		return;
	text_ops_close_string(ops);
	buffer_byte(&ops->operators, ' ');
	PDF_NUMBERS(&ops->operators, slack / 1000.0);
	buffer_text(&ops->operators, "Tc");
	ops->slack = slack;
}

/* A reader would turn a CR in a string into LF. */
static uint8_t *put_escaped(uint8_t *to, uint8_t byte)
{
	*to = '\\';
	to += is_among(byte, "()\\\r");
	*to = byte == '\r' ? 'r' : byte;
	return to + 1;
}

/* Writes the string of a run, all but its closing parenthesis. */
static void add_run(struct text_ops *ops, struct cursor plain, const struct glyph *glyphs)
{
	struct buffer *const operators = &ops->operators;

	take_font(ops, glyphs ? glyphs[' '].font : FONT_COURIER, MODE_FILLED);
	take_slack(ops, (int16_t)(glyphs ? glyphs[' '].slack : 0));
	buffer_byte(operators, '(');
	if (!glyphs)
		add_escaped(operators, plain);
	if (!glyphs || !buffer_reserve(operators, 4 * plain.left))
		return;
	uint8_t *to = operators->data + operators->length;

	for (size_t i = 0; i < plain.left; i++)
		to = put_escaped(put_escaped(to, (uint8_t)(glyphs[plain.at[i]].id >> 8)),
		                 (uint8_t)glyphs[plain.at[i]].id);
	operators->length = (size_t)(to - operators->data);
}

void text_ops_put_row(struct text_ops *ops, uint32_t row, struct cursor plain, const struct glyph *glyphs)
{
	text_ops_go_to_row(ops, row - 1);
	add_run(ops, plain, glyphs);
	buffer_add(&ops->operators, ")'", 2);
	ops->row = row;
}

void text_ops_place(struct text_ops *ops, struct placing placing, size_t column)
{
	text_ops_close_string(ops);
	placing.offset = ops->operators.length;
	buffer_add(&ops->placings, &placing, sizeof placing);
	ops->column = column;
}

void text_ops_put_plain(struct text_ops *ops, struct cursor plain, const struct glyph *glyphs)
{
	add_run(ops, plain, glyphs);
	buffer_text(&ops->operators, ")Tj");
}

void text_ops_put_glyph(struct text_ops *ops, struct typeface *typeface, struct glyph glyph, size_t column,
                        enum ink ink)
{
	const bool courier = glyph.font == FONT_COURIER;
	const bool bold = ink == INK_BOLD;

	typeface->bold_used |= courier && bold;
	take_font(ops, courier && bold ? FONT_COURIER_BOLD : glyph.font,
	          ink == INK_NONE    ? MODE_INVISIBLE
	          : bold && !courier ? MODE_OUTLINED
	                             : MODE_FILLED);
	take_slack(ops, glyph.slack);
	if (column != ops->column) {
		text_ops_close_string(ops);
		buffer_printf(&ops->operators, "[%ld]TJ", ((long)ops->column - (long)column) * CELL_UNITS);
	}
	if (!ops->closer)
		buffer_byte(&ops->operators, courier ? '(' : '<');
	ops->closer = courier ? ')' : '>';
	if (courier)
		add_escaped_byte(&ops->operators, (uint8_t)glyph.id);
	for (int shift = 12; !courier && shift >= 0; shift -= 4)
		buffer_byte(&ops->operators, (uint8_t) "0123456789ABCDEF"[glyph.id >> shift & 0xF]);
	ops->column = column + glyph.cells;
}

void text_ops_go_on(struct text_ops *ops, struct cursor plain)
{
	add_escaped(&ops->operators, plain);
	ops->column += plain.left;
}

void text_ops_append(struct text_ops *ops, const struct text_ops *other, double down)
{
	struct placing placing = {.down = down + BASELINE - 1, .stretch = 1};

	ops->operators.failed |= other->operators.failed || other->placings.failed;
	if (other->operators.length == 0 || ops->operators.failed)
		return;
	text_ops_place(ops, placing, 0);
	buffer_text(&ops->operators, " 0 Tr 0 Tc ");
	for (struct cursor placings = buffer_cursor(&other->placings); placings.left > 0;) {
		memcpy(&placing, cursor_take(&placings, sizeof placing).at, sizeof placing);
		placing.offset += ops->operators.length;
		placing.down += down;
		buffer_add(&ops->placings, &placing, sizeof placing);
	}
	buffer_add(&ops->operators, other->operators.data, other->operators.length);
}

/* As on a printer, narrow type keeps some of its height, and wide type gains none. Returns the height. */
static double add_matrix(struct placing placing, const struct geometry *sheet, struct type_size size,
                         struct buffer *to)
{
	const double width = size.cell * placing.stretch / CELL_WIDTH;
	const double height = placing.height > 0
	                              ? placing.height * size.cell
	                              : lesser(lesser(size.cell / CELL_WIDTH, width * 4 / 3), sheet->pitch * 4 / 3);
	const double rise = placing.style & STYLE_RAISED ? 0.35 : placing.style & STYLE_LOWERED ? -0.25 : 0;

	PDF_NUMBERS(to, width, 0, placing.style & STYLE_ITALIC ? height / 5 : 0, height,
	            size.left + placing.across * size.cell,
	            sheet->top - placing.down * sheet->pitch + rise * height);
	buffer_text(to, "Tm ");
	return height;
}

void text_ops_draw(const struct text_ops *ops, const struct geometry *sheet, struct type_size size,
                   struct buffer *to)
{
	const struct cursor operators = buffer_cursor(&ops->operators);
	struct cursor placings = buffer_cursor(&ops->placings);
	struct placing placing = {.down = BASELINE - 1, .stretch = 1};

	to->failed |= ops->operators.failed || ops->placings.failed;
	buffer_text(to, "q BT ");
	const double height = add_matrix(placing, sheet, size, to);

	PDF_NUMBERS(to, sheet->pitch / height);
	buffer_text(to, "TL");
	while (placings.left > 0 && !to->failed) {
		const struct placing before = placing;

		memcpy(&placing, cursor_take(&placings, sizeof placing).at, sizeof placing);
		buffer_add(to, operators.at + before.offset, placing.offset - before.offset);
		buffer_byte(to, '\n');
		if ((placing.style ^ before.style) & STYLE_WHITE)
			buffer_text(to, placing.style & STYLE_WHITE ? "1 g 1 G " : "0 g 0 G ");
		add_matrix(placing, sheet, size, to);
	}
	buffer_add(to, operators.at + placing.offset, operators.left - placing.offset);
	buffer_text(to, "\nET Q\n");
}

void text_ops_clear(struct text_ops *ops)
{
	*ops = (struct text_ops){.operators = ops->operators, .placings = ops->placings};
	ops->operators.length = ops->placings.length = 0;
}

void text_ops_close(struct text_ops *ops)
{
	buffer_free(&ops->operators);
	buffer_free(&ops->placings);
}

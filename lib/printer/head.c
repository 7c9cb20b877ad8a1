/* The print head: strikes the line in hand, and moves about the page. */
#include <stdlib.h>

#include "printer/parts.h"

/* A line longer than MOVABLE_SIZE is not moved in, nor held. */
enum { SPILL_SIZE = 4 * OVERPRINT_COLUMN_LIMIT, MOVABLE_SIZE = 4 * COLUMN_LIMIT, LOWEST_BASELINE = 20 * UNITS };

psm_status head_give_text(struct printer *printer, bool continues)
{
	const struct printed_line printed = {buffer_cursor(&printer->text), NULL, continues};

	printer->text.length = 0;
	printer->spilled = continues;
	return printer->text.failed ? out_of_memory(printer->line.context)
	                            : printer->paper->put_line(printer->self, &printed);
}

static void note_pass(struct printer *printer, struct cursor text)
{
	if (printer->reads && printer->line.passes.length < SPILL_SIZE)
		buffer_add(&printer->line.passes, text.at, text.left);
}

/* Moves the line into cells. Where its front has gone out, what is struck lies beyond the limit, and is refused. */
psm_status head_use_cells(struct printer *printer)
{
	if (printer->struck)
		return PSM_NORMAL;
	printer->struck = true;
	note_pass(printer, buffer_cursor(&printer->text));
	printer->line.column = printer->spilled ? OVERPRINT_COLUMN_LIMIT : 0;
	const psm_status status =
	        line_strike(&printer->line, printer->spilled ? text_cursor("_") : buffer_cursor(&printer->text), 0);

	printer->text.length = 0;
	return status;
}

bool head_is_movable(const struct printer *printer)
{
	return !printer->spilled && !printer->shown && printer->text.length < MOVABLE_SIZE &&
	       printer->line.width < MOVABLE_SIZE &&
	       printer->line.strikes.length / sizeof(struct strike) < MOVABLE_SIZE;
}

bool head_has_marks(const struct printer *printer)
{
	return printer->text.length > 0 || printer->line.width > 0 || printer->spilled;
}

/* The two halves of a line of double height have the same text, which is printed once. */
static psm_status give_cells(struct printer *printer, struct line *line)
{
	const uint8_t size = line->measure.size;
	const uint32_t spacing = line->measure.spacing;
	uint64_t hash = HASH_START;

	for (size_t column = 0; size >= SIZE_TOP_HALF && column < line->width; column++) {
		const struct strike *const strike = line_cell(line, column).main;

		hash = strike ? hash_bytes(hash, &strike->c, sizeof strike->c) : hash;
	}
	if (size == SIZE_BOTTOM_HALF && hash == printer->top_half && !printer->keeps_halves)
		line_clear(line);
	else if (line->width > 0)
		printer->top_half = size == SIZE_TOP_HALF ? hash : 0;
	line->measure.spacing = spacing;
	return printer->paper->put_line(printer->self, &(struct printed_line){.line = line});
}

/* A line has the spacing that is in force when the head first leaves it. */
static void note_spacing(struct printer *printer)
{
	struct measure *const measure = &printer->line.measure;

	measure->spacing = measure->spacing ? measure->spacing : printer->layout.spacing;
}

static void swap_lines(struct line *a, struct line *b)
{
	const struct line first = *a;
	const struct unicode unicode = b->unicode;

	*a = *b;
	*b = first;
	a->context = b->context;
	a->unicode = first.unicode;
	b->unicode = unicode;
}

psm_status head_take_held(struct printer *printer, size_t index)
{
	struct held *const held = &printer->held;
	const psm_status status = head_use_cells(printer);
	struct line *const lines = held->lines ? held->lines : calloc(ROW_LIMIT, sizeof *lines);

	if (!lines)
		return out_of_memory(printer->line.context);
	held->lines = lines;
	note_spacing(printer);
	if (index != held->at) {
		swap_lines(&printer->line, &lines[held->at]);
		swap_lines(&printer->line, &lines[index]);
	}
	held->at = index;
	held->count = max_size(held->count, index + 1);
	printer->line.column = 0;
	printer->touched = head_has_marks(printer);
	printer->returned = false;
	return status;
}

psm_status head_release(struct printer *printer)
{
	struct held *const held = &printer->held;

	if (held->count == 0)
		return PSM_NORMAL;
	const size_t below = held->count - 1 - held->at;
	psm_status status = below > 0 ? head_take_held(printer, held->count - 1) : PSM_NORMAL;

	printer->row += below;
	printer->returned |= below > 0;
	for (size_t i = 0; i + 1 < held->count; i++) {
		held->lines[i].context = printer->line.context;
		if (psm_ok(status))
			status = give_cells(printer, &held->lines[i]);
		line_clear(&held->lines[i]);
	}
	held->count = held->at = 0;
	return status;
}

psm_status head_end_line(struct printer *printer)
{
	struct held *const held = &printer->held;
	const bool holds = held->wanted && !printer->ended_early && held->at + 1 < ROW_LIMIT;

	printer->asked_column = 0;
	printer->row++;
	printer->height += spacing_of(printer);
	if (holds && head_is_movable(printer))
		return head_take_held(printer, held->at + 1);
	psm_status status = head_release(printer);

	note_spacing(printer);
	printer->text.length = printer->shown ? 0 : printer->text.length;
	if (psm_ok(status) && !printer->ended_early)
		status = printer->struck && !printer->shown ? give_cells(printer, &printer->line)
		                                            : head_give_text(printer, false);
	line_clear(&printer->line);
	printer->struck = printer->touched = printer->returned = printer->spilled = false;
	printer->shown = printer->ended_early = false;
	return status;
}

/* A filter's printer ignores a stated length, since psm-filter is not told it and must give the same bytes. */
static bool has_stated_length(const struct printer *printer)
{
	return printer->stated_length && !printer->is_unpaged;
}

/* The rows of the form: as stated, or else as many as the file's own measures give, if that is more than usual. */
static uint32_t form_rows(const struct printer *printer)
{
	const uint32_t depth = printer->layout.length ? printer->layout.length : DEFAULT_LENGTH * USUAL_SPACING;

	if (has_stated_length(printer))
		return printer->stated_length;
	return (uint32_t)within(depth / spacing_of(printer), DEFAULT_LENGTH, ROW_LIMIT);
}

/* A page with a move to a numbered row may be for a longer form, so its sheet is made as long as possible. */
uint32_t printer_sheet_rows(const struct printer *printer)
{
	return printer->held.is_addressed && !has_stated_length(printer) ? ROW_LIMIT : form_rows(printer);
}

psm_status head_feed(struct printer *printer)
{
	struct held *const held = &printer->held;
	psm_status status = head_end_line(printer);

	held->feeds++;
	if (psm_ok(status) && held->wanted && printer_rows_used(printer) >= printer_sheet_rows(printer)) {
		status = head_release(printer);
		const uint64_t rows_before = held->rows_before + printer->row;

		printer_pass_eject(printer);
		held->rows_before = rows_before;
	}
	return status;
}

psm_status head_eject(struct printer *printer)
{
	printer->marked |= printer->macros.has_overlay && printer->macros.is_overlay_new;
	psm_status status = macro_overlay(printer);
	const bool wanted = printer->held.wanted;

	status = first_failure(status, head_release(printer));
	printer->held.wanted = false;
	if (psm_ok(status) && printer->touched)
		status = head_end_line(printer);
	printer->held.wanted = wanted;
	printer->ended_early = printer->struck = false;
	line_clear(&printer->line);
	printer_pass_eject(printer);
	if (printer->layout.is_pcl)
		position_start_page(printer);
	return psm_ok(status) && printer->paper->eject ? printer->paper->eject(printer->self) : status;
}

/* A screen that has marks is a page. On one that has none, rows are counted from the head. */
psm_status head_clear_screen(struct printer *printer)
{
	printer->effect = EFFECT_EJECT;
	if (printer->marked)
		return head_eject(printer);
	const psm_status status = printer->row > 0 ? head_release(printer) : PSM_NORMAL;

	printer_pass_eject(printer);
	return status;
}

psm_status head_strike(struct printer *printer, struct cursor text)
{
	const bool again = printer->returned && (printer->text.length > 0 || printer->spilled);
	const bool over = !printer->keeps_passes && (again || text.at[0] == ASCII_BS);
	const bool shaped = printer->styles && (printer->style || printer->layout.pitch || printer->layout.left);
	psm_status status = over || shaped ? head_use_cells(printer) : PSM_NORMAL;

	/* The line will be given again, over what has been shown of it. */
	if (printer->shown && psm_ok(status))
		status = printer->paper->put_line(printer->self,
		                                  &(struct printed_line){text_cursor("\r"), NULL, true});
	printer->shown = printer->ended_early = false;
	if (printer->returned && printer->line.passes.length > 0)
		note_pass(printer, text_cursor("\n"));
	if (printer->returned)
		printer->line.column = 0;
	printer->returned = false;
	printer->asked_column = 0;
	printer->touched = printer->marked = printer->has_printed = true;
	if (psm_ok(status) && printer->struck) {
		note_pass(printer, text);
		if (!printer->line.measure.is_placed_across) {
			printer->line.measure.left = printer->layout.left;
			line_set_pitch(&printer->line, printer->layout.pitch);
		}
		return line_strike(&printer->line, text, printer->styles ? printer->style : 0);
	}
	if (psm_ok(status) && printer->text.length >= SPILL_SIZE)
		status = head_give_text(printer, true);
	buffer_fill(&printer->text, '\r', again);
	buffer_add(&printer->text, text.at, text.left);
	return status;
}

psm_status head_set_size(struct printer *printer, enum line_size size)
{
	printer->effect = EFFECT_LINE_SIZE;
	if (!head_is_movable(printer))
		return PSM_NORMAL;
	printer->line.measure.size = (uint8_t)size;
	return head_use_cells(printer);
}

void head_go_to_column(struct printer *printer, size_t column)
{
	if (column < printer->line.column || printer->returned)
		note_pass(printer, text_cursor("\n"));
	else if (printer->reads && printer->line.passes.length < SPILL_SIZE)
		buffer_fill(&printer->line.passes, ' ', column - printer->line.column);
	line_set_pitch(&printer->line, printer->layout.pitch);
	printer->line.column = column;
	printer->returned = false;
}

/* The widths of a proportional font are not known, so a fine move keeps words apart and never goes back over them.
 */
psm_status head_across(struct printer *printer, int64_t length, bool relative, bool fine)
{
	const struct line *const line = &printer->line;

	printer->effect = printer->effect == EFFECT_MOVE_DOWN ? EFFECT_MOVE_DOWN : EFFECT_MOVE_ACROSS;
	if (!head_is_movable(printer))
		return head_strike(printer, text_cursor(" "));
	const psm_status status = head_use_cells(printer);
	const int64_t from = printer->returned ? 0 : (int64_t)line->column;
	int64_t to = relative ? from + steps_in(length, pitch_of(printer))
	                      : steps_in(length - printer->layout.left, pitch_of(printer));

	to = within(to, 0, within(from + 1, COLUMN_LIMIT, MOVABLE_SIZE));
	printer->asked_column = fine && from > 0 && from <= (int64_t)line->width && to <= from ? (size_t)to + 1 : 0;
	to = printer->asked_column > 0 ? from + 1 : to;
	head_go_to_column(printer, (size_t)to);
	return status;
}

/*
 * Until a file's first move by rows, the row is counted from the latest eject. From here on it is counted from the
 * top of the sheet, as the main format counts it.
 */
static void begin_holding(struct printer *printer)
{
	struct held *const held = &printer->held;

	if (held->wanted)
		return;
	held->wanted = true;
	held->feeds = printer->row % form_rows(printer);
	held->rows_before = printer->row - held->feeds;
	printer->row = held->feeds;
	if (held->rows_before > 0)
		printer->height = (int64_t)printer->row * spacing_of(printer);
}

/*
 * Converts the target of a move to a depth on this sheet. A target below the end of the form shows that the file's
 * page is longer than the form, so it is measured from the latest eject.
 */
static int64_t depth_on_sheet(const struct printer *printer, int64_t depth)
{
	const int64_t before = (int64_t)printer->held.rows_before * spacing_of(printer);

	return depth >= (int64_t)form_rows(printer) * spacing_of(printer) && depth >= before ? depth - before
	                                                                                     : depth;
}

/* Returns the length of a move by rows, as it applies to this sheet. */
static int64_t begin_row_move(struct printer *printer, int64_t length, bool relative)
{
	begin_holding(printer);
	return relative ? length : depth_on_sheet(printer, length);
}

/* Where the line that is asked for has gone out, a new one takes its place, so that nothing is struck over. */
psm_status head_down(struct printer *printer, int64_t length, bool relative, bool fine)
{
	struct held *const held = &printer->held;

	if (!fine)
		length = begin_row_move(printer, length, relative);
	const int64_t here = fine ? printer->height : (int64_t)printer->row * spacing_of(printer);
	const int64_t distance = relative ? length : length - printer->layout.top - here;
	const int64_t height = relative ? printer->height + length : length - printer->layout.top;
	int64_t rows = within(steps_in(distance, spacing_of(printer)), -ROW_LIMIT, ROW_LIMIT);
	psm_status status = head_is_movable(printer) ? head_use_cells(printer) : PSM_NORMAL;
	const size_t column = printer->returned || !head_is_movable(printer) ? 0
	                      : printer->asked_column > 0 && distance != 0   ? printer->asked_column - 1
	                                                                     : printer->line.column;

	printer->effect = EFFECT_MOVE_DOWN;
	held->was_out_of_reach = false;
	held->is_addressed |= !relative;
	held->moves_to_rows += !fine && !relative && (distance != 0 || head_has_marks(printer));
	if (fine && printer->places && distance != 0 && head_is_movable(printer)) {
		rows = head_has_marks(printer);
	} else if (rows < 0 && !fine && head_is_movable(printer) && -rows <= (int64_t)held->at && psm_ok(status)) {
		printer->row -= (uint64_t)-rows;
		status = head_take_held(printer, held->at - (size_t)-rows);
	} else if (rows <= 0) {
		held->was_out_of_reach = rows < 0;
		rows = distance != 0 && head_has_marks(printer);
	}
	for (; rows > 0 && psm_ok(status); rows--)
		status = head_end_line(printer);
	if (psm_ok(status) && head_is_movable(printer) && psm_ok(status = head_use_cells(printer)))
		printer->line.column = column;
	printer->height = within(height, 0, INT32_MAX);
	if (fine && printer->places && distance != 0 && printer->struck) {
		printer->line.measure.baseline = (int32_t)within(height, spacing_of(printer), LOWEST_BASELINE);
		printer->line.measure.is_placed_down = true;
	}
	return status;
}

void head_close(struct printer *printer)
{
	for (size_t i = 0; printer->held.lines && i < ROW_LIMIT; i++)
		line_close(&printer->held.lines[i]);
	free(printer->held.lines);
	macros_close(&printer->macros);
	line_close(&printer->line);
	buffer_free(&printer->text);
}

#include "printer/printer.h"

#include "base/escape.h"

enum { SPILL_SIZE = 4 * OVERPRINT_COLUMN_LIMIT, SEQUENCE_SIZE = 64 };

static psm_status give_text(struct printer *printer, bool continues)
{
	const struct printed_line printed = {buffer_cursor(&printer->text), NULL, continues};

	printer->text.length = 0;
	printer->spilled = continues;
	return printer->text.failed ? out_of_memory(printer->line.context)
	                            : printer->paper->put_line(printer->self, &printed);
}

static psm_status end_line(struct printer *printer)
{
	const struct printed_line printed = {.line = &printer->line};
	psm_status status = PSM_NORMAL;

	printer->text.length = printer->shown ? 0 : printer->text.length;
	if (!printer->ended_early)
		status = printer->struck && !printer->shown ? printer->paper->put_line(printer->self, &printed)
		                                            : give_text(printer, false);
	line_clear(&printer->line);
	printer->struck = printer->touched = printer->returned = printer->spilled = false;
	printer->shown = printer->ended_early = false;
	return status;
}

/* Moves the line into cells. Where its front has gone out, what is struck lies beyond the limit, and is refused. */
static psm_status use_cells(struct printer *printer)
{
	printer->struck = true;
	printer->line.column = printer->spilled ? OVERPRINT_COLUMN_LIMIT : 0;
	const psm_status status =
	        line_strike(&printer->line, printer->spilled ? text_cursor("_") : buffer_cursor(&printer->text), 0);

	printer->text.length = 0;
	return status;
}

static psm_status strike(struct printer *printer, struct cursor text)
{
	const bool again = printer->returned && (printer->text.length > 0 || printer->spilled);
	const bool over = !printer->keeps_passes && (again || text.at[0] == ASCII_BS);
	psm_status status = !printer->struck && (over || printer->style) ? use_cells(printer) : PSM_NORMAL;

	/* The line will be given again, over what has been shown of it. */
	if (printer->shown && psm_ok(status))
		status = printer->paper->put_line(printer->self,
		                                  &(struct printed_line){text_cursor("\r"), NULL, true});
	printer->shown = printer->ended_early = false;
	if (printer->returned)
		printer->line.column = 0;
	printer->returned = false;
	printer->touched = true;
	if (psm_ok(status) && printer->struck)
		return line_strike(&printer->line, text, printer->style);
	if (psm_ok(status) && printer->text.length >= SPILL_SIZE)
		status = give_text(printer, true);
	buffer_fill(&printer->text, '\r', again);
	buffer_add(&printer->text, text.at, text.left);
	return status;
}

/* 38, 48 and 58 choose a colour, with further parameters that are not attributes. */
static void select_rendition(struct printer *printer, struct cursor parameters)
{
	do {
		uint64_t value = 0;
		const struct cursor field = take_field(&parameters, ';');

		if (field.left > 0 && !parse_number(field, UINT8_MAX, &value))
			continue;
		if (value == 38 || value == 48 || value == 58)
			for (int skip = starts_with(parameters, "2;") ? 4 : 2; skip > 0; skip--)
				take_field(&parameters, ';');
		printer->style |= value == 1 ? STYLE_BOLD : value == 4 ? STYLE_UNDERLINE : 0;
		printer->style &= value == 0    ? 0
		                  : value == 22 ? STYLE_UNDERLINE
		                  : value == 24 ? STYLE_BOLD
		                                : UINT8_MAX;
	} while (parameters.left > 0);
}

static bool follow_sequence(struct printer *printer, uint8_t byte)
{
	const bool control = printer->escape == ESCAPE_CONTROL;

	if (!escape_takes(&printer->escape, byte))
		return false;
	if (!control || !printer->styles)
		printer->sequence.length = 0;
	else if (printer->escape == ESCAPE_NONE && byte == 'm' && printer->sequence.length < SEQUENCE_SIZE)
		select_rendition(printer, buffer_cursor(&printer->sequence));
	else if (printer->sequence.length < SEQUENCE_SIZE)
		buffer_byte(&printer->sequence, byte);
	return true;
}

static psm_status act(struct printer *printer, uint8_t control)
{
	psm_status status = PSM_NORMAL;

	if (control == '\r')
		printer->returned = printer->touched = true;
	if (control == '\n' || (control == '\f' && printer->touched))
		status = end_line(printer);
	for (int i = 0; control == '\v' && i < VT_LINES && psm_ok(status); i++)
		status = end_line(printer);
	printer->ended_early &= control != '\f';
	return control == '\f' && psm_ok(status) ? printer->paper->eject(printer->self) : status;
}

static size_t count_printing(const struct scanner *scanner, struct cursor text)
{
	size_t length = 0;

	for (;; length++) {
		length += scanner->plain(text.at + length, text.left - length);
		if (length == text.left || (text.at[length] <= ASCII_DEL && text.at[length] != '\t'))
			return length;
	}
}

static psm_status put_some(struct printer *printer, struct cursor *text)
{
	if (follow_sequence(printer, text->at[0])) {
		cursor_take(text, 1);
		return PSM_NORMAL;
	}
	const size_t length = count_printing(printer->line.context->scanner, *text);

	if (length > 0 || text->at[0] == ASCII_BS)
		return strike(printer, cursor_take(text, max_size(length, 1)));
	return act(printer, cursor_take(text, 1).at[0]);
}

static bool is_at_rest(const struct printer *printer)
{
	return !printer->touched && !printer->ended_early && !printer->style && printer->escape == ESCAPE_NONE &&
	       !printer->line.context->general_only;
}

/* How many lines need nothing but to be copied, since the one after each shows that it is whole. */
static size_t count_whole(const struct printer *printer, const struct record *lines, size_t count)
{
	size_t whole = 0;

	while (whole + 1 < count &&
	       (lines[whole + 1].vector.lead_count > 0 ||
	        (printer->keeps_passes && lines[whole].length > 0 && lines[whole + 1].length > 0)))
		whole++;
	return whole;
}

/* Each is line feeds, plain text and a CR. */
static psm_status put_lines(struct printer *printer, const struct record *lines, size_t count)
{
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		for (uint32_t feeds = lines[i].vector.lead_count; feeds > 0 && psm_ok(status); feeds--)
			status = put_some(printer, &(struct cursor){(const uint8_t *)"\n", 1});
		const size_t whole =
		        psm_ok(status) && is_at_rest(printer) ? count_whole(printer, lines + i, count - i) : 0;

		if (whole > 0) {
			status = printer->paper->put_lines(printer->self, lines + i, whole);
			i += whole;
			printer->spilled = lines[i].vector.lead_count == 0;
		}
		for (struct cursor text = record_text(&lines[i]); text.left > 0 && psm_ok(status);)
			status = put_some(printer, &text);
		status = first_failure(status, put_some(printer, &(struct cursor){(const uint8_t *)"\r", 1}));
	}
	return status;
}

/* The fast path for bytes, which have come through a pipe or a filter: finds the plain lines at their front. */
static psm_status put_found_lines(struct printer *printer, struct cursor *text)
{
	const uint8_t *const from = text->at;
	uint32_t stops[STOPS + STOPS_SLACK];
	struct record lines[STOPS];
	const size_t found = printer->line.context->scanner->stops(
	        from, min_size(text->left, scan_stride(printer->last_run)), stops);
	uint32_t start = 0;
	uint32_t taken = 0;
	uint8_t feeds = 0;
	size_t count = 0;

	for (size_t i = 0; i < found && feeds < UINT8_MAX; start = stops[i++] + 1) {
		const bool returns = from[stops[i]] == '\r';

		if (!returns && from[stops[i]] != '\n')
			break;
		if (returns || stops[i] > start) {
			lines[count++] = (struct record){
			        .data = from + start, .length = stops[i] - start, .vector.lead_count = feeds};
			taken = stops[i] + returns;
			feeds = 0;
		}
		feeds += !returns;
	}
	printer->last_run = cursor_take(text, taken).left;
	return put_lines(printer, lines, count);
}

static psm_status put_whole(struct printer *printer, struct cursor text)
{
	psm_status status = PSM_NORMAL;

	while (text.left > 0 && psm_ok(status)) {
		status = put_some(printer, &text);
		if (psm_ok(status) && is_at_rest(printer))
			status = put_found_lines(printer, &text);
	}
	return status;
}

static psm_status put_cut(struct printer *printer)
{
	const struct cursor cut = {printer->cut, printer->cut_length};

	printer->cut_length = 0;
	return put_whole(printer, cut);
}

static psm_status put_bytes(struct printer *printer, struct cursor text)
{
	while (printer->cut_length > 0 && printer->cut_length < UTF8_MAX && (byte_at(text, 0) & 0xC0) == 0x80)
		printer->cut[printer->cut_length++] = cursor_take(&text, 1).at[0];
	if (text.left == 0)
		return PSM_NORMAL;
	psm_status status = put_cut(printer);

	if (psm_ok(status))
		status = put_whole(printer, cursor_take(&text, utf8_whole(text)));
	printer->cut_length = psm_ok(status) ? text.left : 0;
	memcpy(printer->cut, text.at, printer->cut_length);
	return status;
}

psm_status printer_put(struct printer *printer, const struct record *pieces, size_t count)
{
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		const size_t lines = count_of_kind(pieces + i, count - i, RECORD_TEXT);

		if (lines > 0 && psm_ok(status = put_cut(printer)))
			status = put_lines(printer, pieces + i, lines);
		else if (pieces[i].kind == RECORD_FORMATTED)
			status = put_bytes(printer, record_text(&pieces[i]));
		i += lines - (lines > 0);
	}
	return status;
}

/* Under implied control no line is struck over, so one whose carriage has returned is whole. */
psm_status printer_flush(struct printer *printer)
{
	const struct context *const context = printer->line.context;
	const bool live = is_line_buffered(context) && printer->touched && !printer->ended_early;

	if (live && printer->returned && context->task.file.cc == PSM_K_CC_IMPLIED) {
		const psm_status status = end_line(printer);

		printer->touched = printer->ended_early = true;
		return status;
	}
	if (printer->keeps_passes)
		return printer->text.length > 0 ? give_text(printer, true) : PSM_NORMAL;
	if (!live || printer->shown || printer->spilled)
		return PSM_NORMAL;
	printer->shown = true;
	return printer->paper->put_line(printer->self,
	                                &(struct printed_line){buffer_cursor(&printer->text),
	                                                       printer->struck ? &printer->line : NULL, true});
}

psm_status printer_end(struct printer *printer)
{
	psm_status status = put_cut(printer);

	printer->escape = ESCAPE_NONE;
	printer->style = 0;
	if (psm_ok(status) && printer->touched) {
		status = end_line(printer);
		printer->ended_early = true;
	}
	return status;
}

void printer_close(struct printer *printer)
{
	line_close(&printer->line);
	buffer_free(&printer->text);
	buffer_free(&printer->sequence);
}

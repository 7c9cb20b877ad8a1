#include "printer/printer.h"

#include "base/escape.h"

enum { SPILL_SIZE = 4 * OVERPRINT_COLUMN_LIMIT, SEQUENCE_SIZE = 64 };

static psm_status give_text(struct printer *printer, bool continues)
{
	const struct printed_line printed = {buffer_cursor(&printer->text), NULL, continues};

	printer->text.length = 0;
	printer->spilled = continues;
	return printer->text.failed ? out_of_memory(printer->line.context)
	                            : printer->put_line(printer->self, &printed);
}

static psm_status end_line(struct printer *printer)
{
	const struct printed_line printed = {.line = &printer->line};
	const psm_status status =
	        printer->struck ? printer->put_line(printer->self, &printed) : give_text(printer, false);

	line_clear(&printer->line);
	printer->struck = printer->touched = printer->returned = printer->spilled = false;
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
	const bool over =
	        (printer->returned && (printer->text.length > 0 || printer->spilled)) || text.at[0] == ASCII_BS;
	psm_status status = !printer->struck && (over || printer->style) ? use_cells(printer) : PSM_NORMAL;

	if (printer->returned)
		printer->line.column = 0;
	printer->returned = false;
	printer->touched = true;
	if (psm_ok(status) && printer->struck)
		return line_strike(&printer->line, text, printer->style);
	if (psm_ok(status) && printer->text.length >= SPILL_SIZE)
		status = give_text(printer, true);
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
	return control == '\f' && psm_ok(status) ? printer->eject(printer->self) : status;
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

/* The fast path: a whole line of text, with the CR LF after it, needs no copy. */
static bool is_whole_line(const struct printer *printer, struct cursor text, size_t length)
{
	return !printer->touched && !printer->style && byte_at(text, length) == '\r' &&
	       byte_at(text, length + 1) == '\n' && !printer->line.context->general_only;
}

static psm_status put_whole(struct printer *printer, struct cursor text)
{
	psm_status status = PSM_NORMAL;

	while (text.left > 0 && psm_ok(status)) {
		const bool escaped = follow_sequence(printer, text.at[0]);
		const size_t length = escaped ? 0 : count_printing(printer->line.context->scanner, text);

		if (escaped)
			cursor_take(&text, 1);
		else if (is_whole_line(printer, text, length))
			status = printer->put_line(
			        printer->self,
			        &(struct printed_line){.text = {cursor_take(&text, length + 2).at, length}});
		else if (length > 0 || text.at[0] == ASCII_BS)
			status = strike(printer, cursor_take(&text, max_size(length, 1)));
		else
			status = act(printer, cursor_take(&text, 1).at[0]);
	}
	return status;
}

static psm_status put_cut(struct printer *printer)
{
	const struct cursor cut = {printer->cut, printer->cut_length};

	printer->cut_length = 0;
	return put_whole(printer, cut);
}

psm_status printer_put(struct printer *printer, struct cursor text)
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

psm_status printer_end(struct printer *printer)
{
	const psm_status status = put_cut(printer);

	printer->escape = ESCAPE_NONE;
	printer->style = 0;
	return psm_ok(status) && printer->touched ? end_line(printer) : status;
}

void printer_close(struct printer *printer)
{
	line_close(&printer->line);
	buffer_free(&printer->text);
	buffer_free(&printer->sequence);
}

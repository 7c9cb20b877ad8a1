#include "render/composer.h"

#include "base/escape.h"

enum { SPILL_SIZE = 4 * OVERPRINT_COLUMN_LIMIT, SEQUENCE_SIZE = 64 };

static psm_status give_text(struct composer *composer, bool continues)
{
	const struct composed composed = {buffer_cursor(&composer->text), NULL, continues};

	composer->text.length = 0;
	composer->spilled = continues;
	return composer->text.failed ? out_of_memory(composer->line.context)
	                             : composer->put_line(composer->self, &composed);
}

static psm_status end_line(struct composer *composer)
{
	const struct composed composed = {.line = &composer->line};
	const psm_status status =
	        composer->struck ? composer->put_line(composer->self, &composed) : give_text(composer, false);

	line_clear(&composer->line);
	composer->struck = composer->touched = composer->returned = composer->spilled = false;
	return status;
}

/* Moves the line into cells. Where its front has gone out, what is struck lies beyond the limit, and is refused. */
static psm_status use_cells(struct composer *composer)
{
	composer->struck = true;
	composer->line.column = composer->spilled ? OVERPRINT_COLUMN_LIMIT : 0;
	const psm_status status = line_strike(
	        &composer->line, composer->spilled ? text_cursor("_") : buffer_cursor(&composer->text), 0);

	composer->text.length = 0;
	return status;
}

static psm_status strike(struct composer *composer, struct cursor text)
{
	const bool over =
	        (composer->returned && (composer->text.length > 0 || composer->spilled)) || text.at[0] == ASCII_BS;
	psm_status status = !composer->struck && (over || composer->style) ? use_cells(composer) : PSM_NORMAL;

	if (composer->returned)
		composer->line.column = 0;
	composer->returned = false;
	composer->touched = true;
	if (psm_ok(status) && composer->struck)
		return line_strike(&composer->line, text, composer->style);
	if (psm_ok(status) && composer->text.length >= SPILL_SIZE)
		status = give_text(composer, true);
	buffer_add(&composer->text, text.at, text.left);
	return status;
}

/* 38, 48 and 58 choose a colour, with further parameters that are not attributes. */
static void select_rendition(struct composer *composer, struct cursor parameters)
{
	do {
		uint64_t value = 0;
		const struct cursor field = take_field(&parameters, ';');

		if (field.left > 0 && !parse_number(field, UINT8_MAX, &value))
			continue;
		if (value == 38 || value == 48 || value == 58)
			for (int skip = starts_with(parameters, "2;") ? 4 : 2; skip > 0; skip--)
				take_field(&parameters, ';');
		composer->style |= value == 1 ? STYLE_BOLD : value == 4 ? STYLE_UNDERLINE : 0;
		composer->style &= value == 0    ? 0
		                   : value == 22 ? STYLE_UNDERLINE
		                   : value == 24 ? STYLE_BOLD
		                                 : UINT8_MAX;
	} while (parameters.left > 0);
}

static bool follow_sequence(struct composer *composer, uint8_t byte)
{
	const bool control = composer->escape == ESCAPE_CONTROL;

	if (!escape_takes(&composer->escape, byte))
		return false;
	if (!control || !composer->styles)
		composer->sequence.length = 0;
	else if (composer->escape == ESCAPE_NONE && byte == 'm' && composer->sequence.length < SEQUENCE_SIZE)
		select_rendition(composer, buffer_cursor(&composer->sequence));
	else if (composer->sequence.length < SEQUENCE_SIZE)
		buffer_byte(&composer->sequence, byte);
	return true;
}

static psm_status act(struct composer *composer, uint8_t control)
{
	psm_status status = PSM_NORMAL;

	if (control == '\r')
		composer->returned = composer->touched = true;
	if (control == '\n' || (control == '\f' && composer->touched))
		status = end_line(composer);
	for (int i = 0; control == '\v' && i < VT_LINES && psm_ok(status); i++)
		status = end_line(composer);
	return control == '\f' && psm_ok(status) ? composer->eject(composer->self) : status;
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
static bool is_whole_line(const struct composer *composer, struct cursor text, size_t length)
{
	return !composer->touched && !composer->style && byte_at(text, length) == '\r' &&
	       byte_at(text, length + 1) == '\n' && !composer->line.context->general_only;
}

static psm_status put_whole(struct composer *composer, struct cursor text)
{
	psm_status status = PSM_NORMAL;

	while (text.left > 0 && psm_ok(status)) {
		const bool escaped = follow_sequence(composer, text.at[0]);
		const size_t length = escaped ? 0 : count_printing(composer->line.context->scanner, text);

		if (escaped)
			cursor_take(&text, 1);
		else if (is_whole_line(composer, text, length))
			status = composer->put_line(
			        composer->self,
			        &(struct composed){.text = {cursor_take(&text, length + 2).at, length}});
		else if (length > 0 || text.at[0] == ASCII_BS)
			status = strike(composer, cursor_take(&text, max_size(length, 1)));
		else
			status = act(composer, cursor_take(&text, 1).at[0]);
	}
	return status;
}

static psm_status put_cut(struct composer *composer)
{
	const struct cursor cut = {composer->cut, composer->cut_length};

	composer->cut_length = 0;
	return put_whole(composer, cut);
}

psm_status composer_put(struct composer *composer, struct cursor text)
{
	while (composer->cut_length > 0 && composer->cut_length < UTF8_MAX && (byte_at(text, 0) & 0xC0) == 0x80)
		composer->cut[composer->cut_length++] = cursor_take(&text, 1).at[0];
	if (text.left == 0)
		return PSM_NORMAL;
	psm_status status = put_cut(composer);

	if (psm_ok(status))
		status = put_whole(composer, cursor_take(&text, utf8_whole(text)));
	composer->cut_length = psm_ok(status) ? text.left : 0;
	memcpy(composer->cut, text.at, composer->cut_length);
	return status;
}

psm_status composer_end(struct composer *composer)
{
	const psm_status status = put_cut(composer);

	composer->escape = ESCAPE_NONE;
	composer->style = 0;
	return psm_ok(status) && composer->touched ? end_line(composer) : status;
}

void composer_close(struct composer *composer)
{
	line_close(&composer->line);
	buffer_free(&composer->text);
	buffer_free(&composer->sequence);
}

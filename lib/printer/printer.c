#include "printer/printer.h"

#include "printer/parts.h"

static psm_status strike(struct printer *printer, struct cursor text)
{
	return printer->layout.is_pcl ? position_strike(printer, text) : head_strike(printer, text);
}

static psm_status strike_mapped(struct printer *printer, struct cursor text, bool is_closed)
{
	const struct cursor mapped = sets_map(printer, text, is_closed);

	return printer->mapped.failed || printer->shifted.failed ? out_of_memory(printer->line.context)
	                                                         : strike(printer, mapped);
}

static bool is_shifted_blindly(const struct sets *sets)
{
	return sets->shown == 1 && !sets->designated[1];
}

/* A stray SO is common in text. With no set chosen for it, it gives line drawing only up to an SI on its line. */
static psm_status end_shift(struct printer *printer, bool is_closed)
{
	const struct cursor text = buffer_cursor(&printer->shifted);

	printer->shifted.length = 0;
	return text.left > 0 ? strike_mapped(printer, text, is_closed) : PSM_NORMAL;
}

/* NUL, DEL and Ctrl-Z are padding, and the controls from BEL to SI have their uses in text. */
static bool is_unprintable(uint8_t control)
{
	return control > 0 && control < ' ' && control != ASCII_SUB && (control < '\a' || control > ASCII_SI);
}

static psm_status act_on_pcl_page(struct printer *printer, uint8_t control)
{
	psm_status status = PSM_NORMAL;

	if (control == '\r')
		position_return(printer);
	for (int lines = control == '\v' ? VT_LINES : control == '\n'; lines > 0 && psm_ok(status); lines--)
		status = position_feed(printer);
	return control == '\f' ? position_eject(printer) : status;
}

static psm_status act(struct printer *printer, uint8_t control)
{
	psm_status status = PSM_NORMAL;

	if (printer->paper->warns && is_unprintable(control))
		loss_note_unprintable(printer->line.context, control);
	if (control == ASCII_SO && printer->has_secondary_font && printer->places)
		sequences_note_unfollowed(printer, text_cursor(") for the secondary font"));
	if (control == '\r')
		printer->returned = printer->touched = true;
	if (control == ASCII_SO || control == ASCII_SI ||
	    (control >= '\n' && control <= '\f' && is_shifted_blindly(&printer->sets)))
		printer->sets.shown = control == ASCII_SO;
	if (printer->modes.are_noted && (control == ASCII_SO || control == ASCII_SI) &&
	    printer->sets.designated[1]) {
		printer->effect = EFFECT_MODE;
		modes_note(printer, (struct cursor){&control, 1}, false);
	}
	if (printer->layout.is_pcl)
		return act_on_pcl_page(printer, control);
	for (int lines = control == '\v' ? VT_LINES : control == '\n'; lines > 0 && psm_ok(status); lines--)
		status = head_feed(printer);
	return control == '\f' ? head_eject(printer) : status;
}

/* Where overprint stays in the text, a backspace is part of the run. */
static size_t count_printing(const struct printer *printer, struct cursor text)
{
	const struct escape *const escape = &printer->text_parser.escape;
	const bool keeps_backspaces =
	        printer->keeps_passes && !printer->layout.is_pcl && sets_are_usual(&printer->sets);
	const uint32_t controls = 1U << '\t' | (keeps_backspaces ? 1U << ASCII_BS : 0);

	for (size_t length = 0;; length++) {
		length += scan_text(printer->line.context->scanner, text.at + length, text.left - length, controls,
		                    escape_high_limit(escape));
		if (length == text.left || text.at[length] <= ASCII_DEL ||
		    escape_final(escape, first_character(cursor_after(text, length))))
			return length;
	}
}

static bool is_nul(uint32_t c)
{
	return c == 0;
}

static psm_status put_some(struct printer *printer, struct cursor *text)
{
	struct sequence_parser *const parser = &printer->text_parser;
	const bool between = parser->escape.state == ESCAPE_NONE;
	const size_t length =
	        between && (text->at[0] >= ' ' || text->at[0] == '\t') ? count_printing(printer, *text) : 0;

	if (length > 0 && is_shifted_blindly(&printer->sets) && printer->shifted.length < COLUMN_LIMIT) {
		buffer_add(&printer->shifted, cursor_take(text, length).at, length);
		return PSM_NORMAL;
	}
	if (printer->shifted.length > 0 && !psm_ok(end_shift(printer, text->at[0] == ASCII_SI)))
		return printer->line.context->task.outcome.status;
	if (length > 0 && !sets_are_usual(&printer->sets))
		return strike_mapped(printer, cursor_take(text, length), false);
	if (length > 0 || (between && text->at[0] == ASCII_BS))
		return strike(printer, cursor_take(text, max_size(length, 1)));
	if (between && text->at[0] == '\0') {
		cursor_take(text, count_while(*text, is_nul));
		return PSM_NORMAL;
	}
	if (between && text->at[0] <= ASCII_DEL && text->at[0] != ASCII_ESC)
		return act(printer, cursor_take(text, 1).at[0]);
	if (text->at[0] == ASCII_ESC && !between && parser->escape.state < ESCAPE_BINARY && parser->length > 0) {
		printer->effect = EFFECT_MODE;
		return sequences_take(printer, parser, '\0', &(bool){false});
	}
	struct cursor rest = *text;
	const uint32_t c = utf8_take(&rest);
	bool taken = false;

	printer->effect = EFFECT_MODE;
	psm_status status = parser->escape.state == ESCAPE_MACRO
	                            ? macro_record(printer, (struct cursor){text->at, text->left - rest.left})
	                            : PSM_NORMAL;

	if (psm_ok(status))
		status = sequences_take(printer, parser, c, &taken);

	*text = taken ? rest : *text;
	return status;
}

psm_status printer_step(struct printer *printer, struct cursor *text, enum effect *effect)
{
	static const uint8_t of_controls[' '] = {
	        ['\r'] = EFFECT_RETURN, ['\n'] = EFFECT_FEED,     ['\v'] = EFFECT_FEED,
	        ['\f'] = EFFECT_EJECT,  [ASCII_SO] = EFFECT_MODE, [ASCII_SI] = EFFECT_MODE};
	const struct escape *const escape = &printer->text_parser.escape;
	const uint8_t byte = text->at[0];
	const bool in_sequence = escape->state != ESCAPE_NONE || byte == ASCII_ESC ||
	                         (byte > ASCII_DEL && escape_final(escape, first_character(*text)));

	const psm_status status = put_some(printer, text);

	*effect = in_sequence ? printer->effect : byte < ' ' ? (enum effect)of_controls[byte] : EFFECT_TEXT;
	if (*effect == EFFECT_MODE && !in_sequence && !printer->sets.designated[1])
		*effect = EFFECT_TEXT;
	/*
	 * ESC E is a reset only before the first text. A NUL in front of it therefore does not count as text,
	 * so that a filter puts its label or replacement after the reset.
	 */
	if (*effect == EFFECT_TEXT && !in_sequence && byte < ' ' && !printer->has_printed && !printer->touched)
		*effect = EFFECT_MODE;
	return status;
}

/* A module or a device control string leaves no mark, but may set the printer up. */
static psm_status put_module(struct printer *printer, const struct record *piece)
{
	struct sequence_parser *const parser = &printer->module_parser;
	struct cursor text = record_text(piece);
	psm_status status = PSM_NORMAL;
	bool taken = false;

	parser->is_of_file = piece->kind == RECORD_STRING;
	while (text.left > 0 && psm_ok(status) && !printer->line.context->task.file.passall) {
		const uint8_t *const start = text.at;
		const uint32_t c = piece->kind == RECORD_STRING ? utf8_take(&text) : cursor_take(&text, 1).at[0];

		if (parser->escape.state == ESCAPE_MACRO)
			status = macro_record(printer, (struct cursor){start, (size_t)(text.at - start)});
		if (psm_ok(status))
			status = sequences_take(printer, parser, c, &taken);
		if (!taken && (c == ASCII_SO || c == ASCII_SI))
			printer->sets.shown = c == ASCII_SO;
	}
	/* ESC ( 0 at its very end is whole. */
	if (psm_ok(status) && parser->escape.state == ESCAPE_DIGIT)
		status = sequences_take(printer, parser, '\n', &taken);
	return status;
}

void printer_init(struct printer *printer, struct context *context, const struct paper_kind *paper, void *self,
                  uint32_t flags)
{
	*printer = (struct printer){.line.context = context,
	                            .paper = paper,
	                            .self = self,
	                            .styles = flags & PRINTER_STYLES,
	                            .keeps_passes = flags & PRINTER_PASSES,
	                            .reads = flags & PRINTER_READS,
	                            .keeps_halves = flags & PRINTER_HALVES,
	                            .places = flags & PRINTER_PLACES,
	                            .is_unpaged = flags & PRINTER_UNPAGED};
}

void printer_begin(struct printer *printer)
{
	printer->overprints = printer->line.context->task.file.cc != PSM_K_CC_IMPLIED;
	printer->text_parser = (struct sequence_parser){.escape = file_escape(&printer->line.context->task.file)};
	printer->module_parser = (struct sequence_parser){.escape = {.eight_bit = true, .is_exact = true}};
	printer->macros.draft.length = 0;
	printer->stated_length = printer->line.context->task.form.length != DEFAULT_LENGTH ||
	                                         printer->line.context->task.is_length_stated
	                                 ? printer->line.context->task.form.length
	                                 : 0;
	printer->erases = printer->marked = printer->has_printed = false;
	printer->has_sequences = printer->line.context->task.file.has_sequences;
}

bool printer_is_plain(const struct printer *printer)
{
	const bool shaped = printer->styles && (printer->style || printer->layout.pitch || printer->layout.left);

	return !shaped && !printer->layout.is_pcl && !printer->held.wanted &&
	       printer->text_parser.escape.state == ESCAPE_NONE && sets_are_usual(&printer->sets) &&
	       !printer->line.context->general_only;
}

static bool is_at_rest(const struct printer *printer)
{
	return !printer->touched && !printer->spilled && !printer->struck && !printer->ended_early &&
	       printer_is_plain(printer);
}

/* How many of the lines need nothing but to be copied. The head passes them. */
static size_t pass_whole(struct printer *printer, const struct plain_line *lines, size_t count)
{
	size_t whole = 0;
	uint32_t rows = 0;
	uint32_t marks = 0;

	for (; whole < count && !lines[whole].has_others &&
	       (lines[whole].feeds > 0 || (printer->keeps_passes && whole + 1 < count && lines[whole].length > 0 &&
	                                   lines[whole + 1].length > 0));
	     whole++) {
		marks |= lines[whole].length;
		rows += lines[whole].feeds;
	}
	printer_pass_lines(printer, (int32_t)rows, marks > 0);
	return whole;
}

static psm_status put_control(struct printer *printer, uint8_t control)
{
	return printer->text_parser.escape.state == ESCAPE_NONE && printer->shifted.length == 0
	               ? act(printer, control)
	               : put_some(printer, &(struct cursor){&control, 1});
}

static psm_status put_line(struct printer *printer, const struct plain_line *line)
{
	psm_status status = PSM_NORMAL;

	for (struct cursor text = {line->text, line->length}; text.left > 0 && psm_ok(status);)
		status = put_some(printer, &text);
	if (line->returns && psm_ok(status))
		status = put_control(printer, '\r');
	for (uint32_t feeds = line->feeds; feeds > 0 && psm_ok(status); feeds--)
		status = put_control(printer, '\n');
	return status;
}

/* A paper that has no fast path of its own gets whole lines one at a time. */
static psm_status give_lines(const struct printer *printer, const struct plain_line *lines, size_t count)
{
	const struct paper_kind *const paper = printer->paper;
	psm_status status = PSM_NORMAL;

	if (paper->put_lines)
		return paper->put_lines(printer->self, lines, count);
	for (const struct plain_line *line = lines; line < lines + count && psm_ok(status); line++) {
		status = paper->put_line(
		        printer->self, &(struct printed_line){{line->text, line->length}, NULL, line->feeds == 0});
		if (psm_ok(status) && line->feeds == 0)
			status = paper->put_line(printer->self,
			                         &(struct printed_line){text_cursor("\r"), NULL, true});
		for (uint8_t feed = 1; feed < line->feeds && psm_ok(status); feed++)
			status = paper->put_line(printer->self, &(struct printed_line){.text = text_cursor("")});
	}
	return status;
}

static psm_status put_lines(struct printer *printer, const struct plain_line *lines, size_t count)
{
	psm_status status = PSM_NORMAL;

	for (size_t i = 0, whole = 0; i < count && psm_ok(status); i += max_size(whole, 1)) {
		whole = is_at_rest(printer) ? pass_whole(printer, lines + i, count - i) : 0;
		if (whole > 0)
			printer->spilled = lines[i + whole - 1].feeds == 0;
		status = whole > 0 ? give_lines(printer, lines + i, whole) : put_line(printer, &lines[i]);
	}
	return status;
}

/* The fast path for bytes, which have come through a pipe or a filter: finds the plain lines at their front. */
static psm_status put_found_lines(struct printer *printer, struct cursor *text)
{
	const uint8_t *const from = text->at;
	uint32_t stops[STOPS + STOPS_SLACK];
	struct plain_line lines[STOPS];
	const size_t found = printer->line.context->scanner->stops(
	        from, min_size(text->left, scan_stride(printer->last_run)), stops);
	uint32_t start = 0;
	size_t count = 0;

	for (size_t i = 0; i < found; start = stops[i++] + 1) {
		const bool returns = from[stops[i]] == '\r';

		if (!returns && from[stops[i]] != '\n')
			break;
		if (returns || stops[i] > start || count == 0 || lines[count - 1].feeds == UINT8_MAX)
			lines[count++] =
			        (struct plain_line){from + start, stops[i] - start, !returns, .returns = returns};
		else
			lines[count - 1].feeds++;
	}
	printer->last_run = cursor_take(text, start).left;
	return put_lines(printer, lines, count);
}

psm_status printer_put_text(struct printer *printer, struct cursor text)
{
	psm_status status = PSM_NORMAL;

	while (text.left > 0 && psm_ok(status)) {
		status = put_some(printer, &text);
		if (psm_ok(status) && text.left > 0 && is_at_rest(printer))
			status = put_found_lines(printer, &text);
	}
	return status;
}

static psm_status put_cut(struct printer *printer)
{
	const struct cursor cut = {printer->cut, printer->cut_length};

	printer->cut_length = 0;
	return cut.left > 0 ? printer_put_text(printer, cut) : PSM_NORMAL;
}

static psm_status put_bytes(struct printer *printer, struct cursor text)
{
	while (printer->cut_length > 0 && printer->cut_length < UTF8_MAX && (byte_at(text, 0) & 0xC0) == 0x80)
		printer->cut[printer->cut_length++] = cursor_take(&text, 1).at[0];
	if (text.left == 0)
		return PSM_NORMAL;
	psm_status status = put_cut(printer);

	if (psm_ok(status))
		status = printer_put_text(printer, cursor_take(&text, utf8_whole(text)));
	printer->cut_length = psm_ok(status) ? text.left : 0;
	memcpy(printer->cut, text.at, printer->cut_length);
	return status;
}

psm_status printer_put(struct printer *printer, const struct record *pieces, size_t count)
{
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		if (pieces[i].kind == RECORD_FORMATTED)
			status = put_bytes(printer, record_text(&pieces[i]));
		else if (pieces[i].kind == RECORD_STRING || pieces[i].kind == RECORD_UNFORMATTED)
			status = put_module(printer, &pieces[i]);
		else if (pieces[i].kind == RECORD_CONTROL)
			printer->overprints = pieces[i].header != PSM_K_CC_IMPLIED;
		else if (pieces[i].kind == RECORD_PAGE)
			printer->on_separation_page = pieces[i].flags & PSM_PAGE_SEPARATION;
	}
	return status;
}

psm_status printer_put_lines(struct printer *printer, const struct plain_line *lines, size_t count)
{
	const psm_status status = put_cut(printer);

	return psm_ok(status) ? put_lines(printer, lines, count) : status;
}

/* Under implied control no line is struck over, so one whose carriage has returned is whole. */
psm_status printer_flush(struct printer *printer)
{
	const struct context *const context = printer->line.context;
	const bool live = is_line_buffered(context) && printer->touched && !printer->ended_early;

	if (printer->held.wanted)
		return is_line_buffered(context) ? head_release(printer) : PSM_NORMAL;
	if (live && printer->returned && !printer->overprints) {
		const psm_status status = head_end_line(printer);

		printer->touched = printer->ended_early = true;
		return status;
	}
	if (printer->keeps_passes)
		return printer->text.length > 0 ? head_give_text(printer, true) : PSM_NORMAL;
	if (!live || printer->shown || printer->spilled)
		return PSM_NORMAL;
	printer->shown = true;
	return printer->paper->put_line(printer->self,
	                                &(struct printed_line){buffer_cursor(&printer->text),
	                                                       printer->struck ? &printer->line : NULL, true});
}

psm_status printer_show(struct printer *printer, struct printed_line *printed)
{
	psm_status status = end_shift(printer, false);

	status = first_failure(status, head_release(printer));
	*printed =
	        (struct printed_line){buffer_cursor(&printer->text), printer->struck ? &printer->line : NULL, true};
	return status;
}

psm_status printer_end_line(struct printer *printer)
{
	psm_status status = put_cut(printer);

	status = first_failure(status, end_shift(printer, false));
	status = first_failure(status, macro_overlay(printer));
	status = first_failure(status, head_release(printer));
	const bool wanted = printer->held.wanted;

	printer->held.wanted = false;
	if (psm_ok(status) && printer->touched) {
		status = head_end_line(printer);
		printer->ended_early = true;
	}
	printer->held.wanted = wanted;
	printer->struck = false;
	line_clear(&printer->line);
	return status;
}

psm_status printer_end(struct printer *printer)
{
	const psm_status status = printer_end_line(printer);

	if (printer->paper->warns)
		losses_report(printer->line.context, LOSSES);
	printer->pjl = (struct pjl){0};
	printer->held.wanted = false;
	return first_failure(status, sequences_reset(printer, false));
}

void printer_close(struct printer *printer)
{
	head_close(printer);
	modes_close(&printer->modes);
	charset_close(&printer->own);
	charset_close(&printer->symbols);
	buffer_free(&printer->mapped);
	buffer_free(&printer->shifted);
}

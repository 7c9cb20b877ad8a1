/*
 * The main format has a printer of its own, for two purposes. Where pages are left out, it follows their sequences,
 * so that the next page that is printed can be sent the modes and macros that they have set. It also finds the
 * sequences that move the head down or up or eject a page, which change the count of lines and pages. It is given
 * the text as well as the sequences only on a PCL page, or once the file has moved the head by rows.
 */
#include "format/parts.h"

static psm_status ignore_line(void *self, const struct printed_line *printed)
{
	(void)self;
	(void)printed;
	return PSM_NORMAL;
}

static psm_status note_eject(void *self)
{
	((struct follower *)self)->has_ejected = true;
	return PSM_NORMAL;
}

void follower_begin_file(struct formatter *formatter, bool notes_modes)
{
	static const struct paper_kind paper = {.put_line = ignore_line, .eject = note_eject};
	struct follower *const follower = &formatter->follower;
	const struct record setup = record_of(RECORD_UNFORMATTED, buffer_cursor(&follower->setup));

	printer_close(&follower->printer);
	printer_init(&follower->printer, formatter->context, &paper, follower, PRINTER_PASSES);
	printer_begin(&follower->printer);
	if (formatter->options->form.length != DEFAULT_LENGTH)
		follower->printer.stated_length = formatter->options->form.length;
	emit_note(formatter, check_buffer(formatter->context, &follower->setup));
	emit_note(formatter, printer_put(&follower->printer, &setup, 1));
	follower->in_file = !formatter->context->task.file.passall;
	follower->has_ejected = follower->has_skipped = false;
	if (notes_modes)
		printer_note_modes(&follower->printer);
}

/* Bold and underline are by far the most common sequences, and cannot change the count. */
static bool only_sets_style(const struct formatter *formatter, enum record_kind kind, struct cursor bytes)
{
	return kind == RECORD_FORMATTED && formatter->paper.escape.dialect == DIALECT_DEC &&
	       formatter->follower.printer.has_sequences && byte_at(bytes, bytes.left - 1) == 'm';
}

void follower_put(struct formatter *formatter, enum record_kind kind, struct cursor bytes)
{
	struct follower *const follower = &formatter->follower;
	struct printer *const printer = &follower->printer;
	const struct record piece = record_of(kind, bytes);
	const bool has_text = follower_takes_text(formatter);

	printer->effect = EFFECT_TEXT;
	if (!follower->in_file && kind == RECORD_UNFORMATTED && follower->setup.length < MACRO_SIZE_LIMIT)
		buffer_add(&follower->setup, bytes.at, bytes.left);
	if (!follower->in_file ||
	    (!printer->modes.are_noted && !has_text && only_sets_style(formatter, kind, bytes)))
		return;
	/* It has not been given the text, so it is told how far that has come. */
	if (!has_text) {
		const bool is_addressed = printer->held.is_addressed;

		printer_pass_eject(printer);
		printer->held.is_addressed = is_addressed; /* it is still the same page */
		printer_pass_lines(printer, formatter->paper.open ? (int32_t)formatter->paper.line - 1 : 0,
		                   formatter->paper.open && (formatter->is_marked || formatter->has_header));
	}
	const uint64_t version = printer->macros.version;

	emit_note(formatter, printer_put(printer, &piece, 1));
	/* The characters after a stray ESC come here as a sequence, and mark the page. */
	formatter->is_marked |= printer->marked && formatter->paper.open && !formatter->has_header;
	follower->has_skipped |= formatter->is_outside_range;
	if (follower->has_skipped)
		return;
	printer->modes.sequences.length = 0;
	if (printer->modes.macros_version == version)
		printer->modes.macros_version = printer->macros.version;
}

bool follower_has_ejected(struct formatter *formatter)
{
	struct follower *const follower = &formatter->follower;
	const bool has_ejected = follower->has_ejected;

	follower->has_ejected = false;
	return has_ejected && follower->in_file && !follower->is_ignored && !formatter->is_opening_page &&
	       formatter->paper.open;
}

bool follower_is_at_top(const struct formatter *formatter)
{
	const struct printer *const printer = &formatter->follower.printer;

	return printer->layout.is_pcl && !printer->marked && !printer->position.has_moved &&
	       !formatter->follower.has_ejected && printer->position.at.across == printer->layout.left;
}

void follower_send_modes(struct formatter *formatter)
{
	struct follower *const follower = &formatter->follower;
	struct record pieces[MODES_PIECES];

	if (!follower->printer.modes.are_noted || !follower->has_skipped)
		return;
	emit_note(formatter, modes_copy(&follower->printer));
	const size_t count = modes_pieces(&follower->printer, pieces);

	for (size_t i = 0; i < count; i++)
		emit_unfollowed(formatter, pieces[i].kind, record_text(&pieces[i]));
	for (size_t i = 0; i < MODES_PIECES; i++)
		follower->printer.modes.copy[i].length = 0;
	follower->printer.modes.sequences.length = 0;
	follower->has_skipped = false;
}

void follower_close(struct follower *follower)
{
	printer_close(&follower->printer);
	buffer_free(&follower->setup);
}

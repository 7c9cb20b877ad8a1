#include "format/sequence.h"

#include <inttypes.h>

#include "base/escape.h"
#include "format/paper.h"

void sequence_include_modules(struct formatter *formatter, struct cursor names)
{
	pieces_note(formatter, library_include(&formatter->library, names, pieces_add_module, formatter));
}

/* The sequence is no request for modules, so it goes out after all. Outside the file it opens no page. */
static void release_sequence(struct formatter *formatter)
{
	const uint32_t escape = formatter->paper.escape;
	struct buffer start = formatter->undecided;

	/* Opening a page runs routines, whose own sequences need these. */
	formatter->undecided = (struct buffer){0};
	formatter->paper.escape = ESCAPE_NONE;
	if (formatter->section == SECTION_FILE)
		paper_need_page(formatter);
	buffer_free(&formatter->undecided);
	formatter->paper.escape = escape;
	formatter->sequence = byte_at(buffer_cursor(&start), 1) == 'P' ? RECORD_STRING : RECORD_FORMATTED;
	pieces_add(formatter, formatter->sequence, buffer_cursor(&start));
	formatter->undecided = start;
}

static void hold_sequence(struct formatter *formatter, uint8_t byte)
{
	struct cursor names = {0};

	buffer_byte(&formatter->undecided, byte);
	const psm_status status = library_request(formatter->context, buffer_cursor(&formatter->undecided), &names);

	pieces_note(formatter, check_buffer(formatter->context, &formatter->undecided));
	if (status == PSM_FUNNOTSUP) {
		release_sequence(formatter);
	} else if (status == PSM_NORMAL) {
		sequence_include_modules(formatter, names);
	} else if (!psm_ok(status)) {
		formatter->paper.escape = ESCAPE_NONE;
		pieces_note(formatter, status);
	}
}

void sequence_put(struct formatter *formatter, struct cursor *text)
{
	struct paper_state *const paper = &formatter->paper;
	size_t length = 0;

	do
		paper->escape = escape_step(paper->escape, text->at[length++]);
	while (formatter->sequence != RECORD_MODULES && paper->escape != ESCAPE_NONE && length < text->left);
	const struct cursor part = cursor_take(text, length);

	if (formatter->sequence == RECORD_MODULES)
		hold_sequence(formatter, part.at[0]);
	else
		pieces_add(formatter, formatter->sequence, part);
}

void sequence_begin(struct formatter *formatter)
{
	formatter->paper.escape = ESCAPE_START;
	formatter->sequence = RECORD_MODULES;
	formatter->undecided.length = 0;
	buffer_byte(&formatter->undecided, ASCII_ESC);
}

/* Left open, a sequence would swallow the pages that follow. ESC \ ends one of any kind. */
void sequence_end(struct formatter *formatter)
{
	struct cursor terminator = text_cursor("\033\\");

	if (formatter->paper.escape == ESCAPE_NONE)
		return;
	task_warn(formatter->context,
	          "an escape sequence on page %" PRIu32 " never ends, and has taken in what follows it",
	          formatter->paper.page);
	if (formatter->sequence == RECORD_MODULES)
		release_sequence(formatter);
	sequence_put(formatter, &terminator);
}

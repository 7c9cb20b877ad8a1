/* The main format's escape sequences: passed on whole, or taken as requests for modules. */

#include <inttypes.h>

#include "base/escape.h"
#include "format/parts.h"

#define TERMINATOR "\033\\"

/* A string is held until its end is seen. A longer one is a picture or a font, and is sent as it comes. */
enum { HELD_LIMIT = RECORD_LIMIT, INTRODUCER = 2 };

void sequence_include_modules(struct formatter *formatter, struct cursor names)
{
	emit_note(formatter, library_include(&formatter->library, names, emit_module, formatter));
}

static bool is_device_string(const struct formatter *formatter)
{
	return formatter->in_long_string || byte_at(buffer_cursor(&formatter->sequence), 1) == 'P';
}

/* Sends so much of what is held, and moves the rest to *rest. Outside the file a sequence opens no page. */
static void release(struct formatter *formatter, size_t length, struct buffer *rest)
{
	const enum record_kind kind = is_device_string(formatter) ? RECORD_STRING : RECORD_FORMATTED;
	const uint32_t escape = formatter->paper.escape;
	struct buffer held = formatter->sequence;

	/* Opening a page runs routines, whose own sequences need these. */
	formatter->sequence = (struct buffer){0};
	formatter->paper.escape = ESCAPE_NONE;
	if (formatter->section == SECTION_FILE)
		paper_need_page(formatter);
	buffer_free(&formatter->sequence);
	formatter->paper.escape = escape;
	emit_note(formatter, check_buffer(formatter->context, &held));
	emit_bytes(formatter, kind, (struct cursor){held.data, min_size(length, held.length)});
	if (rest) {
		emit_bytes(formatter, kind, text_cursor(TERMINATOR));
		buffer_shift(&held, min_size(length, held.length));
		*rest = held;
	} else {
		held.length = 0;
		formatter->sequence = held;
	}
}

/* Left open, a string would swallow what follows it, on a printer too. So it is closed where it began. */
static void abandon_string(struct formatter *formatter, struct buffer *swallowed)
{
	const uint32_t page = formatter->paper.page + !formatter->paper.open;

	formatter->paper.escape = ESCAPE_NONE;
	if (formatter->in_long_string) {
		emit_bytes(formatter, RECORD_STRING, text_cursor(TERMINATOR));
		emit_note(formatter, task_fail(formatter->context, PSM_BADDATA,
		                               "a device control string on page %" PRIu32
		                               " never ends, and has taken in what follows it; "
		                               "--passall sends it as it is",
		                               formatter->paper.page));
		formatter->in_long_string = false;
		formatter->sequence.length = 0;
		return;
	}
	if (!formatter->string_abandoned)
		task_warn(formatter->context,
		          "a control string on page %" PRIu32 " never ends, so it is printed as text", page);
	formatter->string_abandoned = true;
	release(formatter, INTRODUCER, swallowed);
}

static void complete(struct formatter *formatter)
{
	struct cursor names = {0};
	const psm_status status =
	        formatter->in_long_string
	                ? PSM_FUNNOTSUP
	                : library_request(formatter->context, buffer_cursor(&formatter->sequence), &names);

	if (status == PSM_NORMAL)
		sequence_include_modules(formatter, names);
	else if (psm_ok(status))
		release(formatter, SIZE_MAX, NULL);
	emit_note(formatter, status);
	formatter->sequence.length = 0;
	formatter->in_long_string = false;
}

void sequence_flush(struct formatter *formatter)
{
	if (formatter->paper.escape != ESCAPE_DEVICE)
		return;
	release(formatter, SIZE_MAX, NULL);
	formatter->in_long_string = true;
}

/* Whether a byte shows that the string in hand has no end. A request for modules may go over several records. */
static bool breaks_string(const struct formatter *formatter, uint8_t byte)
{
	const struct cursor held = buffer_cursor(&formatter->sequence);
	const uint32_t state = formatter->paper.escape;

	if (state == ESCAPE_DEVICE_END)
		return starts_string(byte);
	if (state == ESCAPE_START && held.left > 1)
		return byte != '\\';
	return state == ESCAPE_STRING &&
	       (held.left >= HELD_LIMIT || (byte >= '\n' && byte <= '\r' && !is_library_request(held)));
}

void sequence_put(struct formatter *formatter, struct cursor *text, struct buffer *swallowed)
{
	uint32_t *const state = &formatter->paper.escape;

	do {
		const uint8_t byte = text->at[0];
		const bool in_string = *state >= ESCAPE_STRING;

		if (breaks_string(formatter, byte)) {
			abandon_string(formatter, swallowed);
			return;
		}
		if (!in_string && *state != ESCAPE_NONE &&
		    (!is_plain(byte) || formatter->sequence.length >= HELD_LIMIT)) {
			*state = ESCAPE_NONE;
			break;
		}
		escape_takes(state, in_string && byte >= '\n' && byte <= '\r' ? ' ' : byte);
		buffer_add(&formatter->sequence, cursor_take(text, 1).at, 1);
		if (formatter->sequence.length >= HELD_LIMIT)
			sequence_flush(formatter);
	} while (*state != ESCAPE_NONE && text->left > 0);
	if (*state == ESCAPE_NONE)
		complete(formatter);
}

void sequence_end(struct formatter *formatter, struct buffer *swallowed)
{
	if (formatter->paper.escape == ESCAPE_NONE)
		return;
	if (formatter->in_long_string || starts_string(byte_at(buffer_cursor(&formatter->sequence), 1))) {
		abandon_string(formatter, swallowed);
	} else {
		formatter->paper.escape = ESCAPE_NONE;
		complete(formatter);
	}
}

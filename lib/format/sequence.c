/* The main format's escape sequences: passed on whole, or taken as requests for modules. */

#include <inttypes.h>

#include "base/escape.h"
#include "format/parts.h"

#define TERMINATOR "\033\\"

/* A string is held until its end is seen. A longer one is a picture or a font, and is sent as it comes. */
enum { HELD_LIMIT = RECORD_LIMIT };

void sequence_include_modules(struct formatter *formatter, struct cursor names)
{
	if (!formatter->only_counts)
		emit_note(formatter, library_include(&formatter->library, names, emit_module, formatter));
}

/* Opening a page runs routines, whose own sequences need the state and the buffer. */
static void open_page_within_sequence(struct formatter *formatter)
{
	const struct escape escape = formatter->paper.escape;
	const struct buffer held = formatter->sequence;

	formatter->sequence = (struct buffer){0};
	formatter->paper.escape.state = ESCAPE_NONE;
	paper_need_page(formatter);
	buffer_free(&formatter->sequence);
	formatter->sequence = held;
	formatter->paper.escape = escape;
}

static bool is_dec_reset(struct cursor bytes)
{
	return starts_with(bytes, "\033c") || starts_with(bytes, "\033[!p");
}

/* Whether it would clear a screen that has only the page header on it. */
static bool clears_header(const struct formatter *formatter, struct cursor bytes)
{
	return formatter->has_header && !formatter->is_marked && formatter->paper.open &&
	       (starts_with(bytes, "\033[J") || starts_with(bytes, "\033[0J") || starts_with(bytes, "\033[2J"));
}

/*
 * PCL that only sets the printer up is no reason to open a page, so it waits for one to be opened. What has waited
 * is sent before the page header. So is a DEC reset, which would otherwise eject that header.
 */
void sequence_send(struct formatter *formatter, enum record_kind kind, struct cursor bytes)
{
	const bool is_between_pages = formatter->section == SECTION_FILE && !formatter->paper.open;
	const bool is_pcl = follower_is_on_pcl_page(formatter) || formatter->paper.escape.dialect == DIALECT_PCL ||
	                    (formatter->paper.escape.dialect == DIALECT_UNKNOWN && starts_with(bytes, "\033E"));
	const bool waits = is_between_pages && (is_pcl || is_dec_reset(bytes)) && kind == RECORD_FORMATTED &&
	                   !formatter->follower.is_ignored;

	if (is_between_pages && !waits)
		open_page_within_sequence(formatter);
	formatter->paper.above &= formatter->section != SECTION_FILE;
	if (clears_header(formatter, bytes))
		return;
	follower_put(formatter, kind, bytes);
	if (waits)
		buffer_add(&formatter->page_setup, bytes.at, bytes.left);
	else
		emit_unfollowed(formatter, kind, bytes);
	if (waits && (!follower_is_at_top(formatter) || formatter->page_setup.length >= MACRO_SIZE_LIMIT))
		open_page_within_sequence(formatter);
	paper_follow(formatter);
}

void sequence_send_waiting(struct formatter *formatter, enum record_kind kind)
{
	emit_note(formatter, check_buffer(formatter->context, &formatter->page_setup));
	if (formatter->page_setup.length > 0)
		emit_unfollowed(formatter, kind, buffer_cursor(&formatter->page_setup));
	formatter->page_setup.length = 0;
}

/* The byte after the ESC of the sequence in hand, in either form. *length is that of the two. */
static uint8_t introducer(const struct formatter *formatter, size_t *length)
{
	struct cursor rest = buffer_cursor(&formatter->sequence);
	const uint32_t c = rest.left > 0 ? utf8_take(&rest) : 0;
	const uint8_t final = c == ASCII_ESC ? byte_at(cursor_take(&rest, 1), 0) : (uint8_t)(c - 0x40);

	*length = formatter->sequence.length - rest.left;
	return final;
}

static bool is_device_string(const struct formatter *formatter)
{
	size_t length = 0;

	return formatter->in_long_string || introducer(formatter, &length) == 'P';
}

/* Sends so much of what is held, and moves the rest to *rest. Outside the file a sequence opens no page. */
static void release(struct formatter *formatter, size_t length, struct buffer *rest)
{
	const enum record_kind kind = is_device_string(formatter) ? RECORD_STRING : RECORD_FORMATTED;
	struct buffer held = formatter->sequence;

	formatter->sequence = (struct buffer){0};
	emit_note(formatter, check_buffer(formatter->context, &held));
	sequence_send(formatter, kind, (struct cursor){buffer_cursor(&held).at, min_size(length, held.length)});
	if (rest) {
		sequence_send(formatter, kind, text_cursor(TERMINATOR));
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
	size_t length = 0;

	formatter->paper.escape.state = ESCAPE_NONE;
	if (formatter->in_long_string) {
		sequence_send(formatter, RECORD_STRING, text_cursor(TERMINATOR));
		emit_note(formatter, task_fail(formatter->context, PSM_BADDATA,
		                               "a device control string on page %" PRIu32
		                               " never ends, and has taken in what follows it; "
		                               "--passall sends it as it is",
		                               formatter->paper.page));
		formatter->in_long_string = false;
		formatter->sequence.length = 0;
		return;
	}
	if (!formatter->string_abandoned && !formatter->only_counts)
		task_warn(formatter->context,
		          "a control string on page %" PRIu32 " never ends, so it is printed as text", page);
	formatter->string_abandoned = true;
	introducer(formatter, &length);
	release(formatter, length, swallowed);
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
	if (formatter->paper.escape.state != ESCAPE_DEVICE)
		return;
	release(formatter, SIZE_MAX, NULL);
	formatter->in_long_string = true;
}

static bool breaks_string(const struct formatter *formatter, uint32_t c)
{
	const struct cursor held = buffer_cursor(&formatter->sequence);
	const struct escape *const escape = &formatter->paper.escape;

	return (escape->state == ESCAPE_STRING && held.left >= HELD_LIMIT) ||
	       escape_breaks_string(escape, held.left > 1, c <= '\r' && is_library_request(held), c);
}

/* Whether the sequence in hand is over before this character, which may well start another. */
static bool ends_before(const struct formatter *formatter, uint32_t c)
{
	const struct escape *const escape = &formatter->paper.escape;
	struct escape trial = *escape;

	if (escape->state == ESCAPE_NONE || escape->state >= ESCAPE_STRING)
		return escape_ends_sixel(escape, c);
	return formatter->sequence.length >= HELD_LIMIT || (escape->state < ESCAPE_BINARY && !is_plain(c)) ||
	       !escape_takes(&trial, c) || trial.state == ESCAPE_START ||
	       (escape->state >= ESCAPE_BINARY && trial.state >= ESCAPE_STRING);
}

/* A sixel picture ends at any ESC. If that starts the terminator, the terminator is sent with the picture. */
static void take_terminator(struct formatter *formatter, struct cursor *text)
{
	if (formatter->paper.escape.state == ESCAPE_DEVICE && starts_with(*text, TERMINATOR))
		buffer_add(&formatter->sequence, cursor_take(text, 2).at, 2);
}

/* The data of a PCL command is sent as it comes, and takes no room on the page. */
static void put_data(struct formatter *formatter, struct cursor *text)
{
	struct escape *const escape = &formatter->paper.escape;
	const uint8_t *const start = text->at;

	while (text->left > 0 && escape_is_in_data(escape)) {
		struct cursor rest = *text;
		const uint32_t c = utf8_take(&rest);

		if (escape->state != ESCAPE_MACRO && ends_before(formatter, c)) {
			escape->state = ESCAPE_NONE;
		} else {
			escape_takes(escape, c);
			*text = rest;
		}
	}
	sequence_send(formatter, RECORD_FORMATTED, (struct cursor){start, (size_t)(text->at - start)});
}

void sequence_put(struct formatter *formatter, struct cursor *text, struct buffer *swallowed)
{
	struct escape *const escape = &formatter->paper.escape;

	if (escape_is_in_data(escape)) {
		put_data(formatter, text);
		return;
	}
	do {
		struct cursor rest = *text;
		const uint32_t c = utf8_take(&rest);
		const size_t length = text->left - rest.left;

		if (breaks_string(formatter, c)) {
			abandon_string(formatter, swallowed);
			return;
		}
		if (ends_before(formatter, c)) {
			take_terminator(formatter, text);
			escape->state = ESCAPE_NONE;
			break;
		}
		escape_takes(escape, escape->state >= ESCAPE_STRING && c >= '\n' && c <= '\r' ? ' ' : c);
		buffer_add(&formatter->sequence, cursor_take(text, length).at, length);
		if (formatter->sequence.length >= HELD_LIMIT)
			sequence_flush(formatter);
	} while (escape->state != ESCAPE_NONE && !escape_is_in_data(escape) && text->left > 0);
	if (escape->state == ESCAPE_NONE || escape_is_in_data(escape))
		complete(formatter);
}

void sequence_end(struct formatter *formatter, struct buffer *swallowed)
{
	struct escape *const escape = &formatter->paper.escape;
	size_t length = 0;

	if (escape->state == ESCAPE_NONE)
		return;
	if (escape->state == ESCAPE_BINARY || escape->state == ESCAPE_MACRO)
		emit_note(formatter, task_fail(formatter->context, PSM_BADDATA,
		                               "the %s runs past the end, and has taken in what follows it; "
		                               "--passall sends it as it is",
		                               escape->state == ESCAPE_MACRO ? "definition of a PCL macro"
		                                                             : "binary data of a PCL command"));
	if (escape->state == ESCAPE_MACRO || escape->state == ESCAPE_PLOTTER)
		sequence_send(formatter, RECORD_FORMATTED,
		              text_cursor(escape->state == ESCAPE_MACRO ? "\033&f1X" : "\033%0A"));
	if (formatter->in_long_string || starts_string(introducer(formatter, &length))) {
		abandon_string(formatter, swallowed);
	} else {
		escape->state = ESCAPE_NONE;
		complete(formatter);
	}
}

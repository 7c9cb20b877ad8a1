/*
 * A stage before the line filters. A control string that never ends is text, and the main format prints it as such.
 * The filters come earlier and must see the same text, so this closes such a string where it begins, by the same
 * rule. It holds the records from the start of each string until that is known.
 */
#include <stdlib.h>

#include "base/escape.h"
#include "filter/filter.h"
#include "format/library.h"
#include "task/held.h"

#define TERMINATOR "\033\\"

struct string_closer {
	struct filter filter;
	struct escape escape;
	struct held_records held;
	bool in_string, has_warned;
	size_t record, offset; /* where the string's text begins, among those held and in their bytes */
	size_t start;          /* of its introducer, likewise */
};

static void close_string(struct string_closer *closer)
{
	struct buffer *const bytes = &closer->held.bytes;
	const size_t size = strlen(TERMINATOR);

	buffer_text(bytes, TERMINATOR);
	if (!bytes->failed && !closer->held.records.failed) {
		memmove(bytes->data + closer->offset + size, bytes->data + closer->offset,
		        bytes->length - size - closer->offset);
		memcpy(bytes->data + closer->offset, TERMINATOR, size);
		((struct record *)(void *)closer->held.records.data)[closer->record].length += (uint32_t)size;
	}
	if (!closer->has_warned)
		task_warn(closer->filter.context, "a control string never ends, so it is printed as text");
	closer->has_warned = true;
	closer->in_string = false;
	closer->escape.state = closer->escape.state == ESCAPE_START || closer->escape.state == ESCAPE_DEVICE_END
	                               ? ESCAPE_START
	                               : ESCAPE_NONE;
}

/* after is how many of the held bytes come after the character. */
static void follow(struct string_closer *closer, uint32_t c, size_t after)
{
	struct escape *const escape = &closer->escape;
	const bool ends_line = c >= '\n' && c <= '\r';

	if (closer->in_string &&
	    escape_breaks_string(escape, true,
	                         ends_line && is_library_request(cursor_after(buffer_cursor(&closer->held.bytes),
	                                                                      closer->start)),
	                         c))
		close_string(closer);
	escape_takes(escape, closer->in_string && ends_line ? ' ' : c);
	if (!closer->in_string && escape->state >= ESCAPE_STRING) {
		closer->record = closer->held.records.length / sizeof(struct record) - 1;
		closer->offset = closer->held.bytes.length - after;
		closer->start = closer->offset - min_size(closer->offset, 2);
	}
	closer->in_string = escape->state >= ESCAPE_STRING || (closer->in_string && escape->state == ESCAPE_START);
}

static psm_status release(struct string_closer *closer)
{
	const psm_status status = held_put(&closer->held, closer->filter.context, closer->filter.stage.next);

	held_clear(&closer->held);
	closer->in_string = false;
	return status;
}

/* A string that is longer than the limit is a picture or a font. */
static psm_status put_record(struct string_closer *closer, const struct record *record)
{
	const struct psm_vector vector = record->vector;
	const bool was_released = closer->escape.state >= ESCAPE_STRING && !closer->in_string;
	struct cursor text = record->kind == RECORD_TEXT ? record_text(record) : text_cursor("");

	held_add(&closer->held, record);
	closer->escape.state = was_released ? ESCAPE_NONE : closer->escape.state;
	for (uint32_t i = 0; i < vector.lead_count; i++)
		follow(closer, vector.lead_char ? vector.lead_char : '\n', text.left);
	while (text.left > 0) {
		const uint32_t c = utf8_take(&text);

		follow(closer, c, text.left);
	}
	for (uint32_t i = 0; i < vector.trail_count; i++)
		follow(closer, vector.trail_char ? vector.trail_char : '\n', 0);
	return closer->in_string && closer->held.bytes.length < RECORD_LIMIT && record->kind != RECORD_FLUSH
	               ? PSM_NORMAL
	               : release(closer);
}

static psm_status put_records(void *self, const struct record *records, size_t count)
{
	struct string_closer *const closer = self;
	const struct scanner *const scanner = closer->filter.context->scanner;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0, plain = 0; i < count && psm_ok(status); i += max_size(plain, 1)) {
		for (plain = 0; closer->escape.state == ESCAPE_NONE && i + plain < count &&
		                ((records[i + plain].flags & RECORD_PLAIN) ||
		                 scanner->plain(records[i + plain].data, records[i + plain].length) ==
		                         records[i + plain].length);)
			plain++;
		status = plain > 0 ? stage_put(closer->filter.stage.next, records + i, plain)
		                   : put_record(closer, &records[i]);
	}
	return status;
}

static psm_status begin_closer(void *self)
{
	struct string_closer *const closer = self;

	closer->escape = file_escape(&closer->filter.context->task.file);
	closer->in_string = closer->has_warned = false;
	held_clear(&closer->held);
	return PSM_NORMAL;
}

static psm_status end_closer(void *self, bool drains)
{
	struct string_closer *const closer = self;

	if (drains && closer->in_string)
		close_string(closer);
	return drains ? release(closer) : PSM_NORMAL;
}

static void close_closer(void *self)
{
	held_free(&((struct string_closer *)self)->held);
	free(self);
}

static const struct stage_kind stage = {
        .begin = begin_closer, .put = put_records, .end = end_closer, .close = close_closer};

const struct filter_kind string_closer_filter = {"", sizeof(struct string_closer), .stage = &stage};

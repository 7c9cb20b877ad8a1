#include "format/formatter.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/escape.h"
#include "format/parts.h"

static void repeat(struct formatter *formatter, uint8_t byte, uint32_t count)
{
	while (count-- > 0)
		emit_byte(formatter, byte);
}

static void move_right(struct formatter *formatter, size_t columns)
{
	/* Held short of UINT32_MAX, which is the limit that means none. */
	formatter->paper.column = (uint32_t)min_size(formatter->paper.column + columns, INT32_MAX);
}

static void reach_margin(struct formatter *formatter)
{
	paper_need_page(formatter);
	formatter->setup_has_printed = formatter->is_marked = true;
	if (formatter->paper.column < formatter->left) {
		repeat(formatter, ' ', formatter->left - formatter->paper.column);
		formatter->paper.column = formatter->left;
	}
}

/* Gets ready to print so many columns, and returns how many there are before the right margin. */
static uint32_t make_room(struct formatter *formatter, uint32_t columns)
{
	const struct paper_state *const paper = &formatter->paper;

	reach_margin(formatter);
	if (paper->column + columns > formatter->limit && formatter->options->wrap) {
		if (paper->column > formatter->left && columns > 0) {
			emit_byte(formatter, '\r');
			paper_advance(formatter);
			reach_margin(formatter);
		}
		/* A wide character on a form that is one column wide still goes out. */
		return (uint32_t)max_size(columns,
		                          paper->column < formatter->limit ? formatter->limit - paper->column : 0);
	}
	return paper->column < formatter->limit ? formatter->limit - paper->column : 0;
}

static void cut(struct formatter *formatter, struct cursor text)
{
	if (formatter->line_cut || formatter->is_outside_range ||
	    formatter->context->scanner->trim(text.at, text.left, ' ') == 0)
		return;
	formatter->line_cut = true;
	if (formatter->lines_cut++ == 0)
		formatter->first_cut_page = formatter->paper.page;
}

static void put_plain(struct formatter *formatter, struct cursor text)
{
	while (text.left > 0) {
		const uint32_t room = make_room(formatter, 1);
		const struct cursor part = cursor_take(&text, room > 0 ? room : text.left);

		if (room > 0)
			emit_bytes(formatter, RECORD_FORMATTED, part);
		else
			cut(formatter, part);
		move_right(formatter, part.left);
	}
}

static void put_character(struct formatter *formatter, struct cursor *text)
{
	const uint8_t *const start = text->at;
	const uint32_t c = shown(utf8_take(text));
	const uint32_t width = is_control(c) ? 0 : unicode_width(&formatter->unicode, c);
	const struct cursor bytes = {start, (size_t)(text->at - start)};

	if (make_room(formatter, width) >= width && (width > 0 || !formatter->line_cut))
		emit_bytes(formatter, RECORD_FORMATTED, bytes);
	else
		cut(formatter, bytes);
	move_right(formatter, width);
}

static void tab(struct formatter *formatter)
{
	reach_margin(formatter);
	move_right(formatter, TAB_STOP - formatter->paper.column % TAB_STOP);
	if (formatter->paper.column <= formatter->limit)
		emit_byte(formatter, '\t');
}

static void backspace(struct formatter *formatter)
{
	struct paper_state *const paper = &formatter->paper;

	paper_need_page(formatter);
	if (paper->column <= formatter->limit && (paper->column > formatter->left || formatter->left == 0))
		emit_byte(formatter, ASCII_BS);
	paper->column -= paper->column > formatter->left;
}

/* Consumes a character, a run of plain text or part of a sequence. */
static void put_some(struct formatter *formatter, struct cursor *text, struct buffer *swallowed)
{
	static void (*const effects[' '])(struct formatter *) = {
	        [ASCII_BS] = backspace,   ['\t'] = tab,
	        ['\n'] = paper_line_feed, ['\v'] = paper_vertical_tab,
	        ['\f'] = paper_form_feed, ['\r'] = paper_carriage_return,
	};
	const uint8_t byte = text->at[0];

	if (formatter->paper.escape.state != ESCAPE_NONE || byte == ASCII_ESC ||
	    (byte > ASCII_DEL && escape_final(&formatter->paper.escape, first_character(*text)))) {
		sequence_put(formatter, text, swallowed);
	} else if (is_plain(byte)) {
		put_plain(formatter, cursor_take(text, formatter->context->scanner->plain(text->at, text->left)));
	} else if (byte > ASCII_DEL) {
		put_character(formatter, text);
	} else if (byte < ' ' && effects[byte]) {
		cursor_take(text, 1);
		effects[byte](formatter);
	} else {
		if (formatter->section == SECTION_FILE)
			paper_need_page(formatter);
		sequence_send(formatter, RECORD_FORMATTED, cursor_take(text, 1));
	}
}

/* What a string has swallowed holds the start of no other, since that would have ended it. */
static void put_swallowed(struct formatter *formatter, struct buffer *swallowed)
{
	struct buffer none = {0};

	for (struct cursor text = buffer_cursor(swallowed); text.left > 0 && psm_ok(formatter->status);)
		put_some(formatter, &text, &none);
	buffer_free(&none);
	buffer_free(swallowed);
}

static void put_text(struct formatter *formatter, struct cursor text)
{
	struct buffer swallowed = {0};

	while (text.left > 0 && psm_ok(formatter->status)) {
		put_some(formatter, &text, &swallowed);
		if (swallowed.data)
			put_swallowed(formatter, &swallowed);
	}
}

static void end_sequence(struct formatter *formatter)
{
	struct buffer swallowed = {0};

	while (formatter->paper.escape.state != ESCAPE_NONE) {
		sequence_end(formatter, &swallowed);
		put_swallowed(formatter, &swallowed);
	}
}

static void put_record(struct formatter *formatter, const struct record *record)
{
	struct psm_vector vector = record->vector;

	if (formatter->paper.above && vector.lead_count > 0 &&
	    (vector.lead_char == '\n' || vector.lead_char == 0)) {
		formatter->paper.above = false;
		vector.lead_count--;
	}
	for (; vector.lead_count > 0; vector.lead_count--)
		put_text(formatter, vector_character(&vector.lead_char));
	put_text(formatter, record_text(record));
	for (; vector.trail_count > 0; vector.trail_count--)
		put_text(formatter, vector_character(&vector.trail_char));
}

/* Under --passall the control is embedded, and that is all. */
static void pass_record(struct formatter *formatter, const struct record *record)
{
	for (uint32_t i = 0; i < record->vector.lead_count; i++)
		emit_bytes(formatter, RECORD_UNFORMATTED, vector_character(&record->vector.lead_char));
	emit_bytes(formatter, RECORD_UNFORMATTED, record_text(record));
	for (uint32_t i = 0; i < record->vector.trail_count; i++)
		emit_bytes(formatter, RECORD_UNFORMATTED, vector_character(&record->vector.trail_char));
	if (formatter->length > 0)
		formatter->needs_passall_eject = formatter->bytes[formatter->length - 1] != '\f';
}

/* Where the form has no margin to reach and no column to stop at, such text need not be followed by columns. */
static bool stays_on_its_line(const struct formatter *formatter, struct cursor text)
{
	const uint32_t others =
	        1U << '\n' | 1U << '\v' | 1U << '\f' | 1U << ASCII_SO | 1U << ASCII_SI | 1U << ASCII_ESC;

	return formatter->left == 0 && formatter->limit == UINT32_MAX &&
	       scan_text(formatter->context->scanner, text.at, text.left, ~others,
	                 escape_high_limit(&formatter->paper.escape)) == text.left;
}

/* The fast path: puts the plain lines at the front that stay on the open page, and returns how many there are. */
static size_t put_plain_lines(struct formatter *formatter, const struct record *records, size_t count)
{
	struct paper_state *const paper = &formatter->paper;
	const uint32_t columns = (uint32_t)min_size(formatter->limit - formatter->left, EMIT_SIZE / 4);
	struct plain_line lines[BATCH + 1];
	uint32_t line = paper->line;
	uint32_t marks = 0;
	size_t done = 0;

	if (!paper->open || paper->above || paper->column > 0 || paper->escape.state != ESCAPE_NONE ||
	    formatter->is_outside_range || formatter->line_cut || formatter->left > columns ||
	    formatter->options->space || follower_takes_text(formatter))
		return 0;
	lines[0] = (struct plain_line){.text = formatter->bytes};
	for (; done < min_size(count, BATCH); done++) {
		const struct record *const record = &records[done];
		const uint8_t feeds = record->vector.lead_count;

		if (record->kind != RECORD_TEXT || (feeds > 0 && record->vector.lead_char != '\n') ||
		    record->vector.trail_count != 1 || record->vector.trail_char != '\r' ||
		    line + feeds > formatter->last_line || record->length > columns)
			break;
		const bool has_others =
		        !(record->flags & RECORD_PLAIN) &&
		        formatter->context->scanner->plain(record->data, record->length) < record->length;

		if (has_others && !stays_on_its_line(formatter, record_text(record)))
			break;
		line += feeds;
		marks |= record->length;
		lines[done].feeds = feeds;
		lines[done + 1] = (struct plain_line){record->data, record->length, .returns = true,
		                                      .has_others = has_others};
	}
	paper->line = line;
	formatter->is_marked |= marks > 0;
	if (done > 0)
		emit_lines(formatter, lines, done + 1);
	return done;
}

static void put_any(struct formatter *formatter, const struct record *record, bool passall)
{
	if (record->kind == RECORD_FLUSH)
		sequence_flush(formatter);
	if (record->kind == RECORD_MODULES)
		sequence_include_modules(formatter, record_text(record));
	else if (record->kind != RECORD_TEXT)
		emit_mark(formatter, record->kind, record->kind == RECORD_CONTROL ? record->header : 0, 0);
	else if (passall)
		pass_record(formatter, record);
	else
		put_record(formatter, record);
}

static psm_status take_status(struct formatter *formatter)
{
	const psm_status status = formatter->status;

	formatter->status = PSM_NORMAL;
	return status;
}

static psm_status put_records(void *self, const struct record *records, size_t count)
{
	struct formatter *const formatter = self;
	const bool passall = formatter->section == SECTION_FILE && formatter->context->task.file.passall;

	for (size_t i = 0; i < count && psm_ok(formatter->status);) {
		i += formatter->context->general_only ? 0 : put_plain_lines(formatter, records + i, count - i);
		if (i < count)
			put_any(formatter, &records[i++], passall);
	}
	return take_status(formatter);
}

psm_status formatter_flush(void *self)
{
	emit_flush(self);
	return take_status(self);
}

static void close_formatter(void *self)
{
	struct formatter *const formatter = self;

	library_close(&formatter->library);
	follower_close(&formatter->follower);
	unicode_close(&formatter->unicode);
	buffer_free(&formatter->sequence);
	buffer_free(&formatter->page_setup);
	free(formatter->bytes);
}

bool formatter_init(struct formatter *formatter, struct context *context, const struct format_settings *options,
                    struct page_routines page_routines)
{
	static const struct stage_kind kind = {.put = put_records,
	                                       .flush = formatter_flush,
	                                       .close = close_formatter,
	                                       .remember = paper_remember,
	                                       .save = paper_save,
	                                       .restore = paper_restore};

	*formatter = (struct formatter){{&kind, .self = formatter},
	                                context,
	                                options,
	                                page_routines,
	                                .library = {.context = context, .path = options->library},
	                                .at_top = true,
	                                .status = PSM_NORMAL,
	                                .bytes = malloc(EMIT_SIZE),
	                                .run_kind = RECORD_FORMATTED};
	paper_set_section(formatter, SECTION_SEPARATION);
	return formatter->bytes != NULL;
}

static psm_status count_page_routine(void *self, uint32_t code)
{
	const struct record lines[] = {{(const uint8_t *)"-", 1, .vector = NEXT_LINE},
	                               {(const uint8_t *)"", .vector = NEXT_LINE}};

	return code == PSM_K_PAGE_HEADER ? put_records(self, lines, COUNT(lines)) : PSM_NORMAL;
}

bool formatter_init_counter(struct formatter *formatter, struct context *context,
                            const struct format_settings *options)
{
	const bool made =
	        formatter_init(formatter, context, options, (struct page_routines){count_page_routine, formatter});

	formatter->only_counts = formatter->is_outside_range = true;
	return made;
}

struct paper_state formatter_next_place(struct formatter *formatter)
{
	const struct paper_state before = formatter->paper;
	const bool has_pending_return = formatter->has_pending_return;

	paper_need_page(formatter);
	const struct paper_state place = formatter->paper;

	formatter->paper = before;
	formatter->has_pending_return = has_pending_return;
	return place;
}

void formatter_begin_section(struct formatter *formatter, enum section section)
{
	end_sequence(formatter);
	paper_set_section(formatter, section);
	formatter->paper.above = formatter->at_top;
}

psm_status formatter_eject(struct formatter *formatter)
{
	formatter_begin_section(formatter, SECTION_SEPARATION);
	if (formatter->needs_passall_eject)
		paper_eject(formatter);
	else
		paper_form_feed(formatter);
	formatter->needs_passall_eject = false;
	return take_status(formatter);
}

void formatter_begin_task(struct formatter *formatter, bool ignores_sequences)
{
	formatter->paper.page = 0;
	formatter->follower.setup.length = 0;
	formatter->follower.is_ignored = ignores_sequences;
}

void formatter_begin_file(struct formatter *formatter, uint32_t first_page, uint32_t last_page)
{
	formatter_begin_section(formatter, SECTION_FILE);
	formatter->paper.escape = file_escape(&formatter->context->task.file);
	follower_begin_file(formatter,
	                    !formatter->only_counts && (first_page > 1 || formatter->options->range_count > 1));
	formatter->first_page = first_page;
	formatter->last_page = last_page;
	formatter->lines_cut = 0;
	formatter->line_cut = formatter->string_abandoned = formatter->paper.filled = false;
	/* Where a routine has left a page open, the file starts on it. */
	formatter->paper.page = formatter->paper.open;
	formatter->paper.above = !formatter->paper.open;
	paper_check_range(formatter, 1);
	if (formatter->context->task.file.passall) {
		formatter->is_outside_range = formatter->only_counts;
		formatter->paper.open = false;
	} else {
		formatter->needs_passall_eject = false;
	}
}

psm_status formatter_begin_trial(struct formatter *formatter, struct stage *stage)
{
	const psm_status status = formatter_flush(formatter);

	formatter->before_trial.next = formatter->stage.next;
	formatter->before_trial.paper = formatter->paper;
	formatter->before_trial.at_top = formatter->at_top;
	formatter->before_trial.pages_sent = formatter->pages_sent;
	formatter->stage.next = stage;
	return status;
}

psm_status formatter_end_trial(struct formatter *formatter)
{
	const psm_status status = formatter_flush(formatter);

	formatter->stage.next = formatter->before_trial.next;
	formatter->paper = formatter->before_trial.paper;
	formatter->at_top = formatter->before_trial.at_top;
	formatter->pages_sent = formatter->before_trial.pages_sent;
	return status;
}

psm_status formatter_end_file(struct formatter *formatter)
{
	end_sequence(formatter);
	/* As a string, it does not count as something printed after the last eject. */
	sequence_send_waiting(formatter, RECORD_STRING);
	if (formatter->lines_cut > 0)
		task_warn(formatter->context,
		          "cut %" PRIu64 " line%s at column %" PRIu32 ", first on page %" PRIu32
		          "; --wrap keeps them whole",
		          formatter->lines_cut, plural(formatter->lines_cut), formatter->limit,
		          formatter->first_cut_page);
	/* The paper has not followed the pages that were held back. */
	if (formatter->is_outside_range) {
		formatter->paper.open = false;
		formatter->paper.filled = formatter->paper.counted = !formatter->at_top;
	}
	formatter->is_outside_range = formatter->stops_after_range = formatter->has_pending_return =
	        formatter->follower.in_file = false;
	paper_set_section(formatter, SECTION_SEPARATION);
	return take_status(formatter);
}

/* Cuts a line filter's records into the parts of printed lines, and has each line edited. lines.h says why. */
#include "filter/lines.h"

#include <stdlib.h>

/* When this much waits for its line to end, it is edited as it stands. */
enum { WAITING_LIMIT = 2 * RECORD_LIMIT };

enum occasion { AT_PAUSE, AT_LIMIT, AT_END };

/* Where its reading ends in each of the buffers. */
struct finished_line {
	size_t text, variants;
	bool hides, is_dropped;
};

static const struct line_editor *editor_of(const struct line_filter *filter)
{
	return filter->filter.kind->editor;
}

static size_t count_parts(const struct line_filter *filter)
{
	return filter->parts.length / sizeof(struct line_part);
}

static size_t count_lines(const struct line_filter *filter)
{
	return filter->lines.length / sizeof(struct finished_line);
}

static struct line_part *parts_of(const struct line_filter *filter)
{
	return (void *)filter->parts.data;
}

struct line_part *line_next_part(const struct text_line *line, struct line_part *part)
{
	for (part = part ? part + 1 : line->parts; part != line->end; part++)
		if (part->line == line->number && part->source != FROM_OTHER)
			return part;
	return NULL;
}

struct line_part *line_only_text(const struct text_line *line)
{
	struct line_part *only = NULL;

	for (struct line_part *part = NULL; (part = line_next_part(line, part));) {
		if (part->effect == EFFECT_MOVE_ACROSS || part->effect == EFFECT_MOVE_DOWN ||
		    (part->effect == EFFECT_TEXT && only))
			return NULL;
		only = part->effect == EFFECT_TEXT ? part : only;
	}
	return line->continues ? NULL : only;
}

void part_rewrite(struct line_filter *filter, struct line_part *part, struct buffer *bytes)
{
	part->start = filter->bytes.length;
	part->length = bytes->length;
	buffer_add(&filter->bytes, bytes->data, bytes->length);
	filter->bytes.failed |= bytes->failed;
	bytes->length = 0;
}

static psm_status finish_line(struct line_filter *filter, const struct printed_line *printed)
{
	struct reading *const readings = &filter->readings;
	const size_t before = readings->text.length;

	if (editor_of(filter)->reads) {
		buffer_add(&readings->text, filter->front.text.data, filter->front.text.length);
		readings->hides = false;
		reading_add(readings, printed);
	}
	buffer_add(
	        &filter->lines,
	        &(struct finished_line){readings->text.length, readings->variants.length, .hides = readings->hides},
	        sizeof(struct finished_line));
	if (readings->text.length - before > RECORD_LIMIT)
		return filter_refuse_long(&filter->filter, filter->serial);
	return first_failure(reading_check(readings, filter->filter.context),
	                     check_buffer(filter->filter.context, &filter->lines));
}

static psm_status take_line(void *self, const struct printed_line *printed)
{
	struct line_filter *const filter = self;

	if (printed->continues && editor_of(filter)->reads)
		reading_add(&filter->front, printed);
	const psm_status status = printed->continues ? reading_check(&filter->front, filter->filter.context)
	                                             : finish_line(filter, printed);

	filter->front.text.length *= printed->continues;
	return status;
}

/* What has led to an empty line before an eject is a line too, which a pattern may drop. */
static psm_status take_eject(void *self)
{
	return finish_line(self, &(struct printed_line){.text = text_cursor("")});
}

static psm_status edit_lines(struct line_filter *filter, size_t parts)
{
	struct finished_line *const lines = (void *)filter->lines.data;
	struct finished_line before = {0};
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count_lines(filter) && parts > 0 && editor_of(filter)->edit && psm_ok(status);
	     before = lines[i++]) {
		struct text_line line = {
		        parts_of(filter),
		        parts_of(filter) + parts,
		        i,
		        {buffer_cursor(&filter->readings.text).at + before.text, lines[i].text - before.text},
		        {buffer_cursor(&filter->readings.variants).at + before.variants,
		         lines[i].variants - before.variants},
		        lines[i].hides,
		        filter->is_unfinished && i + 1 == count_lines(filter),
		        filter->continues && i == 0};

		status = line_next_part(&line, NULL) ? editor_of(filter)->edit(filter, &line) : PSM_NORMAL;
		lines[i].is_dropped = status == PSM_DROP;
	}
	return first_failure(status, check_buffer(filter->filter.context, &filter->bytes));
}

/* Where the head has gone back up or to a numbered row, a line that is dropped leaves its row empty. */
static psm_status join_lines(struct line_filter *filter, size_t count)
{
	const struct finished_line *const lines = (const void *)filter->lines.data;
	struct line_part *const parts = parts_of(filter);
	psm_status status = PSM_NORMAL;
	bool keeps_rows = filter->moves_to_rows != filter->printer.held.moves_to_rows;

	filter->moves_to_rows = filter->printer.held.moves_to_rows;
	for (size_t i = 0; i < count; i++) {
		keeps_rows |= i > 0 && parts[i].line < parts[i - 1].line;
		parts[i].is_dropped = parts[i].source != FROM_OTHER && parts[i].line < count_lines(filter) &&
		                      lines[parts[i].line].is_dropped;
	}
	if (keeps_rows && count > 0)
		return joiner_keep_rows(filter, parts, parts + count);
	for (size_t i = 0; i < count && psm_ok(status); i++)
		status = parts[i].is_dropped ? joiner_drop(filter, &parts[i]) : joiner_keep(filter, &parts[i]);
	return status;
}

/* Forgets the finished lines, and so many parts. The bytes of the others are in order, at the end of the buffer. */
static void forget_lines(struct line_filter *filter, size_t count, size_t bytes)
{
	buffer_shift(&filter->parts, count * sizeof(struct line_part));
	const size_t start = count_parts(filter) > 0 ? parts_of(filter)->start : bytes;

	filter->bytes.length = bytes;
	buffer_shift(&filter->bytes, start);
	for (size_t i = 0; i < count_parts(filter); i++) {
		parts_of(filter)[i].start -= start;
		parts_of(filter)[i].line -= count_lines(filter);
	}
	filter->sequence -= min_size(filter->sequence, count);
	filter->lines.length = 0;
	reading_clear(&filter->readings);
}

psm_status line_filter_settle(struct line_filter *filter, bool may_wait)
{
	const size_t bytes = filter->bytes.length;
	size_t count = count_parts(filter);

	while (count > 0 && parts_of(filter)[count - 1].line >= count_lines(filter))
		count--;
	psm_status status = edit_lines(filter, count);
	const bool waits = may_wait && ((const struct finished_line *)(void *)filter->lines.data)->is_dropped;

	if (waits)
		filter->lines.length = count = 0;
	status = psm_ok(status) ? join_lines(filter, count) : status;
	forget_lines(filter, count, bytes);
	filter->continues &= waits;
	return status;
}

/* Passes on the line in hand as it stands, with any held lines, since their parts may be mixed. */
static psm_status settle_early(struct line_filter *filter, enum occasion when)
{
	struct printed_line printed;
	psm_status status = printer_show(&filter->printer, &printed);

	if (psm_ok(status) && count_parts(filter) > 0 && psm_ok(status = finish_line(filter, &printed))) {
		filter->is_unfinished = when != AT_END;
		status = line_filter_settle(filter, when == AT_PAUSE && count_lines(filter) == 1);
		filter->is_unfinished = false;
		filter->continues |= count_parts(filter) == 0;
	}
	return status;
}

/* The characters of a run of text, or of a sequence, make one part. */
static psm_status add_part(struct line_filter *filter, struct line_part part, struct cursor bytes, bool extends)
{
	struct line_part *const last = count_parts(filter) > 0 ? &parts_of(filter)[count_parts(filter) - 1] : NULL;
	const bool is_first = !filter->has_marks && part.effect == EFFECT_TEXT;

	part.serial = filter->serial;
	part.start = filter->bytes.length;
	part.length = bytes.left;
	part.column = filter->column;
	part.row = (size_t)filter->printer.row;
	if (part.source != FROM_OTHER) {
		part.record.header = filter->labelled.header;
		part.record.line = is_first ? filter->labelled.line : 0;
	}
	filter->labelled.line = is_first ? 0 : filter->labelled.line;
	filter->has_marks |= is_first;
	const psm_status status =
	        editor_of(filter)->follow ? editor_of(filter)->follow(filter, &part, bytes, is_first) : PSM_NORMAL;

	buffer_add(&filter->bytes, bytes.at, bytes.left);
	if (extends && !is_first && part.record.line == 0 && last && last->serial == part.serial &&
	    last->effect == part.effect && last->source == FROM_TEXT && part.source == FROM_TEXT &&
	    last->line == part.line)
		last->length += bytes.left;
	else
		buffer_add(&filter->parts, &part, sizeof part);
	return first_failure(status, check_buffer(filter->filter.context,
	                                          filter->bytes.failed ? &filter->bytes : &filter->parts));
}

static size_t line_in_hand(const struct line_filter *filter)
{
	return count_lines(filter) + filter->printer.held.at;
}

/* Every line that is printed has a part of text, if only an empty one. */
static psm_status ensure_text(struct line_filter *filter, const struct record *record, size_t line)
{
	const struct line_part empty = {*record, .line = line, .source = FROM_TEXT, .effect = EFFECT_TEXT};

	return filter->has_marks ? PSM_NORMAL : add_part(filter, empty, text_cursor(""), false);
}

/*
 * What a sequence does is known only at its end, even that it is text. One that moves down or ejects belongs to the
 * line that it leads to.
 */
static void note_move(struct line_filter *filter, enum effect effect, struct cursor end)
{
	/* CUP, HVP, HPA and CHA name their column. A move out of reach starts a new line only after text. */
	const bool names_column = is_among(byte_at(end, 0), "Hf`G") && !filter->printer.layout.is_pcl;
	const bool depends_on_text = effect == EFFECT_MOVE_DOWN
	                                     ? !names_column || filter->printer.held.was_out_of_reach
	                                     : effect == EFFECT_MOVE_ACROSS && !names_column;

	for (size_t i = filter->sequence; i < count_parts(filter); i++) {
		struct line_part *const part = &parts_of(filter)[i];

		part->effect = part->effect == EFFECT_MODE ? effect : part->effect;
		part->line = line_in_hand(filter);
		part->is_sequence = true;
		part->depends_on_text = depends_on_text;
	}
}

static void follow_head(struct line_filter *filter, enum effect effect, struct cursor bytes)
{
	const struct printer *const printer = &filter->printer;

	if (printer->returned || !printer->touched || printer->struck)
		filter->column = printer->struck && !printer->returned ? printer->line.column : 0;
	else if (effect == EFFECT_TEXT && printer->line.context->scanner->plain(bytes.at, bytes.left) == bytes.left)
		filter->column += bytes.left;
	else if (effect == EFFECT_TEXT)
		filter->column = column_after(&filter->printer.line.unicode, filter->column, bytes);
}

/* On a PCL page the printer puts text to the right of the head's column, if it would hide other text there. */
static void find_struck_column(struct line_filter *filter, struct cursor text)
{
	struct line *const line = &filter->printer.line;

	if (filter->printer.layout.is_pcl && filter->printer.struck && !memchr(text.at, '\t', text.left) &&
	    !memchr(text.at, ASCII_BS, text.left))
		filter->column = line->column - min_size(line->column, column_after(&line->unicode, 0, text));
}

/* Adds the part that the printer has just taken, when the head was on that line. */
static psm_status place_part(struct line_filter *filter, struct line_part part, size_t before, struct cursor bytes,
                             bool in_sequence)
{
	const enum effect effect = part.effect;
	const bool is_move = effect == EFFECT_MOVE_DOWN || effect == EFFECT_MOVE_ACROSS ||
	                     effect == EFFECT_LINE_SIZE ||
	                     (in_sequence && (effect == EFFECT_TEXT || effect == EFFECT_EJECT));
	const bool ends_line = effect == EFFECT_FEED && part.source != FROM_LEAD;
	psm_status status =
	        ends_line || effect == EFFECT_RETURN ? ensure_text(filter, &part.record, before) : PSM_NORMAL;

	filter->leads |= effect == EFFECT_FEED && part.source == FROM_LEAD;
	filter->sequence = in_sequence ? filter->sequence : count_parts(filter);
	part.line = ends_line && !filter->leads ? before : line_in_hand(filter);
	part.effect = is_move ? EFFECT_MODE : effect;
	if (effect == EFFECT_TEXT && !in_sequence)
		find_struck_column(filter, bytes);
	if (psm_ok(status))
		status = add_part(filter, part, bytes, in_sequence || effect == EFFECT_TEXT);
	if (is_move || (in_sequence && line_in_hand(filter) != before))
		note_move(filter, effect, bytes);
	if (is_move && effect == EFFECT_TEXT && psm_ok(status))
		status = ensure_text(filter, &part.record, before);
	filter->has_marks = line_in_hand(filter) == before ? filter->has_marks : filter->printer.touched;
	follow_head(filter, effect, bytes);
	if (psm_ok(status) && count_lines(filter) > 0 && filter->printer.held.count == 0)
		status = line_filter_settle(filter, false);
	return status;
}

/* A sequence that the vector cuts short ends first, as a part of its own. */
static psm_status cut_vector(struct line_filter *filter, const struct record *record, enum part_source source)
{
	const uint8_t *const character =
	        source == FROM_LEAD ? &record->vector.lead_char : &record->vector.trail_char;
	const uint8_t count = source == FROM_LEAD ? record->vector.lead_count : record->vector.trail_count;
	const size_t before = line_in_hand(filter);
	struct line_part part = {*record, .source = source};
	psm_status status = PSM_NORMAL;
	bool in_sequence = false;

	for (uint32_t i = 0; i < count; i++) {
		for (struct cursor bytes = vector_character(character); bytes.left > 0 && psm_ok(status);) {
			const size_t left = bytes.left;

			in_sequence = filter->printer.text_parser.escape.state != ESCAPE_NONE;
			status = printer_step(&filter->printer, &bytes, &part.effect);
			if (bytes.left == left && i == 0 && psm_ok(status))
				status = place_part(filter, (struct line_part){*record, .effect = part.effect},
				                    before, text_cursor(""), true);
		}
	}
	part.effect = part.effect == EFFECT_TEXT ? EFFECT_RETURN : part.effect;
	return count > 0 && psm_ok(status) ? place_part(filter, part, before, text_cursor(""), in_sequence)
	                                   : status;
}

static psm_status cut_text(struct line_filter *filter, const struct record *record)
{
	const struct escape *const escape = &filter->printer.text_parser.escape;
	psm_status status = PSM_NORMAL;

	for (struct cursor text = record_text(record); text.left > 0 && psm_ok(status);) {
		const struct cursor start = text;
		const size_t before = line_in_hand(filter);
		const bool in_sequence = escape->state != ESCAPE_NONE;
		struct line_part part = {*record, .source = FROM_TEXT};

		if (psm_ok(status = printer_step(&filter->printer, &text, &part.effect)))
			status = place_part(filter, part, before, (struct cursor){start.at, start.left - text.left},
			                    in_sequence);
	}
	return status;
}

static psm_status cut_record(struct line_filter *filter, const struct record *record)
{
	const bool is_text = record->kind == RECORD_TEXT;
	const struct line_part other = {*record, .line = line_in_hand(filter), .source = FROM_OTHER,
	                                .effect = EFFECT_MODE};

	filter->serial += is_text;
	if (is_text && (record->flags & RECORD_CONTINUED) && editor_of(filter)->reads)
		return filter_refuse_long(&filter->filter, filter->serial);
	psm_status status = is_text ? cut_vector(filter, record, FROM_LEAD)
	                            : add_part(filter, other, record_text(record), false);

	if (is_text && psm_ok(status)) {
		filter->labelled = record->line > 0 ? *record : filter->labelled;
		status = cut_text(filter, record);
	}
	if (is_text && psm_ok(status))
		status = cut_vector(filter, record, FROM_TRAIL);
	if (psm_ok(status) && filter->labelled.line > 0)
		status = ensure_text(filter, record, line_in_hand(filter));
	if (psm_ok(status) &&
	    (record->kind == RECORD_FLUSH || filter->bytes.length + filter->parts.length > WAITING_LIMIT))
		status = settle_early(filter, AT_LIMIT);
	return status;
}

static psm_status put_records(void *self, const struct record *records, size_t count)
{
	struct line_filter *const filter = self;
	psm_status status = PSM_NORMAL;

	/* The main format drops the line feed before a file's first line, so that line is on the first row. */
	if (filter->serial == 0 && records->vector.lead_count > 0 &&
	    (records->vector.lead_char == '\n' || records->vector.lead_char == 0))
		printer_pass_lines(&filter->printer, -1, false);
	for (size_t i = 0, done = 0; i < count && psm_ok(status); i += max_size(done, 1))
		if (psm_ok(status = line_filter_put_plain(self, records + i, count - i, &done)) && done == 0)
			status = cut_record(self, &records[i]);
	return status;
}

/* Someone is watching a line-buffered input, so a line that is to be kept does not wait for overprints. */
static psm_status flush_lines(void *self)
{
	struct line_filter *const filter = self;
	const psm_status status =
	        is_line_buffered(filter->filter.context) ? settle_early(filter, AT_PAUSE) : PSM_NORMAL;

	return psm_ok(status) && is_line_buffered(filter->filter.context) ? joiner_flush(filter) : status;
}

static void free_lines(struct line_filter *filter)
{
	printer_close(&filter->printer);
	buffer_free(&filter->bytes);
	buffer_free(&filter->parts);
	buffer_free(&filter->lines);
	reading_free(&filter->readings);
	reading_free(&filter->front);
	buffer_free(&filter->joiner.text);
	buffer_free(&filter->joiner.modes);
}

static psm_status begin_lines(void *self)
{
	static const struct paper_kind paper = {.put_line = take_line, .eject = take_eject};
	struct line_filter *const filter = self;

	free_lines(filter);
	*filter = (struct line_filter){filter->filter, .pattern = filter->pattern};
	printer_init(&filter->printer, filter->filter.context, &paper, filter,
	             PRINTER_HALVES | PRINTER_UNPAGED |
	                     (editor_of(filter)->reads ? PRINTER_READS : PRINTER_PASSES));
	printer_begin(&filter->printer);
	return editor_of(filter)->begin ? editor_of(filter)->begin(filter) : PSM_NORMAL;
}

/* On a formatted stream, more may come after the end. */
static psm_status end_lines(void *self, bool drains)
{
	struct line_filter *const filter = self;
	psm_status status = drains ? settle_early(filter, AT_END) : PSM_NORMAL;

	status = drains && psm_ok(status) ? joiner_end(filter) : status;
	return first_failure(status, begin_lines(filter));
}

static void close_lines(void *self)
{
	struct line_filter *const filter = self;

	if (editor_of(filter)->close)
		editor_of(filter)->close(filter);
	pattern_free(filter->pattern);
	free_lines(filter);
	free(filter);
}

const struct stage_kind line_filter_stage = {
        .begin = begin_lines, .put = put_records, .flush = flush_lines, .end = end_lines, .close = close_lines};

/* The fast path of the line filters: a record of plain text that is a line by itself is not cut into parts. */
#include "filter/lines.h"

static inline bool starts_line(const struct record *record)
{
	return record->kind == RECORD_TEXT && record->vector.lead_count > 0 &&
	       (record->vector.lead_char == '\n' || record->vector.lead_char == '\f');
}

static inline bool is_plain_pass(const struct scanner *scanner, const struct record *record)
{
	return record->vector.trail_count == 1 && record->vector.trail_char == '\r' &&
	       (record->flags == RECORD_PLAIN || (!(record->flags & RECORD_CONTINUED) &&
	                                          scanner->plain(record->data, record->length) == record->length));
}

static bool is_underline(uint32_t c)
{
	return c == '_' || c == ' ';
}

/* How many records make a plain line, which the next one leaves: 1, or 2 with an underline, or else 0. */
static inline size_t count_whole_line(const struct scanner *scanner, const struct record *record, size_t count)
{
	if (count < 2 || !starts_line(record) || !is_plain_pass(scanner, record))
		return 0;
	if (starts_line(record + 1))
		return 1;
	return count > 2 && record[1].kind == RECORD_TEXT && record[1].vector.lead_count == 0 &&
	                       starts_line(record + 2) && is_plain_pass(scanner, record + 1) &&
	                       count_while(record_text(record + 1), is_underline) == record[1].length
	               ? 2
	               : 0;
}

/* Ends the line in hand, as the lead of the next record will. */
static psm_status end_line_in_hand(struct line_filter *filter)
{
	enum effect effect = EFFECT_FEED;
	psm_status status = printer_step(&filter->printer, &(struct cursor){(const uint8_t *)"\n", 1}, &effect);

	printer_pass_lines(&filter->printer, -1, false);
	filter->has_marks = false;
	filter->column = 0;
	filter->leads = true;
	status = psm_ok(status) ? line_filter_settle(filter, false) : status;
	return psm_ok(status) ? joiner_flush(filter) : status;
}

/* Does for a whole line what the printer and the joiner do for its parts. Returns whether it is kept. */
static inline bool pass_line(struct line_filter *filter, struct record *record, enum verdict verdict)
{
	struct joiner *const joiner = &filter->joiner;
	const bool ejects = record->vector.lead_char == '\f';

	if (ejects)
		printer_pass_eject(&filter->printer);
	printer_pass_lines(&filter->printer, ejects ? 0 : record->vector.lead_count, record->length > 0);
	if (joiner->has_pending_eject && !ejects)
		record->vector = (struct psm_vector){1, '\f', 1, '\r'};
	joiner->skipped = verdict == VERDICT_DROP;
	joiner->has_pending_eject = joiner->skipped && (joiner->has_pending_eject || ejects);
	joiner->on_line |= !joiner->skipped;
	joiner->has_closed_up |= joiner->skipped;
	if (!joiner->skipped)
		joiner_count_lead(joiner, record->vector.lead_count, record->vector.lead_char);
	return !joiner->skipped;
}

/* Whether a plain line could match. An underline may have put underscores among its blanks. */
static bool may_match(const struct line_filter *filter, struct cursor word, const struct record *record,
                      bool is_underlined)
{
	return word.left == 0 ||
	       filter->filter.context->scanner->holds(record->data, record->length, word.at, word.left) ||
	       (is_underlined && (memchr(word.at, '_', word.left) || memchr(word.at, ' ', word.left)));
}

static inline bool is_next_plain_line(const struct record *record)
{
	const struct psm_vector usual = {record->vector.lead_count, '\n', 1, '\r'};

	return record->flags == RECORD_PLAIN && record->kind == RECORD_TEXT && usual.lead_count > 0 &&
	       memcmp(&record->vector, &usual, sizeof usual) == 0;
}

/* Counts the plain lines at the front that lack the word, and moves the head past them. */
static size_t pass_unmatched(struct line_filter *filter, struct cursor word, const struct record *records,
                             size_t count)
{
	bool (*const holds)(const uint8_t *, size_t, const uint8_t *, size_t) =
	        filter->filter.context->scanner->holds;
	const struct record *record = records;
	uint32_t rows = 0;
	uint32_t marks = 0;

	for (; record < records + count && is_next_plain_line(record) &&
	       !holds(record->data, record->length, word.at, word.left);
	     record++) {
		rows += record->vector.lead_count;
		marks |= record->length;
	}
	/* The last one may yet be struck over. */
	if (record > records && (record == records + count || !starts_line(record)))
		rows -= (--record)->vector.lead_count;
	printer_pass_lines(&filter->printer, (int32_t)rows, marks > 0);
	filter->joiner.row += filter->joiner.skipped ? 0 : rows;
	return (size_t)(record - records);
}

/* A batch ends at a line whose text has been changed. */
psm_status line_filter_put_plain(struct line_filter *filter, const struct record *records, size_t count,
                                 size_t *done)
{
	const struct scanner *const scanner = filter->filter.context->scanner;
	const struct line_editor *const editor = filter->filter.kind->editor;
	const struct cursor word = filter->pattern ? pattern_word(filter->pattern) : text_cursor("");
	struct record kept[BATCH];
	size_t waiting = 0;
	size_t at = 0;

	*done = 0;
	count = min_size(count, BATCH);
	if (!editor->judge_plain || !count_whole_line(scanner, records, count) ||
	    !printer_is_plain(&filter->printer))
		return PSM_NORMAL;
	psm_status status = end_line_in_hand(filter);

	for (size_t size = 0; psm_ok(status) && (size = count_whole_line(scanner, records + at, count - at)) > 0;
	     at += size) {
		kept[waiting] = records[at];
		const enum verdict verdict = may_match(filter, word, &records[at], size > 1)
		                                     ? editor->judge_plain(filter, &kept[waiting], size > 1)
		                                     : editor->without_match;

		if (verdict == VERDICT_EDIT || (verdict != VERDICT_DROP && filter->joiner.modes.length > 0))
			break;
		const bool is_kept = pass_line(filter, &kept[waiting], verdict);

		/* If the lines without the word get the same verdict as this one, they are taken along with it. */
		if (word.left > 0 && is_kept == (editor->without_match == VERDICT_KEEP))
			size += pass_unmatched(filter, word, records + at + size, count - at - size);
		if (is_kept) {
			memcpy(kept + waiting + 1, records + at + 1, (size - 1) * sizeof *kept);
			waiting += size;
		}
		if (verdict == VERDICT_CHANGED) {
			status = stage_put(filter->filter.stage.next, kept, waiting);
			waiting = 0;
		}
	}
	filter->serial += *done = at;
	return psm_ok(status) ? stage_put(filter->filter.stage.next, kept, waiting) : status;
}

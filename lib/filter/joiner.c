/*
 * Joins the parts that a line filter has kept into records. Where lines have been dropped, the next one kept still
 * starts on a line of its own, after their eject, and in the modes that their sequences have set.
 */
#include "filter/lines.h"

/* More sequences than this do not wait for the next line that is kept. */
enum { MODES_LIMIT = RECORD_LIMIT };

psm_status joiner_flush(struct line_filter *filter)
{
	struct joiner *const joiner = &filter->joiner;
	struct record record = joiner->record;
	const bool is_open = joiner->is_open;

	record.data = buffer_cursor(&joiner->text).at;
	record.length = (uint32_t)joiner->text.length;
	joiner->is_open = joiner->has_moved = false;
	joiner->text.length = 0;
	return joiner->text.failed ? out_of_memory(filter->filter.context)
	                           : stage_put(filter->filter.stage.next, &record, is_open);
}

/* The parts of one record stay together, unless one has to begin a record. */
static psm_status open_record(struct line_filter *filter, const struct line_part *part, bool is_new)
{
	struct joiner *const joiner = &filter->joiner;

	if (joiner->is_open && !is_new && joiner->serial == part->serial && joiner->text.length < RECORD_LIMIT)
		return PSM_NORMAL;
	const psm_status status = joiner_flush(filter);

	joiner->record = (struct record){.kind = RECORD_TEXT, .flags = part->record.flags & RECORD_CONTINUED};
	joiner->serial = part->serial;
	joiner->is_open = true;
	return status;
}

static psm_status add_lead(struct line_filter *filter, const struct line_part *part, uint8_t count,
                           uint8_t character)
{
	const psm_status status = open_record(filter, part, true);

	filter->joiner.record.vector = (struct psm_vector){count, character, 0, 0};
	filter->joiner.on_line = false;
	joiner_count_lead(&filter->joiner, count, character);
	return status;
}

/* One that its line end has cut short would take in the text that now follows it, so it gets a NUL to end it. */
static bool ends_in_sequence(const struct line_filter *filter, struct cursor modes)
{
	struct escape escape = filter->printer.text_parser.escape;

	for (escape.state = ESCAPE_NONE; modes.left > 0;)
		escape_takes(&escape, utf8_take(&modes));
	return escape.state != ESCAPE_NONE;
}

/* A reset has EFFECT_MODE. lines.c sets is_sequence on it only if it has also ejected a page. */
static bool is_eject(const struct line_part *part)
{
	return part->effect == EFFECT_EJECT || (part->effect == EFFECT_MODE && part->is_sequence);
}

static psm_status add_modes(struct line_filter *filter, const struct line_part *part)
{
	struct joiner *const joiner = &filter->joiner;
	const psm_status status = joiner->modes.length > 0 ? open_record(filter, part, false) : PSM_NORMAL;

	buffer_add(&joiner->text, joiner->modes.data, joiner->modes.length);
	buffer_fill(&joiner->text, 0,
	            part->effect != EFFECT_MODE && ends_in_sequence(filter, buffer_cursor(&joiner->modes)));
	joiner->modes.length = 0;
	return first_failure(status, check_buffer(filter->filter.context, &joiner->modes));
}

static psm_status add_part(struct line_filter *filter, const struct line_part *part)
{
	struct joiner *const joiner = &filter->joiner;
	const struct psm_vector vector = part->record.vector;
	const bool has_place = part->record.line > 0;
	const psm_status status = part->source == FROM_LEAD
	                                  ? add_lead(filter, part, vector.lead_count, vector.lead_char)
	                                  : open_record(filter, part, has_place && joiner->has_moved);

	buffer_add(&joiner->text, part_bytes(filter, part).at, part->length);
	joiner->record.header = has_place ? part->record.header : joiner->record.header;
	joiner->record.line = has_place ? part->record.line : joiner->record.line;
	joiner->has_moved |= part->source == FROM_TEXT && part->effect != EFFECT_MODE;
	joiner->on_line = part->effect == EFFECT_TEXT ||
	                  (joiner->on_line && part->effect != EFFECT_FEED && part->effect != EFFECT_EJECT);
	joiner->kept_any = true;
	if (part->effect == EFFECT_FEED && part->source != FROM_LEAD)
		joiner->row += part->source == FROM_TRAIL ? vector.trail_count : 1;
	joiner->row = is_eject(part) ? 0 : joiner->row;
	if (part->source != FROM_TRAIL || !psm_ok(status))
		return status;
	joiner->record.vector.trail_count = vector.trail_count;
	joiner->record.vector.trail_char = vector.trail_char;
	return joiner_flush(filter);
}

/* As the lead of a record, a line feed is known for the one that the first line of a file does not need. */
static psm_status add_feed_as_lead(struct line_filter *filter, const struct line_part *part)
{
	const struct psm_vector vector = part->record.vector;

	return part->source == FROM_TEXT    ? add_lead(filter, part, 1, byte_at(part_bytes(filter, part), 0))
	       : part->source == FROM_TRAIL ? add_lead(filter, part, vector.trail_count, vector.trail_char)
	                                    : add_part(filter, part);
}

static psm_status pass_other(struct line_filter *filter, const struct line_part *part)
{
	struct record record = part->record;
	const psm_status status = joiner_flush(filter);

	record.data = part_bytes(filter, part).at;
	return psm_ok(status) ? stage_put(filter->filter.stage.next, &record, 1) : status;
}

/* A form feed at the front of a record has taken the place of its line feed, and an editor may have removed it. */
static bool has_lost_eject(const struct line_filter *filter, const struct line_part *part)
{
	return part->effect == EFFECT_EJECT && part->source == FROM_TEXT && !part->is_sequence &&
	       part->serial != filter->joiner.serial && !memchr(part_bytes(filter, part).at, '\f', part->length);
}

/* What follows dropped lines starts on a new page if one of them had an eject, and otherwise on a fresh line. */
static psm_status start_after_dropped(struct line_filter *filter, const struct line_part *part)
{
	struct joiner *const joiner = &filter->joiner;
	const bool ejects = joiner->has_pending_eject;

	joiner->has_pending_eject = false;
	if (ejects || (joiner->skipped && joiner->on_line))
		return add_lead(filter, part, 1, ejects ? '\f' : '\n');
	return PSM_NORMAL;
}

psm_status joiner_keep(struct line_filter *filter, const struct line_part *part)
{
	struct joiner *const joiner = &filter->joiner;
	psm_status status = PSM_NORMAL;

	if (part->source == FROM_OTHER)
		return pass_other(filter, part);
	joiner->has_pending_eject &= part->effect != EFFECT_EJECT;
	/* A reset would not eject a page whose lines have all been dropped. */
	joiner->has_pending_eject |= joiner->skipped && part->effect == EFFECT_MODE && is_eject(part);
	if (has_lost_eject(filter, part) && joiner->on_line && !psm_ok(status = add_lead(filter, part, 1, '\n')))
		return status;
	if (!joiner->skipped || part->effect == EFFECT_EJECT)
		return add_part(filter, part);
	if (part->effect == EFFECT_FEED)
		return joiner->has_pending_eject ? PSM_NORMAL : add_feed_as_lead(filter, part);
	status = start_after_dropped(filter, part);
	joiner->skipped = false;
	status = psm_ok(status) ? add_modes(filter, part) : status;
	return psm_ok(status) ? add_part(filter, part) : status;
}

/*
 * Feeds lines until the part is on the row that it was on before any were dropped. Every DEFAULT_LENGTH rows begin
 * a new sheet, so fewer than that many are fed.
 */
static psm_status restore_row(struct line_filter *filter, const struct line_part *part)
{
	struct joiner *const joiner = &filter->joiner;

	if (!joiner->has_closed_up)
		return PSM_NORMAL;
	joiner->has_closed_up = false;
	const psm_status status = start_after_dropped(filter, part);
	const size_t rows = (part->row + DEFAULT_LENGTH - joiner->row % DEFAULT_LENGTH) % DEFAULT_LENGTH;

	return psm_ok(status) && rows > 0 ? add_lead(filter, part, (uint8_t)(rows + !joiner->kept_any), '\n')
	                                  : status;
}

/* The first part from this one on that moves the head other than by printing, or else the end. */
static const struct line_part *find_move(const struct line_part *part, const struct line_part *end)
{
	while (part != end &&
	       (part->effect == EFFECT_TEXT || part->effect == EFFECT_MODE || part->effect == EFFECT_LINE_SIZE))
		part++;
	return part;
}

/* Replaces dropped text by blanks of the same width, so that the move after it starts from the same column. */
static psm_status keep_as_blanks(struct line_filter *filter, struct line_part *part)
{
	part->start = filter->bytes.length;
	part->record.line = 0;
	part->length = part[1].column - min_size(part[1].column, part->column);
	buffer_fill(&filter->bytes, ' ', part->length);
	return filter->bytes.failed ? out_of_memory(filter->filter.context) : joiner_keep(filter, part);
}

psm_status joiner_keep_rows(struct line_filter *filter, struct line_part *part, const struct line_part *end)
{
	const struct line_part *move = part;
	psm_status status = PSM_NORMAL;

	for (; part != end && psm_ok(status); part++) {
		move = move > part ? move : find_move(part, end);
		if (part->source != FROM_OTHER && part->effect != EFFECT_FEED && !is_eject(part))
			status = restore_row(filter, part);
		if (psm_ok(status) && (part->effect != EFFECT_TEXT || !part->is_dropped))
			status = joiner_keep(filter, part);
		else if (psm_ok(status) && move != end && move->depends_on_text)
			status = keep_as_blanks(filter, part);
	}
	return status;
}

psm_status joiner_drop(struct line_filter *filter, const struct line_part *part)
{
	struct joiner *const joiner = &filter->joiner;
	const struct psm_vector vector = part->record.vector;
	const struct cursor control =
	        vector_character(part->source == FROM_LEAD ? &vector.lead_char : &vector.trail_char);

	joiner->skipped = joiner->has_closed_up = true;
	joiner->has_pending_eject |= is_eject(part);
	if (part->effect != EFFECT_MODE)
		return PSM_NORMAL;
	buffer_add(&joiner->modes, part_bytes(filter, part).at, part->length);
	for (uint32_t i = 0;
	     part->source != FROM_TEXT && i < (part->source == FROM_LEAD ? vector.lead_count : vector.trail_count);
	     i++)
		buffer_add(&joiner->modes, control.at, control.left);
	return joiner->modes.length > MODES_LIMIT ? add_modes(filter, part)
	                                          : check_buffer(filter->filter.context, &joiner->modes);
}

psm_status joiner_end(struct line_filter *filter)
{
	const psm_status status =
	        filter->joiner.kept_any ? add_modes(filter, &(struct line_part){.serial = 0}) : PSM_NORMAL;

	return psm_ok(status) ? joiner_flush(filter) : status;
}

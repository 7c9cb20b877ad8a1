/* --number. The places come from a main format of its own, which moves the paper as the real one would. */
#include <inttypes.h>

#include "filter/lines.h"
#include "format/formatter.h"

struct place_counter {
	struct line_filter lines;
	struct formatter formatter;
	bool has_pending_place; /* to the line in hand */
	bool has_ejected;       /* the latest part was a form feed in a record's text */
};

static psm_status begin_counting(void *self)
{
	struct formatter *const formatter = &((struct place_counter *)self)->formatter;

	formatter->paper = (struct paper_state){0};
	formatter_begin_file(formatter, 0, 0);
	return PSM_NORMAL;
}

static psm_status count_part(void *self, struct line_part *part, struct cursor bytes, bool is_first)
{
	struct place_counter *const counter = self;
	struct formatter *const formatter = &counter->formatter;
	const struct psm_vector vector = part->record.vector;
	struct record record = record_of(RECORD_TEXT, bytes);

	/* The CR after a record's last form feed opens no page, and so must not get a place. */
	counter->has_pending_place = is_first || (counter->has_pending_place && !is_motion(part));
	if (counter->has_pending_place && part->effect == EFFECT_TEXT &&
	    (bytes.left > 0 || !counter->has_ejected)) {
		const struct paper_state place = formatter_next_place(formatter);

		counter->has_pending_place = false;
		part->record.header = place.page;
		part->record.line = (uint16_t)place.line;
	}
	counter->has_ejected = part->effect == EFFECT_EJECT && part->source == FROM_TEXT;
	if (part->source == FROM_LEAD)
		record.vector = (struct psm_vector){vector.lead_count, vector.lead_char, 0, 0};
	if (part->source == FROM_TRAIL)
		record.vector = (struct psm_vector){0, 0, vector.trail_count, vector.trail_char};
	return stage_put(&formatter->stage, &record, part->source != FROM_OTHER);
}

static void close_counter(void *self)
{
	stage_close(&((struct place_counter *)self)->formatter.stage);
}

bool place_counter_open(struct filter *filter, const struct format_settings *format)
{
	return formatter_init_counter(&((struct place_counter *)filter)->formatter, filter->context, format);
}

struct place_writer {
	struct line_filter lines;
	char label[32]; /* of the line in hand */
};

/* An overprint is moved right with its line. */
static psm_status write_place(void *self, struct text_line *line)
{
	struct place_writer *const writer = self;
	struct line_part *const only = line_only_text(line);
	struct column_edit edit = {.is_placed = true};
	struct buffer bytes = {0};

	for (struct line_part *part = NULL; edit.is_placed && (part = line_next_part(line, part));) {
		edit.is_placed = part->record.line == 0;
		if (!edit.is_placed)
			print_text(writer->label, sizeof writer->label, "%" PRIu32 ":%u:", part->record.header,
			           (unsigned)part->record.line);
	}
	edit.text = text_cursor(writer->label);
	if (edit.is_placed || !only)
		return edit.is_placed && !line->continues ? PSM_NORMAL : line_replace_columns(self, line, &edit, 1);
	buffer_text(&bytes, writer->label);
	buffer_add(&bytes, part_bytes(self, only).at, only->length);
	part_rewrite(self, only, &bytes);
	buffer_free(&bytes);
	return PSM_NORMAL;
}

static const struct line_editor counter_editor = {
        .begin = begin_counting, .follow = count_part, .close = close_counter};
static const struct line_editor writer_editor = {.edit = write_place};

const struct filter_kind place_counter_filter = {"number", sizeof(struct place_counter), &line_filter_stage,
                                                 .editor = &counter_editor};
const struct filter_kind place_writer_filter = {"number", sizeof(struct place_writer), &line_filter_stage,
                                                .editor = &writer_editor};

/* --columns, --trim and --upcase. */
#include "filter/lines.h"

struct column_ranges {
	struct line_filter lines;
	struct column_edit gaps[REPEATS + 1]; /* what lies before, between and after them */
	size_t count;
};

/* A line with no text gets no tabs. */
static psm_status keep_columns(void *self, struct text_line *line)
{
	struct column_ranges *const ranges = self;
	struct column_edit edits[REPEATS + 1];
	bool has_text = false;

	for (struct line_part *part = NULL; (part = line_next_part(line, part));)
		has_text |= part->effect == EFFECT_TEXT && part->length > 0;
	for (size_t i = 0; i < ranges->count; i++) {
		edits[i] = ranges->gaps[i];
		edits[i].is_placed =
		        edits[i].text.left > 0 &&
		        (!has_text || (line->continues && edits[i].start < line_next_part(line, NULL)->column));
	}
	return line_replace_columns(&ranges->lines, line, edits, ranges->count);
}

static bool start_columns(void *self)
{
	struct column_ranges *const ranges = self;
	struct filter *const filter = self;
	struct cursor list = text_cursor(filter->argument);
	uint32_t first = 0;
	uint32_t last = 0;

	print_text(filter->error, sizeof filter->error,
	           "write it as A-B, A- or -B, counting from 1, or up to 32 of those in order with commas");
	do {
		const uint32_t before = last;

		if (ranges->count == REPEATS || !parse_range(take_field(&list, ','), &first, &last) ||
		    (ranges->count > 0 && (before == 0 || first <= before)))
			return false;
		ranges->gaps[ranges->count] = (struct column_edit){
		        before, max_size(first, 1) - 1, .text = text_cursor(ranges->count > 0 ? "\t" : "")};
		ranges->count++;
	} while (list.left > 0);
	ranges->gaps[ranges->count] = (struct column_edit){.start = last, .end = SIZE_MAX};
	ranges->count += last > 0;
	return true;
}

static bool ends_in_blank(struct cursor text)
{
	return text.left > 0 && is_among(text.at[text.left - 1], " \t");
}

/* Each pass over the line is trimmed. A line that has not ended may go on after its blanks. */
static psm_status trim(void *self, struct text_line *line)
{
	bool at_end = !line->is_unfinished;

	for (struct line_part *part = line->end; part-- != line->parts;) {
		if (part->line != line->number || part->source == FROM_OTHER)
			continue;
		while (at_end && part->effect == EFFECT_TEXT && ends_in_blank(part_bytes(self, part)))
			part->length--;
		at_end = part->effect == EFFECT_RETURN || part->effect == EFFECT_FEED ||
		         (at_end && part->length == 0);
	}
	return PSM_NORMAL;
}

static enum verdict trim_plain(void *self, struct record *record, bool is_underlined)
{
	record->length =
	        (uint32_t)((struct filter *)self)->context->scanner->trim(record->data, record->length, ' ');
	return is_underlined ? VERDICT_EDIT : VERDICT_KEEP;
}

static psm_status upcase(void *self, struct text_line *line)
{
	struct line_filter *const filter = self;
	struct buffer capitals = {0};

	for (struct line_part *part = NULL; (part = line_next_part(line, part));) {
		if (part->effect != EFFECT_TEXT)
			continue;
		unicode_add_upper(&filter->printer.line.unicode, part_bytes(filter, part), &(struct escape){0},
		                  &capitals);
		part_rewrite(filter, part, &capitals);
	}
	buffer_free(&capitals);
	return PSM_NORMAL;
}

static const struct line_editor columns_editor = {.edit = keep_columns};
static const struct line_editor trim_editor = {.edit = trim, .judge_plain = trim_plain};
static const struct line_editor upcase_editor = {.edit = upcase};

const struct filter_kind columns_filter = {"columns", sizeof(struct column_ranges), &line_filter_stage,
                                           start_columns, &columns_editor};
const struct filter_kind trim_filter = {"trim", sizeof(struct line_filter), &line_filter_stage,
                                        .editor = &trim_editor};
const struct filter_kind upcase_filter = {"upcase", sizeof(struct line_filter), &line_filter_stage,
                                          .editor = &upcase_editor};

/* --grep and --drop. */
#include <inttypes.h>

#include "filter/lines.h"

struct selection {
	struct line_filter lines;
	struct buffer bytes;
	bool has_matched; /* the line before, or the front of the one in hand */
};

/*
 * A pattern that names a control character can only mean the bytes of the line. A form feed that has come in a
 * record before the line's text is not among them.
 */
static int match_bytes(struct selection *selection, const struct text_line *line)
{
	const struct line_part *before = NULL;

	selection->bytes.length = 0;
	for (struct line_part *part = NULL; (part = line_next_part(line, part)); before = part) {
		if (before && before->effect == EFFECT_EJECT && before->serial != part->serial)
			selection->bytes.length = 0;
		buffer_add(&selection->bytes, part_bytes(&selection->lines, part).at, part->length);
	}
	return pattern_match(selection->lines.pattern, selection->lines.filter.context->scanner,
	                     buffer_cursor(&selection->bytes));
}

static psm_status select_line(void *self, struct text_line *line)
{
	struct selection *const selection = self;
	const struct filter *const filter = self;
	int match = reading_match(line->text, line->variants, selection->lines.pattern, filter->context->scanner);

	match = match == 0 && pattern_names_control(selection->lines.pattern) ? match_bytes(selection, line)
	                                                                      : match;
	if (match < 0)
		return task_fail(filter->context, PSM_FAILED, "record %" PRIu64 ": --%s has failed: %s",
		                 line_next_part(line, NULL)->serial, filter->kind->name,
		                 pattern_error(selection->lines.pattern));
	selection->has_matched = match > 0 || (line->continues && selection->has_matched);
	return selection->bytes.failed                                    ? out_of_memory(filter->context)
	       : selection->has_matched == (filter->kind == &grep_filter) ? PSM_NORMAL
	                                                                  : PSM_DROP;
}

static enum verdict select_plain(void *self, struct record *record, bool is_underlined)
{
	const struct line_filter *const lines = self;
	const int match =
	        is_underlined ? -1
	                      : pattern_match(lines->pattern, lines->filter.context->scanner, record_text(record));

	if (match < 0)
		return VERDICT_EDIT;
	return (match > 0) == (lines->filter.kind == &grep_filter) ? VERDICT_KEEP : VERDICT_DROP;
}

static void close_selection(void *self)
{
	buffer_free(&((struct selection *)self)->bytes);
}

static bool start_selection(void *self)
{
	struct line_filter *const lines = self;
	struct filter *const filter = self;

	lines->pattern = pattern_compile(text_cursor(filter->argument), false, filter->error, sizeof filter->error);
	return lines->pattern != NULL;
}

static const struct line_editor grep = {.reads = true,
                                        .edit = select_line,
                                        .judge_plain = select_plain,
                                        .without_match = VERDICT_DROP,
                                        .close = close_selection};
static const struct line_editor drop = {.reads = true,
                                        .edit = select_line,
                                        .judge_plain = select_plain,
                                        .without_match = VERDICT_KEEP,
                                        .close = close_selection};

const struct filter_kind grep_filter = {"grep", sizeof(struct selection), &line_filter_stage, start_selection,
                                        &grep};
const struct filter_kind drop_filter = {"drop", sizeof(struct selection), &line_filter_stage, start_selection,
                                        &drop};

/* --grep and --drop. A line's overprints go with it, and a dropped line's eject passes to the next one kept. */
#include <inttypes.h>

#include "charset/pattern.h"
#include "filter/filter.h"

struct selection {
	struct filter filter;
	struct pattern *pattern;
	bool on_line; /* the last record has left the paper on its own line */
	bool dropping;
	bool owes_eject;
};

static bool start_selection(void *self)
{
	struct selection *const selection = self;
	struct filter *const filter = &selection->filter;

	selection->pattern =
	        pattern_compile(text_cursor(filter->argument), false, filter->error, sizeof filter->error);
	return selection->pattern != NULL;
}

static bool stays_on_line(struct psm_vector vector)
{
	return vector.trail_count > 0 ? vector.trail_char == '\r' : vector.lead_count > 0;
}

static psm_status select_record(void *self, struct record *record)
{
	struct selection *const selection = self;
	struct psm_vector *const vector = &record->vector;
	struct cursor text = record_text(record);
	struct filter *const filter = &selection->filter;
	const bool ejects =
	        filter_take_eject(&text).left > 0 || (vector->lead_count > 0 && vector->lead_char == '\f');
	const bool overprints = selection->on_line && vector->lead_count == 0 && !ejects;
	const int match = pattern_match(selection->pattern, filter->context->scanner, text);
	const bool grep = filter->kind == &grep_filter;

	if (match < 0)
		return task_fail(filter->context, PSM_FAILED, "record %" PRIu64 ": --%s has failed: %s",
		                 filter->context->record, filter->kind->name, pattern_error(selection->pattern));
	selection->on_line = stays_on_line(*vector) || (overprints && vector->trail_count == 0);
	if (!overprints)
		selection->dropping = (match > 0) != grep;
	if (selection->dropping || (match > 0 && !grep)) {
		selection->owes_eject |= ejects || memchr(text.at, '\f', text.left) ||
		                         (vector->trail_count > 0 && vector->trail_char == '\f');
		return PSM_DROP;
	}
	if (selection->owes_eject && !ejects)
		*vector = (struct psm_vector){1, '\f', vector->trail_count, vector->trail_char};
	selection->owes_eject = false;
	return PSM_NORMAL;
}

/* Lines of their own that cannot match. */
static size_t skim_selection(void *self, const struct record *records, size_t count, bool *dropped)
{
	struct selection *const selection = self;
	const struct scanner *const scanner = selection->filter.context->scanner;
	size_t done = 0;

	*dropped = selection->filter.kind == &grep_filter;
	if (!*dropped && selection->owes_eject)
		return 0;
	while (done < count && is_plain_line(&records[done]) && records[done].vector.lead_count > 0 &&
	       records[done].vector.lead_char == '\n' && records[done].vector.trail_char == '\r' &&
	       !pattern_may_match(selection->pattern, scanner, record_text(&records[done])))
		done++;
	selection->on_line |= done > 0;
	selection->dropping = done > 0 ? *dropped : selection->dropping;
	return done;
}

static psm_status begin_selection(void *self)
{
	struct selection *const selection = self;

	selection->on_line = selection->dropping = selection->owes_eject = false;
	return PSM_NORMAL;
}

static void close_selection(void *self)
{
	pattern_free(((struct selection *)self)->pattern);
}

#define SELECTION                                                                                                  \
	.size = sizeof(struct selection), .needs_lines = true, .start = start_selection, .begin = begin_selection, \
	.edit = select_record, .skim = skim_selection, .close = close_selection

const struct filter_kind grep_filter = {.name = "grep", SELECTION};
const struct filter_kind drop_filter = {.name = "drop", SELECTION};

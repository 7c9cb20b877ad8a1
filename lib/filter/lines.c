/* Lets a filter of records work on a formatted stream: cuts the stream into lines with vectors, and joins them
 * again. */
#include "filter/filter.h"

static void start_again(struct lines *lines)
{
	lines->line.length = 0;
	lines->lead = '\n';
	lines->invented = true;
	lines->joining = lines->fed = false;
}

static psm_status give_line(struct lines *lines, bool returned)
{
	struct record record = record_of(RECORD_TEXT, buffer_cursor(&lines->line));

	record.vector = (struct psm_vector){lines->lead != 0, lines->lead, returned, returned ? '\r' : 0};
	record.flags = lines->line.length > RECORD_LIMIT ? RECORD_CONTINUED : 0;
	lines->line.length = 0;
	lines->lead = 0;
	lines->invented = false;
	return lines->line.failed ? out_of_memory(lines->filter->context)
	                          : stage_put(&lines->filter->stage, &record, 1);
}

static psm_status split(struct lines *lines, struct cursor text)
{
	/* A form feed that comes first ends the task before, and is no filter's to drop. */
	const bool inherited = lines->invented && lines->line.length == 0 && byte_at(text, 0) == '\f';
	const struct record eject = record_of(RECORD_FORMATTED, cursor_take(&text, inherited));
	psm_status status = stage_put(lines->stage.next, &eject, inherited);

	while (text.left > 0 && psm_ok(status)) {
		size_t length = 0;

		while (length < text.left && (text.at[length] < '\n' || text.at[length] > '\r'))
			length++;
		buffer_add(&lines->line, cursor_take(&text, length).at, length);
		const uint8_t end = byte_at(cursor_take(&text, 1), 0);

		if (end == '\r' || lines->line.length > RECORD_LIMIT ||
		    (end != 0 && (lines->lead || lines->line.length > 0)))
			status = give_line(lines, end == '\r');
		if (end != 0 && end != '\r')
			lines->lead = end;
	}
	return status;
}

static void add_control(struct buffer *to, uint8_t count, uint8_t character)
{
	for (const struct cursor bytes = vector_character(&character); count > 0; count--)
		buffer_add(to, bytes.at, bytes.left);
}

static psm_status pass_on(struct lines *lines)
{
	const struct record piece = record_of(RECORD_FORMATTED, buffer_cursor(&lines->joined));

	lines->joined.length = 0;
	return lines->joined.failed ? out_of_memory(lines->filter->context)
	                            : stage_put(lines->stage.next, &piece, piece.length > 0);
}

static psm_status join(void *self, const struct record *records, size_t count)
{
	struct lines *const lines = self;

	for (size_t i = 0; i < count; i++) {
		const struct psm_vector vector = records[i].vector;

		add_control(&lines->joined,
		            (uint8_t)(vector.lead_count - (!lines->joining && vector.lead_count > 0)),
		            vector.lead_char);
		buffer_add(&lines->joined, records[i].data, records[i].length);
		add_control(&lines->joined, vector.trail_count, vector.trail_char);
		lines->joining = true;
	}
	return pass_on(lines);
}

/* The filter is given a last line that has no end, and the motion that follows the last line is passed on. */
static psm_status end_lines(void *self, bool drains)
{
	struct lines *const lines = self;
	const struct stage *const filter = &lines->filter->stage;
	psm_status status = drains && lines->line.length > 0 ? give_line(lines, false) : PSM_NORMAL;

	status = first_failure(status,
	                       stages_end(filter, filter->next, drains && (psm_ok(status) || status == PSM_EOF)));
	buffer_fill(&lines->joined, lines->lead, drains && lines->lead && !lines->invented);
	start_again(lines);
	return first_failure(status, pass_on(lines));
}

static psm_status put_pieces(void *self, const struct record *pieces, size_t count)
{
	struct lines *const lines = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		if (lines->fed && needs_drain(&pieces[i]) && !psm_ok(status = end_lines(lines, true)))
			break;
		lines->fed |= pieces[i].kind == RECORD_FORMATTED;
		status = pieces[i].kind == RECORD_FORMATTED ? split(lines, record_text(&pieces[i]))
		                                            : stage_put(lines->stage.next, &pieces[i], 1);
	}
	return status;
}

static psm_status begin_lines(void *self)
{
	struct lines *const lines = self;
	struct filter *const filter = lines->filter;

	start_again(lines);
	filter->stage.next = &lines->joiner;
	if (filter->context->task.file.passall)
		return task_fail(filter->context, PSM_USAGE,
		                 "under --passall it has no lines for --%s; filter it before psm-ccexpand",
		                 filter->kind->name);
	return stages_begin(&filter->stage, &lines->joiner);
}

static psm_status flush_lines(void *self)
{
	const struct lines *const lines = self;

	return stages_flush(&lines->filter->stage, &lines->joiner);
}

static void close_lines(void *self)
{
	buffer_free(&((struct lines *)self)->line);
	buffer_free(&((struct lines *)self)->joined);
}

const struct stage_kind lines_kind = {
        .begin = begin_lines, .put = put_pieces, .flush = flush_lines, .end = end_lines, .close = close_lines};
const struct stage_kind joiner_kind = {.put = join};

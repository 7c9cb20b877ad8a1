#include "filter/lines.h"

void lines_begin(struct lines *lines)
{
	lines->line.length = 0;
	lines->lead = '\n';
	lines->invented = true;
	lines->joining = false;
}

static psm_status give_line(struct lines *lines, bool returned)
{
	struct record record = record_of(RECORD_TEXT, buffer_cursor(&lines->line));

	record.vector = (struct psm_vector){lines->lead != 0, lines->lead, returned, returned ? '\r' : 0};
	record.flags = lines->line.length > RECORD_LIMIT ? RECORD_CONTINUED : 0;
	lines->line.length = 0;
	lines->lead = 0;
	lines->invented = false;
	return lines->line.failed ? out_of_memory(lines->context) : sink_put(lines->filter, &record, 1);
}

static psm_status split(struct lines *lines, struct cursor text)
{
	/* A form feed that comes first ends the task before, and is no filter's to drop. */
	const bool inherited = lines->invented && lines->line.length == 0 && byte_at(text, 0) == '\f';
	const struct record eject = record_of(RECORD_FORMATTED, cursor_take(&text, inherited));
	psm_status status = sink_put(lines->next, &eject, inherited);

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

psm_status lines_split(void *self, const struct record *pieces, size_t count)
{
	struct lines *const lines = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		if (pieces[i].kind == RECORD_FORMATTED)
			status = split(lines, record_text(&pieces[i]));
		else
			status = sink_put(lines->next, &pieces[i], 1);
	}
	return status;
}

static void add_motion(struct buffer *to, uint8_t count, uint8_t character)
{
	const struct cursor bytes = vector_character(&character);

	for (; count > 0; count--)
		buffer_add(to, bytes.at, bytes.left);
}

static psm_status pass_on(struct lines *lines)
{
	const struct record piece = record_of(RECORD_FORMATTED, buffer_cursor(&lines->joined));

	lines->joined.length = 0;
	return lines->joined.failed ? out_of_memory(lines->context)
	                            : sink_put(lines->next, &piece, piece.length > 0);
}

psm_status lines_join(void *self, const struct record *records, size_t count)
{
	struct lines *const lines = self;

	for (size_t i = 0; i < count; i++) {
		const struct psm_vector vector = records[i].vector;

		add_motion(&lines->joined,
		           (uint8_t)(vector.lead_count - (!lines->joining && vector.lead_count > 0)),
		           vector.lead_char);
		buffer_add(&lines->joined, records[i].data, records[i].length);
		add_motion(&lines->joined, vector.trail_count, vector.trail_char);
		lines->joining = true;
	}
	return pass_on(lines);
}

psm_status lines_finish(struct lines *lines)
{
	return lines->line.length > 0 ? give_line(lines, false) : PSM_NORMAL;
}

psm_status lines_end(struct lines *lines)
{
	buffer_fill(&lines->joined, lines->lead, lines->lead && !lines->invented);
	lines_begin(lines);
	return pass_on(lines);
}

void lines_close(struct lines *lines)
{
	buffer_free(&lines->line);
	buffer_free(&lines->joined);
}

/* --substitute=/RE/TEXT/. Every match is replaced, since the usual job is to hide something. */
#include <inttypes.h>

#include "filter/lines.h"

struct substitution {
	struct line_filter lines;
	struct buffer replacement;
	struct buffer subject, result, spans, edits; /* of the line in hand */
};

/* Consumes up to and including a delimiter that has no backslash before it. False if there is none. */
static bool take_part(struct cursor *text, uint8_t delimiter, struct cursor *part)
{
	size_t length = 0;

	while (length < text->left && text->at[length] != delimiter)
		length += text->at[length] == '\\' ? 2 : 1;
	*part = cursor_take(text, length);
	return cursor_take(text, 1).left == 1;
}

/* Writes the text as PCRE2 wants it. \1 is a group as $1 is, and a $ before anything else is a dollar sign. */
static uint32_t translate(struct cursor text, struct buffer *to)
{
	uint32_t highest = 0;

	while (text.left > 0) {
		const uint8_t c = cursor_take(&text, 1).at[0];
		const uint8_t next = byte_at(text, 0);

		if ((c == '\\' || c == '$') && is_digit(next)) {
			buffer_printf(to, "${%c}", cursor_take(&text, 1).at[0]);
			highest = (uint32_t)max_size(highest, (size_t)next - '0');
		} else if (c == '$' && next == '{') {
			buffer_byte(to, c);
		} else {
			const bool escaped = c == '\\' || (c == '$' && next == '$');
			const uint8_t literal = escaped ? byte_at(cursor_take(&text, 1), 0) : c;

			buffer_fill(to, escaped && literal == 't' ? '\t' : literal, literal == '$' ? 2 : 1);
		}
	}
	return highest;
}

/* Leaves the text with its matches replaced in the result, and where they were in the spans. */
static int replace(struct substitution *substitution, struct cursor text)
{
	substitution->result.length = 0;
	return pattern_replace(substitution->lines.pattern, substitution->lines.filter.context->scanner, text,
	                       buffer_cursor(&substitution->replacement), &substitution->result,
	                       &substitution->spans);
}

static int replace_in_part(struct substitution *substitution, struct line_part *part)
{
	const int match = replace(substitution, part_bytes(&substitution->lines, part));

	if (match > 0)
		part_rewrite(&substitution->lines, part, &substitution->result);
	return match;
}

/* A pattern that names a control character gets the bytes that the line has in each record, sequences and all. */
static int replace_in_bytes(struct substitution *substitution, const struct text_line *line)
{
	int match = 0;

	for (struct line_part *part = NULL; match >= 0 && (part = line_next_part(line, part));) {
		for (struct line_part *next = part + 1;
		     part->source == FROM_TEXT && next != line->end && next->source == FROM_TEXT &&
		     next->serial == part->serial && next->line == part->line;
		     next++) {
			part->length += next->length;
			next->length = 0;
		}
		match = part->length > 0 ? replace_in_part(substitution, part) : 0;
	}
	return match;
}

/* Where passes hide each other's characters, each is still on the paper, and is changed by itself. */
static int replace_in_passes(struct substitution *substitution, const struct text_line *line)
{
	int any = 0;

	for (struct line_part *part = NULL; any >= 0 && (part = line_next_part(line, part));) {
		const bool begins = part == line->parts || part[-1].effect != EFFECT_MODE;
		const int match = part->effect == EFFECT_TEXT && begins && part->length > 0
		                          ? replace_in_part(substitution, part)
		                          : 0;

		any = match != 0 ? match : any;
	}
	return any;
}

/* Where all of a line's text is in one part, the sequences that lead to it can stay as they are. */
static bool replace_lone_text(struct substitution *substitution, const struct text_line *line)
{
	const struct replaced_span *const first = (const void *)substitution->spans.data;
	struct line_part *lone = NULL;

	for (struct line_part *part = NULL; (part = line_next_part(line, part));) {
		if (lone && part->length > 0 && (part->effect == EFFECT_TEXT || part->effect == EFFECT_MOVE_ACROSS))
			return false;
		lone = part->effect == EFFECT_TEXT && part->length > 0 ? part : lone;
	}
	if (!lone || line->continues || lone->column == 0 || first->start < lone->column ||
	    substitution->subject.length != lone->column + lone->length ||
	    memcmp(substitution->subject.data + lone->column, part_bytes(&substitution->lines, lone).at,
	           lone->length) != 0)
		return false;
	buffer_shift(&substitution->result, lone->column);
	part_rewrite(&substitution->lines, lone, &substitution->result);
	return true;
}

static psm_status replace_columns(struct substitution *substitution, const struct text_line *line)
{
	struct unicode *const unicode = &substitution->lines.printer.line.unicode;
	const struct replaced_span *const spans = (const void *)substitution->spans.data;
	const size_t count = substitution->spans.length / sizeof *spans;
	const struct cursor subject = buffer_cursor(&substitution->subject);
	size_t offset = 0;
	size_t column = 0;

	substitution->edits.length = 0;
	for (const struct replaced_span *span = spans; span < spans + count; offset = span++->end) {
		const size_t start = max_size(span->start, offset);
		struct column_edit edit = {
		        .start =
		                column_after(unicode, column, (struct cursor){subject.at + offset, start - offset}),
		        .text = {substitution->result.data + span->new_start, span->new_end - span->new_start},
		        .first = first_character(cursor_after(subject, start))};

		edit.end = column =
		        column_after(unicode, edit.start,
		                     (struct cursor){subject.at + start, max_size(span->end, start) - start});
		edit.is_placed = edit.was_struck =
		        line->continues && edit.end <= line_next_part(line, NULL)->column;
		buffer_add(&substitution->edits, &edit, sizeof edit);
	}
	return substitution->edits.failed
	               ? out_of_memory(substitution->lines.filter.context)
	               : line_replace_columns(&substitution->lines, line, (void *)substitution->edits.data, count);
}

static psm_status substitute(void *self, struct text_line *line)
{
	struct substitution *const substitution = self;
	struct context *const context = substitution->lines.filter.context;
	struct line_part *const only = line_only_text(line);
	const struct cursor bytes = only ? part_bytes(self, only) : text_cursor("");
	int match = 0;

	substitution->subject.length = 0;
	if (pattern_names_control(substitution->lines.pattern)) {
		match = replace_in_bytes(substitution, line);
	} else if (only && bytes.left == line->text.left && memcmp(bytes.at, line->text.at, bytes.left) == 0) {
		match = replace_in_part(substitution, only);
	} else if (!line->hides || (match = replace_in_passes(substitution, line)) == 0) {
		utf8_add_shown(&substitution->subject, line->text);
		match = replace(substitution, buffer_cursor(&substitution->subject));
		if (match > 0)
			return replace_lone_text(substitution, line) ? PSM_NORMAL
			                                             : replace_columns(substitution, line);
		match = match == 0 && line->variants.left > 0 ? replace_in_passes(substitution, line) : match;
	}
	if (match < 0)
		return task_fail(context, PSM_FAILED, "record %" PRIu64 ": --substitute has failed: %s",
		                 line_next_part(line, NULL)->serial, pattern_error(substitution->lines.pattern));
	return check_buffer(context, &substitution->subject);
}

static enum verdict judge_plain(void *self, struct record *record, bool is_underlined)
{
	struct substitution *const substitution = self;
	const int match = is_underlined ? -1 : replace(substitution, record_text(record));

	if (match <= 0)
		return match < 0 ? VERDICT_EDIT : VERDICT_KEEP;
	record->data = buffer_cursor(&substitution->result).at;
	record->length = (uint32_t)substitution->result.length;
	record->flags = 0;
	return VERDICT_CHANGED;
}

static void close_substitution(void *self)
{
	struct substitution *const substitution = self;

	buffer_free(&substitution->replacement);
	buffer_free(&substitution->subject);
	buffer_free(&substitution->result);
	buffer_free(&substitution->spans);
	buffer_free(&substitution->edits);
}

static bool refuse(struct filter *filter, const char *why)
{
	print_text(filter->error, sizeof filter->error, "%s", why);
	return false;
}

static bool start_substitution(void *self)
{
	struct substitution *const substitution = self;
	struct filter *const filter = self;
	struct cursor rest = text_cursor(filter->argument);
	const uint8_t delimiter = byte_at(cursor_take(&rest, 1), 0);
	struct cursor source;
	struct cursor text;

	if (!is_plain(delimiter) || is_letter(delimiter) || is_digit(delimiter) || delimiter == '\\' ||
	    !take_part(&rest, delimiter, &source) || !take_part(&rest, delimiter, &text) ||
	    strspn((const char *)rest.at, "gi") < rest.left)
		return refuse(filter, "write it as /RE/TEXT/, with i after it to ignore case");
	substitution->lines.pattern =
	        pattern_compile(source, memchr(rest.at, 'i', rest.left), filter->error, sizeof filter->error);
	if (!substitution->lines.pattern)
		return false;
	if (translate(text, &substitution->replacement) > pattern_groups(substitution->lines.pattern))
		return refuse(filter, "the text uses a group that the pattern does not have; \\$ is a dollar sign");
	return !substitution->replacement.failed || refuse(filter, "out of memory");
}

static const struct line_editor editor = {
        .reads = true, .edit = substitute, .judge_plain = judge_plain, .close = close_substitution};

const struct filter_kind substitute_filter = {"substitute", sizeof(struct substitution), &line_filter_stage,
                                              start_substitution, &editor};

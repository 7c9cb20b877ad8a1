/* --substitute=/RE/TEXT/. Every match is replaced, since the usual job is to hide something. */
#include <inttypes.h>

#include "charset/pattern.h"
#include "filter/filter.h"

struct substitution {
	struct filter filter;
	struct pattern *pattern;
	struct buffer replacement;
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

static bool refuse(struct filter *filter, const char *why)
{
	print_text(filter->error, sizeof filter->error, "%s", why);
	return false;
}

static bool start_substitution(void *self)
{
	struct substitution *const substitution = self;
	struct filter *const filter = &substitution->filter;
	struct cursor rest = text_cursor(filter->argument);
	const uint8_t delimiter = byte_at(cursor_take(&rest, 1), 0);
	struct cursor source;
	struct cursor text;

	if (!is_plain(delimiter) || is_letter(delimiter) || is_digit(delimiter) || delimiter == '\\' ||
	    !take_part(&rest, delimiter, &source) || !take_part(&rest, delimiter, &text) ||
	    strspn((const char *)rest.at, "gi") < rest.left)
		return refuse(filter, "write it as /RE/TEXT/, with i after it to ignore case");
	substitution->pattern =
	        pattern_compile(source, memchr(rest.at, 'i', rest.left), filter->error, sizeof filter->error);
	if (!substitution->pattern)
		return false;
	if (translate(text, &substitution->replacement) > pattern_groups(substitution->pattern))
		return refuse(filter, "the text uses a group that the pattern does not have; \\$ is a dollar sign");
	return !substitution->replacement.failed || refuse(filter, "out of memory");
}

static psm_status substitute(void *self, struct record *record)
{
	struct substitution *const substitution = self;
	struct filter *const filter = &substitution->filter;
	struct cursor text = record_text(record);
	const struct cursor eject = filter_take_eject(&text);

	buffer_add(&filter->text, eject.at, eject.left);
	const int match = pattern_replace(substitution->pattern, filter->context->scanner, text,
	                                  buffer_cursor(&substitution->replacement), &filter->text);

	if (match < 0)
		return task_fail(filter->context, PSM_FAILED, "record %" PRIu64 ": --substitute has failed: %s",
		                 filter->context->record, pattern_error(substitution->pattern));
	return match > 0 ? filter_give(filter, record) : PSM_NORMAL;
}

static size_t skim_substitution(void *self, const struct record *records, size_t count, bool *dropped)
{
	const struct substitution *const substitution = self;
	size_t done = 0;

	*dropped = false;
	while (done < count && is_plain_line(&records[done]) &&
	       !pattern_may_match(substitution->pattern, substitution->filter.context->scanner,
	                          record_text(&records[done])))
		done++;
	return done;
}

static void close_substitution(void *self)
{
	struct substitution *const substitution = self;

	pattern_free(substitution->pattern);
	buffer_free(&substitution->replacement);
}

const struct filter_kind substitute_filter = {
        .name = "substitute",
        .size = sizeof(struct substitution),
        .start = start_substitution,
        .needs_lines = true,
        .edit = substitute,
        .skim = skim_substitution,
        .close = close_substitution,
};

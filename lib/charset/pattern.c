#include "charset/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

#include "base/text.h"

struct pattern {
	pcre2_code *code;
	pcre2_match_data *match;
	pcre2_match_context *replacing;
	bool jit, names_control;
	uint8_t word[32]; /* that every match has */
	size_t word_size;
	struct buffer subject;
	struct cursor matched;
	PCRE2_UCHAR error[128];
};

/* The ordinary characters that it starts with, but for a last one that what follows may make optional. */
static void find_word(struct pattern *pattern, struct cursor source)
{
	size_t size = 0;

	if (memchr(source.at, '|', source.left))
		return;
	cursor_take(&source, byte_at(source, 0) == '^');
	while (size < source.left && is_plain(source.at[size]) && !strchr("\\^$.[]()?*+{}", source.at[size]))
		size++;
	pattern->word_size = min_size(size - (size > 0 && size < source.left), sizeof pattern->word);
	memcpy(pattern->word, source.at, pattern->word_size);
}

/* After a backslash: e, f, r, n, a control's code, or \cX. */
static bool is_control_escape(struct cursor text)
{
	const uint8_t letter = byte_at(cursor_take(&text, 1), 0);
	const bool braced = byte_at(text, 0) == '{';
	char digits[8];

	copy_text(digits, braced ? sizeof digits : 3, cursor_after(text, braced));
	const unsigned long code = strtoul(digits, NULL, letter == 'x' ? 16 : 8);

	return is_among(letter, "efrnac") || (is_among(letter, "x0o") && code < ' ' && code != '\t');
}

/* In a negated class, as in [^\r\n], a control is what is not wanted. */
static bool names_control(struct cursor source)
{
	bool negated = false;

	while (source.left > 0) {
		const uint8_t c = cursor_take(&source, 1).at[0];

		negated = c == '[' ? byte_at(source, 0) == '^' : negated && c != ']';
		if (!negated && (c == '\\' ? is_control_escape(source) : c < ' ' && c != '\t'))
			return true;
		cursor_take(&source, c == '\\');
	}
	return false;
}

static struct pattern *compile(struct cursor source, uint32_t extra, char *error, size_t size)
{
	const uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | extra;
	struct pattern *const pattern = calloc(1, sizeof *pattern);
	PCRE2_SIZE offset = 0;
	int code = 0;

	print_text(error, size, "out of memory");
	if (!pattern)
		return NULL;
	pattern->code = pcre2_compile(source.at, source.left, options, &code, &offset, NULL);
	pattern->match = pattern->code ? pcre2_match_data_create_from_pattern(pattern->code, NULL) : NULL;
	if (pattern->match) {
		/* Without the compiler, matching is only slower. */
		size_t size_compiled = 0;

		pattern->jit = pcre2_jit_compile(pattern->code, PCRE2_JIT_COMPLETE) == 0 &&
		               pcre2_pattern_info(pattern->code, PCRE2_INFO_JITSIZE, &size_compiled) == 0 &&
		               size_compiled > 0;
		pattern->names_control = names_control(source);
		if (!(extra & PCRE2_CASELESS))
			find_word(pattern, source);
		return pattern;
	}
	if (!pattern->code && pcre2_get_error_message(code, pattern->error, sizeof pattern->error) > 0)
		print_text(error, size, "%s at character %zu", pattern->error, (size_t)offset + 1);
	pattern_free(pattern);
	return NULL;
}

struct pattern *pattern_compile(struct cursor source, bool caseless, char *error, size_t size)
{
	return compile(source, caseless ? PCRE2_CASELESS : 0, error, size);
}

struct pattern *pattern_compile_lines(struct cursor source, char *error, size_t size)
{
	return compile(source, PCRE2_MULTILINE, error, size);
}

void pattern_free(struct pattern *pattern)
{
	if (!pattern)
		return;
	pcre2_match_data_free(pattern->match);
	pcre2_match_context_free(pattern->replacing);
	pcre2_code_free(pattern->code);
	buffer_free(&pattern->subject);
	free(pattern);
}

/* A pattern is written for what the user sees, so strays are resolved first. That also makes the text valid. */
static struct cursor as_shown(struct pattern *pattern, const struct scanner *scanner, struct cursor text)
{
	if (scanner->ascii(text.at, text.left) == text.left)
		return text;
	pattern->subject.length = 0;
	utf8_add_shown(&pattern->subject, text);
	return buffer_cursor(&pattern->subject);
}

static int conclude(struct pattern *pattern, int result)
{
	if (pattern->subject.failed)
		result = PCRE2_ERROR_NOMEMORY;
	if (result >= 0 || result == PCRE2_ERROR_NOMATCH)
		return result > 0;
	if (pcre2_get_error_message(result, pattern->error, sizeof pattern->error) < 0)
		pattern->error[0] = '\0';
	return -1;
}

bool pattern_names_control(const struct pattern *pattern)
{
	return pattern->names_control;
}

int pattern_match_from(struct pattern *pattern, struct cursor text, size_t offset)
{
	int result = (pattern->jit ? pcre2_jit_match : pcre2_match)(pattern->code, text.at, text.left, offset,
	                                                            PCRE2_NO_UTF_CHECK, pattern->match, NULL);

	if (result == PCRE2_ERROR_JIT_STACKLIMIT)
		result = pcre2_match(pattern->code, text.at, text.left, offset, PCRE2_NO_JIT, pattern->match, NULL);
	pattern->matched = text;
	return conclude(pattern, result);
}

int pattern_match(struct pattern *pattern, const struct scanner *scanner, struct cursor text)
{
	return pattern_match_from(pattern, as_shown(pattern, scanner, text), 0);
}

int pattern_match_next(struct pattern *pattern)
{
	const PCRE2_SIZE *const ends = pcre2_get_ovector_pointer(pattern->match);
	struct cursor rest = cursor_after(pattern->matched, ends[1]);

	if (rest.left == 0)
		return 0;
	if (ends[1] <= ends[0])
		utf8_take(&rest);
	return pattern_match_from(pattern, pattern->matched, pattern->matched.left - rest.left);
}

struct cursor pattern_word(const struct pattern *pattern)
{
	return (struct cursor){pattern->word, pattern->word_size};
}

static int note_span(pcre2_substitute_callout_block *block, void *spans)
{
	const struct replaced_span span = {block->ovector[0], block->ovector[1], block->output_offsets[0],
	                                   block->output_offsets[1]};

	buffer_add(spans, &span, sizeof span);
	return 0;
}

int pattern_replace(struct pattern *pattern, const struct scanner *scanner, struct cursor text,
                    struct cursor replacement, struct buffer *to, struct buffer *spans)
{
	const struct cursor subject = as_shown(pattern, scanner, text);
	uint32_t options =
	        PCRE2_SUBSTITUTE_OVERFLOW_LENGTH | PCRE2_SUBSTITUTE_UNSET_EMPTY | PCRE2_SUBSTITUTE_GLOBAL;
	PCRE2_SIZE length = subject.left + 1;
	int result = PCRE2_ERROR_NOMEMORY;

	/* The subject is valid UTF-8, so only the replacement could need checking. */
	if (scanner->ascii(replacement.at, replacement.left) == replacement.left)
		options |= PCRE2_NO_UTF_CHECK;
	pattern->replacing = pattern->replacing ? pattern->replacing : pcre2_match_context_create(NULL);
	if (!pattern->replacing || pcre2_set_substitute_callout(pattern->replacing, note_span, spans) != 0)
		return conclude(pattern, result);
	/* A first try may find the buffer too small, and a second the compiled code's stack. */
	for (int try = 0; try < 3 && (result == PCRE2_ERROR_NOMEMORY || result == PCRE2_ERROR_JIT_STACKLIMIT);
	     try++) {
		if (result == PCRE2_ERROR_JIT_STACKLIMIT)
			options |= PCRE2_NO_JIT;
		else if (length > 16 * (size_t)RECORD_LIMIT || !buffer_reserve(to, length))
			break;
		length = to->capacity - to->length;
		spans->length = 0;
		result = pcre2_substitute(pattern->code, subject.at, subject.left, 0, options, pattern->match,
		                          pattern->replacing, replacement.at, replacement.left,
		                          to->data + to->length, &length);
	}
	to->length += result >= 0 ? length : 0;
	return conclude(pattern, spans->failed ? PCRE2_ERROR_NOMEMORY : result);
}

const char *pattern_error(const struct pattern *pattern)
{
	return (const char *)pattern->error;
}

uint32_t pattern_groups(const struct pattern *pattern)
{
	return pcre2_get_ovector_count(pattern->match) - 1;
}

uint32_t pattern_group_named(const struct pattern *pattern, const char *name)
{
	const int number = pcre2_substring_number_from_name(pattern->code, (PCRE2_SPTR)name);

	return number > 0 ? (uint32_t)number : 0;
}

/* Each entry of PCRE2's table is a group's number in two bytes, and then its name. */
const char *pattern_group_name(const struct pattern *pattern, uint32_t group)
{
	PCRE2_SPTR entry = NULL;
	uint32_t count = 0;
	uint32_t size = 0;

	if (pcre2_pattern_info(pattern->code, PCRE2_INFO_NAMECOUNT, &count) != 0 ||
	    pcre2_pattern_info(pattern->code, PCRE2_INFO_NAMEENTRYSIZE, &size) != 0 ||
	    pcre2_pattern_info(pattern->code, PCRE2_INFO_NAMETABLE, (void *)&entry) != 0)
		return NULL;
	for (; count > 0; count--, entry += size)
		if (be16_at((struct cursor){entry, size}, 0) == group)
			return (const char *)entry + 2;
	return NULL;
}

uint32_t pattern_next_named(const struct pattern *pattern, uint32_t after)
{
	while (++after <= pattern_groups(pattern))
		if (pattern_group_name(pattern, after))
			return after;
	return 0;
}

struct cursor pattern_group(const struct pattern *pattern, uint32_t group)
{
	const PCRE2_SIZE *const ends = pcre2_get_ovector_pointer(pattern->match) + 2 * (size_t)group;

	if (group > pattern_groups(pattern) || ends[0] == PCRE2_UNSET || ends[1] < ends[0])
		return text_cursor("");
	return (struct cursor){pattern->matched.at + ends[0], ends[1] - ends[0]};
}

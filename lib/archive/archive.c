#include "archive/archive.h"

#include <stdlib.h>

#include "archive/tape_image.h"
#include "base/utf8.h"

const struct archive_format *archive_bid(struct source *source)
{
	static const struct archive_format *const formats[] = {&zip_archive, &backup_save_set, &vms_library,
	                                                       &tape_archive};
	struct cursor head = source_glance(source, 4);

	if (!starts_with(head, "PK") && unix_archive.bid(source))
		return &unix_archive;
	head = source_window(source);
	/* Every other but ZIP has a NUL here, or a tape's erase gap. So text spares a slow pipe the wait for more.
	 */
	if (!starts_with(head, "PK") && !starts_with_simh_gap(head) && !memchr(head.at, 0, min_size(head.left, 4)))
		return NULL;
	for (size_t i = 0; i < COUNT(formats); i++)
		if (formats[i]->bid(source))
			return formats[i];
	return NULL;
}

void *archive_open(const struct archive_format *format, struct source *source)
{
	void *const archive = calloc(1, format->size);

	if (!archive) {
		out_of_memory(source->context);
		return NULL;
	}
	if (psm_ok(format->open(archive, source)))
		return archive;
	format->close(archive);
	return NULL;
}

/* Not fnmatch(), because brackets are part of a VMS name. Only the latest star is gone back to. */
static bool glob_matches(const char *pattern, struct cursor name)
{
	const char *star = NULL;
	struct cursor resume = name;

	while (name.left > 0) {
		if (*pattern == '*') {
			star = ++pattern;
			resume = name;
		} else if (*pattern == '?') {
			pattern++;
			utf8_take(&name);
		} else if (*pattern && to_upper((uint8_t)*pattern) == to_upper(name.at[0])) {
			pattern++;
			cursor_take(&name, 1);
		} else if (star) {
			pattern = star;
			utf8_take(&resume);
			name = resume;
		} else {
			return false;
		}
	}
	return pattern[strspn(pattern, "*")] == '\0';
}

static bool matches_any_version(const char *pattern, const char *name)
{
	const char *const version = strrchr(name, ';');

	return glob_matches(pattern, text_cursor(name)) ||
	       (version && glob_matches(pattern, (struct cursor){(const uint8_t *)name, (size_t)(version - name)}));
}

bool member_matches(const char *pattern, const char *name)
{
	const char *const last = base_name(name);
	const char *const bracket = strrchr(last, ']');

	return matches_any_version(pattern, name) || matches_any_version(pattern, bracket ? bracket + 1 : last);
}

static bool take_hexadecimal(struct cursor *text, size_t skip, size_t digits, uint32_t *value)
{
	uint32_t sum = 0;

	for (size_t i = skip; i < skip + digits; i++) {
		const uint32_t c = to_upper(byte_at(*text, i));

		if (!is_digit(c) && (c < 'A' || c > 'F'))
			return false;
		sum = sum * 16 + (is_digit(c) ? c - '0' : c - 'A' + 10);
	}
	cursor_take(text, skip + digits);
	*value = sum;
	return true;
}

/* After its circumflex. */
static uint32_t take_escaped(struct cursor *text)
{
	uint32_t c = 0;

	if ((text->at[0] == 'U' && take_hexadecimal(text, 1, 4, &c)) || take_hexadecimal(text, 0, 2, &c))
		return c == 0 || c == '/' || (c >= 0xD800 && c < 0xE000) ? '_' : c;
	c = cursor_take(text, 1).at[0];
	return c == '_' ? ' ' : c;
}

/* Where a directory has a dot in it, or anything a bracket, brackets could not be read back. Slashes stand in. */
void name_from_vms(struct cursor name, char *to, size_t size)
{
	struct buffer forms[2] = {0};
	bool in_directory = false;
	bool slashes = false;

	while (name.left > 0) {
		const uint8_t byte = cursor_take(&name, 1).at[0];
		const bool escaped = byte == '^' && name.left > 0;
		const uint32_t c = escaped ? take_escaped(&name) : byte;
		const bool delimits = c == '[' || c == ']' || (c == '.' && in_directory);

		slashes |= escaped && delimits;
		in_directory = !escaped && delimits ? c != ']' : in_directory;
		utf8_add(&forms[0], c);
		if (escaped || c != '[')
			utf8_add(&forms[1], !escaped && delimits ? '/' : c);
	}
	copy_text(to, size, forms[slashes].failed ? text_cursor("") : buffer_cursor(&forms[slashes]));
	buffer_free(&forms[0]);
	buffer_free(&forms[1]);
}

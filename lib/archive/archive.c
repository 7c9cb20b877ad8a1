#include "archive/archive.h"

#include "base/utf8.h"

const struct archive_format *archive_bid(struct cursor head)
{
	static const struct archive_format *const formats[] = {&zip_archive, &backup_save_set};

	for (size_t i = 0; i < COUNT(formats); i++)
		if (formats[i]->bid(head))
			return formats[i];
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

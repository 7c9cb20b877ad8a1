/* Perl-compatible patterns, matched against UTF-8 text. */
#ifndef CHARSET_PATTERN_H
#define CHARSET_PATTERN_H

#include "base/scan.h"
#include "base/utf8.h"

struct pattern;

/* Returns NULL, having written why. */
struct pattern *pattern_compile(struct cursor source, bool caseless, char *error, size_t size);
/* The same, for a text of several lines, at each of which ^ and $ match. */
struct pattern *pattern_compile_lines(struct cursor source, char *error, size_t size);
void pattern_free(struct pattern *pattern);

/* Whether it is written with a control character other than tab, as \e, \f or \x08 are. */
bool pattern_names_control(const struct pattern *pattern);

/* 1 for a match, 0 for none, and -1 if matching has failed. */
int pattern_match(struct pattern *pattern, const struct scanner *scanner, struct cursor text);

/* The same, for a match that starts at this offset or later. The text must be valid UTF-8. */
int pattern_match_from(struct pattern *pattern, struct cursor text, size_t offset);

/* The same, for the match after the one that has just been found. */
int pattern_match_next(struct pattern *pattern);

/* Plain text that every match has in it. It is empty if none is known. */
struct cursor pattern_word(const struct pattern *pattern);

/* The offsets of a match in the text, as that is shown, and of its replacement in the result. */
struct replaced_span {
	size_t start, end, new_start, new_end;
};

/* Adds the text with each match replaced, fills spans, and returns as pattern_match() does. $1 is a group. */
int pattern_replace(struct pattern *pattern, const struct scanner *scanner, struct cursor text,
                    struct cursor replacement, struct buffer *to, struct buffer *spans);

/* Why matching has failed. */
const char *pattern_error(const struct pattern *pattern);

uint32_t pattern_groups(const struct pattern *pattern);

/* 0 if it has none of that name. */
uint32_t pattern_group_named(const struct pattern *pattern, const char *name);

/* The first group after that one that has a name, or 0. */
uint32_t pattern_next_named(const struct pattern *pattern, uint32_t after);

/* NULL if the group has none. */
const char *pattern_group_name(const struct pattern *pattern, uint32_t group);

/* A group of the latest match, in the text that was matched; empty if it is not set. */
struct cursor pattern_group(const struct pattern *pattern, uint32_t group);

#endif

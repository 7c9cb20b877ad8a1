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

/* A quick look, which most lines that do not match fail. */
bool pattern_may_match(const struct pattern *pattern, const struct scanner *scanner, struct cursor text);

/* 1 for a match, 0 for none, and -1 if matching has failed. */
int pattern_match(struct pattern *pattern, const struct scanner *scanner, struct cursor text);

/* Adds the text with each match replaced, and returns as pattern_match() does. $1 in the replacement is a group. */
int pattern_replace(struct pattern *pattern, const struct scanner *scanner, struct cursor text,
                    struct cursor replacement, struct buffer *to);

/* Why matching has failed. */
const char *pattern_error(const struct pattern *pattern);

uint32_t pattern_groups(const struct pattern *pattern);

/* 0 if it has none of that name. */
uint32_t pattern_group_named(const struct pattern *pattern, const char *name);

/* A group of the latest match, in the text that was matched; empty if it is not set. */
struct cursor pattern_group(const struct pattern *pattern, uint32_t group);

#endif

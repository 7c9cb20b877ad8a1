/* Laying out the lines of a page of our own, so that they fit the form. Lines end in CR LF. */
#ifndef FORMAT_SHEET_H
#define FORMAT_SHEET_H

#include "charset/unicode.h"

struct sheet {
	struct buffer *text;
	struct unicode *unicode;
	size_t width;
	size_t lines; /* so far */
	size_t room;  /* lines past this many are counted and left out */
};

/* Consumes as much of a text as fits in so many columns, at least one character, and sets the columns that it
 * takes. */
struct cursor take_columns(struct unicode *unicode, struct cursor *text, size_t *columns);

/* Blank lines, until there are so many lines. */
void sheet_skip_to(struct sheet *sheet, size_t lines);

/* Text of any length and origin, broken at blanks, and centred or else indented. */
void sheet_paragraph(struct sheet *sheet, const char *text, bool centred);

/* Centred block letters, as large as fit, in at most so many rows; with no rows, ordinary ones. */
void sheet_banner(struct sheet *sheet, const char *text, size_t rows);

/* A line of one character, with a word in its middle. */
void sheet_bar(struct sheet *sheet, uint8_t character, const char *word);

/* Two lines that number the columns. */
void sheet_ruler(struct sheet *sheet);

#endif

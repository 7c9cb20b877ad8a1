/* The block letters of flag and trailer pages. */
#ifndef FORMAT_LETTERS_H
#define FORMAT_LETTERS_H

#include "base/buffer.h"

enum { LETTER_WIDTH = 5, LETTER_HEIGHT = 7 };

/* The columns that count letters take, each dot being scale columns wide. */
size_t letters_width(size_t count, size_t scale);

/* Adds one of the LETTER_HEIGHT rows of ASCII text in block capitals, each drawn with itself. */
void letters_add_row(struct buffer *to, struct cursor text, size_t row, size_t scale);

#endif

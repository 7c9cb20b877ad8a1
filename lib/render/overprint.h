/* An overprinted line as text: merged, with backspaces, or with a terminal's bold and underline. */
#ifndef RENDER_OVERPRINT_H
#define RENDER_OVERPRINT_H

#include "printer/line.h"

void overprint_add_line(struct buffer *to, const struct line *line, enum overprint mode);

/* Adds text without the C1 controls, which could drive a terminal. */
void overprint_add_safely(struct buffer *to, const struct scanner *scanner, struct cursor text);

#endif

/* Flag, burst and trailer pages, and the pages that carry a message to the reader. Each ends in a form feed. */
#ifndef FORMAT_SEPARATION_H
#define FORMAT_SEPARATION_H

#include "charset/unicode.h"
#include "task/context.h"

/* Adds the page of a routine code. pages is the number that the file has printed, for a trailer. */
void separation_page(struct context *context, struct unicode *unicode, uint32_t code, uint32_t pages,
                     struct buffer *to);

#endif

/* The main format's escape sequences: passed on whole, or taken as requests for modules. */
#ifndef FORMAT_SEQUENCE_H
#define FORMAT_SEQUENCE_H

#include "format/pieces.h"

void sequence_include_modules(struct formatter *formatter, struct cursor names);
void sequence_put(struct formatter *formatter, struct cursor *text);
void sequence_begin(struct formatter *formatter);
void sequence_end(struct formatter *formatter);

#endif

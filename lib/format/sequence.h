/* The main format's escape sequences: passed on whole, or taken as requests for modules. */
#ifndef FORMAT_SEQUENCE_H
#define FORMAT_SEQUENCE_H

#include "format/formatter.h"

void sequence_include_modules(struct formatter *formatter, struct cursor names);
/*
 * Consumes what belongs to a sequence at the front of the text. If a control string turns out to have no end, what
 * it has taken in is moved to *swallowed, to be printed next.
 */
void sequence_put(struct formatter *formatter, struct cursor *text, struct buffer *swallowed);
/* Sends the start of a device control string that is held, since the device is wanted to have all so far. */
void sequence_flush(struct formatter *formatter);
/* At the end of what an input routine gives. */
void sequence_end(struct formatter *formatter, struct buffer *swallowed);

#endif

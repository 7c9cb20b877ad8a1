/* Gathers a formatted stream into whole lines, as a printer would put them on paper. */
#ifndef PRINTER_PRINTER_H
#define PRINTER_PRINTER_H

#include "printer/line.h"

/* A line that has ended. It is text, with any tabs in it, unless something in it is struck over or has a style. */
struct printed_line {
	struct cursor text;
	const struct line *line; /* or NULL */
	bool continues;          /* this is only the front of a very long line of text */
};

/* All zeros but for the first five. */
struct printer {
	struct line line;
	psm_status (*put_line)(void *self, const struct printed_line *printed);
	psm_status (*eject)(void *self);
	void *self;
	bool styles; /* honour SGR bold and underline */

	struct buffer text; /* of a line that has needed no cells yet */
	bool struck;        /* the line is in cells */
	bool touched;       /* something, even a CR, has been sent to it */
	bool returned;
	bool spilled; /* its front has gone out already */
	uint32_t escape;
	struct buffer sequence;
	uint8_t style;
	uint8_t cut[UTF8_MAX]; /* the start of a character that the last piece has cut */
	size_t cut_length;
};

psm_status printer_put(struct printer *printer, struct cursor text);

/* Ends the line, if anything has been sent to it, and forgets any style. */
psm_status printer_end(struct printer *printer);
void printer_close(struct printer *printer);

#endif

/* The one model of a printer: text, controls and sequences in, and the lines that they leave on paper out. */
#ifndef PRINTER_PRINTER_H
#define PRINTER_PRINTER_H

#include "printer/line.h"
#include "task/record.h"

/* A line that has ended. It is text, with any tabs in it, unless something in it is struck over or has a style. */
struct printed_line {
	struct cursor text;
	const struct line *line; /* or NULL */
	bool continues;          /* this is only the front of a line of text */
};

/* What a renderer gives the printer to print on. */
struct paper_kind {
	psm_status (*put_line)(void *self, const struct printed_line *printed);
	/* The fast path, for whole lines of plain text. After each come the line feeds that lead the next record.
	 */
	psm_status (*put_lines)(void *self, const struct record *lines, size_t count);
	psm_status (*eject)(void *self);
};

/* All zeros but for the context of the line, and the four after it. */
struct printer {
	struct line line;
	const struct paper_kind *paper;
	void *self;
	bool styles;       /* honour SGR bold and underline */
	bool keeps_passes; /* overprint stays as CR and BS in the text, and a line with no line feed before it is a
	                      pass */

	struct buffer text; /* of a line that has needed no cells yet */
	bool struck;        /* the line is in cells */
	bool touched;       /* something, even a CR, has been sent to it */
	bool returned;
	bool spilled;     /* its front has gone out already */
	bool shown;       /* it has gone out as it stands, but for its end, since the input has paused */
	bool ended_early; /* the line before has gone out whole, for that reason or at the end of a task, ahead of
	                     its line feed */
	uint32_t escape;
	struct buffer sequence;
	uint8_t style;
	uint8_t cut[UTF8_MAX]; /* the start of a character that the last piece has cut */
	size_t cut_length;
	size_t last_run; /* bytes, for scan_stride() */
};

/* Takes the pieces of a formatted stream, and passes over those that leave no mark. */
psm_status printer_put(struct printer *printer, const struct record *pieces, size_t count);
/* Gives up what it can of the line in hand: all of it if the input is line-buffered. */
psm_status printer_flush(struct printer *printer);
/* Ends the line, if anything has been sent to it, and forgets any style. */
psm_status printer_end(struct printer *printer);
void printer_close(struct printer *printer);

#endif

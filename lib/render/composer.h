/* Gathers a formatted stream into whole lines, as a printer would put them on paper. */
#ifndef RENDER_COMPOSER_H
#define RENDER_COMPOSER_H

#include "render/line.h"

/* A line that has ended. It is text, with any tabs in it, unless something in it is struck over or has a style. */
struct composed {
	struct cursor text;
	const struct line *line; /* or NULL */
	bool continues;          /* this is only the front of a very long line of text */
};

/* All zeros but for the first five. */
struct composer {
	struct line line;
	psm_status (*put_line)(void *self, const struct composed *composed);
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

psm_status composer_put(struct composer *composer, struct cursor text);

/* Ends the line, if anything has been sent to it, and forgets any style. */
psm_status composer_end(struct composer *composer);
void composer_close(struct composer *composer);

#endif

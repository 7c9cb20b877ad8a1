/* The filters at one point of the execution stream, each giving its output to the next. */
#ifndef SYMBIONT_CHAIN_H
#define SYMBIONT_CHAIN_H

#include "filter/lines.h"
#include "symbiont/symbiont.h"

struct stream;

/* One filter of one stream. */
struct link {
	struct stream *stream;
	const struct replacement *routine;
	struct filter *built_in;
	struct buffer storage;
	struct lines lines;
	bool by_lines; /* it is a filter of records on a formatted stream */
	bool ended;    /* it wants no more of this task */
	bool fed;      /* since it was last drained */
	uint64_t records;
	struct sink output;
	struct link *next;
};

struct chain {
	struct link *first;
	struct sink head;
};

psm_status links_open(struct stream *stream);
void links_close(struct stream *stream);

/* Links the filters of a code in front of a sink. The built-in ones are output filters where the input is
 * formatted. */
psm_status chain_begin(struct chain *chain, struct stream *stream, uint32_t code, struct sink sink);

/* With drains, each filter first gives up what it has held back. */
psm_status chain_end(struct chain *chain, bool drains);

#endif

/* --search: a stage that looks for a text in formatted pages, whatever its case and its runs of blanks. */
#ifndef RESTART_SEARCH_H
#define RESTART_SEARCH_H

#include "charset/unicode.h"
#include "task/context.h"
#include "task/stage.h"

struct search {
	struct stage stage;
	struct context *context;
	struct unicode unicode;
	struct buffer wanted, seen;
	uint32_t escape;
	uint32_t page;
	uint32_t found; /* the page, or 0 */
};

void search_begin(struct search *search, struct context *context, const char *text);

#endif

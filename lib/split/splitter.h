/* The stage that makes several documents of one task: it holds each page until it knows whose that is. */
#ifndef SPLIT_SPLITTER_H
#define SPLIT_SPLITTER_H

#include "split/boundary.h"
#include "task/held.h"

struct splitter {
	struct stage stage;
	struct context *context;
	struct boundaries boundaries;
	struct page_reader reader;
	struct held_records page;
	struct held_records setup; /* the modules that have come before the file's first page */
	char name[ITEM_LIMIT];     /* of the document in hand */
	uint32_t page_number;      /* 0 for a separation page */
	bool on_page, in_file, has_matched;
	bool judged;        /* the page in hand, so that the rest of it can pass */
	uint64_t documents; /* of this task */
	uint64_t number;    /* of this job */
};

void splitter_init(struct splitter *splitter, struct context *context, const struct split_settings *options);

#endif

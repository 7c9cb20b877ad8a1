/* --grep-page: a stage that holds each page until it has been read, and passes on those that match. */
#ifndef SPLIT_PAGE_SELECTOR_H
#define SPLIT_PAGE_SELECTOR_H

#include "printer/reading.h"
#include "task/held.h"

struct page_selector {
	struct stage stage;
	struct context *context;
	struct pattern *pattern;
	struct page_reader reader;
	struct held_records page;
	enum { PAGE_NONE, PAGE_HELD, PAGE_KEPT, PAGE_DROPPED } state;
	bool has_dropped; /* since the last page that was kept */
	bool is_open;     /* what has been passed on ends on a page that is not ejected */
};

void page_selector_init(struct page_selector *selector, struct context *context);

/* source may be NULL, where the stage is not used. */
psm_status page_selector_open(struct page_selector *selector, const char *source);

#endif

/*
 * The content of a page. It is measured in columns and lines, so the size of type need only be known once the page
 * is whole. The text has each column's main character and so can be searched; whatever is struck over it is drawn
 * apart.
 */
#ifndef RENDER_PDF_PAGE_H
#define RENDER_PDF_PAGE_H

#include "printer/line.h"
#include "render/pdf/stationery.h"
#include "render/pdf/typeface.h"

/* Text operators, and the state that they have left. */
struct pen {
	struct buffer operators;
	uint32_t row; /* from 1 */
	size_t column;
	uint8_t font;
	bool outlined;
	char closer; /* of the string that is open, or 0 */
};

/* All zeros is an empty one. */
struct page {
	struct pen text, over;
	struct buffer rules;
	uint32_t rows;
	size_t columns;
	uint32_t length; /* of its form */
	bool separation;
};

/* Each adds a row. */
void page_add_plain(struct page *page, struct cursor text);
void page_add_cells(struct page *page, struct typeface *typeface, const struct line *line, size_t first,
                    size_t end);

static inline bool page_is_blank(const struct page *page)
{
	return page->columns == 0;
}

/* Adds the content stream. */
void page_draw(const struct page *page, const struct stationery *stationery, struct buffer *to);

void page_clear(struct page *page);
void page_close(struct page *page);

#endif

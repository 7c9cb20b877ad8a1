/* The main format's movement down the paper: lines, pages, and what a page gets as it opens. */
#ifndef FORMAT_PAPER_H
#define FORMAT_PAPER_H

#include "format/emit.h"

void paper_set_section(struct formatter *formatter, enum section section);
void paper_hold_outside_range(struct formatter *formatter, uint32_t page);
void paper_eject(struct formatter *formatter);
void paper_advance(struct formatter *formatter);
void paper_need_page(struct formatter *formatter);
void paper_line_feed(struct formatter *formatter);
void paper_form_feed(struct formatter *formatter);
void paper_carriage_return(struct formatter *formatter);
void paper_vertical_tab(struct formatter *formatter);

#endif

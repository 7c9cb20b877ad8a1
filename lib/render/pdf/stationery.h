/* The sheet: its size, where the lines go on it, and what is printed on it beforehand. Lengths are in points. */
#ifndef RENDER_PDF_STATIONERY_H
#define RENDER_PDF_STATIONERY_H

#include "task/settings.h"

/* Courier's characters are this wide at a size of 1. */
#define CELL_WIDTH 0.6

struct stationery {
	double width, height;
	double side; /* the margin at the left and at the right */
	double top;  /* the upper edge of the first line */
	double pitch;
	uint32_t lines;   /* on a sheet */
	uint32_t columns; /* that a line can have at the smallest readable size */
	bool perforated;
};

/* A4, unless the locale is that of a country that uses letter. */
enum paper usual_paper(void);

struct stationery stationery_for(enum paper paper, bool landscape, uint32_t length);

/* The size of type at which a line of so many columns fits. */
double stationery_type_size(const struct stationery *stationery, size_t columns);

/* Adds the operators that draw the bars and the tractor holes; none for plain paper. */
void stationery_draw(const struct stationery *stationery, enum bars bars, struct buffer *to);

#endif

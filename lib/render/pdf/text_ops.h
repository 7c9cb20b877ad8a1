/* Text operators in the making. They are measured in columns and lines, and get their size when they are drawn. */
#ifndef RENDER_PDF_TEXT_OPS_H
#define RENDER_PDF_TEXT_OPS_H

#include "render/pdf/geometry.h"
#include "render/pdf/typeface.h"

/* In lines, from a line's upper edge. */
#define BASELINE 0.76

/* Where text starts that is not simply on the next line. */
struct placing {
	double across, down; /* of its baseline, in columns and lines */
	double stretch;      /* of its columns */
	uint8_t style;
	double height; /* of its type, in columns; 0 to follow the stretch */
	size_t offset; /* in the operators; text_ops_place() sets it */
};

enum ink { INK_PLAIN, INK_BOLD, INK_NONE };

/* All zeros is an empty one. */
struct text_ops {
	struct buffer operators;
	struct buffer placings; /* of struct placing */
	uint32_t row;           /* from 1 */
	size_t column;
	uint8_t font;
	int16_t slack;
	uint8_t mode; /* PDF's text rendering mode */
	char closer;  /* of the string that is open, or 0 */
};

void text_ops_close_string(struct text_ops *ops);

/* For operators that have no placing yet. The glyphs of plain text are those of typeface_run_glyphs(). */
void text_ops_go_to_row(struct text_ops *ops, uint32_t row);
void text_ops_put_row(struct text_ops *ops, uint32_t row, struct cursor plain, const struct glyph *glyphs);

/* The column is the one that now stands there. */
void text_ops_place(struct text_ops *ops, struct placing placing, size_t column);
void text_ops_put_plain(struct text_ops *ops, struct cursor plain, const struct glyph *glyphs);
void text_ops_put_glyph(struct text_ops *ops, struct typeface *typeface, struct glyph glyph, size_t column,
                        enum ink ink);
/* More of the same, after a glyph of Courier. */
void text_ops_go_on(struct text_ops *ops, struct cursor plain);

/* Adds the operators of other, so many lines further down. */
void text_ops_append(struct text_ops *ops, const struct text_ops *other, double down);

void text_ops_draw(const struct text_ops *ops, const struct geometry *sheet, struct type_size size,
                   struct buffer *to);
void text_ops_clear(struct text_ops *ops);
void text_ops_close(struct text_ops *ops);

#endif

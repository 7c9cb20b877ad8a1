/* A subset of a font, compressed as a PDF holds it, and the glyphs that a document has taken from its fonts. */
#ifndef RENDER_PDF_EMBEDDED_FONT_H
#define RENDER_PDF_EMBEDDED_FONT_H

#include "plugin/fonts.h"
#include "render/pdf/file.h"

/* A column is CELL_UNITS thousandths of the size of type. */
enum { CELL_UNITS = 600, PLANE = 256, CHARACTERS = 0x110000 };

struct glyph {
	uint16_t id;
	uint8_t font;  /* 0 until it has been looked for */
	uint8_t cells; /* that it moves on by */
	int16_t slack; /* what that is more than its own width, where PDF/A wants that stated */
};

/* A glyph for each character. All zeros is an empty one. */
struct glyph_table {
	struct glyph **planes; /* of PLANE glyphs each, or NULL */
};

/* NULL if there is no memory. */
struct glyph *glyph_table_place(struct glyph_table *table, uint32_t c);
void glyph_table_free(struct glyph_table *table);

struct embedded_font {
	struct buffer program, map; /* both compressed */
	struct buffer widths;
	size_t program_length;
	uint32_t kind; /* of its program */
	char name[sizeof(struct font_subset){0}.name + 8];
};

/* Takes those glyphs of the table that have this font's number. False if there is no memory; free it all the same.
 */
bool embedded_font_make(struct embedded_font *font, const struct font_subset *subset,
                        const struct glyph_table *glyphs, uint32_t number, struct pdf_file *file);
/* Returns the number of the font's object. */
uint32_t embedded_font_write(const struct embedded_font *font, struct pdf_file *file);
void embedded_font_free(struct embedded_font *font);

#endif

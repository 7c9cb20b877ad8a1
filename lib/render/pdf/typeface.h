/*
 * Which font draws each character: Courier where it can, and else one of the machine's, embedded as a subset.
 *
 * Where an embedded font draws everything, the characters of Windows-1252 come from two subsets that are the same
 * in every document: one for ASCII and one for the rest. Each is made once for the process, since finding and
 * subsetting a font takes far longer than a short document does.
 */
#ifndef RENDER_PDF_TYPEFACE_H
#define RENDER_PDF_TYPEFACE_H

#include "render/pdf/embedded_font.h"

/* The fonts are /F1 and so on. */
enum { FONT_COURIER = 1, FONT_COURIER_BOLD, FONT_ASCII, FONT_LATIN, FONT_EMBEDDED, FONT_NONE = UINT8_MAX };

/* It never changes once it has been made. */
struct shared_font {
	struct glyph glyphs[256]; /* by their bytes in Windows-1252; the font is 0 for one that it lacks */
	bool is_uniform;          /* it has all its characters, and they have one width */
	struct embedded_font embedded;
	uint64_t key;
	struct shared_font *next;
};

/* All zeros but for the first three, which pdf_writer_begin() sets. */
struct typeface {
	struct context *context;
	const struct output_settings *options;
	struct pdf_file *file;
	const struct fonts_plugin *plugin;
	void *fonts;
	bool sought;
	bool forbidden;    /* --font may not be embedded */
	bool courier_used; /* for a character that no embedded font has */
	bool bold_used;
	const struct shared_font *ascii; /* NULL unless an embedded font draws everything */
	const struct shared_font *latin; /* NULL until it is needed */
	uint32_t embedded;               /* how many other fonts it has */
	struct glyph_table glyphs;       /* of those */
	uint64_t lacking;
	uint32_t first_lacking;
	bool failed; /* for want of memory */
};

psm_status typeface_open(struct typeface *typeface);

/* For a character of so many columns. The font is FONT_NONE, and the character counted, if no font has it. */
struct glyph typeface_glyph(struct typeface *typeface, uint32_t c, uint32_t width);

/* Whether plain text can be drawn a run at a time. The glyphs for that are NULL where Courier draws it. */
static inline bool typeface_draws_runs(const struct typeface *typeface)
{
	return !typeface->ascii || typeface->ascii->is_uniform;
}

static inline const struct glyph *typeface_run_glyphs(const struct typeface *typeface)
{
	return typeface->ascii ? typeface->ascii->glyphs : NULL;
}

/* Warns of the characters that no font has had since the last call. */
void typeface_warn(struct typeface *typeface);

/* Writes the fonts, and their dictionary as the object of that number. */
psm_status typeface_write(struct typeface *typeface, uint32_t dictionary);
void typeface_close(struct typeface *typeface);

#endif

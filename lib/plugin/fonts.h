/* What the plugin that holds fontconfig and HarfBuzz offers. */
#ifndef PLUGIN_FONTS_H
#define PLUGIN_FONTS_H

#include "base/cursor.h"

enum { FONT_LIMIT = 32 };

struct found_glyph {
	uint32_t font;   /* from 0, in the order in which they were first needed */
	uint32_t id;     /* its CID in a font that has those, else its number */
	int32_t advance; /* in thousandths of the size */
};

struct font_subset {
	char name[64];
	enum { PROGRAM_TRUETYPE, PROGRAM_OPENTYPE, PROGRAM_CID_CFF } program;
	struct cursor bytes;
};

struct fonts_plugin {
	/* Monospace fonts, after the one of that name or file unless it is NULL. NULL if that cannot be used. */
	void *(*open)(const char *name, bool *forbidden);
	bool (*find)(void *fonts, uint32_t c, struct found_glyph *glyph);
	/* The glyphs that have been found in a font, under their own numbers. The bytes last until the next call.
	 */
	bool (*subset)(void *fonts, uint32_t font, struct font_subset *subset);
	void (*close)(void *fonts);
};

#endif

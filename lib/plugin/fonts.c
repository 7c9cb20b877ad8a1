#include "plugin/fonts.h"

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include FT_CID_H
#include FT_FREETYPE_H
#include <hb-subset.h>
#include <hb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "psm.h"

struct face {
	const FcPattern *pattern;
	hb_font_t *font;
	hb_subset_input_t *wanted;
	FT_Face keyed; /* if its glyphs go by CID */
};

struct fonts {
	FcConfig *config;
	FT_Library freetype;
	FcPattern *chosen;
	FcFontSet *others; /* sorted on first need */
	struct face faces[FONT_LIMIT];
	uint32_t count;
	hb_blob_t *subset;
};

static const char *text_of(const FcPattern *pattern, const char *property, int which)
{
	FcChar8 *text = NULL;

	return FcPatternGetString(pattern, property, which, &text) == FcResultMatch ? (const char *)text : "";
}

static FcFontSet *sort_fonts(FcConfig *config, FcPattern *wanted)
{
	FcResult result = FcResultMatch;
	FcFontSet *sorted = NULL;

	if (wanted && FcConfigSubstitute(config, wanted, FcMatchPattern)) {
		FcDefaultSubstitute(wanted);
		sorted = FcFontSort(config, wanted, FcFalse, NULL, &result);
	}
	if (wanted)
		FcPatternDestroy(wanted);
	return sorted;
}

static bool can_embed(const FcPattern *pattern)
{
	const char *const format = text_of(pattern, FC_FONTFORMAT, 0);
	FcBool colour = FcFalse;

	return (strcmp(format, "TrueType") == 0 || strcmp(format, "CFF") == 0) &&
	       (FcPatternGetBool(pattern, FC_COLOR, 0, &colour) != FcResultMatch || !colour);
}

static bool is_called(const FcPattern *pattern, const char *name)
{
	static const char *const properties[] = {FC_FAMILY, FC_FULLNAME, FC_POSTSCRIPT_NAME};

	for (size_t i = 0; i < COUNT(properties); i++)
		for (int which = 0; *text_of(pattern, properties[i], which); which++)
			if (FcStrCmpIgnoreCase((const FcChar8 *)text_of(pattern, properties[i], which),
			                       (const FcChar8 *)name) == 0)
				return true;
	return FcStrCmpIgnoreCase((const FcChar8 *)name, (const FcChar8 *)"monospace") == 0;
}

/* fontconfig offers some font for any name, so the name is checked. */
static FcPattern *choose(FcConfig *config, const char *name)
{
	int faces = 0;

	if (access(name, R_OK) == 0)
		return FcFreeTypeQuery((const FcChar8 *)name, 0, NULL, &faces);
	FcFontSet *const sorted =
	        sort_fonts(config, FcPatternBuild(NULL, FC_FAMILY, FcTypeString, name, (char *)NULL));
	FcPattern *chosen = NULL;

	for (int i = 0; sorted && i < sorted->nfont && !chosen; i++)
		if (can_embed(sorted->fonts[i]) && is_called(sorted->fonts[i], name))
			chosen = FcPatternDuplicate(sorted->fonts[i]);
	if (sorted)
		FcFontSetDestroy(sorted);
	return chosen;
}

static void close_fonts(void *self)
{
	struct fonts *const fonts = self;

	for (uint32_t i = 0; i < fonts->count; i++) {
		hb_font_destroy(fonts->faces[i].font);
		hb_subset_input_destroy(fonts->faces[i].wanted);
	}
	hb_blob_destroy(fonts->subset);
	if (fonts->freetype)
		FT_Done_FreeType(fonts->freetype);
	if (fonts->others)
		FcFontSetDestroy(fonts->others);
	if (fonts->chosen)
		FcPatternDestroy(fonts->chosen);
	if (fonts->config)
		FcConfigDestroy(fonts->config);
	free(fonts);
}

/* NULL if it cannot be opened, or if its fsType forbids embedding a subset of its outlines. */
static FT_Face open_licensed(const struct fonts *fonts, const FcPattern *pattern)
{
	enum { LICENCE = 0xE };
	FT_Face face = NULL;
	int index = 0;

	if (FcPatternGetInteger(pattern, FC_INDEX, 0, &index) != FcResultMatch ||
	    FT_New_Face(fonts->freetype, text_of(pattern, FC_FILE, 0), index & 0xFFFF, &face) != 0)
		return NULL;
	const FT_UShort flags = FT_Get_FSType_Flags(face);

	if ((flags & LICENCE) != FT_FSTYPE_RESTRICTED_LICENSE_EMBEDDING &&
	    !(flags & (FT_FSTYPE_NO_SUBSETTING | FT_FSTYPE_BITMAP_EMBEDDING_ONLY)))
		return face;
	FT_Done_Face(face);
	return NULL;
}

static void *open_fonts(const char *name, bool *forbidden)
{
	struct fonts *const fonts = calloc(1, sizeof *fonts);

	if (!fonts)
		return NULL;
	fonts->config = FT_Init_FreeType(&fonts->freetype) == 0 ? FcConfigReference(NULL) : NULL;
	fonts->chosen = fonts->config && name ? choose(fonts->config, name) : NULL;
	const bool found = fonts->chosen && can_embed(fonts->chosen);

	*forbidden = found && !open_licensed(fonts, fonts->chosen);
	if (fonts->config && (!name || (found && !*forbidden)))
		return fonts;
	close_fonts(fonts);
	return NULL;
}

static bool has_table(hb_face_t *face, hb_tag_t tag)
{
	hb_blob_t *const table = hb_face_reference_table(face, tag);
	const bool has = hb_blob_get_length(table) > 0;

	hb_blob_destroy(table);
	return has;
}

static bool is_cff(hb_face_t *face)
{
	return has_table(face, HB_TAG('C', 'F', 'F', ' '));
}

/* The face of a pattern, which is opened if this is its first use. NULL if it cannot be. */
static struct face *use_face(struct fonts *fonts, const FcPattern *pattern)
{
	FT_Bool by_cid = 0;

	for (uint32_t i = 0; i < fonts->count; i++)
		if (fonts->faces[i].pattern == pattern)
			return &fonts->faces[i];
	FT_Face opened = fonts->count < FONT_LIMIT ? open_licensed(fonts, pattern) : NULL;

	if (!opened)
		return NULL;
	hb_blob_t *const blob = hb_blob_create_from_file(text_of(pattern, FC_FILE, 0));
	hb_face_t *const face = hb_face_create(blob, (unsigned)opened->face_index);
	hb_subset_input_t *const wanted = is_cff(face) || has_table(face, HB_TAG('g', 'l', 'y', 'f'))
	                                          ? hb_subset_input_create_or_fail()
	                                          : NULL;

	if (!wanted || FT_Get_CID_Is_Internally_CID_Keyed(opened, &by_cid) != 0 || !by_cid)
		FT_Done_Face(opened);
	if (wanted)
		fonts->faces[fonts->count++] =
		        (struct face){pattern, hb_font_create(face), wanted, by_cid ? opened : NULL};
	hb_face_destroy(face);
	hb_blob_destroy(blob);
	return wanted ? &fonts->faces[fonts->count - 1] : NULL;
}

static bool find_in(struct fonts *fonts, const FcPattern *pattern, uint32_t c, struct found_glyph *glyph)
{
	FcCharSet *characters = NULL;

	if (FcPatternGetCharSet(pattern, FC_CHARSET, 0, &characters) != FcResultMatch ||
	    !FcCharSetHasChar(characters, c) || !can_embed(pattern))
		return false;
	const struct face *const face = use_face(fonts, pattern);

	if (!face || !hb_font_get_nominal_glyph(face->font, c, &glyph->id))
		return false;
	hb_set_add(hb_subset_input_glyph_set(face->wanted), glyph->id);
	glyph->font = (uint32_t)(face - fonts->faces);
	const double em = hb_face_get_upem(hb_font_get_face(face->font));

	glyph->advance = (int32_t)(hb_font_get_glyph_h_advance(face->font, glyph->id) * 1000 / em + 0.5);
	return !face->keyed || FT_Get_CID_From_Glyph_Index(face->keyed, glyph->id, &glyph->id) == 0;
}

static bool find_glyph(void *self, uint32_t c, struct found_glyph *glyph)
{
	struct fonts *const fonts = self;

	if (fonts->chosen && find_in(fonts, fonts->chosen, c, glyph))
		return true;
	if (!fonts->others)
		fonts->others = sort_fonts(fonts->config, FcNameParse((const FcChar8 *)"monospace"));
	for (int i = 0; fonts->others && i < fonts->others->nfont; i++)
		if (find_in(fonts, fonts->others->fonts[i], c, glyph))
			return true;
	return false;
}

/* A PDF reader does no shaping, so the tables for it are left out. Readers agree on CIDs only in a bare CFF table.
 */
static bool subset_font(void *self, uint32_t font, struct font_subset *subset)
{
	static const hb_tag_t unused[] = {HB_TAG('G', 'S', 'U', 'B'), HB_TAG('G', 'P', 'O', 'S'),
	                                  HB_TAG('G', 'D', 'E', 'F'), HB_TAG('M', 'A', 'T', 'H')};
	struct fonts *const fonts = self;
	const struct face *const face = &fonts->faces[font];
	unsigned length = 0;

	hb_subset_input_set_flags(face->wanted, HB_SUBSET_FLAGS_RETAIN_GIDS | HB_SUBSET_FLAGS_NO_HINTING);
	for (size_t i = 0; i < COUNT(unused); i++)
		hb_set_add(hb_subset_input_set(face->wanted, HB_SUBSET_SETS_DROP_TABLE_TAG), unused[i]);
	hb_face_t *const smaller = hb_subset_or_fail(hb_font_get_face(face->font), face->wanted);

	if (!smaller)
		return false;
	hb_blob_destroy(fonts->subset);
	fonts->subset = face->keyed ? hb_face_reference_table(smaller, HB_TAG('C', 'F', 'F', ' '))
	                            : hb_face_reference_blob(smaller);
	hb_face_destroy(smaller);
	subset->bytes.at = (const uint8_t *)hb_blob_get_data(fonts->subset, &length);
	subset->bytes.left = length;
	subset->program = face->keyed                            ? PROGRAM_CID_CFF
	                  : is_cff(hb_font_get_face(face->font)) ? PROGRAM_OPENTYPE
	                                                         : PROGRAM_TRUETYPE;
	return snprintf(subset->name, sizeof subset->name, "%s", text_of(face->pattern, FC_POSTSCRIPT_NAME, 0)) >=
	               0 &&
	       length > 0;
}

extern PSM_PUBLIC const struct fonts_plugin psm_plugin;

const struct fonts_plugin psm_plugin = {
        .open = open_fonts,
        .find = find_glyph,
        .subset = subset_font,
        .close = close_fonts,
};

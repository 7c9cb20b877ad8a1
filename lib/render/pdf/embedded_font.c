#include "render/pdf/embedded_font.h"

#include <inttypes.h>
#include <stdlib.h>

#include "render/pdf/deflater.h"

enum { MAP_BLOCK = 100 };

struct glyph *glyph_table_place(struct glyph_table *table, uint32_t c)
{
	if (!table->planes)
		table->planes = calloc(CHARACTERS / PLANE, sizeof(struct glyph *));
	if (table->planes && !table->planes[c / PLANE])
		table->planes[c / PLANE] = calloc(PLANE, sizeof(struct glyph));
	return table->planes && table->planes[c / PLANE] ? &table->planes[c / PLANE][c % PLANE] : NULL;
}

void glyph_table_free(struct glyph_table *table)
{
	for (size_t plane = 0; table->planes && plane < CHARACTERS / PLANE; plane++)
		free(table->planes[plane]);
	free((void *)table->planes);
}

/* What an embedded font needs to say of its glyphs. */
struct usage {
	struct buffer widths, map, block;
	size_t in_block;
	uint64_t hash;
	uint8_t seen[(UINT16_MAX + 1) / 8];
};

static void end_block(struct usage *usage)
{
	if (usage->in_block > 0)
		buffer_printf(&usage->map, "%zu beginbfchar\n%sendbfchar\n", usage->in_block,
		              buffer_string(&usage->block));
	usage->map.failed |= usage->block.failed;
	usage->block.length = usage->in_block = 0;
}

/* Where characters share a glyph, as the two kinds of blank do, it stands for the first of them. */
static void note_glyph(struct usage *usage, uint32_t c, struct glyph glyph)
{
	if (usage->seen[glyph.id / 8] & 1U << glyph.id % 8)
		return;
	usage->seen[glyph.id / 8] |= (uint8_t)(1U << glyph.id % 8);
	usage->hash = hash_bytes(usage->hash, &glyph.id, sizeof glyph.id);
	if (glyph.cells != 1 || glyph.slack != 0)
		buffer_printf(&usage->widths, "%u[%d]", (unsigned)glyph.id, glyph.cells * CELL_UNITS - glyph.slack);
	buffer_printf(&usage->block, "<%04X><", (unsigned)glyph.id);
	pdf_add_utf16(&usage->block, c);
	buffer_text(&usage->block, ">\n");
	if (++usage->in_block == MAP_BLOCK)
		end_block(usage);
}

static void gather_usage(const struct glyph_table *glyphs, uint32_t font, struct usage *usage)
{
	buffer_text(&usage->map, "/CIDInit/ProcSet findresource begin 12 dict begin begincmap\n"
	                         "/CIDSystemInfo<</Registry(Adobe)/Ordering(UCS)/Supplement 0>>def\n"
	                         "/CMapName/Adobe-Identity-UCS def/CMapType 2 def\n"
	                         "1 begincodespacerange <0000><FFFF> endcodespacerange\n");
	for (uint32_t plane = 0; glyphs->planes && plane < CHARACTERS / PLANE; plane++)
		for (uint32_t i = 0; glyphs->planes[plane] && i < PLANE; i++)
			if (glyphs->planes[plane][i].font == font)
				note_glyph(usage, plane * PLANE + i, glyphs->planes[plane][i]);
	end_block(usage);
	buffer_text(&usage->map, "endcmap CMapName currentdict/CMap defineresource pop end end\n");
	usage->map.failed |= usage->widths.failed;
}

/* A subset's name starts with six capitals that tell it from other subsets of the font. */
static void name_subset(const char *font, uint64_t hash, char *name)
{
	for (int i = 0; i < 6; i++, hash /= 26)
		*name++ = (char)('A' + hash % 26);
	*name++ = '+';
	for (font = *font ? font : "Font"; *font; font++)
		if (is_letter((uint8_t)*font) || is_digit((uint8_t)*font) || *font == '-')
			*name++ = *font;
	*name = '\0';
}

bool embedded_font_make(struct embedded_font *font, const struct font_subset *subset,
                        const struct glyph_table *glyphs, uint32_t number, struct pdf_file *file)
{
	struct usage usage = {.hash = HASH_START};
	struct buffer program = {0};

	gather_usage(glyphs, number, &usage);
	*font = (struct embedded_font){
	        .widths = usage.widths, .program_length = subset->bytes.left, .kind = subset->program};
	name_subset(subset->name, usage.hash, font->name);
	buffer_add(&program, subset->bytes.at, subset->bytes.left);
	deflate_buffer(&file->compressor, &program, &font->program);
	deflate_buffer(&file->compressor, &usage.map, &font->map);
	buffer_free(&program);
	buffer_free(&usage.map);
	buffer_free(&usage.block);
	return !font->program.failed && !font->map.failed;
}

static uint32_t write_descriptor(const struct embedded_font *font, struct pdf_file *file)
{
	char length[32];

	print_text(length, sizeof length, "/Length1 %zu", font->program_length);
	const uint32_t program = pdf_packed_stream(file,
	                                           font->kind == PROGRAM_TRUETYPE  ? length
	                                           : font->kind == PROGRAM_CID_CFF ? "/Subtype/CIDFontType0C"
	                                                                           : "/Subtype/OpenType",
	                                           PDF_FLATE, buffer_cursor(&font->program));
	const uint32_t descriptor = pdf_open_dictionary(file, pdf_reserve(file));

	buffer_printf(pdf_out(file),
	              "/Type/FontDescriptor/FontName/%s/Flags 5/FontBBox[-600 -400 1200 1100]/ItalicAngle 0"
	              "/Ascent 760/Descent -240/CapHeight 700/StemV 80/FontFile%d %" PRIu32 " 0 R",
	              font->name, font->kind == PROGRAM_TRUETYPE ? 2 : 3, program);
	pdf_close_dictionary(file);
	return descriptor;
}

uint32_t embedded_font_write(const struct embedded_font *font, struct pdf_file *file)
{
	const uint32_t descriptor = write_descriptor(font, file);
	const uint32_t map = pdf_packed_stream(file, "", PDF_FLATE, buffer_cursor(&font->map));
	const uint32_t descendant = pdf_reserve(file);
	const uint32_t whole = pdf_reserve(file);

	pdf_open_dictionary(file, descendant);
	buffer_printf(pdf_out(file),
	              "/Type/Font/Subtype/CIDFontType%s/BaseFont/%s/FontDescriptor %" PRIu32 " 0 R/DW %d/W[",
	              font->kind == PROGRAM_TRUETYPE ? "2/CIDToGIDMap/Identity" : "0", font->name, descriptor,
	              CELL_UNITS);
	buffer_add(pdf_out(file), font->widths.data, font->widths.length);
	buffer_text(pdf_out(file), "]/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>");
	pdf_close_dictionary(file);
	pdf_open_dictionary(file, whole);
	buffer_printf(pdf_out(file),
	              "/Type/Font/Subtype/Type0/BaseFont/%s/Encoding/Identity-H/DescendantFonts[%" PRIu32
	              " 0 R]/ToUnicode %" PRIu32 " 0 R",
	              font->name, descendant, map);
	pdf_close_dictionary(file);
	return whole;
}

void embedded_font_free(struct embedded_font *font)
{
	buffer_free(&font->program);
	buffer_free(&font->map);
	buffer_free(&font->widths);
}

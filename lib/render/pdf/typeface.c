#include "render/pdf/typeface.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "task/plugin.h"

static struct {
	pthread_mutex_t lock;
	struct shared_font *first;
} shared = {.lock = PTHREAD_MUTEX_INITIALIZER};

static bool find_fonts(struct typeface *typeface)
{
	if (!typeface->sought) {
		typeface->sought = true;
		typeface->plugin = plugin_load(typeface->context, "fonts");
		typeface->fonts = typeface->plugin
		                          ? typeface->plugin->open(typeface->options->font, &typeface->forbidden)
		                          : NULL;
	}
	return typeface->fonts != NULL;
}

/* The byte of a character in WinAnsi, which is Windows-1252, or 0. */
static uint8_t win_ansi(uint32_t c)
{
	for (uint32_t byte = 0x80; c > UINT8_MAX && byte < 0xA0; byte++)
		if (windows_1252((uint8_t)byte) == c)
			return (uint8_t)byte;
	return c > UINT8_MAX || is_control(c) ? 0 : (uint8_t)c;
}

static struct glyph look_for(struct typeface *typeface, uint32_t c, uint32_t width)
{
	const bool archival = typeface->options->pdfa;
	struct found_glyph found;

	if (!find_fonts(typeface) || !typeface->plugin->find(typeface->fonts, c, &found))
		return win_ansi(c) && !archival ? (struct glyph){win_ansi(c), FONT_COURIER, .cells = 1}
		                                : (struct glyph){.font = FONT_NONE};
	const uint8_t cells = (uint8_t)(width > 0 ? width : found.advance != 0);

	typeface->embedded = (uint32_t)max_size(typeface->embedded, found.font + 1);
	return (struct glyph){(uint16_t)found.id, (uint8_t)(FONT_EMBEDDED + found.font), cells,
	                      (int16_t)(archival ? cells * CELL_UNITS - found.advance : 0)};
}

static psm_status refuse_font(const struct typeface *typeface)
{
	struct context *const context = typeface->context;
	const char *const name = typeface->options->font;

	if (!typeface->plugin)
		return job_fail(context, PSM_MISSING,
		                "--%s needs fontconfig and HarfBuzz, and psmtools built with them",
		                name ? "font" : "pdfa");
	if (!name)
		return job_fail(context, PSM_MISSING,
		                "--pdfa must embed a font, and this machine has none; install one, such as "
		                "fonts-dejavu-core");
	if (typeface->forbidden)
		return job_fail(context, PSM_USAGE, "--font=%s: its licence (fsType) forbids embedding it", name);
	return job_fail(
	        context, PSM_USAGE,
	        "--font=%s is no TrueType or OpenType font on this machine; fc-list :mono family lists some", name);
}

static psm_status embed(const struct typeface *typeface, uint32_t index, struct embedded_font *font)
{
	struct font_subset subset;

	if (!typeface->plugin->subset(typeface->fonts, index, &subset))
		return job_fail(typeface->context, PSM_FAILED,
		                "a font cannot be embedded; name another with --font");
	return embedded_font_make(font, &subset, &typeface->glyphs, FONT_EMBEDDED + index, typeface->file)
	               ? PSM_NORMAL
	               : out_of_memory(typeface->context);
}

/* It has those of its characters that are in the first font to have any. A typeface of its own finds them. */
static psm_status make_shared(struct typeface *finder, uint8_t number, struct shared_font *font)
{
	const uint32_t first = number == FONT_ASCII ? ' ' : 0x80;
	const uint32_t last = number == FONT_ASCII ? '~' : UINT8_MAX;

	if (!find_fonts(finder))
		return refuse_font(finder);
	font->is_uniform = true;
	for (uint32_t byte = first; byte <= last; byte++) {
		const uint32_t c = windows_1252((uint8_t)byte);
		struct glyph *const glyph = glyph_table_place(&finder->glyphs, c);

		if (!glyph)
			return out_of_memory(finder->context);
		/* These share their glyphs with the blank and the hyphen. */
		if (!is_control(c) && c != 0xA0 && c != 0xAD)
			*glyph = look_for(finder, c, 1);
		if (glyph->font == FONT_EMBEDDED)
			font->glyphs[byte] = (struct glyph){glyph->id, number, glyph->cells, glyph->slack};
		font->is_uniform &= glyph->font == FONT_EMBEDDED && glyph->slack == font->glyphs[first].slack;
	}
	if (finder->embedded == 0)
		return number == FONT_ASCII && !finder->options->font ? refuse_font(finder) : PSM_NORMAL;
	return embed(finder, 0, &font->embedded);
}

/* A font's file may be replaced while a daemon runs. */
static uint64_t shared_key(const struct output_settings *options, uint8_t number)
{
	const char *const name = options->font ? options->font : "";
	struct stat file = {0};
	const bool is_file = *name && stat(name, &file) == 0;
	const int64_t facts[] = {number, options->pdfa, is_file, (int64_t)file.st_ino, file.st_size, file.st_mtime};

	return hash_bytes(hash_bytes(HASH_START, facts, sizeof facts), name, strlen(name));
}

static psm_status find_shared(const struct typeface *typeface, uint8_t number, const struct shared_font **found)
{
	const uint64_t key = shared_key(typeface->options, number);
	struct typeface finder = {typeface->context, typeface->options, .file = typeface->file};
	psm_status status = PSM_NORMAL;

	pthread_mutex_lock(&shared.lock);
	for (*found = shared.first; *found && (*found)->key != key;)
		*found = (*found)->next;
	struct shared_font *const font = *found ? NULL : calloc(1, sizeof *font);

	if (!*found)
		status = font ? make_shared(&finder, number, font) : out_of_memory(typeface->context);
	if (font && psm_ok(status)) {
		font->key = key;
		font->next = shared.first;
		*found = shared.first = font;
	} else if (font) {
		embedded_font_free(&font->embedded);
		free(font);
	}
	pthread_mutex_unlock(&shared.lock);
	typeface_close(&finder);
	return status;
}

psm_status typeface_open(struct typeface *typeface)
{
	const bool embeds = typeface->options->font || typeface->options->pdfa;

	return embeds ? find_shared(typeface, FONT_ASCII, &typeface->ascii) : PSM_NORMAL;
}

struct glyph typeface_glyph(struct typeface *typeface, uint32_t c, uint32_t width)
{
	const uint8_t byte = is_plain(c) ? (uint8_t)c : win_ansi(c);

	if (!typeface->ascii && byte)
		return (struct glyph){byte, FONT_COURIER, .cells = 1};
	if (byte > ASCII_DEL && !typeface->latin && !typeface->failed)
		typeface->failed = !psm_ok(find_shared(typeface, FONT_LATIN, &typeface->latin));
	const struct shared_font *const font = byte > ASCII_DEL ? typeface->latin : typeface->ascii;

	if (byte && font && font->glyphs[byte].font)
		return font->glyphs[byte];
	struct glyph *const glyph = glyph_table_place(&typeface->glyphs, c);

	typeface->failed |= !glyph;
	if (!glyph)
		return (struct glyph){.font = FONT_NONE};
	if (glyph->font == 0)
		*glyph = look_for(typeface, c, width);
	typeface->courier_used |= glyph->font == FONT_COURIER;
	if (glyph->font == FONT_NONE && typeface->lacking++ == 0)
		typeface->first_lacking = c;
	return *glyph;
}

void typeface_warn(struct typeface *typeface)
{
	if (typeface->lacking > 0)
		task_warn(typeface->context,
		          "drew a box for %" PRIu64 " character%s that no font has, first U+%04" PRIX32 "; %s",
		          typeface->lacking, plural(typeface->lacking), typeface->first_lacking,
		          typeface->plugin ? "install a font that has it, or name one with --font"
		                           : "other fonts than Courier need fontconfig and HarfBuzz, and psmtools "
		                             "built with them");
	typeface->lacking = 0;
}

static void write_courier(struct pdf_file *file, int font, struct buffer *entries)
{
	const uint32_t number = pdf_open_dictionary(file, pdf_reserve(file));

	buffer_printf(pdf_out(file), "/Type/Font/Subtype/Type1/BaseFont/Courier%s/Encoding/WinAnsiEncoding",
	              font == FONT_COURIER_BOLD ? "-Bold" : "");
	pdf_close_dictionary(file);
	buffer_printf(entries, "/F%d %" PRIu32 " 0 R", font, number);
}

static void write_embedded(const struct typeface *typeface, uint32_t number, const struct embedded_font *font,
                           struct buffer *entries)
{
	if (font->program.length > 0)
		buffer_printf(entries, "/F%" PRIu32 " %" PRIu32 " 0 R", number,
		              embedded_font_write(font, typeface->file));
}

static psm_status write_fonts(const struct typeface *typeface, struct buffer *entries)
{
	psm_status status = typeface->failed ? out_of_memory(typeface->context) : PSM_NORMAL;

	if (!typeface->ascii || typeface->courier_used)
		write_courier(typeface->file, FONT_COURIER, entries);
	if (typeface->bold_used)
		write_courier(typeface->file, FONT_COURIER_BOLD, entries);
	if (typeface->ascii)
		write_embedded(typeface, FONT_ASCII, &typeface->ascii->embedded, entries);
	if (typeface->latin)
		write_embedded(typeface, FONT_LATIN, &typeface->latin->embedded, entries);
	for (uint32_t index = 0; index < typeface->embedded && psm_ok(status); index++) {
		struct embedded_font font = {0};

		status = embed(typeface, index, &font);
		write_embedded(typeface, FONT_EMBEDDED + index, &font, entries);
		embedded_font_free(&font);
	}
	return status;
}

psm_status typeface_write(struct typeface *typeface, uint32_t dictionary)
{
	struct pdf_file *const file = typeface->file;
	struct buffer entries = {0};
	const psm_status status = write_fonts(typeface, &entries);

	pdf_open_dictionary(file, dictionary);
	buffer_text(pdf_out(file), buffer_string(&entries));
	pdf_close_dictionary(file);
	file->failed |= entries.failed;
	buffer_free(&entries);
	return status;
}

void typeface_close(struct typeface *typeface)
{
	glyph_table_free(&typeface->glyphs);
	if (typeface->fonts)
		typeface->plugin->close(typeface->fonts);
}

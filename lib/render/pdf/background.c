#include "render/pdf/background.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/system.h"
#include "plugin/images.h"
#include "render/pdf/deflater.h"
#include "task/plugin.h"

enum { PREPARED_LIMIT = 4 };

/* An underlay as a PDF holds it. */
struct prepared_image {
	struct buffer original, packed; /* the second is empty for a JPEG that is stored as it is */
	char entries[160];
};

/* The latest few. A run of documents shares them, and so do the streams of a job. */
static struct {
	pthread_mutex_t lock;
	struct prepared_image images[PREPARED_LIMIT];
	size_t count;
} prepared = {.lock = PTHREAD_MUTEX_INITIALIZER};

static const struct prepared_image *find_prepared(const struct buffer *bytes)
{
	for (const struct prepared_image *image = prepared.images; image < prepared.images + PREPARED_LIMIT;
	     image++)
		if (bytes->length > 0 && bytes->length == image->original.length &&
		    memcmp(bytes->data, image->original.data, bytes->length) == 0)
			return image;
	return NULL;
}

/* Takes over the bytes. NULL, with errno set, if they are no image or there is no memory. */
static const struct prepared_image *prepare(const struct images_plugin *plugin, struct pdf_file *file,
                                            struct buffer *bytes, struct image *image)
{
	struct prepared_image *const slot = &prepared.images[prepared.count++ % PREPARED_LIMIT];

	buffer_free(&slot->original);
	buffer_free(&slot->packed);
	errno = 0;
	if (!plugin->decode(buffer_cursor(bytes), image))
		return NULL;
	const size_t size = (size_t)image->width * image->height * image->colours;

	if (image->pixels)
		deflate_buffer(&file->compressor, &(struct buffer){image->pixels, size, .capacity = size},
		               &slot->packed);
	free(image->pixels);
	buffer_shrink(&slot->packed, 1);
	errno = ENOMEM;
	if (slot->packed.failed)
		return NULL;
	print_text(slot->entries, sizeof slot->entries,
	           "/Type/XObject/Subtype/Image/Width %" PRIu32 "/Height %" PRIu32
	           "/BitsPerComponent 8/ColorSpace/Device%s",
	           image->width, image->height, image->colours == 1 ? "Gray" : "RGB");
	slot->original = *bytes;
	*bytes = (struct buffer){0};
	return slot;
}

/* The file is read for each document, so that a daemon uses a new one at once. With no object it is only checked.
 */
static psm_status load_underlay(struct pdf_file *file, const char *option, const char *path, uint32_t *object)
{
	struct context *const context = file->out->context;
	const struct images_plugin *const plugin = plugin_load(context, "images");
	struct buffer bytes = {0};
	struct image image = {0};

	if (!plugin)
		return job_fail(context, PSM_MISSING, "--%s needs libpng and libjpeg, and psmtools built with them",
		                option);
	if (!read_file(path, MODULE_SIZE_LIMIT, &bytes)) {
		const bool lacks_memory = errno == ENOMEM;
		const char *const fault = read_fault(MODULE_SIZE_LIMIT);

		buffer_free(&bytes);
		return lacks_memory ? out_of_memory(context)
		                    : job_fail(context, PSM_NOINPUT, "--%s=%s: %s", option, path, fault);
	}
	pthread_mutex_lock(&prepared.lock);
	const struct prepared_image *found = find_prepared(&bytes);

	found = found ? found : prepare(plugin, file, &bytes, &image);
	const bool lacks_memory = !found && errno == ENOMEM;

	if (found && object)
		*object = pdf_packed_stream(
		        file, found->entries, found->packed.length > 0 ? PDF_FLATE : "/Filter/DCTDecode",
		        buffer_cursor(found->packed.length > 0 ? &found->packed : &found->original));
	pthread_mutex_unlock(&prepared.lock);
	buffer_free(&bytes);
	if (lacks_memory)
		return out_of_memory(context);
	return found ? PSM_NORMAL : job_fail(context, PSM_USAGE, "--%s=%s: %s", option, path, image.fault);
}

static bool names_file(const char *underlay_rest)
{
	return underlay_rest && strcmp(underlay_rest, "none") != 0;
}

static psm_status set_watermark(struct page *page, struct typeface *typeface, const char *words)
{
	struct line line = {.context = typeface->context};
	struct buffer text = {0};

	utf8_add_harmless(&text, text_cursor(words));
	const psm_status status =
	        text.failed ? out_of_memory(line.context) : line_strike(&line, buffer_cursor(&text), STYLE_BOLD);

	page_add_cells(page, typeface, &line, &line.measure, 0, line.width);
	line_close(&line);
	buffer_free(&text);
	return status;
}

psm_status background_open(struct background *background, struct pdf_file *file, struct typeface *typeface)
{
	const struct output_settings *const options = background->options;

	background->file = file;
	background->fonts = pdf_reserve(file);
	psm_status status = options->underlay
	                            ? load_underlay(file, "underlay", options->underlay, &background->first.image)
	                            : PSM_NORMAL;

	if (psm_ok(status) && names_file(options->underlay_rest))
		status = load_underlay(file, "underlay-rest", options->underlay_rest, NULL);
	return psm_ok(status) && options->watermark
	               ? set_watermark(&background->watermark, typeface, options->watermark)
	               : status;
}

/* It rises along a 3-4-5 triangle through the middle of the sheet. A search of the text does not find it. */
static void draw_watermark(const struct page *words, const struct geometry *sheet, struct buffer *to)
{
	const double across = sheet->width > sheet->height ? 0.8 : 0.6;
	const double up = 1.4 - across;
	const double cell = 0.85 * lesser(sheet->width / across, sheet->height / up) / greater(words->width + 1, 6);
	const struct geometry strip = {.side = -cell * words->width / 2,
	                               .top = cell / CELL_WIDTH / 2,
	                               .pitch = cell / CELL_WIDTH,
	                               .cell = cell,
	                               .exact_across = true};

	buffer_text(to, "q 0.84 g 0.84 G ");
	PDF_NUMBERS(to, across, up, -up, across, sheet->width / 2, sheet->height / 2);
	buffer_text(to, "cm/Span<</ActualText()>>BDC ");
	page_draw(words, &strip, to);
	buffer_text(to, "EMC Q\n");
}

static void make_background(struct background *background, struct background_kind *kind,
                            const struct geometry *sheet)
{
	struct buffer drawing = {0};
	struct buffer entries = {0};

	kind->sheet = *sheet;
	kind->latest = 0;
	if (kind->image) {
		buffer_text(&drawing, "q ");
		PDF_NUMBERS(&drawing, sheet->width, 0, 0, sheet->height, 0, 0);
		buffer_text(&drawing, "cm/U Do Q\n");
	}
	const enum bars bars = background->options->bars;

	if (bars != BARS_NONE || sheet->perforated) {
		buffer_text(&drawing, kind->image ? "q/D gs " : "q ");
		geometry_draw(sheet, bars, &drawing);
		buffer_text(&drawing, "Q\n");
	}
	if (!page_is_blank(&background->watermark)) {
		buffer_text(&drawing, kind->image ? "/D gs " : "");
		draw_watermark(&background->watermark, sheet, &drawing);
	}
	if (drawing.length == 0 && !drawing.failed)
		return;
	buffer_text(&entries, "/Type/XObject/Subtype/Form/BBox[");
	PDF_NUMBERS(&entries, 0, 0, sheet->width, sheet->height);
	buffer_printf(&entries, "]/Resources<</Font %" PRIu32 " 0 R", background->fonts);
	/* What is drawn over an underlay only darkens it, so that none of its print is hidden. */
	if (kind->image)
		buffer_printf(&entries, "/XObject<</U %" PRIu32 " 0 R>>/ExtGState<</D<</BM/Darken>>>>",
		              kind->image);
	buffer_text(&entries, ">>");
	kind->latest = pdf_stream(background->file, buffer_string(&entries), &drawing);
	background->file->failed |= entries.failed;
	buffer_printf(&background->entries, "/B%" PRIu32 " %" PRIu32 " 0 R", kind->latest, kind->latest);
	buffer_free(&entries);
}

/* A document of one page does not hold the underlay for the rest. */
psm_status background_draw(struct background *background, const struct geometry *sheet, bool is_continuation,
                           struct buffer *to)
{
	const char *const rest = background->options->underlay_rest;
	struct background_kind *const kind = rest && is_continuation ? &background->rest : &background->first;
	const struct geometry *const old = &kind->sheet;
	psm_status status = PSM_NORMAL;

	if (is_continuation && names_file(rest) && !kind->image)
		status = load_underlay(background->file, "underlay-rest", rest, &kind->image);
	if (old->width != sheet->width || old->height != sheet->height || old->top != sheet->top ||
	    old->pitch != sheet->pitch || old->lines != sheet->lines)
		make_background(background, kind, sheet);
	if (kind->latest)
		buffer_printf(to, "/Artifact BMC/B%" PRIu32 " Do EMC\n", kind->latest);
	return status;
}

void background_close(struct background *background)
{
	page_close(&background->watermark);
	buffer_free(&background->entries);
}

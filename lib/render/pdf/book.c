#include "render/pdf/book.h"

#include <inttypes.h>
#include <time.h>

#include "base/system.h"

psm_status book_begin(struct book *book, struct output_buffer *out)
{
	struct context *const context = out->context;
	const struct output_settings *const options = &context->settings->output;
	const struct task *const task = &context->task;

	book->context = book->typeface.context = context;
	book->file.out = out;
	book->paper = options->paper == PAPER_AUTO ? usual_paper() : options->paper;
	book->oriented = options->landscape || options->portrait || book->paper == PAPER_FANFOLD;
	book->landscape = !options->portrait;
	book->tree = pdf_reserve(&book->file);
	print_text(book->title, sizeof book->title, "%s",
	           task->job.name[0] ? task->job.name : file_short_name(&task->file));
	print_text(book->author, sizeof book->author, "%s", task->job.user);
	pdf_begin(&book->file);
	return typeface_open(&book->typeface);
}

struct stationery book_stationery(const struct book *book, uint32_t length)
{
	return stationery_for(book->paper, book->landscape, length);
}

static psm_status write_page(struct book *book)
{
	const struct buffer *const packed = deflater_collect(&book->deflater);
	const uint32_t contents = pdf_packed_stream(&book->file, "", buffer_cursor(packed));
	const uint32_t number = pdf_reserve(&book->file);

	pdf_open_object(&book->file, number);
	buffer_printf(pdf_out(&book->file), "<</Type/Page/Parent %" PRIu32 " 0 R/Contents %" PRIu32 " 0 R>>",
	              book->tree, contents);
	pdf_close_object(&book->file);
	buffer_add(&book->kids, &number, sizeof number);
	return packed->failed || book->kids.failed ? out_of_memory(book->context)
	                                           : output_buffer_ease(book->file.out);
}

/* Bars and holes are drawn once, and used by every page of the same form. */
static void make_backdrop(struct book *book, const struct stationery *sheet, uint32_t length)
{
	struct buffer drawing = {0};
	struct buffer entries = {0};

	book->backdrop_length = length;
	stationery_draw(sheet, book->context->settings->output.bars, &drawing);
	if (drawing.length == 0 && !drawing.failed)
		return;
	buffer_text(&entries, "/Type/XObject/Subtype/Form/Resources<<>>/BBox[");
	PDF_NUMBERS(&entries, 0, 0, sheet->width, sheet->height);
	buffer_byte(&entries, ']');
	book->backdrop = pdf_stream(&book->file, buffer_string(&entries), &drawing);
	book->file.failed |= entries.failed;
	buffer_printf(&book->backdrops, "/B%" PRIu32 " %" PRIu32 " 0 R", book->backdrop, book->backdrop);
	buffer_free(&entries);
}

static psm_status set_page(struct book *book, struct page *page)
{
	const struct stationery sheet = book_stationery(book, page->length);
	const psm_status status =
	        deflater_pending(&book->deflater) == DEFLATER_SLOTS ? write_page(book) : PSM_NORMAL;
	struct buffer *const contents = deflater_slot(&book->deflater);

	if (page->length != book->backdrop_length)
		make_backdrop(book, &sheet, page->length);
	if (book->backdrop)
		buffer_printf(contents, "/Artifact BMC/B%" PRIu32 " Do EMC\n", book->backdrop);
	page_draw(page, &sheet, contents);
	deflater_submit(&book->deflater);
	page_clear(page);
	return status;
}

/* Whichever way round gives the larger type. Separation pages are as wide as the form, whatever the file is. */
static psm_status orient(struct book *book)
{
	const struct stationery tall = stationery_for(book->paper, false, book->waiting[0].length);
	const struct stationery wide = stationery_for(book->paper, true, book->waiting[0].length);
	psm_status status = PSM_NORMAL;
	size_t columns = 0;

	for (size_t i = 0; i < book->pages; i++)
		columns = max_size(columns, book->waiting[i].separation ? 0 : book->waiting[i].columns);
	book->oriented = true;
	book->landscape = columns > tall.columns ||
	                  stationery_type_size(&wide, columns) > stationery_type_size(&tall, columns);
	for (size_t i = 0; i < book->pages && psm_ok(status); i++)
		status = set_page(book, &book->waiting[i]);
	return status;
}

psm_status book_add_page(struct book *book, struct page *page)
{
	book->pages++;
	if (book->oriented)
		return set_page(book, page);
	book->waiting[book->pages - 1] = *page;
	*page = (struct page){0};
	return book->pages == FIRST_PAGES ? orient(book) : PSM_NORMAL;
}

static uint32_t page_object(const struct book *book, size_t page)
{
	uint32_t number = 0;

	memcpy(&number, book->kids.data + min_size(page, book->pages - 1) * sizeof number, sizeof number);
	return number;
}

static void aim(void *self, const struct bookmark *bookmark, struct buffer *to)
{
	const struct book *const book = self;
	const struct stationery sheet = book_stationery(book, bookmark->length);

	buffer_printf(to, "[%" PRIu32 " 0 R/XYZ 0 ", page_object(book, bookmark->page));
	PDF_NUMBERS(to, bookmark->row > 0 ? sheet.top - (bookmark->row - 1) * sheet.pitch : sheet.height);
	buffer_text(to, "null]");
}

static psm_status write_tree(struct book *book)
{
	const struct stationery sheet = book_stationery(book, DEFAULT_LENGTH);
	struct buffer *const out = pdf_out(&book->file);
	struct buffer fonts = {0};
	psm_status status = typeface_write(&book->typeface, &book->file, &fonts);
	const uint32_t resources = pdf_reserve(&book->file);

	pdf_open_object(&book->file, resources);
	buffer_printf(out, "<</Font<<%s>>/XObject<<%s>>>>", buffer_string(&fonts), buffer_string(&book->backdrops));
	pdf_close_object(&book->file);
	book->file.failed |= fonts.failed || book->backdrops.failed;
	buffer_free(&fonts);
	pdf_open_object(&book->file, book->tree);
	buffer_printf(out, "<</Type/Pages/Count %" PRIu32 "/Resources %" PRIu32 " 0 R/MediaBox[", book->pages,
	              resources);
	PDF_NUMBERS(out, 0, 0, sheet.width, sheet.height);
	buffer_text(out, "]/Kids[");
	for (size_t page = 0; page < book->pages && psm_ok(status); page++) {
		buffer_printf(out, "%" PRIu32 " 0 R\n", page_object(book, page));
		status = output_buffer_ease(book->file.out);
	}
	buffer_text(out, "]>>");
	pdf_close_object(&book->file);
	return status;
}

static uint32_t write_information(struct book *book)
{
	struct buffer *const out = pdf_out(&book->file);
	const uint32_t number = pdf_reserve(&book->file);
	const time_t now = (time_t)time_now();
	struct tm parts;
	char date[32];

	pdf_open_object(&book->file, number);
	buffer_text(out, "<</Producer(psmtools " PSM_VERSION ")/Title");
	pdf_add_text(out, text_cursor(book->title));
	if (book->author[0]) {
		buffer_text(out, "/Author");
		pdf_add_text(out, text_cursor(book->author));
	}
	if (gmtime_r(&now, &parts) && strftime(date, sizeof date, "%Y%m%d%H%M%S", &parts) > 0)
		buffer_printf(out, "/CreationDate(D:%sZ)", date);
	buffer_text(out, ">>");
	pdf_close_object(&book->file);
	return number;
}

static uint32_t write_catalog(struct book *book)
{
	const uint32_t outline = outline_write(&book->outline, &book->file, aim, book);
	const uint32_t number = pdf_reserve(&book->file);
	struct buffer *const out = pdf_out(&book->file);

	pdf_open_object(&book->file, number);
	buffer_printf(out, "<</Type/Catalog/Pages %" PRIu32 " 0 R", book->tree);
	if (outline)
		buffer_printf(out, "/Outlines %" PRIu32 " 0 R", outline);
	if (book->outline.bookmarks.length > sizeof(struct bookmark))
		buffer_text(out, "/PageMode/UseOutlines");
	buffer_text(out, ">>");
	pdf_close_object(&book->file);
	return number;
}

psm_status book_end(struct book *book)
{
	struct page blank = {.length = DEFAULT_LENGTH};
	psm_status status = book->pages == 0 ? book_add_page(book, &blank) : PSM_NORMAL;

	if (psm_ok(status) && !book->oriented)
		status = orient(book);
	while (psm_ok(status) && deflater_pending(&book->deflater) > 0)
		status = write_page(book);
	if (psm_ok(status))
		status = write_tree(book);
	if (!psm_ok(status))
		return status;
	const uint32_t catalog = write_catalog(book);

	return pdf_end(&book->file, catalog, write_information(book));
}

void book_close(struct book *book)
{
	deflater_close(&book->deflater);
	for (size_t i = 0; i < FIRST_PAGES; i++)
		page_close(&book->waiting[i]);
	outline_close(&book->outline);
	typeface_close(&book->typeface);
	pdf_close(&book->file);
	buffer_free(&book->kids);
	buffer_free(&book->backdrops);
}

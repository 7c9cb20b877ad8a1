#include "render/pdf/pdf_writer.h"

#include <inttypes.h>
#include <time.h>

#include "base/system.h"
#include "render/pdf/archival.h"

psm_status pdf_writer_begin(struct pdf_writer *writer, const struct output_settings *options,
                            struct output_buffer *out)
{
	struct context *const context = out->context;
	const struct task *const task = &context->task;

	writer->context = writer->typeface.context = context;
	writer->options = writer->typeface.options = writer->background.options = options;
	writer->typeface.file = &writer->file;
	writer->file.out = out;
	writer->form = page_form_for(options, &(struct layout){0}, 0);
	writer->oriented = writer->form.orientation != ORIENTATION_ANY;
	writer->landscape = true;
	writer->tree = pdf_reserve(&writer->file);
	writer->resources = pdf_reserve(&writer->file);
	print_text(writer->title, sizeof writer->title, "%s",
	           task->job.name[0]                              ? task->job.name
	           : task->file.document[0] && options->directory ? task->file.document
	                                                          : file_short_name(&task->file));
	print_text(writer->author, sizeof writer->author, "%s", task->job.user);
	pdf_begin(&writer->file);
	const psm_status status = typeface_open(&writer->typeface);

	return psm_ok(status) ? background_open(&writer->background, &writer->file, &writer->typeface) : status;
}

struct geometry pdf_writer_geometry(struct pdf_writer *writer, const struct page_form *form)
{
	if (writer->latest.sheet.width == 0 || writer->latest.landscape != writer->landscape ||
	    memcmp(&writer->latest.form, form, sizeof *form) != 0) {
		writer->latest.form = *form;
		writer->latest.landscape = writer->landscape;
		writer->latest.sheet = geometry_for(writer->options, form, writer->landscape);
	}
	return writer->latest.sheet;
}

static void add_box(struct buffer *to, double width, double height)
{
	buffer_text(to, "/MediaBox[");
	PDF_NUMBERS(to, 0, 0, width, height);
	buffer_byte(to, ']');
}

/* PDF/A does not let a page inherit its resources. */
static psm_status write_page(struct pdf_writer *writer)
{
	const struct geometry usual = pdf_writer_geometry(writer, &writer->form);
	const double *const box = writer->boxes[writer->deflater.collected % DEFLATER_SLOTS];
	const struct buffer *const packed = deflater_collect(&writer->deflater);
	const uint32_t contents = pdf_packed_stream(&writer->file, "", PDF_FLATE, buffer_cursor(packed));
	const uint32_t number = pdf_open_dictionary(&writer->file, pdf_reserve(&writer->file));
	struct buffer *const out = pdf_out(&writer->file);

	pdf_add_integer(out, "/Type/Page/Parent ", writer->tree, " 0 R");
	pdf_add_integer(out, "/Contents ", contents, " 0 R");
	if (box[0] != usual.width || box[1] != usual.height)
		add_box(out, box[0], box[1]);
	if (writer->options->pdfa)
		pdf_add_integer(out, "/Resources ", writer->resources, " 0 R");
	pdf_close_dictionary(&writer->file);
	buffer_add(&writer->kids, &number, sizeof number);
	return packed->failed || writer->kids.failed ? out_of_memory(writer->context)
	                                             : output_buffer_send_if_full(writer->file.out);
}

static psm_status set_page(struct pdf_writer *writer, struct page *page)
{
	const struct geometry sheet = pdf_writer_geometry(writer, &page->form);
	psm_status status = deflater_pending(&writer->deflater) == DEFLATER_SLOTS ? write_page(writer) : PSM_NORMAL;
	struct buffer *const contents = deflater_slot(&writer->deflater);

	writer->boxes[writer->deflater.submitted % DEFLATER_SLOTS][0] = sheet.width;
	writer->boxes[writer->deflater.submitted % DEFLATER_SLOTS][1] = sheet.height;
	status = first_failure(status,
	                       background_draw(&writer->background, &sheet, page->is_continuation, contents));
	page_draw(page, &sheet, contents);
	deflater_submit(&writer->deflater);
	page_clear(page);
	return status;
}

/* Whichever way round gives the larger type. Separation pages are as wide as the form, whatever the file is. */
static psm_status orient(struct pdf_writer *writer)
{
	const struct output_settings *const options = writer->options;
	const struct page_form form = {writer->waiting[0].form.lines, writer->waiting[0].form.spacing,
	                               .paper = writer->waiting[0].form.paper};
	const struct geometry tall = geometry_for(options, &form, false);
	const struct geometry wide = geometry_for(options, &form, true);
	psm_status status = PSM_NORMAL;
	struct page widest = {0};

	for (const struct page *page = writer->waiting; page < writer->waiting + writer->pages; page++) {
		widest.columns = max_size(widest.columns, page->separation ? 0 : page->columns);
		widest.width = greater(widest.width, page->separation ? 0 : page->width);
		widest.pitched |= page->pitched;
	}
	const double upright = geometry_type_size(&tall, widest.width, widest.pitched).cell;

	writer->oriented = true;
	writer->landscape = widest.columns > tall.columns ||
	                    (tall.exact_across && tall.side + widest.width * upright > tall.width) ||
	                    geometry_type_size(&wide, widest.width, widest.pitched).cell > upright;
	for (size_t i = 0; i < writer->pages && psm_ok(status); i++)
		status = set_page(writer, &writer->waiting[i]);
	return status;
}

psm_status pdf_writer_add_page(struct pdf_writer *writer, struct page *page)
{
	writer->pages++;
	if (writer->oriented)
		return set_page(writer, page);
	writer->waiting[writer->pages - 1] = *page;
	*page = (struct page){.form = page->form};
	return writer->pages == FIRST_PAGES ? orient(writer) : PSM_NORMAL;
}

static uint32_t page_object(const struct pdf_writer *writer, size_t page)
{
	uint32_t number = 0;

	memcpy(&number, writer->kids.data + min_size(page, writer->pages - 1) * sizeof number, sizeof number);
	return number;
}

static void aim(void *self, const struct bookmark *bookmark, struct buffer *to)
{
	struct pdf_writer *const writer = self;
	const struct geometry sheet = pdf_writer_geometry(writer, &bookmark->form);

	buffer_printf(to, "[%" PRIu32 " 0 R/XYZ 0 ", page_object(writer, bookmark->page));
	PDF_NUMBERS(to, bookmark->row > 0 ? sheet.top - (bookmark->row - 1) * sheet.pitch : sheet.height);
	buffer_text(to, "null]");
}

static psm_status write_tree(struct pdf_writer *writer)
{
	const struct geometry sheet = pdf_writer_geometry(writer, &writer->form);
	struct buffer *const out = pdf_out(&writer->file);
	psm_status status = typeface_write(&writer->typeface, writer->background.fonts);

	pdf_open_dictionary(&writer->file, writer->resources);
	buffer_printf(out, "/Font %" PRIu32 " 0 R/XObject<<%s>>", writer->background.fonts,
	              buffer_string(&writer->background.entries));
	pdf_close_dictionary(&writer->file);
	writer->file.failed |= writer->background.entries.failed;
	pdf_open_dictionary(&writer->file, writer->tree);
	buffer_printf(out, "/Type/Pages/Count %" PRIu32 "/Resources %" PRIu32 " 0 R", writer->pages,
	              writer->resources);
	add_box(out, sheet.width, sheet.height);
	buffer_text(out, "/Kids[");
	for (size_t page = 0; page < writer->pages && psm_ok(status); page++) {
		pdf_add_integer(out, "", page_object(writer, page), " 0 R\n");
		status = output_buffer_send_if_full(writer->file.out);
	}
	buffer_byte(out, ']');
	pdf_close_dictionary(&writer->file);
	return status;
}

static uint32_t write_information(struct pdf_writer *writer, const struct tm *now)
{
	struct buffer *const out = pdf_out(&writer->file);
	const uint32_t number = pdf_open_dictionary(&writer->file, pdf_reserve(&writer->file));
	char date[32];

	buffer_text(out, "/Producer(psmtools " PSM_VERSION ")/Title");
	pdf_add_text(out, text_cursor(writer->title));
	if (writer->author[0]) {
		buffer_text(out, "/Author");
		pdf_add_text(out, text_cursor(writer->author));
	}
	if (strftime(date, sizeof date, "%Y%m%d%H%M%S", now) > 0)
		buffer_printf(out, "/CreationDate(D:%sZ)", date);
	pdf_close_dictionary(&writer->file);
	return number;
}

static uint32_t write_catalog(struct pdf_writer *writer, const struct tm *now)
{
	char archival[ARCHIVAL_ENTRIES] = "";

	if (writer->options->pdfa)
		archival_write(&writer->file, writer->title, writer->author, now, archival);
	const uint32_t outline = outline_write(&writer->outline, &writer->file, aim, writer);
	const uint32_t number = pdf_open_dictionary(&writer->file, pdf_reserve(&writer->file));
	struct buffer *const out = pdf_out(&writer->file);

	buffer_printf(out, "/Type/Catalog/Pages %" PRIu32 " 0 R%s", writer->tree, archival);
	if (outline)
		buffer_printf(out, "/Outlines %" PRIu32 " 0 R", outline);
	if (writer->outline.bookmarks.length > sizeof(struct bookmark))
		buffer_text(out, "/PageMode/UseOutlines");
	pdf_close_dictionary(&writer->file);
	return number;
}

psm_status pdf_writer_end(struct pdf_writer *writer)
{
	struct page blank = {.form = writer->form};
	const time_t seconds = (time_t)(writer->time ? writer->time : time_now());
	struct tm now = {.tm_mday = 1};
	psm_status status = writer->pages == 0 ? pdf_writer_add_page(writer, &blank) : PSM_NORMAL;

	if (psm_ok(status) && !writer->oriented)
		status = orient(writer);
	while (psm_ok(status) && deflater_pending(&writer->deflater) > 0)
		status = write_page(writer);
	if (psm_ok(status))
		status = write_tree(writer);
	if (!psm_ok(status))
		return status;
	(void)gmtime_r(&seconds, &now);
	const uint32_t catalog = write_catalog(writer, &now);

	return pdf_end(&writer->file, catalog, write_information(writer, &now));
}

void pdf_writer_close(struct pdf_writer *writer)
{
	deflater_close(&writer->deflater);
	for (size_t i = 0; i < FIRST_PAGES; i++)
		page_close(&writer->waiting[i]);
	outline_close(&writer->outline);
	typeface_close(&writer->typeface);
	pdf_close(&writer->file);
	buffer_free(&writer->kids);
	background_close(&writer->background);
}

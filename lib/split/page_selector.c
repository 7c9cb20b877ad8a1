#include "split/page_selector.h"

/* A page with more than this is judged by its front. */
enum { HELD_LIMIT = 1024 * 1024 };

/* Modules go to the printer even from a page that is dropped, and so does a form feed that a kept page needs. */
static psm_status pass_piece(struct page_selector *selector, struct record piece)
{
	const bool is_text = piece.kind == RECORD_FORMATTED && piece.length > 0;

	if (selector->state == PAGE_DROPPED && piece.kind != RECORD_UNFORMATTED && piece.kind != RECORD_FLUSH)
		return PSM_NORMAL;
	if (is_text && selector->state == PAGE_NONE && !selector->is_open && piece.data[0] == '\f')
		piece = record_of(RECORD_FORMATTED, cursor_after(record_text(&piece), 1));
	if (is_text && piece.length > 0)
		selector->is_open = piece.data[piece.length - 1] != '\f';
	return stage_put(selector->stage.next, &piece, !is_text || piece.length > 0);
}

static psm_status release_page(struct page_selector *selector)
{
	struct record modes[MODES_PIECES];
	const struct record *const pieces = (const void *)selector->page.records.data;
	struct cursor bytes = buffer_cursor(&selector->page.bytes);
	psm_status status = first_failure(check_buffer(selector->context, &selector->page.records),
	                                  check_buffer(selector->context, &selector->page.bytes));

	if (psm_ok(status) && selector->state == PAGE_KEPT)
		status = stage_put(selector->stage.next, modes,
		                   selector->has_dropped ? modes_pieces(&selector->reader.printer, modes) : 0);
	for (size_t i = 0; i < selector->page.records.length / sizeof *pieces && psm_ok(status); i++) {
		struct record piece = pieces[i];

		piece.data = cursor_take(&bytes, piece.length).at;
		status = pass_piece(selector, piece);
	}
	selector->has_dropped = selector->state == PAGE_DROPPED;
	held_clear(&selector->page);
	return status;
}

static psm_status judge_page(struct page_selector *selector)
{
	struct reading *const reading = &selector->reader.reading;
	const psm_status status = printer_end_line(&selector->reader.printer);
	const int match = reading_match(buffer_cursor(&reading->text), buffer_cursor(&reading->variants),
	                                selector->pattern, selector->context->scanner);

	reading_clear(reading);
	if (match < 0)
		return task_fail(selector->context, PSM_FAILED, "--grep-page has failed: %s",
		                 pattern_error(selector->pattern));
	selector->state = match > 0 ? PAGE_KEPT : PAGE_DROPPED;
	return psm_ok(status) ? release_page(selector) : status;
}

static psm_status open_page(struct page_selector *selector, const struct record *piece)
{
	const psm_status status = selector->state == PAGE_HELD ? judge_page(selector) : PSM_NORMAL;

	selector->state = piece->flags & PSM_PAGE_SEPARATION ? PAGE_KEPT : PAGE_HELD;
	return first_failure(status, modes_copy(&selector->reader.printer));
}

static psm_status put_pieces(void *self, const struct record *pieces, size_t count)
{
	struct page_selector *const selector = self;
	psm_status status = PSM_NORMAL;

	for (const struct record *piece = pieces; piece < pieces + count && psm_ok(status); piece++) {
		if (piece->kind == RECORD_PAGE && !psm_ok(status = open_page(selector, piece)))
			break;
		if (selector->state != PAGE_HELD) {
			status = pass_piece(selector, *piece);
			continue;
		}
		held_add(&selector->page, piece);
		status = printer_put(&selector->reader.printer, piece, 1);
		status = psm_ok(status) && held_size(&selector->page) >= HELD_LIMIT ? judge_page(selector) : status;
	}
	return status;
}

static psm_status begin_selecting(void *self)
{
	struct page_selector *const selector = self;

	selector->has_dropped = false;
	reading_clear(&selector->reader.reading);
	printer_begin(&selector->reader.printer);
	printer_note_modes(&selector->reader.printer);
	if (selector->context->task.file.passall)
		return task_fail(selector->context, PSM_USAGE, "under --passall it has no pages for --grep-page");
	return PSM_NORMAL;
}

static psm_status end_selecting(void *self, bool drains)
{
	struct page_selector *const selector = self;
	const psm_status status = drains && selector->state == PAGE_HELD ? judge_page(selector) : PSM_NORMAL;

	selector->state = PAGE_NONE;
	held_clear(&selector->page);
	return first_failure(status, printer_end(&selector->reader.printer));
}

static void close_selector(void *self)
{
	struct page_selector *const selector = self;

	pattern_free(selector->pattern);
	page_reader_close(&selector->reader);
	held_free(&selector->page);
}

void page_selector_init(struct page_selector *selector, struct context *context)
{
	static const struct stage_kind kind = {
	        .begin = begin_selecting, .put = put_pieces, .end = end_selecting, .close = close_selector};

	*selector = (struct page_selector){{&kind, .self = selector}, .context = context};
	page_reader_init(&selector->reader, context);
}

psm_status page_selector_open(struct page_selector *selector, const char *source)
{
	char error[160];

	selector->pattern = source ? pattern_compile_lines(text_cursor(source), error, sizeof error) : NULL;
	return selector->pattern || !source ? PSM_NORMAL
	                                    : job_fail(selector->context, PSM_USAGE, "--grep-page: %s", error);
}

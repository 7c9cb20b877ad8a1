#include "split/splitter.h"

#include <inttypes.h>

#include "split/field_finder.h"

/* A page with more than this is judged by its front. */
enum { HELD_LIMIT = 1024 * 1024 };

/* Each document is set up as its file was, and in the modes that the pages before it have set. */
static psm_status begin_document(struct splitter *splitter)
{
	const bool follows = splitter->documents++ > 0;
	psm_status status = boundaries_name(&splitter->boundaries, ++splitter->number, splitter->name);
	const struct record start = record_of(RECORD_DOCUMENT, text_cursor(splitter->name));
	struct record modes[MODES_PIECES];

	if (psm_ok(status))
		status = stage_put(splitter->stage.next, &start, 1);
	if (psm_ok(status) && follows)
		status = held_put(&splitter->setup, splitter->context, splitter->stage.next);
	return psm_ok(status) ? stage_put(splitter->stage.next, modes,
	                                  follows ? modes_pieces(&splitter->reader.printer, modes) : 0)
	                      : status;
}

static psm_status send_fields(struct splitter *splitter)
{
	const struct pattern *const pattern = splitter->boundaries.matched;
	psm_status status = PSM_NORMAL;

	splitter->has_matched = true;
	for (uint32_t group = 0; psm_ok(status) && (group = pattern_next_named(pattern, group));)
		status = field_send(splitter->stage.next, splitter->context, pattern_group_name(pattern, group),
		                    pattern_group(pattern, group));
	return status;
}

/* A blank page, or one of our own, can be in anyone's document. */
static psm_status refuse_doubtful(struct splitter *splitter)
{
	const struct boundaries *const boundaries = &splitter->boundaries;
	char name[FULL_NAME_LIMIT];
	char message[MESSAGE_LIMIT];

	if (!boundaries->options->refuses_unmatched || !boundaries->options->pattern ||
	    splitter->page_number == 0 || (boundaries->matched && !boundaries->is_shared) ||
	    trimmed(buffer_cursor(&splitter->reader.reading.text)).left == 0)
		return PSM_NORMAL;
	file_full_name(&splitter->context->task.file, name);
	print_text(message, sizeof message,
	           "%s: --split %s page %" PRIu32 ", so the document that it would join, %s, is not delivered",
	           name, boundaries->matched ? "finds two different documents on" : "does not match",
	           splitter->page_number, splitter->name);
	const struct record refusal = record_of(RECORD_REFUSAL, text_cursor(message));

	return stage_put(splitter->stage.next, &refusal, 1);
}

static psm_status judge_page(struct splitter *splitter)
{
	struct reading *const reading = &splitter->reader.reading;
	psm_status status = printer_end_line(&splitter->reader.printer);
	bool begins = false;

	if (psm_ok(status))
		status = boundaries_judge(&splitter->boundaries, reading, &begins);
	/* Blank pages at the front are no document. */
	if (psm_ok(status) && splitter->documents == 0 && !begins &&
	    trimmed(buffer_cursor(&reading->text)).left == 0 && splitter->on_page &&
	    held_size(&splitter->page) < HELD_LIMIT)
		return status;
	if (psm_ok(status) && (begins || splitter->documents == 0))
		status = begin_document(splitter);
	if (psm_ok(status) && splitter->boundaries.matched)
		status = send_fields(splitter);
	if (psm_ok(status))
		status = refuse_doubtful(splitter);
	if (psm_ok(status))
		status = held_put(&splitter->page, splitter->context, splitter->stage.next);
	held_clear(&splitter->page);
	reading_clear(reading);
	splitter->judged = true;
	return first_failure(status, modes_copy(&splitter->reader.printer));
}

static psm_status put_piece(struct splitter *splitter, const struct record *piece)
{
	const bool opens = piece->kind == RECORD_PAGE;
	psm_status status = opens && splitter->on_page && !splitter->judged ? judge_page(splitter) : PSM_NORMAL;

	splitter->on_page |= opens;
	splitter->judged &= !opens;
	splitter->page_number = opens ? piece->header : splitter->page_number;
	splitter->in_file |= opens && !(piece->flags & PSM_PAGE_SEPARATION);
	if (piece->kind == RECORD_UNFORMATTED && !splitter->in_file && held_size(&splitter->setup) < HELD_LIMIT)
		held_add(&splitter->setup, piece);
	if (!psm_ok(status) || splitter->judged)
		return psm_ok(status) ? stage_put(splitter->stage.next, piece, 1) : status;
	held_add(&splitter->page, piece);
	status = printer_put(&splitter->reader.printer, piece, 1);
	return psm_ok(status) && held_size(&splitter->page) >= HELD_LIMIT ? judge_page(splitter) : status;
}

static psm_status put_pieces(void *self, const struct record *pieces, size_t count)
{
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++)
		status = put_piece(self, &pieces[i]);
	return status;
}

static psm_status begin_splitting(void *self)
{
	struct splitter *const splitter = self;

	held_clear(&splitter->setup);
	held_clear(&splitter->page);
	splitter->on_page = splitter->in_file = splitter->judged = splitter->has_matched = false;
	splitter->documents = 0;
	splitter->boundaries.state = DOCUMENT_UNMARKED;
	reading_clear(&splitter->reader.reading);
	printer_begin(&splitter->reader.printer);
	printer_note_modes(&splitter->reader.printer);
	if (splitter->context->task.file.passall)
		return task_fail(splitter->context, PSM_USAGE, "under --passall it has no pages to split at");
	return PSM_NORMAL;
}

static psm_status end_splitting(void *self, bool drains)
{
	struct splitter *const splitter = self;

	splitter->on_page = false;
	const psm_status status = drains && held_size(&splitter->page) > 0 ? judge_page(splitter) : PSM_NORMAL;
	const struct split_settings *const options = splitter->boundaries.options;

	if (drains && psm_ok(status) && options->refuses_unmatched && options->pattern && !splitter->has_matched &&
	    !splitter->context->task.file.endless && !task_failed(&splitter->context->task))
		return first_failure(task_fail(splitter->context, PSM_BADDATA,
		                               "--split matches none of its pages, so nothing is delivered"),
		                     printer_end(&splitter->reader.printer));
	if (drains && splitter->documents > 0 && !splitter->has_matched && !splitter->context->task.file.endless &&
	    !task_failed(&splitter->context->task))
		task_warn(splitter->context, "--split%s has matched none of its pages, so it is one document",
		          splitter->boundaries.options->pattern ? "" : "-jobs");
	return first_failure(status, printer_end(&splitter->reader.printer));
}

static void close_splitter(void *self)
{
	struct splitter *const splitter = self;

	boundaries_close(&splitter->boundaries);
	page_reader_close(&splitter->reader);
	held_free(&splitter->page);
	held_free(&splitter->setup);
}

void splitter_init(struct splitter *splitter, struct context *context, const struct split_settings *options)
{
	static const struct stage_kind kind = {
	        .begin = begin_splitting, .put = put_pieces, .end = end_splitting, .close = close_splitter};

	*splitter = (struct splitter){
	        {&kind, .self = splitter}, context, .boundaries = {.context = context, .options = options}};
	page_reader_init(&splitter->reader, context);
}

/* The MAIN_INPUT step of a task: finds the page to start from, and takes the file's records through the stages. */
#include <inttypes.h>

#include "restart/search.h"
#include "symbiont/stream.h"

/* A filter or an exit may remember earlier records, so with one a file is always read from its top. */
static bool can_use_keys(const struct stream *stream)
{
	return !stream->input_filters.first && !spoolout_is_needed(&stream->context.settings->exit) &&
	       stream->input.cc != CC_VECTOR;
}

/* One record at a time, to know in which of them each page opens. */
static psm_status read_with_marks(struct stream *stream, struct sink sink)
{
	struct input *const input = &stream->input;
	struct formatter *const formatter = &stream->formatter;
	const struct carriage *const carriage = &input->decoder.carriage;
	const struct paper_state paper = formatter->paper;
	const struct carriage_state state = carriage->state;
	const uint64_t record = carriage->record;
	const bool resumable =
	        can_use_keys(stream) && !input->decoder.in_line && !input->decoder.holds && paper.escape == 0;
	struct cursor key = text_cursor("");
	psm_status status = input_read(input, 1, sink);

	if (!psm_ok(status) || formatter->paper.page == paper.page ||
	    formatter->paper.page <= formatter->first_page ||
	    (formatter->last_page > 0 && formatter->paper.page > formatter->last_page))
		return status;
	struct mark mark = {
	        .page = formatter->paper.page, .record = (int64_t)record, .carriage = state, .paper = paper};

	if (resumable)
		status = input_get_key(input, &key);
	mark_set_key(&mark, key);
	status = first_failure(status, formatter_flush(formatter));
	status = first_failure(status, outlet_flush(&stream->outlet));
	return psm_ok(status) ? restart_note(stream, &mark) : status;
}

static psm_status go_to_mark(struct stream *stream, const struct mark *mark)
{
	uint8_t bytes[KEY_LIMIT];
	const psm_status status = input_position(&stream->input, mark_key(mark, bytes));

	if (status == PSM_NORMAL) {
		stream->input.decoder.carriage.state = mark->carriage;
		stream->input.decoder.carriage.record = (uint64_t)mark->record;
		formatter_resume(&stream->formatter, mark->paper);
	}
	return status;
}

static psm_status read_all(struct stream *stream, struct sink sink, bool marks)
{
	psm_status status = call_send_modules(stream, sink);

	while (psm_ok(status))
		status = marks ? read_with_marks(stream, sink) : input_read(&stream->input, BATCH, sink);
	return first_failure(status, PSM_NORMAL);
}

static psm_status read_plainly(struct stream *stream, bool marks)
{
	struct input *const input = &stream->input;
	const struct sink filters = stream->input_filters.head;
	const struct mark *const mark = restart_mark_before(&stream->restart, stream->formatter.first_page);

	if (input->cc == CC_VECTOR)
		return read_all(stream, filters, marks);
	psm_status status =
	        decoder_begin(&input->decoder, &stream->context, input->cc, &stream->context.task.file, filters);

	if (psm_ok(status) && mark && can_use_keys(stream))
		status = go_to_mark(stream, mark);
	if (!psm_ok(status))
		return status;
	status = read_all(stream, (struct sink){decoder_put, &input->decoder}, marks);
	return first_failure(status, stream->context.halted ? PSM_NORMAL : decoder_end(&input->decoder));
}

static psm_status read_through_exit(struct stream *stream, bool marks)
{
	struct context *const context = &stream->context;
	struct spoolout *const spoolout = &stream->spoolout;
	struct decoder *const decoder = &stream->input.decoder;
	const bool muted = context->muted;
	psm_status status = spoolout_begin(spoolout, stream->input.cc, (struct sink){decoder_put, decoder},
	                                   stream->input_filters.head);

	for (bool first = true; psm_ok(status) && spoolout_next_pass(spoolout); first = false) {
		context->muted = muted || spoolout->pass != PASS_PRINT;
		status = first ? PSM_NORMAL : input_rewind(&stream->input);
		if (psm_ok(status))
			status = decoder_begin(decoder, context, spoolout->cc, &spoolout->file,
			                       (struct sink){spoolout_space, spoolout});
		if (!psm_ok(status))
			break;
		exit_announce(&spoolout->exit, EX090_CALL_FIRST);
		status = read_all(stream, (struct sink){spoolout_put, spoolout}, marks);
		exit_announce(&spoolout->exit, EX090_CALL_LAST);
		status = first_failure(status, context->halted ? PSM_NORMAL : decoder_end(decoder));
	}
	context->muted = muted;
	return status;
}

/* Takes the records to a sink. What was read before a failure still gets there. */
static psm_status read_file_to(struct stream *stream, struct sink sink, bool marks)
{
	psm_status status = chain_begin(&stream->input_filters, stream, PSM_K_INPUT_FILTER, sink);

	if (psm_ok(status))
		status = spoolout_is_needed(&stream->context.settings->exit) ? read_through_exit(stream, marks)
		                                                             : read_plainly(stream, marks);
	return first_failure(status, chain_end(&stream->input_filters,
	                                       !stream->context.halted && psm_ok(stream->outlet.status)));
}

static psm_status format_pages(struct stream *stream, uint32_t first, uint32_t last, bool marks)
{
	struct formatter *const formatter = &stream->formatter;

	formatter_begin_file(formatter, first, last);
	const psm_status status = read_file_to(stream, (struct sink){formatter_put, formatter}, marks);

	return first_failure(status, formatter_end_file(formatter));
}

/* A pass that only looks, after which the paper is where it was. */
static psm_status find_page(struct stream *stream, uint32_t *page)
{
	struct context *const context = &stream->context;
	struct formatter *const formatter = &stream->formatter;
	const char *const text = context->settings->control.search;
	psm_status status = formatter_flush(formatter);
	const struct sink next = formatter->next;
	const struct paper_state paper = formatter->paper;
	const bool at_top = formatter->at_top;
	const bool muted = context->muted;
	struct search search;

	search_begin(&search, context, text);
	formatter->next = (struct sink){search_put, &search};
	context->muted = true;
	if (psm_ok(status))
		status = format_pages(stream, *page, context->settings->format.last_page, false);
	status = first_failure(status, formatter_flush(formatter));
	context->muted = muted;
	formatter->next = next;
	formatter->paper = paper;
	formatter->at_top = at_top;
	search_close(&search);
	if (psm_ok(status) && search.found == 0)
		return task_fail(context, PSM_BADDATA, "--search has not found \"%s\" from page %" PRIu32 " on",
		                 text, *page);
	*page = search.found;
	return psm_ok(status) ? input_rewind(&stream->input) : status;
}

static psm_status format_file(struct stream *stream)
{
	struct context *const context = &stream->context;
	const struct control_settings *const control = &context->settings->control;
	const bool positions = stream->restart.positions;
	uint32_t first = restart_target(stream);
	uint32_t last = context->settings->format.last_page;

	if (context->task.file.passall &&
	    (first > 1 || last > 0 || (positions && (control->search || control->align > 0))))
		return task_fail(context, PSM_USAGE,
		                 "under --passall there are no pages, so --pages and positioning cannot apply");
	psm_status status = positions && control->search ? find_page(stream, &first) : PSM_NORMAL;

	stream->aligned = stream->formatter.stops = positions && control->align > 0;
	/* A job that has not found its place stops, and keeps the one that it had. */
	context->halted |= !psm_ok(status) && stream->restart.path;
	if (!psm_ok(status))
		return status;
	if (stream->aligned && (last == 0 || last - first >= control->align))
		last = first + control->align - 1;
	if (positions)
		restart_set_page(&stream->restart, first);
	status = format_pages(stream, first, last, stream->restart.by_page && !stream->aligned);
	if (psm_ok(status) && first > 1 && stream->formatter.paper.page < first)
		task_warn(context,
		          "nothing is printed: it has %" PRIu32
		          " page%s, and the first that is asked for is %" PRIu32,
		          stream->formatter.paper.page, plural(stream->formatter.paper.page), first);
	return status;
}

/* What a user's routine reads is described by the options alone. */
static void describe_users_file(struct stream *stream)
{
	const struct input_settings *const options = &stream->context.settings->input;
	struct file *const file = &stream->context.task.file;

	file->cc = stream->input.cc;
	file->basis = BASIS_STATED;
	file->passall = options->passall;
	file->binary =
	        options->passall || (options->encoding && same_word(text_cursor(options->encoding), "binary"));
	print_text(file->encoding, sizeof file->encoding, "%s", options->encoding ? options->encoding : "UTF-8");
}

psm_status print_file(struct stream *stream)
{
	struct context *const context = &stream->context;
	psm_status status = input_open(&stream->input, PSM_K_MAIN_INPUT);

	if (psm_ok(status) && stream->input.user)
		describe_users_file(stream);
	if (psm_ok(status) && stream->input.cc != CC_VECTOR && context->task.file.basis == BASIS_UNSURE)
		task_warn(context, "column 1 may be FORTRAN carriage control, and is kept; --cc=asa would apply "
		                   "it, and --cc=implied says that it is text");
	if (psm_ok(status) && stream->formatted && spoolout_is_needed(&context->settings->exit))
		status = task_fail(
		        context, PSM_USAGE,
		        "it has been formatted already, and an exit needs records; put psm-ccexpand later");
	if (psm_ok(status))
		status = stream->formats ? format_file(stream)
		                         : read_file_to(stream, stream->output_filters.head, false);
	return first_failure(status, input_close(&stream->input));
}

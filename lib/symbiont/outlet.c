#include "symbiont/outlet.h"

#include "base/escape.h"
#include "symbiont/stream.h"

static struct routine built_in(struct outlet *outlet)
{
	return (struct routine){writer_routine, &outlet->writer};
}

psm_status outlet_open(struct outlet *outlet)
{
	struct stream *const stream = outlet->stream;
	const struct psm_symbiont *const symbiont = stream->job->symbiont;
	const char *const device = device_name(&stream->context.settings->output);
	struct psm_descriptor name = {0};
	psm_status status = PSM_FUNNOTSUP;

	outlet->user = symbiont->stages.frames_out ? NULL : symbiont_routine(symbiont, PSM_K_OUTPUT, NULL);
	for (; outlet->user; outlet->user = symbiont_routine(symbiont, PSM_K_OUTPUT, outlet->user)) {
		outlet->device_status = 0;
		describe(&name, text_cursor(device));
		status = call_routine(stream, outlet->user, PSM_K_OPEN, &name, &outlet->device_status, 0);
		outlet->device_status &= DEVICE_PUBLIC;
		outlet->open = status == PSM_NORMAL;
		if (status != PSM_FUNNOTSUP)
			return outlet->open ? writes_open(&outlet->writes, stream, outlet->user) : status;
	}
	if (stream->job->settings.control.streams > 1 && !stream->job->settings.output.directory)
		return job_fail(&stream->context, PSM_USAGE,
		                "several streams need --output-dir, or an output routine that takes them");
	outlet->device = (struct device){.context = &stream->context, .used_files = &stream->job->used_files};
	outlet->writer.out =
	        (struct output_buffer){.context = &stream->context, .device = {device_routine, &outlet->device}};
	outlet->open = true;
	describe(&name, text_cursor(device));
	return writer_routine(0, &outlet->writer, PSM_K_OPEN, &name, &outlet->device_status);
}

void outlet_begin_task(struct outlet *outlet)
{
	outlet->begun = false;
	outlet->status = PSM_NORMAL;
	outlet->page = outlet->escape = 0;
}

/* Put off until there is output, since a file that a user's routine declines is only then known. */
static psm_status begin_task(struct outlet *outlet)
{
	const bool begun = outlet->begun;

	outlet->begun = true;
	return begun || outlet->user ? PSM_NORMAL : routine_tell(built_in(outlet), K_BEGIN_TASK, 0);
}

static void add_masked(struct outlet *outlet, struct cursor text)
{
	while (text.left > 0) {
		const uint32_t c = utf8_take(&text);
		const uint32_t width =
		        c > ASCII_DEL && !is_control(shown(c)) ? unicode_width(&outlet->unicode, shown(c)) : 0;

		if (escape_takes(&outlet->escape, c)) {
			utf8_add(&outlet->changed, c);
		} else if (c > ASCII_DEL) {
			buffer_fill(&outlet->changed, 'X', width);
		} else {
			buffer_byte(&outlet->changed, is_letter(c) ? 'X' : is_digit(c) ? '9' : (uint8_t)c);
		}
	}
}

/* The text as this device is to have it. A user's routine gets no strays, which only our own raw output can use. */
static struct cursor adapt(struct outlet *outlet, const struct record *piece)
{
	const struct context *const context = &outlet->stream->context;
	const struct cursor text = record_text(piece);
	const bool formatted = piece->kind == RECORD_FORMATTED;
	struct buffer shown_text = {0};

	outlet->changed.length = 0;
	if (formatted && outlet->of_file && context->settings->control.mask) {
		add_masked(outlet, text);
		return buffer_cursor(&outlet->changed);
	}
	if (!outlet->user || piece->kind == RECORD_UNFORMATTED)
		return text;
	const bool strays = !context->task.file.binary && memchr(text.at, STRAY_LEAD, text.left);

	if (strays)
		utf8_add_shown(&shown_text, text);
	if (formatted && !(outlet->device_status & PSM_DEVICE_LOWERCASE))
		unicode_add_upper(&outlet->unicode, strays ? buffer_cursor(&shown_text) : text, &outlet->escape,
		                  &outlet->changed);
	else if (strays)
		buffer_add(&outlet->changed, shown_text.data, shown_text.length);
	else
		return text;
	outlet->changed.failed |= shown_text.failed;
	buffer_free(&shown_text);
	return buffer_cursor(&outlet->changed);
}

static psm_status put_built_in(struct outlet *outlet, const struct record *pieces, size_t count)
{
	struct psm_descriptor batch = {.data = (const char *)pieces};
	uint32_t argument = (uint32_t)count;

	return writer_routine(0, &outlet->writer, K_WRITE_RECORDS, &batch, &argument);
}

static psm_status put_piece(struct outlet *outlet, struct record piece)
{
	if (piece.kind == RECORD_FLUSH && outlet->user)
		return writes_wait(&outlet->writes);
	if (piece.kind == RECORD_PAGE && outlet->user)
		return first_failure(call_tell(outlet->stream, outlet->user, PSM_K_PAGE, piece.flags), PSM_NORMAL);
	const struct cursor text = adapt(outlet, &piece);

	if (outlet->changed.failed)
		return out_of_memory(&outlet->stream->context);
	if (outlet->user)
		return writes_put(&outlet->writes,
		                  piece.kind == RECORD_FORMATTED ? PSM_K_WRITE : PSM_K_WRITE_NOFORMAT, text);
	piece.data = text.at;
	piece.length = (uint32_t)text.left;
	return put_built_in(outlet, &piece, 1);
}

psm_status outlet_put(void *self, const struct record *pieces, size_t count)
{
	struct outlet *const outlet = self;
	struct stream *const stream = outlet->stream;
	const bool records = !stream->formats && !stream->formatted;

	if (psm_ok(outlet->status))
		outlet->status = begin_task(outlet);
	if (psm_ok(outlet->status) && records)
		outlet->status = put_built_in(outlet, pieces, count);
	for (size_t i = 0; i < count && psm_ok(outlet->status) && !records; i++) {
		if (pieces[i].kind == RECORD_PAGE) {
			outlet->of_file = !(pieces[i].flags & PSM_PAGE_SEPARATION);
			outlet->page = outlet->of_file ? pieces[i].header : outlet->page;
			stream->accounting.pages++;
		}
		stream->accounting.writes += !outlet->user && pieces[i].length > 0;
		outlet->status = put_piece(outlet, pieces[i]);
	}
	return count > 0 && pieces[count - 1].kind == RECORD_FLUSH ? outlet_flush(outlet) : outlet->status;
}

psm_status outlet_flush(struct outlet *outlet)
{
	if (psm_ok(outlet->status) && !outlet->user)
		outlet->status = routine_tell(built_in(outlet), K_FLUSH, 0);
	return outlet->status;
}

struct delivery outlet_delivery(struct outlet *outlet)
{
	struct delivery delivery = {0};
	uint32_t none = 0;

	if (outlet->user)
		return writes_delivery(&outlet->writes);
	writer_routine(0, &outlet->writer, K_DELIVERY, &(struct psm_descriptor){.storage = &delivery}, &none);
	return delivery;
}

psm_status outlet_skip_task(struct outlet *outlet)
{
	return outlet->user ? PSM_NORMAL : routine_tell(built_in(outlet), K_SKIP_TASK, 0);
}

psm_status outlet_end_task(struct outlet *outlet)
{
	const struct task *const task = &outlet->stream->context.task;

	if (psm_ok(outlet->status))
		outlet->status = outlet->user ? writes_wait(&outlet->writes) : begin_task(outlet);
	if (!outlet->user)
		return routine_tell(built_in(outlet), PSM_K_END_TASK, task_end(task));
	if (!psm_ok(outlet->status))
		writes_cancel(&outlet->writes);
	return call_tell(outlet->stream, outlet->user, PSM_K_END_TASK, task_end(task));
}

psm_status outlet_end_job(struct outlet *outlet, uint32_t end)
{
	return outlet->user ? call_tell(outlet->stream, outlet->user, PSM_K_END_JOB, end)
	                    : routine_tell(built_in(outlet), PSM_K_END_JOB, end);
}

void outlet_cancel(struct outlet *outlet)
{
	if (outlet->open && outlet->user)
		writes_cancel(&outlet->writes);
	else if (outlet->open)
		routine_tell(built_in(outlet), PSM_K_CANCEL, 0);
}

psm_status outlet_close(struct outlet *outlet)
{
	psm_status status = PSM_NORMAL;

	if (outlet->open)
		status = outlet->user ? call_tell(outlet->stream, outlet->user, PSM_K_CLOSE, 0)
		                      : routine_tell(built_in(outlet), PSM_K_CLOSE, 0);
	outlet->open = false;
	writes_close(&outlet->writes);
	unicode_close(&outlet->unicode);
	buffer_free(&outlet->changed);
	return status;
}

#include "device/writer.h"

#include <stdlib.h>
#include <strings.h>

static const struct renderer *const renderers[] = {
        [OUTPUT_TEXT] = &text_renderer,
        [OUTPUT_RAW] = &raw_renderer,
        [OUTPUT_PDF] = &pdf_renderer,
        [OUTPUT_FRAMES] = &frame_renderer,
};

enum output_type output_type_for(const struct context *context, uint32_t device_status)
{
	const struct output_settings *const options = &context->settings->output;
	const char *const extension = options->file ? strrchr(options->file, '.') : NULL;

	if (options->type != OUTPUT_AUTO)
		return options->type;
	if (context->task.file.passall)
		return OUTPUT_RAW;
	if ((extension && strcasecmp(extension, ".pdf") == 0) || (device_status & DEVICE_TAKES_PDF))
		return OUTPUT_PDF;
	return device_status & DEVICE_PRINTS ? OUTPUT_RAW : OUTPUT_TEXT;
}

static psm_status step(psm_status (*function)(void *self), void *document)
{
	return function ? function(document) : PSM_NORMAL;
}

static psm_status open_device(struct writer *writer, struct psm_descriptor *name, uint32_t *device_status)
{
	struct context *const context = writer->out.context;
	const psm_status status =
	        writer->out.device.call(0, writer->out.device.work, PSM_K_OPEN, name, &writer->device_status);
	const uint32_t type = context->settings->output.type;

	*device_status = writer->device_status;
	if (psm_ok(status) && (writer->device_status & DEVICE_SCREEN) &&
	    (type == OUTPUT_PDF || type == OUTPUT_FRAMES))
		return job_fail(context, PSM_USAGE, "%s",
		                type == OUTPUT_PDF
		                        ? "PDF is not written to a terminal; give -o FILE.pdf, or a pipe"
		                        : "a record stream is not written to a terminal; end the pipeline with "
		                          "psm-write, or use psm-print");
	return status;
}

static void drop_document(struct writer *writer)
{
	if (writer->document && writer->renderer->close)
		writer->renderer->close(writer->document);
	free(writer->document);
	writer->document = NULL;
	writer->out.bytes.length = 0;
	writer->out.encodes = writer->in_task = writer->spoiled = false;
	/* A byte-order mark is written once for each time that an encoder is opened. */
	if (writer->out.encoder.converting)
		encoder_close(&writer->out.encoder);
}

static psm_status begin_document(struct writer *writer)
{
	struct context *const context = writer->out.context;
	const enum output_type type = output_type_for(context, writer->device_status);
	const psm_status status = routine_tell(writer->out.device, K_BEGIN_DOCUMENT, type);

	if (!psm_ok(status))
		return status;
	writer->renderer = renderers[type];
	writer->document = calloc(1, writer->renderer->size);
	writer->skips_eject = writer->unejected;
	writer->out.sent = 0;
	if (!writer->document)
		return out_of_memory(context);
	*writer->document = (struct document){context, &writer->out, writer->device_status};
	return step(writer->renderer->begin, writer->document);
}

/* A file that could not be opened makes no document of its own, so that it cannot be mistaken for an empty one. */
static psm_status begin_task(struct writer *writer)
{
	struct context *const context = writer->out.context;
	psm_status status = routine_tell(writer->out.device, K_BEGIN_TASK, 0);

	writer->skips_page = false;
	if (context->task.file.unopened && !writer->document && context->settings->output.type != OUTPUT_FRAMES)
		return status;
	if (psm_ok(status) && !writer->document)
		status = begin_document(writer);
	if (psm_ok(status))
		status = step(writer->renderer->begin_task, writer->document);
	writer->in_task = psm_ok(status);
	return status;
}

/* Only paper needs a page to say that it is incomplete: other output has the exit status, or is not committed. */
static bool is_skipped(struct writer *writer, const struct record *piece)
{
	if (piece->kind == RECORD_PAGE)
		writer->skips_page = (piece->flags & PSM_PAGE_ERROR) && !(writer->device_status & DEVICE_PRINTS);
	return writer->skips_page && piece->kind == RECORD_FORMATTED;
}

static psm_status put_piece(struct writer *writer, struct record piece)
{
	if (piece.kind == RECORD_FORMATTED && piece.length > 0) {
		const uint32_t skipped = writer->skips_eject && piece.data[0] == '\f';

		writer->unejected = piece.data[piece.length - 1] != '\f';
		writer->skips_eject = false;
		piece.data += skipped;
		piece.length -= skipped;
	}
	return !writer->in_task || is_skipped(writer, &piece) ? PSM_NORMAL
	                                                      : writer->renderer->put(writer->document, &piece, 1);
}

static psm_status put_pieces(struct writer *writer, const struct record *pieces, size_t count)
{
	psm_status status = PSM_NORMAL;

	if (writer->in_task && writer->renderer == &frame_renderer)
		return frame_renderer.put(writer->document, pieces, count);
	for (size_t i = 0; i < count && psm_ok(status); i++)
		status = put_piece(writer, pieces[i]);
	return status;
}

/* Where what has gone out cannot be recalled, the document is finished whatever has failed. */
static psm_status end_document(struct writer *writer)
{
	const bool wanted = !writer->spoiled || !(writer->device_status & DEVICE_COMMITS);
	psm_status status = PSM_NORMAL;

	if (writer->document && wanted) {
		status = step(writer->renderer->end, writer->document);
		if (psm_ok(status))
			status = output_flush(&writer->out, true);
		if (psm_ok(status))
			status = routine_tell(writer->out.device, K_COMMIT, 0);
	}
	routine_tell(writer->out.device, K_DISCARD, 0);
	drop_document(writer);
	return status;
}

/* The copies of a file share its document. */
static psm_status end_task(struct writer *writer, uint32_t end)
{
	const struct task *const task = &writer->out.context->task;
	const psm_status status = writer->in_task ? step(writer->renderer->end_task, writer->document) : PSM_NORMAL;

	writer->in_task = false;
	writer->spoiled |= end == PSM_END_FAILED || !psm_ok(status);
	if (!(writer->device_status & DEVICE_PER_FILE) || (task->copy < task->copies && end != PSM_END_FAILED))
		return status;
	const psm_status ended = end_document(writer);

	return psm_ok(status) ? ended : status;
}

static psm_status measure(struct writer *writer, struct psm_descriptor *funcdesc)
{
	struct delivery *const delivery = funcdesc->storage;
	uint32_t none = 0;

	*delivery = (struct delivery){.produced = writer->out.sent + writer->out.bytes.length};
	return writer->out.device.call(0, writer->out.device.work, K_DELIVERY, funcdesc, &none);
}

psm_status writer_routine(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                          uint32_t *funcarg)
{
	struct writer *const writer = work_area;

	(void)request;
	switch (func) {
	case PSM_K_OPEN:
		return open_device(writer, funcdesc, funcarg);
	case K_BEGIN_TASK:
		return begin_task(writer);
	case K_SKIP_TASK:
		return routine_tell(writer->out.device, func,
		                    output_type_for(writer->out.context, writer->device_status));
	case K_WRITE_RECORDS:
		return put_pieces(writer, (const void *)funcdesc->data, *funcarg);
	case PSM_K_WRITE:
	case PSM_K_WRITE_NOFORMAT:
		return put_piece(writer, record_of(func == PSM_K_WRITE ? RECORD_FORMATTED : RECORD_UNFORMATTED,
		                                   descriptor_text(funcdesc)));
	case K_FLUSH:
		if (writer->device_status & DEVICE_COMMITS)
			return PSM_NORMAL;
		const psm_status status =
		        writer->in_task ? step(writer->renderer->flush, writer->document) : PSM_NORMAL;

		return psm_ok(status) ? output_flush(&writer->out, false) : status;
	case K_DELIVERY:
		return measure(writer, funcdesc);
	case PSM_K_END_TASK:
		return end_task(writer, *funcarg);
	case PSM_K_END_JOB:
		writer->spoiled |= *funcarg == PSM_END_FAILED;
		return end_document(writer);
	case PSM_K_CANCEL:
		drop_document(writer);
		return routine_tell(writer->out.device, K_DISCARD, 0);
	case PSM_K_CLOSE:
		drop_document(writer);
		output_close(&writer->out);
		return routine_tell(writer->out.device, PSM_K_CLOSE, 0);
	default:
		return PSM_FUNNOTSUP;
	}
}

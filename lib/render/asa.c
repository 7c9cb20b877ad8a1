/* Lines with ASA control in column 1. Only the four that POSIX asa knows are used. */
#include "render/renderer.h"

struct asa {
	struct document document;
	struct buffer passes;
	uint64_t ejects;      /* that no line has followed yet */
	uint64_t blank_lines; /* likewise */
	enum { BETWEEN_LINES, IN_RECORD, RETURNED } state;
};

static psm_status repeat(struct asa *asa, const char *record, uint64_t count)
{
	psm_status status = PSM_NORMAL;

	for (; count > 0 && psm_ok(status); count--) {
		buffer_text(&asa->document.out->bytes, record);
		status = output_buffer_send_if_full(asa->document.out);
	}
	return status;
}

/* Writes the empty records that are pending, but for what the next control can say. */
static psm_status write_pending(struct asa *asa, uint64_t ejects_left, uint64_t lines_left)
{
	const psm_status status = repeat(asa, "1\n", asa->ejects - min_count(asa->ejects, ejects_left));
	const uint64_t lines = asa->blank_lines - min_count(asa->blank_lines, lines_left);

	asa->ejects = min_count(asa->ejects, ejects_left);
	asa->blank_lines -= lines;
	return first_failure(status, repeat(asa, " \n", lines));
}

static psm_status begin_record(struct asa *asa)
{
	const psm_status status = asa->state == BETWEEN_LINES ? write_pending(asa, 1, 1) : PSM_NORMAL;

	buffer_text(&asa->document.out->bytes, asa->state == RETURNED ? "\n+"
	                                       : asa->ejects > 0      ? "1"
	                                       : asa->blank_lines > 0 ? "0"
	                                                              : " ");
	asa->ejects = asa->blank_lines = 0;
	asa->state = IN_RECORD;
	return status;
}

static psm_status put_line(void *self, const struct printed_line *printed)
{
	struct asa *const asa = self;
	struct buffer *const out = &asa->document.out->bytes;
	psm_status status = PSM_NORMAL;

	asa->passes.length = 0;
	if (printed->line)
		overprint_add_line(&asa->passes, printed->line, OVERPRINT_CR);
	out->failed |= asa->passes.failed;
	for (struct cursor text = printed->line ? buffer_cursor(&asa->passes) : printed->text;
	     text.left > 0 && psm_ok(status);) {
		const size_t left = text.left;
		const struct cursor pass = take_field(&text, '\r');

		if (pass.left > 0 && asa->state != IN_RECORD)
			status = begin_record(asa);
		buffer_add(out, pass.at, pass.left);
		asa->state = pass.left < left && asa->state == IN_RECORD ? RETURNED : asa->state;
	}
	if (printed->continues)
		return first_failure(status, output_buffer_send_if_full(asa->document.out));
	/* An empty first line is the record that ejects. */
	if (asa->state == BETWEEN_LINES && asa->ejects > 0)
		status = first_failure(status, write_pending(asa, 0, 0));
	else if (asa->state == BETWEEN_LINES)
		asa->blank_lines++;
	else
		buffer_byte(out, '\n');
	asa->state = BETWEEN_LINES;
	return first_failure(status, output_buffer_send_if_full(asa->document.out));
}

static psm_status eject(void *self)
{
	struct asa *const asa = self;
	const psm_status status = write_pending(asa, UINT32_MAX, 0);

	asa->ejects++;
	return status;
}

static psm_status begin_asa(void *self)
{
	static const struct paper_kind paper = {.put_line = put_line, .eject = eject, .warns = true};
	struct asa *const asa = self;

	printer_init(&asa->document.printer, asa->document.context, &paper, asa, PRINTER_PASSES);
	asa->ejects = 1;
	return PSM_NORMAL;
}

static psm_status begin_asa_task(void *self)
{
	struct asa *const asa = self;
	struct context *const context = asa->document.context;

	if (context->task.file.passall)
		return task_fail(context, PSM_USAGE, "under --passall it has no lines for --to=asa; use --to=raw");
	printer_begin(&asa->document.printer);
	return output_buffer_encode(asa->document.out, text_encoding(&asa->document), false);
}

static psm_status end_asa_task(void *self)
{
	struct asa *const asa = self;
	psm_status status = printer_end(&asa->document.printer);

	asa->ejects = min_count(asa->ejects, 1);
	status = first_failure(status, write_pending(asa, 1, 0));
	return psm_ok(status) ? output_buffer_end_text(asa->document.out) : status;
}

static void close_asa(void *self)
{
	buffer_free(&((struct asa *)self)->passes);
}

const struct renderer asa_renderer = {
        .size = sizeof(struct asa),
        .begin = begin_asa,
        .begin_task = begin_asa_task,
        .put = document_put,
        .put_lines = document_put_lines,
        .flush = document_flush,
        .end_task = end_asa_task,
        .close = close_asa,
};

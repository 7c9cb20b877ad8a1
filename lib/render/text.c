/* Text output: what a line printer would have put on paper, as Unix text. */
#include "base/escape.h"
#include "printer/printer.h"
#include "render/overprint.h"
#include "render/renderer.h"

struct text {
	struct document document;
	enum overprint mode;
	struct printer printer; /* for all modes but cr, which needs no whole line */
	size_t owed_breaks;     /* page breaks are written only when a line follows them */
	bool touched;           /* something, even a CR, has been sent to the line */
	bool printed;
	bool owes_return;
	uint32_t escape;
	size_t last_run; /* bytes, for scan_stride() */
};

static struct buffer *start_printing(struct text *text)
{
	struct buffer *const out = &text->document.out->bytes;

	buffer_fill(out, '\f', text->owed_breaks);
	text->owed_breaks = 0;
	return out;
}

static psm_status put_line(void *self, const struct printed_line *printed)
{
	struct text *const text = self;
	struct buffer *const out = start_printing(text);

	if (printed->line)
		overprint_add_line(out, printed->line, text->mode);
	else if (text->mode == OVERPRINT_ANSI)
		overprint_add_safely(out, text->document.context->scanner, printed->text);
	else
		buffer_add(out, printed->text.at, printed->text.left);
	if (!printed->continues)
		buffer_byte(out, '\n');
	return output_ease(text->document.out);
}

static psm_status eject(void *self)
{
	((struct text *)self)->owed_breaks++;
	return PSM_NORMAL;
}

static void end_lines(struct text *text, size_t count)
{
	buffer_fill(start_printing(text), '\n', count);
	text->touched = text->printed = text->owes_return = false;
}

static void print(struct text *text, struct cursor bytes)
{
	struct buffer *const out = start_printing(text);

	if (text->owes_return)
		buffer_byte(out, '\r');
	buffer_add(out, bytes.at, bytes.left);
	text->touched = text->printed = true;
	text->owes_return = false;
}

static void act(struct text *text, uint8_t control)
{
	if (control == '\n' || control == '\v' || (control == '\f' && text->touched))
		end_lines(text, control == '\v' ? VT_LINES : 1);
	text->owed_breaks += control == '\f';
	if (control == '\r') {
		text->touched = true;
		text->owes_return = text->printed;
	}
}

/* The fast path: copies plain lines, with LF for their CR LF, and consumes them. */
static void copy_lines(struct text *text, struct cursor *bytes)
{
	struct buffer *const out = &text->document.out->bytes;
	const uint8_t *const from = bytes->at;
	uint32_t stops[STOPS + STOPS_SLACK];
	uint32_t start = 0;

	if (text->touched || text->owed_breaks > 0 || text->escape != ESCAPE_NONE ||
	    !buffer_reserve(out, bytes->left))
		return;
	const size_t found = text->document.context->scanner->stops(
	        from, min_size(bytes->left, scan_stride(text->last_run)), stops);
	uint8_t *to = out->data + out->length;

	for (size_t i = 0; i + 1 < found; i++) {
		const uint32_t end = stops[i];
		const bool returns = from[end] == '\r';
		const bool ends = from[end + returns] == '\n';

		/* A return between two passes that both print is kept. */
		if (!ends && (!returns || end == start || stops[i + 1] == end + 1))
			break;
		to = (uint8_t *)memcpy(to, from + start, end - start) + (end - start);
		*to++ = ends ? '\n' : '\r';
		start = end + 1 + (ends && returns);
		i += ends && returns;
	}
	out->length = (size_t)(to - out->data);
	text->last_run = cursor_take(bytes, start).left;
	/* The text that follows such a return is printed next, so the return need not be owed. */
	text->touched = text->printed = start > 0 && to[-1] == '\r';
}

static void put_with_returns(struct text *text, struct cursor bytes)
{
	const struct context *const context = text->document.context;

	while (bytes.left > 0) {
		const uint8_t byte = bytes.at[0];

		if (escape_takes(&text->escape, byte))
			cursor_take(&bytes, 1);
		else if (is_plain(byte) || byte > ASCII_DEL || byte == '\t' || byte == ASCII_BS)
			print(text, cursor_take(&bytes, 1 + context->scanner->plain(bytes.at + 1, bytes.left - 1)));
		else
			act(text, cursor_take(&bytes, 1).at[0]);
		if (byte == '\n' && !context->general_only)
			copy_lines(text, &bytes);
	}
}

static psm_status begin_text(void *self)
{
	struct text *const text = self;
	struct context *const context = text->document.context;

	text->mode = context->settings->output.overprint;
	if (text->mode == OVERPRINT_AUTO)
		text->mode = text->document.device_status & DEVICE_SCREEN ? OVERPRINT_ANSI : OVERPRINT_CR;
	text->printer =
	        (struct printer){.line.context = context, .put_line = put_line, .eject = eject, .self = text};
	return PSM_NORMAL;
}

static psm_status begin_text_task(void *self)
{
	const struct document *const document = self;
	const char *const stated = document->context->settings->output.encoding;

	return output_encode(document->out,
	                     document->context->task.file.binary ? NULL
	                     : stated                            ? stated
	                                                         : "UTF-8",
	                     false);
}

static psm_status put_text(void *self, const struct record *pieces, size_t count)
{
	struct text *const text = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		if (pieces[i].kind == RECORD_UNFORMATTED && text->document.context->task.file.passall)
			buffer_add(start_printing(text), pieces[i].data, pieces[i].length);
		else if (pieces[i].kind == RECORD_FORMATTED && text->mode == OVERPRINT_CR)
			put_with_returns(text, record_text(&pieces[i]));
		else if (pieces[i].kind == RECORD_FORMATTED)
			status = printer_put(&text->printer, record_text(&pieces[i]));
	}
	return psm_ok(status) ? output_ease(text->document.out) : status;
}

static psm_status end_text_task(void *self)
{
	struct text *const text = self;
	const psm_status status = printer_end(&text->printer);

	if (text->touched)
		end_lines(text, 1);
	text->escape = ESCAPE_NONE;
	/* The blank pages at the end of a file are left out, as they are in a PDF. */
	text->owed_breaks = min_size(text->owed_breaks, 1);
	return psm_ok(status) ? output_end_text(text->document.out) : status;
}

static void close_text(void *self)
{
	printer_close(&((struct text *)self)->printer);
}

const struct renderer text_renderer = {
        .size = sizeof(struct text),
        .begin = begin_text,
        .begin_task = begin_text_task,
        .put = put_text,
        .end_task = end_text_task,
        .close = close_text,
};

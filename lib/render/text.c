/* Text output: what a line printer would have put on paper, as Unix text. */
#include "render/renderer.h"

struct text {
	struct document document;
	enum overprint mode;
	size_t pending_breaks; /* page breaks are written only when a line follows them */

	/* For --unpage and -H. */
	struct buffer held; /* the lines that may turn out to be the last of their page */
	size_t held_count, on_page;
	bool continues; /* the front of the line in hand has been given */
	char name[FULL_NAME_LIMIT];
};

static struct buffer *start_printing(struct text *text)
{
	struct buffer *const out = &text->document.out->bytes;

	buffer_fill(out, '\f', text->pending_breaks);
	text->pending_breaks = 0;
	return out;
}

static void add_line(const struct text *text, struct buffer *out, const struct printed_line *printed)
{
	if (printed->line)
		overprint_add_line(out, printed->line, text->mode);
	else if (text->mode == OVERPRINT_ANSI)
		overprint_add_safely(out, text->document.context->scanner, printed->text);
	else
		buffer_add(out, printed->text.at, printed->text.left);
	if (!printed->continues)
		buffer_byte(out, '\n');
}

static psm_status put_line(void *self, const struct printed_line *printed)
{
	struct text *const text = self;

	add_line(text, start_printing(text), printed);
	return output_buffer_send_if_full(text->document.out);
}

static psm_status put_unpaged_line(void *self, const struct printed_line *printed)
{
	struct text *const text = self;
	const struct output_settings *const options = text->document.options;
	struct buffer *const out = &text->document.out->bytes;
	struct buffer *const to = options->unpage[1] > 0 ? &text->held : out;
	const size_t size = printed->line ? printed->line->strikes.length : printed->text.left;
	const bool is_empty = size == 0 && !text->continues && !printed->continues;

	/* -H leaves an empty line out, but it still counts among the last lines of its page. */
	if (text->on_page >= options->unpage[0] && !(options->with_filename && is_empty && to == out)) {
		if (options->with_filename && !text->continues && !is_empty) {
			utf8_add_harmless(to, text_cursor(text->name));
			buffer_byte(to, ':');
		}
		add_line(text, to, printed);
		text->held_count += to != out && !printed->continues;
	}
	text->continues = printed->continues;
	text->on_page += !printed->continues;
	if (text->held_count > options->unpage[1]) {
		const size_t length = take_field(&(struct cursor){to->data, to->length}, '\n').left + 1;

		buffer_add(out, to->data, to->failed || (options->with_filename && length == 1) ? 0 : length);
		buffer_shift(to, to->failed ? 0 : length);
		text->held_count--;
	}
	out->failed |= to->failed;
	return output_buffer_send_if_full(text->document.out);
}

static psm_status end_unpaged_page(void *self)
{
	struct text *const text = self;

	text->held.length = text->held_count = text->on_page = 0;
	return PSM_NORMAL;
}

static psm_status eject(void *self)
{
	((struct text *)self)->pending_breaks++;
	return PSM_NORMAL;
}

static psm_status put_lines(void *self, const struct plain_line *lines, size_t count)
{
	struct text *const text = self;
	struct buffer *const out = start_printing(text);
	const size_t start = out->length;

	for (size_t i = 0; i < count && buffer_reserve(out, plain_line_size(&lines[i]));) {
		const uint8_t *const end = out->data + out->capacity;
		uint8_t *to = out->data + out->length;

		for (; i < count && plain_line_size(&lines[i]) <= (size_t)(end - to); i++) {
			const uint8_t feeds = lines[i].feeds;

			to = copy_line(to, lines[i].text, lines[i].length);
			*to++ = feeds > 0 ? '\n' : '\r';
			if (feeds > 1)
				to = (uint8_t *)memset(to, '\n', feeds - 1U) + feeds - 1;
		}
		out->length = (size_t)(to - out->data);
	}
	output_buffer_mark_ascii(text->document.out, start);
	return output_buffer_send_if_full(text->document.out);
}

static psm_status begin_text(void *self)
{
	static const struct paper_kind paper = {
	        .put_line = put_line, .put_lines = put_lines, .eject = eject, .warns = true};
	static const struct paper_kind unpaged = {
	        .put_line = put_unpaged_line, .eject = end_unpaged_page, .warns = true};
	struct text *const text = self;
	struct context *const context = text->document.context;
	const struct output_settings *const options = text->document.options;

	text->mode = options->overprint;
	if (text->mode == OVERPRINT_AUTO)
		text->mode = text->document.device_status & DEVICE_SCREEN ? OVERPRINT_ANSI
		             : options->with_filename                     ? OVERPRINT_MERGE
		                                                          : OVERPRINT_CR;
	printer_init(&text->document.printer, context,
	             options->unpages || options->with_filename ? &unpaged : &paper, text,
	             text->mode == OVERPRINT_CR ? PRINTER_PASSES : 0);
	return PSM_NORMAL;
}

static psm_status begin_text_task(void *self)
{
	struct text *const text = self;

	printer_begin(&text->document.printer);
	end_unpaged_page(text);
	if (text->document.options->with_filename)
		file_full_name(&text->document.context->task.file, text->name);
	return output_buffer_encode(text->document.out, text_encoding(&text->document), false);
}

static psm_status put_text(void *self, const struct record *pieces, size_t count)
{
	struct text *const text = self;
	psm_status status = PSM_NORMAL;

	if (!text->document.context->task.file.passall)
		return printer_put(&text->document.printer, pieces, count);
	for (size_t i = 0; i < count && psm_ok(status); i++) {
		status = first_failure(printer_put(&text->document.printer, &pieces[i], 1),
		                       printer_flush(&text->document.printer));
		if (pieces[i].kind == RECORD_UNFORMATTED)
			buffer_add(start_printing(text), pieces[i].data, pieces[i].length);
	}
	return psm_ok(status) ? output_buffer_send_if_full(text->document.out) : status;
}

static psm_status end_text_task(void *self)
{
	struct text *const text = self;
	const psm_status status = printer_end(&text->document.printer);

	/* The blank pages at the end of a file are left out, as they are in a PDF. */
	text->pending_breaks = min_size(text->pending_breaks, 1);
	return psm_ok(status) ? output_buffer_end_text(text->document.out) : status;
}

static void close_text(void *self)
{
	buffer_free(&((struct text *)self)->held);
}

const struct renderer text_renderer = {
        .size = sizeof(struct text),
        .begin = begin_text,
        .begin_task = begin_text_task,
        .put = put_text,
        .put_lines = document_put_lines,
        .flush = document_flush,
        .end_task = end_text_task,
        .close = close_text,
};

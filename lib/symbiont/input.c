#include "symbiont/input.h"

#include <inttypes.h>

#include "symbiont/stream.h"

static psm_status call_user(struct input *input, uint32_t func, struct cursor text, uint32_t allowed)
{
	input->storage.length = 0;
	input->descriptor = (struct psm_descriptor){(const char *)text.at, text.left, &input->storage};
	input->header = 0;
	return call_routine(input->stream, input->user, func, &input->descriptor, &input->header, allowed);
}

static psm_status open_user(struct input *input)
{
	struct context *const context = &input->stream->context;
	const psm_status status = call_user(input, PSM_K_OPEN, text_cursor(context->task.file.name), 0);

	input->open = status == PSM_NORMAL;
	input->cc = input->header != 0 ? input->header : PSM_K_CC_IMPLIED;
	if (input->open && *keyword_name(cc_names, input->cc) == '-')
		return task_fail(context, PSM_FAILED,
		                 "an input routine has given the unknown carriage-control type %" PRIu32,
		                 input->cc);
	return status;
}

static psm_status open_built_in(struct input *input)
{
	struct catalog *const catalog = &input->stream->catalog;
	struct psm_descriptor name = {0};
	psm_status status = input->code == PSM_K_MAIN_INPUT ? catalog_open(catalog) : PSM_NORMAL;

	if (!psm_ok(status))
		return status;
	input->defaults.code = input->code;
	input->built_in = input->code == PSM_K_MAIN_INPUT
	                          ? catalog->input
	                          : (struct routine){default_input_routine, &input->defaults};
	describe(&name, text_cursor(input->stream->context.task.file.name));
	status = input->built_in.call(0, input->built_in.work, PSM_K_OPEN, &name, &input->cc);
	input->open = psm_ok(status);
	return status;
}

psm_status input_open(struct input *input, uint32_t code)
{
	const struct psm_symbiont *const symbiont = input->stream->job->symbiont;
	const bool replaceable = code != PSM_K_MAIN_INPUT || input->stream->catalog.defers;

	input->code = code;
	input->has_read = false;
	for (input->user = replaceable ? symbiont_routine(symbiont, code, NULL) : NULL; input->user;
	     input->user = symbiont_routine(symbiont, code, input->user)) {
		const psm_status status = open_user(input);

		if (status != PSM_FUNNOTSUP)
			return status;
	}
	return open_built_in(input);
}

/* A user's record may be of any length, and one that is too long goes on in pieces. */
static psm_status put_user_record(struct input *input, struct sink sink)
{
	struct cursor text = descriptor_text(&input->descriptor);
	psm_status status = PSM_NORMAL;

	do {
		struct record record = record_of(RECORD_TEXT, cursor_take(&text, RECORD_LIMIT));

		record.header = input->header & UINT16_MAX;
		record.flags = RECORD_HEADED | (text.left > 0 ? RECORD_CONTINUED : 0);
		status = sink_put(sink, &record, 1);
	} while (text.left > 0 && psm_ok(status));
	return status;
}

static psm_status read_user(struct input *input, struct sink sink)
{
	struct stream *const stream = input->stream;
	const struct record flush = record_of(RECORD_FLUSH, (struct cursor){0});
	psm_status status = context_attend(&stream->context);

	if (psm_ok(status))
		status = call_user(input, PSM_K_READ, text_cursor(""), MAY_END | MAY_FLUSH | MAY_PEND);
	const psm_status sent = psm_ok(status) || status == PSM_EOF ? call_send_modules(stream, sink) : PSM_NORMAL;

	if (!psm_ok(sent) || !psm_ok(status))
		return psm_ok(sent) ? status : sent;
	if (status == PSM_FUNNOTSUP)
		return task_fail(&stream->context, PSM_FAILED,
		                 "an input routine that has taken OPEN does not support READ");
	stream->accounting.reads += status == PSM_NORMAL && input->code == PSM_K_MAIN_INPUT;
	return status == PSM_FLUSH ? sink_put(sink, &flush, 1) : put_user_record(input, sink);
}

psm_status input_read(struct input *input, uint32_t room, struct sink sink)
{
	struct context *const context = &input->stream->context;
	struct record records[BATCH];
	struct psm_descriptor batch = {.storage = records};

	if (input->user)
		return read_user(input, sink);
	const psm_status status = input->built_in.call(0, input->built_in.work, K_READ_RECORDS, &batch, &room);

	if (status == PSM_BADDATA && context->settings->input.salvage && input->has_read &&
	    !context->task.outcome.upstream) {
		context->task.outcome.salvaged = context->task.outcome.status == PSM_BADDATA;
		return PSM_EOF;
	}
	if (!psm_ok(status))
		return status;
	input->has_read = true;
	input->stream->accounting.reads += input->code == PSM_K_MAIN_INPUT ? room : 0;
	return sink_put(sink, records, room);
}

static psm_status tell(struct input *input, uint32_t func, struct cursor text)
{
	if (input->user)
		return call_user(input, func, text, 0);
	describe(&input->descriptor, text);
	return input->built_in.call(0, input->built_in.work, func, &input->descriptor, &input->header);
}

psm_status input_get_key(struct input *input, struct cursor *key)
{
	const psm_status status = tell(input, PSM_K_GET_KEY, text_cursor(""));

	*key = status == PSM_NORMAL ? descriptor_text(&input->descriptor) : text_cursor("");
	return status;
}

psm_status input_position(struct input *input, struct cursor key)
{
	return tell(input, PSM_K_POSITION_TO_KEY, key);
}

psm_status input_close(struct input *input)
{
	const bool open = input->open;

	input->open = false;
	return open ? tell(input, PSM_K_CLOSE, text_cursor("")) : PSM_NORMAL;
}

psm_status input_rewind(struct input *input)
{
	psm_status status = tell(input, PSM_K_REWIND, text_cursor(""));

	if (status != PSM_FUNNOTSUP)
		return status;
	status = input_close(input);
	return psm_ok(status) ? input_open(input, input->code) : status;
}

psm_status input_run(struct input *input, uint32_t code)
{
	struct stream *const stream = input->stream;
	const struct sink formatter = {formatter_put, &stream->formatter};
	psm_status status = input_open(input, code);

	if (psm_ok(status))
		status = call_send_modules(stream, formatter);
	const bool decodes = psm_ok(status) && input->user;

	if (decodes)
		status = decoder_begin(&input->decoder, &stream->context, input->cc, NULL, formatter);
	while (psm_ok(status))
		status =
		        input_read(input, BATCH, decodes ? (struct sink){decoder_put, &input->decoder} : formatter);
	if (status == PSM_EOF)
		status = decodes ? decoder_end(&input->decoder) : PSM_NORMAL;
	return first_failure(status, input_close(input));
}

void input_free(struct input *input)
{
	buffer_free(&input->storage);
	default_input_close(&input->defaults);
	decoder_close(&input->decoder);
}

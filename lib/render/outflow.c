#include "render/outflow.h"

#include <inttypes.h>

psm_status outflow_encode(struct outflow *outflow, const char *encoding, bool own)
{
	const psm_status status = outflow_flush(outflow, true);

	outflow->encodes = encoding && encoder_open(&outflow->encoder, encoding, own);
	if (encoding && !outflow->encodes)
		return task_fail(outflow->context, PSM_USAGE,
		                 "this system's iconv cannot write %s; choose another with --output-encoding",
		                 encoding);
	return status;
}

static psm_status send(struct outflow *outflow, struct cursor bytes)
{
	outflow->sent += bytes.left;
	return bytes.left > 0 ? routine_send(outflow->device, PSM_K_WRITE, bytes, 0) : PSM_NORMAL;
}

psm_status outflow_flush(struct outflow *outflow, bool all)
{
	struct cursor text = buffer_cursor(&outflow->bytes);

	if (outflow->encodes && !all)
		text.left = utf8_whole(text);
	const struct cursor encoded =
	        outflow->encodes && text.left > 0
	                ? encoder_run(&outflow->encoder, outflow->context->scanner, text, &outflow->encoded)
	                : text;
	const psm_status status = outflow->bytes.failed || outflow->encoded.failed ? out_of_memory(outflow->context)
	                                                                           : send(outflow, encoded);

	buffer_shift(&outflow->bytes, text.left);
	return status;
}

psm_status outflow_verbatim(struct outflow *outflow, struct cursor bytes)
{
	if (!outflow->encodes) {
		buffer_add(&outflow->bytes, bytes.at, bytes.left);
		return outflow_ease(outflow);
	}
	const psm_status status = outflow_flush(outflow, true);

	return psm_ok(status) ? send(outflow, bytes) : status;
}

psm_status outflow_end_text(struct outflow *outflow)
{
	struct encoder *const encoder = &outflow->encoder;
	const psm_status status = outflow_flush(outflow, true);

	if (encoder->lacking > 0)
		task_warn(outflow->context,
		          "%s lacks %" PRIu64 " character%s, first U+%04" PRIX32
		          ", now question marks; --output-encoding chooses another",
		          encoder->charset.name, encoder->lacking, plural(encoder->lacking),
		          encoder->first_lacking);
	encoder->lacking = 0;
	return status;
}

void outflow_close(struct outflow *outflow)
{
	buffer_free(&outflow->bytes);
	buffer_free(&outflow->encoded);
	encoder_close(&outflow->encoder);
}

#include "ex090/recoding.h"

psm_status recoding_begin(struct recoding *recoding, struct context *context, const char *encoding, size_t control)
{
	recoding->context = context;
	recoding->control = control;
	recoding->lacking = 0;
	if (encoder_open(&recoding->sides[SIDE_FILE], encoding, true) &&
	    encoder_open(&recoding->sides[SIDE_EXIT], EXIT_ENCODING, false))
		return PSM_NORMAL;
	return task_fail(context, PSM_USAGE,
	                 "--recode: this system's iconv cannot convert between %s and " EXIT_ENCODING, encoding);
}

static void add_text(struct recoding *recoding, enum side side, struct cursor text, struct buffer *to)
{
	const struct scanner *const scanner = recoding->context->scanner;

	recoding->decoded.length = 0;
	charset_decode(&recoding->sides[side == SIDE_FILE ? SIDE_EXIT : SIDE_FILE].charset, scanner, text, false,
	               &recoding->decoded);
	text = encoder_run(&recoding->sides[side], scanner, buffer_cursor(&recoding->decoded), &recoding->encoded);
	buffer_add(to, text.at, text.left);
	to->failed |= recoding->decoded.failed || recoding->encoded.failed;
}

uint64_t recoding_add(struct recoding *recoding, enum side side, struct cursor record, struct buffer *to)
{
	recoding->sides[side].lacking = 0;
	if (recoding->control > 0 && recoding->control <= record.left) {
		add_text(recoding, side, cursor_take(&record, recoding->control - 1), to);
		buffer_byte(to, cursor_take(&record, 1).at[0]);
	}
	add_text(recoding, side, record, to);
	return recoding->sides[side].lacking;
}

void recoding_close(struct recoding *recoding)
{
	encoder_close(&recoding->sides[SIDE_FILE]);
	encoder_close(&recoding->sides[SIDE_EXIT]);
	buffer_free(&recoding->decoded);
	buffer_free(&recoding->encoded);
}

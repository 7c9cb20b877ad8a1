/* ANSI tape format D: four digits that count themselves, then the data. A circumflex fills the rest of a block. */
#include "record/trial.h"

enum { DIGITS = 4 };

static enum cut next_ansi(struct cutter *cutter, struct record *record)
{
	uint64_t length = 0;

	if (byte_at(cutter->input, 0) == '^') {
		cutter_take(cutter, 1);
		return CUT_SKIPPED;
	}
	if (cutter->input.left < DIGITS)
		return cutter_short(cutter);
	if (!parse_number((struct cursor){cutter->input.at, DIGITS}, 9999, &length) || length < DIGITS)
		return cutter_damaged(cutter, "a record does not start with its length in four digits");
	return cutter_record(cutter, DIGITS, (size_t)length, record);
}

static void count_with_line_end(void *self, const struct record *record)
{
	*(size_t *)self += memchr(record->data, '\n', record->length) != NULL;
}

/* Lines of text can start with digits too, but then the records would hold their line ends. */
static int bid_ansi(const struct sample *sample, struct record_layout *layout)
{
	size_t line_ends = 0;
	const struct trial trial = trial_run(sample, *layout, count_with_line_end, &line_ends);

	if (trial.records < (trial.damaged ? 3 : 1) || (line_ends > 0 && trial.records < 16))
		return BID_NONE;
	return line_ends * 2 > trial.records ? BID_NONE : trial_bid(&trial, BID_SURE);
}

const struct record_format ansi_d = {
        .name = "ansi-d",
        .family = FAMILY_RMS,
        .bid = bid_ansi,
        .next = next_ansi,
};

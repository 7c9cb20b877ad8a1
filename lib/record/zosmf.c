/* z/OSMF's record mode: a big-endian length of four bytes that does not count itself, then the data. */
#include "record/trial.h"

enum { FIELD_SIZE = 4, LONGEST = 32760 };

static enum cut next_zosmf(struct cutter *cutter, struct record *record)
{
	if (cutter->input.left < FIELD_SIZE)
		return cutter_short(cutter);
	if (be16_at(cutter->input, 0) != 0 || be16_at(cutter->input, 2) > LONGEST)
		return cutter_damaged(cutter, "a record's length is over 32760");
	return cutter_record(cutter, FIELD_SIZE, FIELD_SIZE + be16_at(cutter->input, 2), record);
}

/* Zeros chain as empty records, so a binary file's first bytes prove nothing unless text follows them. */
static int bid_zosmf(const struct sample *sample, struct record_layout *layout)
{
	const struct trial trial = trial_run(sample, *layout, NULL, NULL);

	if (trial.nuls * 4 > trial.bytes || (trial.damaged && trial.filled < 3))
		return BID_NONE;
	return trial_bid(&trial, BID_SURE + 2);
}

const struct record_format zosmf_records = {
        .name = "zosmf",
        .family = FAMILY_IBM,
        .bid = bid_zosmf,
        .next = next_zosmf,
};

/*
 * RMS variable records: a 2-byte little-endian count, the data, and a pad byte after an odd count. In VFC records
 * the count includes a header that comes first.
 */
#include "record/trial.h"

enum { END_OF_BLOCK = 0xFFFF, LONGEST = 0x7FFF };

static inline struct record record_behind(struct cursor body, uint32_t header_size)
{
	struct record record = record_of(RECORD_TEXT, cursor_after(body, header_size));

	if (header_size > 0) {
		record.header = header_size > 1 ? le16_at(body, 0) : byte_at(body, 0);
		record.flags = RECORD_HEADED;
	}
	return record;
}

/* Zeros that run to the end of the file are padding, so empty records are only counted until data follows. */
static enum cut next_variable(struct cutter *cutter, struct record *record)
{
	struct place *const place = &cutter->place;
	const uint32_t count = le16_at(cutter->input, 0);
	const size_t rest_of_block = VMS_BLOCK - place->offset % VMS_BLOCK;

	if (cutter->input.left < 2)
		return cutter->last && is_padding(cutter->input) ? CUT_MORE : cutter_short(cutter);
	if (count == 0 && !cutter->exact) {
		cutter_take(cutter, 2);
		place->zeros++;
		return CUT_SKIPPED;
	}
	if (place->zeros > 0) {
		place->zeros--;
		*record = record_behind((struct cursor){0}, cutter->layout.size);
		return CUT_RECORD;
	}
	if (count == END_OF_BLOCK) {
		if (cutter->input.left < rest_of_block && !cutter->last)
			return CUT_MORE;
		cutter_take(cutter, rest_of_block);
		return CUT_SKIPPED;
	}
	if (count > LONGEST)
		return cutter_damaged(cutter, "a record's count is over 32767");
	if (count > 0 && count < cutter->layout.size)
		return cutter_damaged(cutter, "a record is shorter than its VFC header");
	/* The last pad byte may be missing. */
	if (cutter->input.left < 2 + count + (cutter->last ? 0 : count & 1))
		return cutter_short(cutter);
	*record = record_behind((struct cursor){cutter_take(cutter, 2 + count + (count & 1)).at + 2, count},
	                        cutter->layout.size);
	return CUT_RECORD;
}

static size_t run_variable(struct cutter *cutter, struct record *records, size_t room)
{
	const struct cursor input = cutter->input;
	const uint32_t header_size = cutter->layout.size;
	size_t done = 0;
	size_t at = 0;

	if (cutter->place.zeros > 0 || header_size == 1)
		return 0;
	while (done < room && at + 2 <= input.left) {
		const uint32_t count = get_le16(input.at + at);
		const size_t end = at + 2 + count + (count & 1);

		if (count == 0 || count < header_size || count > LONGEST || end > input.left)
			break;
		records[done++] = (struct record){
		        .data = input.at + at + 2 + header_size,
		        .length = count - header_size,
		        .header = header_size > 0 ? get_le16(input.at + at + 2) : 0,
		        .flags = header_size > 0 ? RECORD_HEADED : 0,
		};
		at = end;
	}
	cutter_take(cutter, at);
	return done;
}

void add_variable_record(struct buffer *to, struct cursor record)
{
	buffer_byte(to, (uint8_t)record.left);
	buffer_byte(to, (uint8_t)(record.left >> 8));
	buffer_add(to, record.at, record.left);
	buffer_fill(to, 0, record.left % 2);
}

static int bid_variable(const struct sample *sample, struct record_layout *layout)
{
	const struct trial trial = trial_run(sample, *layout, NULL, NULL);

	const struct cursor rest = cursor_after(sample->bytes, 2);

	/* A short count and then plain text is a file that is cut inside its first record. */
	if (trial.records == 0 && trial.damaged && byte_at(sample->bytes, 1) == 0 && rest.left >= 4 &&
	    sample->scanner->plain(rest.at, rest.left) == rest.left)
		return BID_LIKELY;
	/* Text that goes on as binary data makes one long link, and then short ones of its zeros. */
	if (trial.damaged && is_plain(byte_at(sample->bytes, 0)) && is_plain(byte_at(sample->bytes, 1)))
		return BID_NONE;
	return sample->ebcdic ? BID_NONE : trial_bid(&trial, BID_SURE);
}

struct headers {
	size_t print_codes, rising, binary;
	uint32_t previous;
};

/* What programs write: a few line feeds or a format effector, in each half. */
static bool is_print_code(uint8_t byte)
{
	return byte < ' ' || byte == 0x80 || (byte >= 0x87 && byte <= 0x8D);
}

static bool is_effector(uint8_t byte)
{
	return byte == '\t' || byte == '\n' || byte == '\f' || byte == '\r' || byte == ASCII_ESC;
}

static void weigh_header(void *self, const struct record *record)
{
	struct headers *const seen = self;
	const uint8_t lead = (uint8_t)record->header;
	const uint8_t trail = (uint8_t)(record->header >> 8);

	seen->print_codes +=
	        is_print_code(lead) && is_print_code(trail) && (record->header != 0 || record->length > 0);
	seen->rising += record->header > seen->previous;
	seen->binary += (!is_plain(lead) && !is_effector(lead)) || (!is_plain(trail) && !is_effector(trail));
	seen->previous = record->header;
}

uint32_t vfc_control(const struct sample *sample, struct record_layout layout)
{
	struct headers seen = {0};
	const struct trial trial = trial_run(sample, layout, weigh_header, &seen);
	const bool numbered = trial.records >= 3 && seen.rising * 10 >= trial.records * 9 &&
	                      (seen.previous < 0x8000 || seen.rising > 8);

	if (seen.binary * 4 < trial.records || seen.binary == 0)
		return 0;
	if (numbered && (seen.rising > 4 || seen.previous < 0x100 || seen.print_codes < trial.records))
		return PSM_K_CC_IMPLIED;
	return seen.print_codes * 10 >= trial.records * 9 ? PSM_K_CC_PRINT : 0;
}

static int bid_vfc(const struct sample *sample, struct record_layout *layout)
{
	struct trial trial = trial_run(sample, *layout, NULL, NULL);

	/* A header makes a record worth having, even with no text. */
	trial.filled = trial.records;
	const int bid = sample->ebcdic ? BID_NONE : trial_bid(&trial, BID_SURE);

	return bid != BID_NONE && vfc_control(sample, *layout) ? bid : BID_NONE;
}

const struct record_format rms_variable = {
        .name = "var",
        .vms_names = {"variable"},
        .family = FAMILY_RMS,
        .bid = bid_variable,
        .next = next_variable,
        .run = run_variable,
};

const struct record_format rms_vfc = {
        .name = "vfc",
        .family = FAMILY_RMS,
        .default_size = 2,
        .size_limit = 255,
        .bid = bid_vfc,
        .next = next_variable,
        .run = run_variable,
};

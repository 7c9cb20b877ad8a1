#include "archive/tape_vms.h"

enum { ATTRIBUTE_BYTES = 32, LONGWORD = 4, COUNT_DIGITS = 4, LARGEST_COUNT = 9999 };

/* HDR3 has the attributes of the file header as eight longwords, each in eight hexadecimal digits. */
static bool decode_attributes(struct cursor text, uint8_t *bytes)
{
	for (size_t at = 0; at < ATTRIBUTE_BYTES; at += LONGWORD) {
		uint32_t longword = 0;

		for (size_t i = 2 * at; i < 2 * (at + LONGWORD); i++) {
			const uint32_t c = byte_at(text, i);

			if (!is_digit(c) && (c < 'A' || c > 'F'))
				return false;
			longword = longword << 4 | (is_digit(c) ? c - '0' : c - 'A' + 10);
		}
		put_le32(bytes + at, longword);
	}
	return true;
}

/* Whether a file of this RMS format is written to tape in the format that HDR2 has named. */
static bool formats_agree(uint32_t format, const struct record_format *on_tape)
{
	if (format == RMS_FIXED)
		return on_tape == &plain_fixed;
	return format >= RMS_VARIABLE && format <= RMS_STREAM_CR && on_tape == &ansi_d;
}

bool vms_tape_attributes(struct cursor text, struct attributes *attributes)
{
	uint8_t bytes[ATTRIBUTE_BYTES];
	struct attributes rms = {0};

	if (!decode_attributes(text, bytes))
		return false;
	attributes_read((struct cursor){bytes, sizeof bytes}, true, &rms);
	if (!formats_agree(rms.format, attributes->layout.format))
		return false;
	const bool converted = rms.format >= RMS_VFC;

	/* The file's length, its organisation and the placing of records in disk blocks do not apply on tape. */
	*attributes = (struct attributes){.known = true,
	                                  .format = rms.format,
	                                  .bits = rms.bits & ~(uint32_t)RMS_NO_SPAN,
	                                  .record_size = rms.record_size,
	                                  .vfc_size = rms.vfc_size,
	                                  .layout = converted ? (struct record_layout){0} : attributes->layout};
	return converted;
}

/* SIMH leaves the line end in each record of a stream file. A record that has none is given one. */
static void add_stream_record(struct cursor record, enum rms_format format, struct buffer *to)
{
	const uint8_t last = record.left > 0 ? record.at[record.left - 1] : 0;
	const uint8_t line_end = format == RMS_STREAM_CR ? '\r' : '\n';

	buffer_add(to, record.at, record.left);
	if (last != line_end && !(format == RMS_STREAM && is_among(last, "\f\v")))
		buffer_byte(to, line_end);
}

bool vms_tape_convert(struct cursor block, enum rms_format format, struct buffer *to)
{
	while (block.left > 0) {
		uint64_t size = 0;

		if (block.at[0] == '^') {
			cursor_take(&block, 1);
			continue;
		}
		if (block.left < COUNT_DIGITS ||
		    !parse_number((struct cursor){block.at, COUNT_DIGITS}, LARGEST_COUNT, &size) ||
		    size < COUNT_DIGITS || size > block.left)
			return false;
		const struct cursor record = cursor_after(cursor_take(&block, (size_t)size), COUNT_DIGITS);

		/* The control area is the start of a VFC record, on tape as on disk. */
		if (format == RMS_VFC)
			add_variable_record(to, record);
		else
			add_stream_record(record, format, to);
	}
	return true;
}

#include "record/attributes.h"

#include <time.h>

void attributes_read(struct cursor bytes, bool high_first, struct attributes *attributes)
{
	const uint32_t block = high_first ? le16_at(bytes, 8) << 16 | le16_at(bytes, 10) : le32_at(bytes, 8);

	if (!cursor_has(bytes, 0, 18))
		return;
	*attributes = (struct attributes){
	        .known = true,
	        .organization = byte_at(bytes, 0) >> 4,
	        .format = byte_at(bytes, 0) & 0x0F,
	        .bits = byte_at(bytes, 1),
	        .record_size = le16_at(bytes, 16) ? le16_at(bytes, 16) : le16_at(bytes, 2),
	        .vfc_size = byte_at(bytes, 15),
	        .has_length = block > 0,
	        .length = block > 0 ? (uint64_t)(block - 1) * VMS_BLOCK + le16_at(bytes, 12) : 0,
	};
}

struct record_layout attributes_layout(const struct attributes *attributes)
{
	static const struct record_format *const formats[] = {
	        [RMS_UNDEFINED] = &stream_bytes, [RMS_FIXED] = &rms_fixed,
	        [RMS_VARIABLE] = &rms_variable,  [RMS_VFC] = &rms_vfc,
	        [RMS_STREAM] = &stream_text,     [RMS_STREAM_LF] = &stream_text,
	        [RMS_STREAM_CR] = &stream_cr,
	};
	const uint32_t format = attributes->format;

	if (attributes->layout.format)
		return attributes->layout;
	if (!attributes->known || format >= COUNT(formats) || (format == RMS_FIXED && attributes->record_size == 0))
		return (struct record_layout){0};
	if (format == RMS_VFC)
		return (struct record_layout){&rms_vfc,
		                              attributes->vfc_size ? attributes->vfc_size : rms_vfc.default_size};
	return (struct record_layout){formats[format], format == RMS_FIXED ? attributes->record_size : 0};
}

uint32_t attributes_cc(const struct attributes *attributes)
{
	/* The line ends of a stream file are its control, and cutting it into lines takes them away. */
	const bool stream = attributes->format >= RMS_STREAM;

	if (attributes->bits & RMS_IMPLIED)
		return PSM_K_CC_IMPLIED;
	if (attributes->bits & RMS_FORTRAN)
		return PSM_K_CC_FORTRAN;
	if ((attributes->bits & RMS_PRINT) && attributes->format == RMS_VFC)
		return PSM_K_CC_PRINT;
	return stream || (attributes->bits & RMS_PRINT) ? PSM_K_CC_IMPLIED : PSM_K_CC_INTERNAL;
}

int64_t time_from_vms(uint64_t ticks)
{
	const time_t wall = (time_t)((int64_t)(ticks / 10000000) - INT64_C(3506716800));
	struct tm fields;

	if (ticks == 0 || !gmtime_r(&wall, &fields))
		return 0;
	fields.tm_isdst = -1;
	return (int64_t)mktime(&fields);
}

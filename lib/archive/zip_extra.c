/* The extra fields in which zip -V keeps a file's RMS attributes. */
#include <libdeflate.h>

#include "archive/archive.h"

enum {
	PKWARE_FIELD = 0x000C,
	PKWARE_ATTRIBUTES = 4,
	PKWARE_REVISED = 18,
	INFOZIP_FIELD = 0x4D49,
	INFOZIP_HEADER = 12,
	BLOCK_LIMIT = 1024, /* the control blocks that are wanted are far smaller */
};

/* A CRC, which old versions got wrong, then items of a tag, a length and a value. */
static void read_pkware(struct cursor field, struct member *member)
{
	cursor_take(&field, 4);
	while (field.left >= 4) {
		const struct cursor head = cursor_take(&field, 4);
		const struct cursor value = cursor_take(&field, le16_at(head, 2));

		if (le16_at(head, 0) == PKWARE_ATTRIBUTES)
			attributes_read(value, true, &member->attributes);
		else if (le16_at(head, 0) == PKWARE_REVISED && le64_at(value, 0) != 0)
			member->time = time_from_vms(le64_at(value, 0));
	}
}

/* Bits are taken lowest first: 0 is a zero byte, and 1 comes before the 8 bits of any other. */
static void unpack_bits(struct cursor packed, uint8_t *block, size_t size)
{
	size_t bit = 0;

	for (size_t i = 0; i < size; i++) {
		const uint32_t bits =
		        (byte_at(packed, bit / 8) | (uint32_t)byte_at(packed, bit / 8 + 1) << 8) >> bit % 8;

		block[i] = bits & 1 ? (uint8_t)(bits >> 1) : 0;
		bit += bits & 1 ? 9 : 1;
	}
}

/* A method and a CRC come before the raw deflate data. */
static bool unpack_deflated(struct cursor packed, uint8_t *block, size_t size)
{
	struct libdeflate_decompressor *const decompressor = libdeflate_alloc_decompressor();
	const struct cursor data = cursor_after(packed, 6);
	bool whole = false;

	if (le16_at(packed, 0) == 0 && data.left >= size) {
		memcpy(block, data.at, size);
		whole = true;
	} else if (decompressor) {
		whole = libdeflate_deflate_decompress(decompressor, data.at, data.left, block, size, NULL) ==
		        LIBDEFLATE_SUCCESS;
	}
	libdeflate_free_decompressor(decompressor);
	return whole;
}

static struct cursor unpack(struct cursor field, uint8_t block[BLOCK_LIMIT])
{
	const struct cursor packed = cursor_after(field, INFOZIP_HEADER);
	const uint32_t method = le16_at(field, 4) & 7;
	const size_t size = le16_at(field, 6);

	if (method == 0)
		return packed;
	if (method == 1 && size <= BLOCK_LIMIT)
		unpack_bits(packed, block, size);
	else if (method != 2 || size > BLOCK_LIMIT || !unpack_deflated(packed, block, size))
		return (struct cursor){0};
	return (struct cursor){block, size};
}

static void read_fab(struct cursor fab, struct attributes *attributes)
{
	if (!cursor_has(fab, 63, 1) || attributes->known)
		return;
	*attributes = (struct attributes){
	        .known = true,
	        .organization = byte_at(fab, 29) >> 4,
	        .bits = byte_at(fab, 30),
	        .format = byte_at(fab, 31),
	        .record_size = le16_at(fab, 54),
	        .vfc_size = byte_at(fab, 63),
	};
}

void zip_read_extra(uint32_t id, struct cursor field, void *self)
{
	struct member *const member = self;
	uint8_t block[BLOCK_LIMIT];

	if (id == PKWARE_FIELD)
		read_pkware(field, member);
	else if (id == INFOZIP_FIELD && starts_with(field, "VFHC"))
		attributes_read(cursor_after(unpack(field, block), 8), false, &member->attributes);
	else if (id == INFOZIP_FIELD && starts_with(field, "VFAB"))
		read_fab(unpack(field, block), &member->attributes);
}

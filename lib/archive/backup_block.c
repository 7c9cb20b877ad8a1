#include "archive/backup_block.h"

#include <inttypes.h>
#include <libdeflate.h>

enum { GROUP_LIMIT = 100, REBUILT_LIMIT = 4 * 1024 * 1024 };

bool block_is_sound(struct cursor block)
{
	uint8_t header[HEADER_SIZE];

	if (le16_at(block, 0) != HEADER_SIZE || (byte_at(block, HEADER_FLAGS) & FLAG_NO_CRC))
		return le16_at(block, 0) == HEADER_SIZE;
	memcpy(header, block.at, sizeof header);
	memset(header + HEADER_CRC, 0, 4);
	memset(header + HEADER_CHECKSUM, 0, 2);
	return libdeflate_crc32(libdeflate_crc32(0, header, sizeof header), block.at + HEADER_SIZE,
	                        block.left - HEADER_SIZE) == le32_at(block, HEADER_CRC);
}

static void add_to_sum(uint8_t *sum, struct cursor block)
{
	size_t at = HEADER_SIZE;

	for (uint64_t words[2]; at + sizeof *words <= block.left; at += sizeof *words) {
		memcpy(&words[0], sum + at, sizeof *words);
		memcpy(&words[1], block.at + at, sizeof *words);
		words[0] ^= words[1];
		memcpy(sum + at, &words[0], sizeof *words);
	}
	for (; at < block.left; at++)
		sum[at] ^= block.at[at];
}

static struct cursor block_ahead(const struct blocks *blocks, size_t count)
{
	struct cursor rest =
	        cursor_after(source_peek(blocks->source, (count + 1) * blocks->size), count * blocks->size);

	return cursor_take(&rest, blocks->size);
}

/* Every other block of the group must be sound and in its place, or the sum would be wrong with no CRC to show it.
 */
static bool sum_rest_of_group(const struct blocks *blocks, uint8_t *sum)
{
	for (uint32_t ahead = 1; ahead <= GROUP_LIMIT; ahead++) {
		const struct cursor block = block_ahead(blocks, ahead);

		if (block.left < blocks->size || !block_is_sound(block) ||
		    le32_at(block, HEADER_NUMBER) != blocks->number + 1 + ahead)
			return false;
		add_to_sum(sum, block);
		if (le16_at(block, HEADER_KIND) == KIND_PARITY)
			return true;
	}
	return false;
}

/* A bad parity block would be "rebuilt" as the sum of its group, so what calls itself one is left alone. */
static void rebuild(struct blocks *blocks, struct cursor bad)
{
	struct buffer *const rebuilt = &blocks->rebuilt;
	const uint64_t offset = blocks->source->offset;
	const size_t before = rebuilt->length;

	if (blocks->spoiled || le16_at(bad, HEADER_KIND) == KIND_PARITY || before > REBUILT_LIMIT)
		return;
	buffer_add(rebuilt, &offset, sizeof offset);
	buffer_add(rebuilt, blocks->sum.data, blocks->size);
	uint8_t *const block = rebuilt->failed ? NULL : rebuilt->data + before + sizeof offset;

	if (!block || !sum_rest_of_group(blocks, block) ||
	    (memcmp(block, blocks->sum.data, blocks->size) == 0 && blocks->number > 0)) {
		rebuilt->length = before;
		return;
	}
	put_le32(block, HEADER_SIZE);
	block[HEADER_KIND] = KIND_DATA;
	block[HEADER_FLAGS] = FLAG_NO_CRC;
	put_le32(block + HEADER_NUMBER, blocks->number + 1);
	task_warn(blocks->source->context,
	          "the bad block at byte offset %" PRIu64 " of the save set has been rebuilt from its parity block",
	          offset);
}

static struct cursor block_in_hand(const struct blocks *blocks)
{
	for (struct cursor rest = buffer_cursor(&blocks->rebuilt); rest.left > 0;) {
		const struct cursor offset = cursor_take(&rest, sizeof blocks->source->offset);
		const struct cursor block = cursor_take(&rest, blocks->size);

		if (memcmp(offset.at, &blocks->source->offset, offset.left) == 0)
			return block;
	}
	return block_ahead(blocks, 0);
}

struct cursor blocks_peek(struct blocks *blocks)
{
	struct cursor block = block_in_hand(blocks);

	if (block.left < blocks->size || blocks->source->offset < blocks->summed)
		return block;
	blocks->summed = blocks->source->offset + blocks->size;
	buffer_fill(&blocks->sum, 0, blocks->size - blocks->sum.length);
	if (blocks->sum.failed)
		return block;
	bool sound = block_is_sound(block);

	if (!sound) {
		rebuild(blocks, block);
		block = block_in_hand(blocks);
		sound = block_is_sound(block);
	}
	blocks->spoiled |= !sound || le32_at(block, HEADER_NUMBER) != blocks->number + 1;
	blocks->number = sound ? le32_at(block, HEADER_NUMBER) : blocks->number + 1;
	add_to_sum(blocks->sum.data, block);
	if (le16_at(block, HEADER_KIND) == KIND_PARITY) {
		blocks->sum.length = 0;
		blocks->spoiled = false;
	}
	return block;
}

void blocks_forget(struct blocks *blocks)
{
	const size_t entry = sizeof blocks->source->offset + blocks->size;

	buffer_shift(&blocks->rebuilt, blocks->rebuilt.length - min_size(blocks->rebuilt.length, entry));
}

void blocks_close(struct blocks *blocks)
{
	buffer_free(&blocks->sum);
	buffer_free(&blocks->rebuilt);
}

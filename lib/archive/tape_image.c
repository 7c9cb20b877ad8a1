#include "archive/tape_image.h"

#include <zlib.h>

#include "plugin/bzip2.h"
#include "task/plugin.h"

#define SIMH_END UINT32_C(0xFFFFFFFF)
#define SIMH_GAP UINT32_C(0xFFFFFFFE)
#define SIMH_HALF_GAP UINT32_C(0xFFFEFFFF)
#define SIMH_BAD UINT32_C(0x80000000)

enum { WORD = 4, BLOCK_LIMIT = 256 * 1024 };
/* ANSI's shortest block, and how far the bid follows erase gaps, all of which it must keep in memory. */
enum { SHORTEST_BLOCK = 18, BID_LIMIT = 4 * BLOCK_LIMIT };
enum { AWS_HEAD = 6, AWS_FIRST = 0x80, AWS_MARK = 0x40, AWS_LAST = 0x20, AWS_ZLIB = 1, AWS_BZIP2 = 2 };

static enum tape_item fail(struct tape_image *image, psm_status status, const char *damage)
{
	image->damage = damage;
	image->status = status;
	return TAPE_DAMAGE;
}

static enum tape_item whole_block(struct tape_image *image)
{
	return image->block.failed || image->packed.failed ? fail(image, PSM_NOMEMORY, "out of memory")
	                                                   : TAPE_BLOCK;
}

/* With both of its lengths; 0 if they do not agree. */
static size_t simh_size(struct cursor bytes, bool *unpadded)
{
	const uint32_t word = le32_at(bytes, 0);
	const size_t length = word & ~SIMH_BAD;

	for (int try = 0; try < 2 && length <= BLOCK_LIMIT; try++, *unpadded = !*unpadded) {
		const size_t end = WORD + length + (*unpadded ? 0 : length % 2);

		if (le32_at(bytes, end) == word)
			return end + WORD;
	}
	return 0;
}

static size_t simh_reach(struct cursor bytes)
{
	return min_size(le32_at(bytes, 0) & ~SIMH_BAD, BLOCK_LIMIT) + 2 * WORD + 1;
}

/*
 * How many bytes to pass over if the word is part of an erase gap, or else 0. A half gap is the two bytes that an
 * overwritten gap word has left, read together with the first two bytes of the next gap word.
 */
static size_t simh_gap_size(uint32_t word)
{
	if (word == SIMH_HALF_GAP)
		return WORD / 2;
	return word == SIMH_GAP ? WORD : 0;
}

bool starts_with_simh_gap(struct cursor bytes)
{
	return simh_gap_size(le32_at(bytes, 0)) > 0;
}

static struct cursor glance_at(struct source *source, size_t offset, size_t size)
{
	return cursor_after(source_glance(source, offset + size), offset);
}

/* The size of the block at an offset, or 0. It does not wait for the data of a length that is over the limit. */
static size_t simh_size_at(struct source *source, size_t offset, bool *unpadded)
{
	const struct cursor head = glance_at(source, offset, WORD);

	if ((le32_at(head, 0) & ~SIMH_BAD) > BLOCK_LIMIT)
		return 0;
	return simh_size(glance_at(source, offset, simh_reach(head)), unpadded);
}

/* The first offset, from the given one on, that is not in an erase gap. Nothing is consumed. */
static size_t simh_after_gaps(struct source *source, size_t offset)
{
	for (size_t size = WORD; size > 0 && offset < BID_LIMIT; offset += size)
		size = simh_gap_size(le32_at(glance_at(source, offset, WORD), 0));
	return offset;
}

/*
 * Its first two blocks must chain, or its only one be followed by the end of the image. Damage may follow the first
 * block only if that is too long to have chained by chance.
 */
bool is_simh_image(struct source *source)
{
	size_t first_length = 0;
	size_t marks = 0;
	bool unpadded = false;

	for (size_t at = simh_after_gaps(source, 0); at < BID_LIMIT; at = simh_after_gaps(source, at)) {
		const struct cursor head = glance_at(source, at, WORD);
		const uint32_t word = le32_at(head, 0);

		if (head.left < WORD || word == SIMH_END)
			return first_length >= (head.left == 0 || word == SIMH_END ? 1 : SHORTEST_BLOCK);
		if (word == 0 && ++marks > 2)
			return first_length > 0;
		const size_t size = word == 0 ? WORD : simh_size_at(source, at, &unpadded);

		if (size == 0)
			return first_length >= SHORTEST_BLOCK;
		if (word != 0 && first_length > 0)
			return true;
		first_length += word & ~SIMH_BAD;
		at += size;
	}
	return true;
}

enum tape_item simh_next(struct tape_image *image)
{
	struct source *const source = image->source;
	struct cursor bytes = source_peek(source, WORD);

	for (; simh_gap_size(le32_at(bytes, 0)) > 0; bytes = source_peek(source, WORD))
		source_consume(source, simh_gap_size(le32_at(bytes, 0)));
	const uint32_t word = le32_at(bytes, 0);

	image->end_of_medium = word == SIMH_END;
	if (bytes.left == 0 || word == SIMH_END)
		return TAPE_END;
	if (word == 0 && bytes.left >= WORD) {
		source_consume(source, WORD);
		return TAPE_MARK;
	}
	bytes = source_peek(source, simh_reach(bytes));
	const size_t size = word > 0 ? simh_size(bytes, &image->unpadded) : 0;

	if (size == 0)
		return fail(image, PSM_BADDATA,
		            "a block of the tape is cut off, over 256 KiB, or has two lengths that differ");
	image->bad = word & SIMH_BAD;
	image->block.length = 0;
	buffer_add(&image->block, bytes.at + WORD, word & ~SIMH_BAD);
	source_consume(source, size);
	return whole_block(image);
}

static bool is_aws_head(struct cursor head, size_t previous)
{
	const uint8_t flags = byte_at(head, 4);

	return head.left >= AWS_HEAD && le16_at(head, 2) == previous && byte_at(head, 5) == 0 &&
	       (flags & AWS_MARK ? flags == AWS_MARK && le16_at(head, 0) == 0
	                         : (flags & 0x1C) == 0 && le16_at(head, 0) > 0);
}

/* Its first two chunks must chain, or its only one hold data and end exactly where the image does. */
bool is_aws_image(struct source *source)
{
	const struct cursor head = source_glance(source, AWS_HEAD);
	const size_t length = le16_at(head, 0);

	if (!is_aws_head(head, 0) || !(byte_at(head, 4) & (AWS_FIRST | AWS_MARK)))
		return false;
	const struct cursor bytes = source_glance(source, length + 2 * AWS_HEAD);

	return is_aws_head(cursor_after(bytes, length + AWS_HEAD), length) ||
	       (length > 0 && source->ended && bytes.left == length + AWS_HEAD);
}

static enum tape_item expand_block(struct tape_image *image, uint8_t method)
{
	const struct bzip2_plugin *const plugin =
	        method == AWS_BZIP2 ? plugin_load(image->source->context, "bzip2") : NULL;
	struct buffer *const block = &image->block;
	const struct buffer packed = *block;
	uLongf length = BLOCK_LIMIT;

	if (method == AWS_BZIP2 && !plugin)
		return fail(image, PSM_MISSING, "this tape needs libbz2, and psmtools built with it");
	*block = image->packed;
	image->packed = packed;
	block->length = 0;
	if (packed.failed || !buffer_reserve(block, BLOCK_LIMIT))
		return whole_block(image);
	size_t size = BLOCK_LIMIT;

	if (plugin ? !plugin->expand(packed.data, packed.length, block->data, &size)
	           : uncompress(block->data, &length, packed.data, packed.length) != Z_OK)
		return fail(image, PSM_BADDATA, "a block of the tape cannot be unpacked");
	block->length = plugin ? size : length;
	return TAPE_BLOCK;
}

enum tape_item aws_next(struct tape_image *image)
{
	struct source *const source = image->source;
	uint8_t flags = 0;

	image->block.length = 0;
	for (bool first = true; !(flags & AWS_LAST); first = false) {
		const size_t length = le16_at(source_peek(source, AWS_HEAD), 0);
		const struct cursor chunk = source_peek(source, AWS_HEAD + length);

		flags = byte_at(chunk, 4);
		if (chunk.left == 0 && first)
			return TAPE_END;
		if (!is_aws_head(chunk, le16_at(chunk, 2)) || chunk.left < AWS_HEAD + length ||
		    first != ((flags & (AWS_FIRST | AWS_MARK)) != 0) || image->block.length + length > BLOCK_LIMIT)
			return fail(image, PSM_BADDATA,
			            "a block of the tape is cut off, over 256 KiB, or out of order");
		buffer_add(&image->block, chunk.at + AWS_HEAD, length);
		source_consume(source, AWS_HEAD + length);
		if (flags & AWS_MARK)
			return TAPE_MARK;
	}
	return flags & (AWS_ZLIB | AWS_BZIP2) ? expand_block(image, flags & (AWS_ZLIB | AWS_BZIP2))
	                                      : whole_block(image);
}

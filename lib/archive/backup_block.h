/* The blocks of a save set: their header and CRC, and the rebuilding of a bad one from its group's parity. */
#ifndef ARCHIVE_BACKUP_BLOCK_H
#define ARCHIVE_BACKUP_BLOCK_H

#include "source/source.h"

enum {
	HEADER_SIZE = 256,
	HEADER_KIND = 6,
	HEADER_NUMBER = 8,
	HEADER_CRC = 36,
	HEADER_BLOCK_SIZE = 40,
	HEADER_FLAGS = 44,
	HEADER_CHECKSUM = 254,
	KIND_DATA = 1,
	KIND_PARITY = 2,
	FLAG_NO_CRC = 1,
};

/* All zeros but for the first two. */
struct blocks {
	struct source *source;
	size_t size;
	struct buffer sum;     /* of the group so far */
	uint64_t summed;       /* the offset up to which blocks have been looked at */
	uint32_t number;       /* of the last of them */
	bool spoiled;          /* the sum lacks a block */
	struct buffer rebuilt; /* blocks, each after its offset */
};

bool block_is_sound(struct cursor block);

/* The block at the source's offset, rebuilt if need be and if it can be. It is short at the end. */
struct cursor blocks_peek(struct blocks *blocks);

/* No block before the one in hand will be read again. */
void blocks_forget(struct blocks *blocks);
void blocks_close(struct blocks *blocks);

#endif

/* VMS's data compression: a Huffman tree for each class of the character before. */
#ifndef ARCHIVE_DCX_H
#define ARCHIVE_DCX_H

#include "base/buffer.h"

/* It points into the map's bytes. All zeros is none. */
struct dcx {
	struct cursor *trees;
	size_t count;
};

bool dcx_open(struct dcx *dcx, struct cursor map);

/* Adds a record. False if it is damaged. */
bool dcx_expand(const struct dcx *dcx, struct cursor record, struct buffer *to);
void dcx_close(struct dcx *dcx);

#endif

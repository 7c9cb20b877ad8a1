#include "archive/dcx.h"

#include <stdlib.h>

enum {
	MAP_MARK = 0x5BF5A3A7,
	MAP_COUNT = 16,
	MAP_FIRST = 18,
	TREE_LOWEST = 2,
	TREE_LEAVES = 6,
	TREE_NODES = 8,
	TREE_NEXT = 10,
	TREE_HEAD = 12
};

bool dcx_open(struct dcx *dcx, struct cursor map)
{
	struct cursor rest = cursor_after(map, le16_at(map, MAP_FIRST));
	const size_t count = le32_at(map, 8) == MAP_MARK ? le16_at(map, MAP_COUNT) : 0;

	dcx->trees = count > 0 ? calloc(count, sizeof *dcx->trees) : NULL;
	while (dcx->trees && dcx->count < count && le16_at(rest, 0) >= TREE_HEAD && le16_at(rest, 0) <= rest.left)
		dcx->trees[dcx->count++] = cursor_take(&rest, le16_at(rest, 0));
	return count > 0 && dcx->count == count;
}

bool dcx_expand(const struct dcx *dcx, struct cursor record, struct buffer *to)
{
	struct cursor tree = dcx->trees[0];
	size_t node = 0;

	for (size_t bit = 0; bit < 8 * record.left; bit++) {
		node += record.at[bit / 8] >> bit % 8 & 1U;
		const uint8_t value = byte_at(tree, le16_at(tree, TREE_NODES) + node);
		const size_t next = le16_at(tree, TREE_NEXT);

		if (!(byte_at(tree, le16_at(tree, TREE_LEAVES) + node / 8) >> node % 8 & 1)) {
			if (value == 0)
				return true;
			node = 2 * (size_t)value;
			continue;
		}
		const size_t number =
		        next ? le16_at(tree, next + 2 * (size_t)(uint8_t)(value - byte_at(tree, TREE_LOWEST))) : 0;

		if (number >= dcx->count)
			return false;
		buffer_byte(to, value);
		tree = dcx->trees[number];
		node = 0;
	}
	return false;
}

void dcx_close(struct dcx *dcx)
{
	free(dcx->trees);
}

/*
 * VMS text and help libraries: 512-byte blocks, an index that is a tree, and modules that are chains of blocks. A
 * module is given as variable records.
 */
#include <stdlib.h>

#include "archive/archive.h"
#include "archive/dcx.h"

enum {
	KIND_MACRO = 2,
	KIND_HELP = 3,
	KIND_TEXT = 4,
	MAGIC_PLAIN = 233579905,
	MAGIC_DCX = 319232342,
	HEAD_MAGIC = 4,
	HEAD_MAP = 140,
	HEAD_ROOT = 200,
	INDEX_ENTRIES = 12,
	LOWER_INDEX = 0xFFFF,
	DATA_START = 6,
	MODULE_MARK = 0xAD,
	INDEX_DEPTH = 16,
};

/* A place in a chain of blocks. */
struct chain {
	struct cursor block, rest;
	size_t steps; /* that it may still take before it must be a loop */
};

struct library_reader {
	struct context *context;
	struct cursor file;
	struct dcx map;
	struct cursor index[INDEX_DEPTH]; /* the entries still to go through, at each level */
	size_t depth;
	size_t budget; /* blocks that may still be visited, by the index and by modules that are read for the first
	                  time */
	struct chain start, chain;
	struct buffer record, expanded;
	bool ended, reread;
};

static bool bid_library(struct source *source)
{
	const struct cursor head = source_glance(source, 8);
	const uint32_t magic = le32_at(head, HEAD_MAGIC);

	return byte_at(head, 0) >= KIND_MACRO && byte_at(head, 0) <= KIND_TEXT && byte_at(head, 1) == 1 &&
	       (magic == MAGIC_PLAIN || magic == MAGIC_DCX);
}

/* From that block to the end of the file; empty if there is none. */
static struct cursor from_block(const struct library_reader *library, uint32_t number)
{
	const bool there = number > 1 && number - 1 <= library->file.left / VMS_BLOCK;

	return cursor_after(library->file, there ? (size_t)(number - 1) * VMS_BLOCK : library->file.left);
}

static struct cursor block_numbered(const struct library_reader *library, uint32_t number)
{
	struct cursor rest = from_block(library, number);

	return cursor_take(&rest, VMS_BLOCK);
}

static bool enter_index(struct library_reader *library, uint32_t number)
{
	const struct cursor block = block_numbered(library, number);

	if (library->depth == INDEX_DEPTH || library->budget == 0 ||
	    !cursor_has(block, INDEX_ENTRIES, le16_at(block, 0)))
		return false;
	library->budget--;
	library->index[library->depth++] = (struct cursor){block.at + INDEX_ENTRIES, le16_at(block, 0)};
	return true;
}

static void close_library(void *archive)
{
	struct library_reader *const library = archive;

	dcx_close(&library->map);
	buffer_free(&library->record);
	buffer_free(&library->expanded);
	free(library);
}

static psm_status open_library(void *archive, struct source *source)
{
	struct library_reader *const library = archive;
	const struct cursor file = source_peek(source, MODULE_SIZE_LIMIT + 1);
	const uint32_t root = le32_at(file, HEAD_ROOT);

	/* Several keys may name one module. */
	*library = (struct library_reader){source->context, file, .budget = 16 * (file.left / VMS_BLOCK) + 64};
	if (file.left > MODULE_SIZE_LIMIT)
		return task_fail(source->context, PSM_BADDATA, "the library is over 64 MiB, which is the limit");
	if (!psm_ok(source->fault))
		return source_check(source);
	if (file.left < VMS_BLOCK || (root > 0 && !enter_index(library, root)))
		return task_fail(source->context, PSM_BADDATA, "the library's index is damaged or cut off");
	if (le32_at(file, HEAD_MAGIC) == MAGIC_DCX &&
	    !dcx_open(&library->map, cursor_after(from_block(library, le32_at(file, HEAD_MAP)), 4)))
		return task_fail(source->context, PSM_BADDATA, "the library's DCX map is damaged or cut off");
	return PSM_NORMAL;
}

static bool take_bytes(struct library_reader *library, size_t size)
{
	struct chain *const chain = &library->chain;

	for (library->record.length = 0; size > 0;) {
		if (chain->rest.left == 0) {
			chain->block = block_numbered(library, le32_at(chain->block, 2));
			chain->rest = cursor_after(chain->block, DATA_START);
			if (chain->rest.left == 0 || chain->steps == 0 ||
			    (!library->reread && library->budget == 0))
				return false;
			chain->steps--;
			library->budget -= !library->reread;
		}
		const struct cursor part = cursor_take(&chain->rest, size);

		buffer_add(&library->record, part.at, part.left);
		size -= part.left;
	}
	return !library->record.failed;
}

static bool take_record(struct library_reader *library)
{
	const bool counted = take_bytes(library, 2);
	const size_t length = le16_at(buffer_cursor(&library->record), 0);

	if (!counted || !take_bytes(library, length + length % 2))
		return false;
	library->record.length = length;
	return true;
}

static psm_status enter_module(struct library_reader *library, struct cursor address, struct cursor key,
                               struct member *member)
{
	const struct cursor block = block_numbered(library, le32_at(address, 0));

	*member = (struct member){
	        .attributes = {.known = true, .format = RMS_VARIABLE, .bits = RMS_IMPLIED, .has_length = true}};
	name_from_vms(key, member->name, sizeof member->name);
	library->chain =
	        (struct chain){block, cursor_after(block, le16_at(address, 4)), library->file.left / VMS_BLOCK};
	library->reread = false;
	if (!take_record(library) || byte_at(buffer_cursor(&library->record), 1) != MODULE_MARK) {
		/* A damaged index could otherwise go on giving such entries. */
		library->budget -= min_size(library->budget, library->file.left / VMS_BLOCK);
		library->depth = library->budget > 0 ? library->depth : 0;
		return task_fail(library->context, PSM_BADDATA, "module %s is damaged or cut off", member->name);
	}
	member->time = time_from_vms(le64_at(buffer_cursor(&library->record), 8));
	library->start = library->chain;
	library->ended = false;
	return PSM_NORMAL;
}

static psm_status next_library(void *archive, struct member *member)
{
	struct library_reader *const library = archive;

	while (library->depth > 0) {
		struct cursor *const entries = &library->index[library->depth - 1];
		const struct cursor address = cursor_take(entries, 7);
		const struct cursor key = cursor_take(entries, byte_at(address, 6));
		const bool whole = address.left == 7 && key.left == byte_at(address, 6) && library->budget > 0;

		if (address.left == 0) {
			library->depth--;
		} else if (whole && le16_at(address, 4) != LOWER_INDEX) {
			library->budget--;
			return enter_module(library, address, key, member);
		} else if (!whole || !enter_index(library, le32_at(address, 0))) {
			library->depth = 0;
			return task_fail(library->context, PSM_BADDATA, "the library's index is damaged, or loops");
		}
	}
	return PSM_EOF;
}

/* Adds the module's next record, unless that is the mark of its end. */
static bool add_line(struct library_reader *library, struct buffer *to)
{
	if (!take_record(library))
		return false;
	struct cursor record = buffer_cursor(&library->record);

	library->ended = record.left == 3 && memcmp(record.at, "w\0w", 3) == 0;
	if (library->ended)
		return true;
	if (library->map.count > 0) {
		library->expanded.length = 0;
		if (!dcx_expand(&library->map, record, &library->expanded) || library->expanded.failed)
			return false;
		record = buffer_cursor(&library->expanded);
	}
	if (record.left > INT16_MAX)
		return false;
	add_variable_record(to, record);
	return true;
}

static bool read_module(struct source *source, struct buffer *window, size_t size)
{
	struct library_reader *const library = source->self;
	const size_t start = window->length;

	while (window->length - start < size && !library->ended)
		if (!add_line(library, window))
			return source_fault(source, PSM_BADDATA, "the module is damaged, cut off, or loops");
	return window->length > start;
}

static bool restart_module(void *archive)
{
	struct library_reader *const library = archive;

	library->chain = library->start;
	library->ended = false;
	library->reread = true;
	return true;
}

const struct archive_format vms_library = {
        .name = "library",
        .size = sizeof(struct library_reader),
        .bid = bid_library,
        .open = open_library,
        .next = next_library,
        .member = {.read = read_module, .rewind = restart_module},
        .close = close_library,
};

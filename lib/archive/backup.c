/*
 * VMS BACKUP save sets: equal blocks, each a 256-byte header and then records that never cross a block. One record
 * starts a file, and others hold its disk blocks.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "archive/archive.h"
#include "archive/backup_block.h"

enum {
	SMALLEST_BLOCK = 512,
	LARGEST_BLOCK = 65536,

	RECORD_HEAD = 16,
	TYPE_NULL = 0,
	TYPE_FILE = 3,
	TYPE_DATA = 4,
	LAST_KNOWN_TYPE = 11,
	ITEM_NAME = 42,
	ITEM_CHARACTERISTICS = 51,
	ITEM_ATTRIBUTES = 52,
	ITEM_REVISED = 55,
	IS_NOBACKUP = 2,
	IS_DIRECTORY = 0x2000,
};

/* A place in the save set. The source stands at the start of its block. */
struct spot {
	uint64_t block;
	size_t within;        /* 0 until the block has been checked */
	uint32_t last_number; /* of the latest good block */
};

struct save_set {
	struct source *source;
	struct blocks blocks;
	struct spot spot, file_start;
	uint64_t length, delivered; /* of the current file */
	uint64_t reached;           /* by its data records, whether or not they have been read */
	bool has_length;
	bool finished;
	const char *damage; /* met and not reported yet */
	uint64_t damage_offset;
};

struct backup_record {
	uint32_t type;
	uint32_t address;
	struct cursor body;
};

static bool bid_backup(struct source *source)
{
	const struct cursor head = source_glance(source, ARCHIVE_HEAD);
	const uint32_t block_size = le32_at(head, HEADER_BLOCK_SIZE);

	return le16_at(head, 0) == HEADER_SIZE && le16_at(head, HEADER_KIND) == KIND_DATA &&
	       block_size >= SMALLEST_BLOCK && block_size <= LARGEST_BLOCK &&
	       le32_at(head, HEADER_NUMBER) < 0x10000;
}

static psm_status open_backup(void *archive, struct source *source)
{
	struct save_set *const set = archive;

	set->source = set->blocks.source = source;
	set->blocks.size = le32_at(source_peek(source, ARCHIVE_HEAD), HEADER_BLOCK_SIZE);
	set->spot.block = source->offset;
	return PSM_NORMAL;
}

static bool is_zeros(struct cursor bytes)
{
	return bytes.left == 0 || (bytes.at[0] == 0 && memcmp(bytes.at, bytes.at + 1, bytes.left - 1) == 0);
}

static void note_damage(struct save_set *set, const char *damage)
{
	if (!set->damage) {
		set->damage = damage;
		set->damage_offset = set->spot.block + set->spot.within;
	}
}

/* Whether the block's records are to be read. A tape may repeat a block, and a good copy makes up for a bad one. */
static bool check_block(struct save_set *set, struct cursor block)
{
	const uint32_t number = le32_at(block, HEADER_NUMBER);
	const uint32_t last = set->spot.last_number;

	if (is_zeros(block))
		return false;
	if (le16_at(block, HEADER_KIND) == KIND_PARITY) {
		set->spot.last_number += number == last + 1;
		return false;
	}
	if (!block_is_sound(block)) {
		note_damage(set, "a block of the save set fails its CRC check");
		return false;
	}
	if (le16_at(block, HEADER_KIND) != KIND_DATA) {
		note_damage(set, "the save set is compressed or encrypted; restore it with BACKUP");
		set->finished = true;
		return false;
	}
	if (last > 0 && number <= last)
		return false;
	if (number == last + 1 && set->damage && set->damage_offset % set->blocks.size == 0)
		set->damage = NULL;
	else if (last > 0 && number > last + 1)
		note_damage(set, "a block of the save set is missing");
	set->spot.last_number = number;
	return true;
}

static void leave_block(struct save_set *set, size_t size)
{
	source_consume(set->source, size);
	set->spot = (struct spot){.block = set->source->offset, .last_number = set->spot.last_number};
}

/* A file that has left VMS as whole disk blocks may have a few too many, which start no block of the save set. */
static void end_set(struct save_set *set, struct cursor rest)
{
	const bool slack = rest.left % VMS_BLOCK == 0 && le16_at(rest, 0) != HEADER_SIZE;

	if (!psm_ok(set->source->fault) || (!is_zeros(rest) && !slack))
		note_damage(set, "the save set ends inside a block");
	set->finished = true;
}

/* Looks at the record at the spot, or at the next one that can be read. False at the end of the save set. */
static bool peek_record(struct save_set *set, struct backup_record *record)
{
	while (!set->finished) {
		const struct cursor block = blocks_peek(&set->blocks);

		if (block.left < set->blocks.size) {
			end_set(set, block);
			break;
		}
		if (set->spot.within == 0 && check_block(set, block))
			set->spot.within = HEADER_SIZE;
		const struct cursor rest = cursor_after(block, set->spot.within ? set->spot.within : block.left);

		if (cursor_has(rest, RECORD_HEAD, le16_at(rest, 0))) {
			*record = (struct backup_record){
			        le16_at(rest, 2), le32_at(rest, 8), {rest.at + RECORD_HEAD, le16_at(rest, 0)}};
			return true;
		}
		if (rest.left >= RECORD_HEAD && le16_at(rest, 2) != TYPE_NULL)
			note_damage(
			        set,
			        "a record runs past its block: the save set is damaged, compressed or encrypted");
		leave_block(set, block.left);
	}
	return false;
}

static void leave_record(struct save_set *set, const struct backup_record *record)
{
	set->spot.within += RECORD_HEAD + record->body.left;
}

static bool read_file_record(struct cursor body, struct member *member, uint32_t *characteristics)
{
	const bool structured = le16_at(cursor_take(&body, 2), 0) == 0x0101;

	*member = (struct member){0};
	while (structured && body.left >= 4) {
		const struct cursor head = cursor_take(&body, 4);
		const struct cursor value = cursor_take(&body, le16_at(head, 0));

		if (le16_at(head, 2) == ITEM_NAME)
			name_from_vms(value, member->name, sizeof member->name);
		else if (le16_at(head, 2) == ITEM_CHARACTERISTICS)
			*characteristics = le32_at(value, 0);
		else if (le16_at(head, 2) == ITEM_ATTRIBUTES)
			attributes_read(value, true, &member->attributes);
		else if (le16_at(head, 2) == ITEM_REVISED)
			member->time = time_from_vms(le64_at(value, 0));
	}
	member->size = (int64_t)member->attributes.length;
	return member->name[0] != '\0';
}

static psm_status report_damage(struct save_set *set)
{
	const char *const damage = set->damage;

	set->damage = NULL;
	if (!psm_ok(set->source->fault) && set->finished)
		return source_check(set->source);
	return task_fail(set->source->context, PSM_BADDATA, "byte offset %" PRIu64 ": %s", set->damage_offset,
	                 damage);
}

static bool has_data(struct save_set *set)
{
	struct backup_record record;

	while (peek_record(set, &record) && record.type != TYPE_FILE) {
		if (record.type == TYPE_DATA)
			return true;
		leave_record(set, &record);
	}
	return false;
}

static psm_status next_backup(void *archive, struct member *member)
{
	struct save_set *const set = archive;
	struct backup_record record;

	while (peek_record(set, &record) && !set->damage) {
		const bool is_file = record.type == TYPE_FILE;
		uint32_t characteristics = 0;
		const bool named = is_file && read_file_record(record.body, member, &characteristics);

		if (record.type > LAST_KNOWN_TYPE || (is_file && !named)) {
			note_damage(set,
			            "the save set is compressed or encrypted, or damaged; restore it with BACKUP");
			set->finished = true;
		}
		if (record.type == TYPE_DATA)
			set->reached = ((uint64_t)record.address - 1) * VMS_BLOCK + record.body.left;
		set->has_length &= !is_file;
		leave_record(set, &record);
		if (named && !(characteristics & IS_DIRECTORY)) {
			member->absent = (characteristics & IS_NOBACKUP) && member->size > 0 && !has_data(set);
			blocks_forget(&set->blocks);
			set->file_start = set->spot;
			set->has_length = member->attributes.has_length && !member->absent;
			set->length = set->has_length ? member->attributes.length : UINT64_MAX;
			set->delivered = set->reached = 0;
			return PSM_NORMAL;
		}
	}
	/* A save set has no mark at its end, so a cut between two blocks shows only in the file that it falls in.
	 */
	if (set->finished && set->has_length && set->reached < set->length && set->delivered < set->length)
		note_damage(set, "the save set is cut off inside a file");
	set->has_length = false;
	return set->damage ? report_damage(set) : PSM_EOF;
}

static bool fail_file(struct source *source, struct save_set *set, const char *otherwise)
{
	note_damage(set, otherwise);
	if (!set->finished || !source_inherit(source, set->source))
		source_fault(source, PSM_BADDATA, "byte offset %" PRIu64 " of the save set: %s", set->damage_offset,
		             set->damage);
	set->damage = NULL;
	return false;
}

static bool read_data(struct source *source, struct buffer *window, size_t size)
{
	struct save_set *const set = source->self;
	struct backup_record record;

	(void)size;
	while (set->delivered < set->length) {
		const bool found = peek_record(set, &record);

		if (set->damage || !found || record.type == TYPE_FILE)
			return set->has_length || set->damage
			               ? fail_file(source, set, "the rest of the file's data is missing")
			               : false;
		if (record.type != TYPE_DATA || record.body.left == 0) {
			leave_record(set, &record);
			continue;
		}
		if (((uint64_t)record.address - 1) * VMS_BLOCK != set->delivered)
			return fail_file(source, set, "some of the file's data is missing");
		const size_t length = (size_t)min_count(record.body.left, set->length - set->delivered);

		buffer_add(window, record.body.at, length);
		set->delivered += length;
		leave_record(set, &record);
		return true;
	}
	return false;
}

static bool restart_data(void *archive)
{
	struct save_set *const set = archive;

	set->spot = set->file_start;
	set->delivered = 0;
	set->finished = false;
	set->damage = NULL;
	return source_seek(set->source, set->spot.block);
}

static void close_backup(void *archive)
{
	blocks_close(&((struct save_set *)archive)->blocks);
	free(archive);
}

const struct archive_format backup_save_set = {
        .name = "BACKUP save set",
        .size = sizeof(struct save_set),
        .bid = bid_backup,
        .open = open_backup,
        .next = next_backup,
        .member = {.read = read_data, .rewind = restart_data},
        .close = close_backup,
};

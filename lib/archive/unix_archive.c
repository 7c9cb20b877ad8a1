/* tar and ISO 9660, and one file or such an archive that is packed with xz, bzip2 or zstd. */
#include <stdlib.h>

#include "archive/archive.h"
#include "base/utf8.h"
#include "detect/foreign.h"
#include "plugin/archives.h"
#include "task/plugin.h"

enum { TAR_HEADER = 512, ISO_MARK = 32769 };

struct unix_reader {
	struct source *source;
	const struct archives_plugin *plugin;
	void *archive;
	uint64_t origin;
	uint64_t items;    /* that have been begun */
	uint64_t unpacked; /* of all the members */
	bool has_failed;
	char packed_name[ITEM_LIMIT]; /* for what is only packed: the file's name without its last extension */
	int64_t packed_time;
};

/* A slow pipe is not kept waiting for a tar header, unless it starts with zeros as a disc image does. */
static bool bid_unix(struct source *source)
{
	static const uint8_t zeros[TAR_HEADER];
	const struct cursor head =
	        source->kind->is_ready && !source->ended && source_window(source).left < TAR_HEADER &&
	                        !source->kind->is_ready(source, 0)
	                ? source_window(source)
	                : source_peek(source, min_size(source_window(source).left + 1, TAR_HEADER));

	if (is_packed_or_tar(head))
		return true;
	return head.left >= TAR_HEADER && memcmp(head.at, zeros, TAR_HEADER) == 0 &&
	       starts_with(cursor_after(source_glance(source, ISO_MARK + 5), ISO_MARK), "CD001");
}

static struct cursor take_bytes(void *self)
{
	struct source *const source = ((struct unix_reader *)self)->source;
	const struct cursor bytes = source_peek(source, 1);

	source_consume(source, bytes.left);
	return bytes;
}

static psm_status open_unix(void *archive, struct source *source)
{
	struct unix_reader *const reader = archive;
	struct context *const context = source->context;
	const char *const name = file_short_name(&context->task.file);
	const char *const dot = strrchr(name, '.');

	*reader = (struct unix_reader){source, plugin_load(context, "archives"), .origin = source->offset,
	                               .packed_time = context->task.file.time};
	if (!reader->plugin)
		return task_fail(context, PSM_MISSING,
		                 "tar, xz, bzip2, zstd and ISO 9660 need libarchive, and psmtools built with it");
	copy_text(reader->packed_name, ITEM_LIMIT,
	          (struct cursor){(const uint8_t *)name, dot && dot > name ? (size_t)(dot - name) : strlen(name)});
	reader->archive = reader->plugin->open(take_bytes, reader);
	return reader->archive ? PSM_NORMAL : out_of_memory(context);
}

/* Data that the archive is itself unpacked from has its checksum at its end. */
static void read_to_end(struct unix_reader *reader)
{
	const int64_t used = reader->plugin->count_packed(reader->archive);

	while (take_bytes(reader).left > 0)
		continue;
	if (used >= 0 && reader->origin + (uint64_t)used < reader->source->offset)
		task_warn(reader->source->context,
		          "what follows its packed data is not packed in the same way, and is left out");
}

/* Nothing can be read after damage, so the failure of a member is the last. */
static psm_status next_unix(void *archive, struct member *member)
{
	struct unix_reader *const reader = archive;
	struct archive_item item = {.is_directory = true};
	int result = reader->has_failed ? 0 : 1;

	for (; result > 0 && item.is_directory; reader->items++)
		result = reader->plugin->next(reader->archive, &item);
	if (result == 0 && !reader->has_failed)
		read_to_end(reader);
	if (result == 0 && (reader->has_failed || psm_ok(reader->source->fault)))
		return PSM_EOF;
	reader->has_failed = result <= 0;
	if (reader->has_failed)
		return !psm_ok(reader->source->fault)
		               ? source_check(reader->source)
		               : task_fail(reader->source->context, PSM_BADDATA, "the archive cannot be read: %s",
		                           reader->plugin->error(reader->archive));
	const struct cursor name = text_cursor(item.name ? item.name : reader->packed_name);

	*member = (struct member){.time = item.name ? item.time : reader->packed_time,
	                          .size = item.size,
	                          .absent = !item.has_data,
	                          .is_link = !item.has_data,
	                          .is_alone = !item.name};
	copy_text(member->name, sizeof member->name, cursor_after(name, starts_with(name, "./") ? 2 : 0));
	return PSM_NORMAL;
}

static bool read_member(struct source *source, struct buffer *window, size_t size)
{
	struct unix_reader *const reader = source->self;
	const int64_t got = reader->has_failed
	                            ? -1
	                            : reader->plugin->read(reader->archive, window->data + window->length, size);

	if (got < 0) {
		reader->has_failed = true;
		source_inherit(source, reader->source);
		return source_fault(source, PSM_BADDATA, "it cannot be unpacked, and nor can what follows it: %s",
		                    reader->archive ? reader->plugin->error(reader->archive)
		                                    : "it cannot be read again");
	}
	reader->unpacked += (uint64_t)got;
	reader->has_failed = reader->unpacked / EXPANSION_LIMIT > reader->source->offset + RECORD_LIMIT / 64;
	if (reader->has_failed)
		return source_fault(source, PSM_BADDATA, "it expands more than %d times, which is the limit",
		                    EXPANSION_LIMIT);
	window->length += (size_t)got;
	return got > 0;
}

/* libarchive only goes forwards, so the archive is read again from its start. The next read reports a failure. */
static bool restart_member(void *archive)
{
	struct unix_reader *const reader = archive;
	struct archive_item item;

	if (reader->archive)
		reader->plugin->close(reader->archive);
	reader->archive =
	        source_seek(reader->source, reader->origin) ? reader->plugin->open(take_bytes, reader) : NULL;
	reader->has_failed = !reader->archive;
	reader->unpacked = 0;
	for (uint64_t i = 0; i < reader->items && !reader->has_failed; i++)
		reader->has_failed = reader->plugin->next(reader->archive, &item) <= 0;
	return true;
}

static void close_unix(void *archive)
{
	struct unix_reader *const reader = archive;

	if (reader->archive)
		reader->plugin->close(reader->archive);
	free(reader);
}

const struct archive_format unix_archive = {.name = "archive",
                                            .size = sizeof(struct unix_reader),
                                            .bid = bid_unix,
                                            .open = open_unix,
                                            .next = next_unix,
                                            .member = {.read = read_member, .rewind = restart_member},
                                            .close = close_unix};

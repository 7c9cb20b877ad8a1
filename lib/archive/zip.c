/* ZIP archives, through libzip. A member from zip -V holds the raw disk blocks, perhaps past the end of the file.
 */
#include "plugin/zip.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>

#include "archive/archive.h"
#include "base/utf8.h"
#include "task/plugin.h"

struct zip_reader {
	struct context *context;
	const struct zip_plugin *plugin;
	void *archive;
	uint64_t next_index;
	struct zip_entry entry;
	uint64_t length;   /* of the member's file */
	uint64_t unpacked; /* so far */
	bool started;
};

static bool bid_zip(struct source *source)
{
	const struct cursor head = source_glance(source, 4);

	return starts_with(head, "PK\3\4") || starts_with(head, "PK\5\6");
}

static psm_status open_zip(void *archive, struct source *source)
{
	struct zip_reader *const zip = archive;
	char error[128];

	zip->context = source->context;
	zip->plugin = plugin_load(zip->context, "zip");
	if (!zip->plugin)
		return task_fail(zip->context, PSM_MISSING, "ZIP archives need libzip, and psmtools built with it");
	/* The directory is at the end, so what comes through a pipe is kept first. */
	const int file = source_regular_fd(source);
	const int fd = file >= 0 ? fcntl(file, F_DUPFD_CLOEXEC, 0) : source_spool(source);

	print_text(error, sizeof error, "%s", strerror(errno));
	zip->archive = fd >= 0 ? zip->plugin->open(fd, error, sizeof error) : NULL;
	if (zip->archive)
		return PSM_NORMAL;
	return task_fail(zip->context, PSM_BADDATA,
	                 "the ZIP archive is damaged or cut short (%s); zip -FF may mend it", error);
}

static bool restart_member(void *archive)
{
	struct zip_reader *const zip = archive;

	zip->started = false;
	zip->unpacked = 0;
	return true;
}

static psm_status next_zip(void *archive, struct member *member)
{
	struct zip_reader *const zip = archive;

	do {
		if (zip->next_index == zip->plugin->count(zip->archive))
			return PSM_EOF;
		if (!zip->plugin->describe(zip->archive, zip->next_index++, &zip->entry))
			return task_fail(zip->context, PSM_BADDATA, "member %" PRIu64 " is damaged: %s",
			                 zip->next_index, zip->plugin->error(zip->archive));
	} while (!*base_name(zip->entry.name));
	*member = (struct member){.time = zip->entry.time};
	copy_text(member->name, sizeof member->name, text_cursor(zip->entry.name));
	zip->plugin->extra_fields(zip->archive, zip->next_index - 1, zip_read_extra, member);
	/* Early versions kept the attributes of a file whose records they had made into lines. Its size shows it.
	 */
	const bool lines = member->attributes.has_length && member->attributes.format == RMS_VARIABLE &&
	                   member->attributes.length != zip->entry.size && zip->entry.size % VMS_BLOCK != 0;

	member->attributes.format = lines ? RMS_STREAM_LF : member->attributes.format;
	member->attributes.has_length &= member->attributes.length <= zip->entry.size && !lines;
	zip->length = member->attributes.has_length ? member->attributes.length : zip->entry.size;
	member->size = (int64_t)(zip->length & INT64_MAX);
	restart_member(zip);
	return PSM_NORMAL;
}

/* What lies past the end of the file is read too, so that the member's CRC is checked. */
static bool read_member(struct source *source, struct buffer *window, size_t size)
{
	struct zip_reader *const zip = source->self;

	if (zip->entry.size / EXPANSION_LIMIT > zip->entry.packed_size + RECORD_LIMIT / EXPANSION_LIMIT)
		return source_fault(source, PSM_BADDATA, "it would expand more than %d times, which is the limit",
		                    EXPANSION_LIMIT);
	if (!zip->started && !zip->plugin->start(zip->archive, zip->next_index - 1))
		return source_fault(source, PSM_BADDATA, "cannot be unpacked: %s",
		                    zip->plugin->error(zip->archive));
	zip->started = true;
	for (;;) {
		const int64_t got = zip->plugin->read(zip->archive, window->data + window->length, size);
		const uint64_t before = zip->unpacked;

		if (got < 0)
			return source_fault(source, PSM_BADDATA,
			                    "byte offset %" PRIu64 ": the member is damaged: %s", before,
			                    zip->plugin->error(zip->archive));
		zip->unpacked += (uint64_t)got;
		if (zip->unpacked > zip->entry.size)
			return source_fault(source, PSM_BADDATA,
			                    "it expands past the %" PRIu64 " bytes that the archive states",
			                    zip->entry.size);
		if (got == 0 || before < zip->length) {
			window->length += (size_t)min_count((uint64_t)got, zip->length - before);
			return got > 0;
		}
	}
}

static bool fetch_zip(void *archive, const char *name, struct buffer *to)
{
	struct zip_reader *const zip = archive;
	struct zip_reader other = {zip->context, zip->plugin, .archive = zip->archive};
	struct member member;

	if (!zip->plugin->find(zip->archive, name, &other.next_index) || next_zip(&other, &member) != PSM_NORMAL)
		return false;
	struct source *const source = source_create(zip->context, &zip_archive.member, &other);
	const struct cursor bytes = source ? source_peek(source, SMALL_FILE_LIMIT) : text_cursor("");
	const bool whole = source && source->ended && psm_ok(source->fault);

	buffer_add(to, bytes.at, whole ? bytes.left : 0);
	source_close(source);
	return whole;
}

static void close_zip(void *archive)
{
	struct zip_reader *const zip = archive;

	if (zip->archive)
		zip->plugin->close(zip->archive);
	free(zip);
}

const struct archive_format zip_archive = {
        .name = "ZIP archive",
        .size = sizeof(struct zip_reader),
        .bid = bid_zip,
        .open = open_zip,
        .next = next_zip,
        .member = {.read = read_member, .rewind = restart_member},
        .fetch = fetch_zip,
        .close = close_zip,
};

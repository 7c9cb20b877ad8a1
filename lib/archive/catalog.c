#include "archive/catalog.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/system.h"

static const char *name_in_hand(const struct catalog *catalog)
{
	return catalog->names->list[catalog->turn % catalog->names->count];
}

static const char *shown_name(const struct catalog *catalog)
{
	return strcmp(name_in_hand(catalog), "-") == 0 ? "stdin" : name_in_hand(catalog);
}

static void begin_task(struct catalog *catalog, const char *name)
{
	struct context *const context = catalog->context;

	task_clear(&context->task, name ? name : shown_name(catalog));
	context->muted = catalog->turn >= catalog->names->count;
	catalog->input = (struct reader){0};
}

static void close_member(struct catalog *catalog)
{
	file_reader_unload(&catalog->reader);
	source_close(catalog->member);
	catalog->member = NULL;
}

static void close_input(struct catalog *catalog)
{
	if (!catalog->open)
		return;
	close_member(catalog);
	if (catalog->archive)
		catalog->format->close(catalog->archive);
	source_close(catalog->unpacked);
	source_close(catalog->file);
	discard_fd(&catalog->fd);
	catalog->archive = NULL;
	catalog->file = catalog->unpacked = NULL;
	catalog->unpacker = (struct unpacker){0};
	catalog->members = catalog->skipped = 0;
	catalog->open = catalog->endless = false;
}

static psm_status load(struct catalog *catalog, struct source *source, const struct attributes *attributes,
                       const struct foreign **foreign)
{
	const psm_status status = file_reader_load(&catalog->reader, source, attributes, foreign);

	if (psm_ok(status) && !*foreign)
		catalog->input = (struct reader){&file_reader_kind, &catalog->reader};
	return status;
}

/* A member that is no print file gives PSM_DROP. */
static psm_status load_member(struct catalog *catalog, const struct member *member)
{
	struct file *const file = &catalog->context->task.file;
	const struct foreign *foreign = NULL;

	begin_task(catalog, member->name);
	file->member = true;
	file->archive = shown_name(catalog);
	file->time = member->time;
	file->size = member->size;
	catalog->member = catalog->format->read(catalog->archive);
	const psm_status status = !catalog->member ? PSM_NOMEMORY
	                                           : load(catalog, catalog->member,
	                                                  catalog->names->stated.known ? &catalog->names->stated
	                                                                               : &member->attributes,
	                                                  &foreign);

	if (!foreign)
		return status;
	task_detail(catalog->context, "skipped, since it seems to be %s", foreign->what);
	if (catalog->skipped++ == 0)
		print_text(catalog->first_skipped, sizeof catalog->first_skipped, "%s", member->name);
	return PSM_DROP;
}

static psm_status end_archive(struct catalog *catalog)
{
	struct context *const context = catalog->context;
	const char *const pattern = context->settings->input.members[0];
	const uint64_t skipped = catalog->skipped;

	if (catalog->members++ > 0) {
		if (skipped > 0)
			task_warn(context, "skipped %" PRIu64 " member%s, first %s; --verbose lists them", skipped,
			          skipped == 1 ? " that is not a print file" : "s that are not print files",
			          catalog->first_skipped);
		return PSM_EOF;
	}
	catalog->skipped = 0;
	if (skipped > 0)
		return task_fail(context, PSM_BADDATA, "no %smember is a print file; --verbose lists them",
		                 pattern ? "matching " : "");
	if (pattern)
		return task_fail(context, PSM_NOINPUT, "no member matches %s; psm-read --identify lists them",
		                 pattern);
	return task_fail(context, PSM_NOINPUT, "the %s holds no file", catalog->format->name);
}

static bool is_wanted(const struct input_settings *options, const char *name)
{
	bool wanted = !options->members[0];

	for (size_t i = 0; i < COUNT(options->members) && options->members[i]; i++)
		wanted |= member_matches(options->members[i], name);
	return wanted;
}

static psm_status next_member(struct catalog *catalog)
{
	psm_status status = PSM_DROP;
	struct member member;

	while (status == PSM_DROP) {
		close_member(catalog);
		begin_task(catalog, NULL);
		status = catalog->format->next(catalog->archive, &member);
		if (status == PSM_EOF)
			return end_archive(catalog);
		if (psm_ok(status))
			status = is_wanted(&catalog->context->settings->input, member.name)
			                 ? load_member(catalog, &member)
			                 : PSM_DROP;
	}
	catalog->members++;
	return status;
}

static psm_status next_in_stream(struct catalog *catalog)
{
	begin_task(catalog, NULL);
	const psm_status status = unpacker_next(&catalog->unpacker);

	if (psm_ok(status))
		catalog->input = (struct reader){&unpacker_kind, &catalog->unpacker};
	return status;
}

static psm_status load_file(struct catalog *catalog, struct source *source)
{
	struct context *const context = catalog->context;
	struct attributes attributes = catalog->names->stated;
	const struct foreign *foreign = NULL;
	char path[NAME_LIMIT];

	if (context->settings->input.members[0])
		task_warn(context, "it is no archive, so --member does not apply");
	if (!attributes.known && catalog->fd >= 0 && fdl_beside(name_in_hand(catalog), path, sizeof path)) {
		task_detail(context, "its attributes are in %s", path);
		if (!psm_ok(read_fdl(context, path, &attributes)))
			return context->task.outcome.status;
	}
	const psm_status status = load(catalog, source, &attributes, &foreign);

	if (foreign)
		return task_fail(context, PSM_BADDATA, "it seems to be %s, not a print file; %s", foreign->what,
		                 foreign->advice);
	return status;
}

/* A file that is stated to be bytes is not looked into. */
static psm_status open_source(struct catalog *catalog, int seekable)
{
	const struct input_settings *const options = &catalog->context->settings->input;
	const bool opens = options->layout.format != &stream_bytes;
	struct source *source = catalog->file;

	if (opens && is_gzip(source_glance(source, strlen(FRAME_MAGIC)))) {
		source = catalog->unpacked = source_of_gzip(source);
		catalog->context->task.file.size = 0;
		seekable = -1;
		if (!source)
			return PSM_NOMEMORY;
	}
	const struct cursor head = source_glance(source, strlen(FRAME_MAGIC));

	if (catalog->frames_only && !psm_ok(frame_expect(source)))
		return catalog->context->task.outcome.status;
	if (catalog->frames_only || (opens && is_frame_stream(head))) {
		catalog->unpacker.source = source;
		return next_in_stream(catalog);
	}
	/* Text at the front rules an archive out, and spares a slow pipe the wait for more. */
	const bool text = head.left > 0 && !starts_with(head, "PK") && is_plain(head.at[0]);

	catalog->format = opens && !text ? archive_bid(source_glance(source, ARCHIVE_HEAD)) : NULL;
	if (!catalog->format)
		return load_file(catalog, source);
	catalog->archive = catalog->format->open(source, seekable);
	return catalog->archive ? next_member(catalog) : catalog->context->task.outcome.status;
}

/* An emulator's printer sends a stray eject, or an FF hex, between jobs. */
static bool is_only_noise(struct source *source)
{
	enum { NOISE_LIMIT = 256 };
	struct cursor bytes = source_peek(source, 1);
	size_t at = 0;

	while (at < bytes.left && at < NOISE_LIMIT && strchr(" \r\n\f\xFF", bytes.at[at]))
		bytes = source_peek(source, ++at + 1);
	return at == bytes.left && psm_ok(source->fault);
}

/* Under --idle, what comes between two pauses is a file. PSM_EOF if no more has come. */
static psm_status open_burst(struct catalog *catalog)
{
	struct context *const context = catalog->context;

	context->endless = true;
	while (is_only_noise(catalog->file))
		if (!source_resume(catalog->file))
			return PSM_EOF;
	const struct cursor head = source_glance(catalog->file, ARCHIVE_HEAD);

	catalog->endless = !is_gzip(head) && !is_frame_stream(head) && !archive_bid(head);
	context->task.file.endless = catalog->endless;
	if (catalog->endless)
		return load_file(catalog, catalog->file);
	source_end_at_pause(catalog->file, 0);
	return open_source(catalog, -1);
}

static psm_status next_burst(struct catalog *catalog)
{
	close_member(catalog);
	begin_task(catalog, NULL);
	return source_resume(catalog->file) ? open_burst(catalog) : PSM_EOF;
}

/* The descriptor to read, or -1. */
static int open_name(struct catalog *catalog, bool *kept)
{
	const struct names *const names = catalog->names;
	const int copy = names->kept ? names->kept[catalog->turn % names->count] : -1;

	*kept = copy >= 0;
	if (*kept)
		return lseek(copy, 0, SEEK_SET) == 0 ? copy : -1;
	if (strcmp(name_in_hand(catalog), "-") == 0)
		return names->stdin_origin < 0 || lseek(STDIN_FILENO, names->stdin_origin, SEEK_SET) >= 0
		               ? STDIN_FILENO
		               : -1;
	do
		catalog->fd = open(name_in_hand(catalog), O_RDONLY | O_NOCTTY | O_CLOEXEC);
	while (catalog->fd < 0 && errno == EINTR && psm_ok(context_attend(catalog->context)));
	return catalog->fd;
}

psm_status catalog_open(struct catalog *catalog)
{
	struct context *const context = catalog->context;
	struct stat status;
	bool kept = false;

	if (catalog->open)
		return catalog->input.kind ? PSM_NORMAL : task_fail(context, PSM_NOINPUT, "cannot be read");
	catalog->open = true;
	catalog->fd = -1;
	const int fd = open_name(catalog, &kept);

	if (fd < 0 || fstat(fd, &status) != 0)
		return task_fail(context, PSM_NOINPUT, "cannot open: %s", strerror(errno));
	if (S_ISREG(status.st_mode) && !kept) {
		context->task.file.time = status.st_mtime;
		context->task.file.size = status.st_size;
	}
	catalog->file = source_of_fd(context, fd);
	if (!catalog->file)
		return PSM_NOMEMORY;
	if (!catalog->defers && source_end_at_pause(catalog->file, (int64_t)(context->settings->live.idle * 1000)))
		return open_burst(catalog);
	return open_source(catalog, S_ISREG(status.st_mode) ? fd : -1);
}

/* The next name is taken now, so that no other stream can. */
bool catalog_has_more(struct catalog *catalog)
{
	if (catalog->claimed == 0)
		catalog->claimed = atomic_fetch_add(&catalog->names->taken, 1) + 1;
	return catalog->claimed <= catalog->names->count * catalog->names->rounds;
}

bool catalog_next(struct catalog *catalog)
{
	struct task *const task = &catalog->context->task;
	psm_status status = catalog->archive           ? next_member(catalog)
	                    : catalog->unpacker.source ? next_in_stream(catalog)
	                    : catalog->endless         ? next_burst(catalog)
	                                               : PSM_EOF;

	while (status == PSM_EOF) {
		close_input(catalog);
		if (catalog->context->ending || !catalog_has_more(catalog))
			return false;
		catalog->turn = catalog->claimed - 1;
		catalog->claimed = 0;
		begin_task(catalog, NULL);
		status = catalog->defers ? PSM_NORMAL : catalog_open(catalog);
	}
	task->file.unopened |= !psm_ok(status);
	return true;
}

void catalog_close(struct catalog *catalog)
{
	close_input(catalog);
	file_reader_close(&catalog->reader);
}

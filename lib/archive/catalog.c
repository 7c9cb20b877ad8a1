#include "archive/catalog.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/system.h"

void catalog_init(struct catalog *catalog, struct context *context, struct names *names, bool frames_only,
                  bool defers)
{
	*catalog =
	        (struct catalog){.context = context, .names = names, .frames_only = frames_only, .defers = defers};
	file_reader_init(&catalog->reader, context, names->options);
	walk_init(&catalog->walk, &catalog->reader, &names->stated);
}

static const char *name_listed(const struct catalog *catalog)
{
	return catalog->names->list[catalog->turn.number % catalog->names->count];
}

static const char *name_in_hand(const struct catalog *catalog)
{
	return catalog->turn.in_tree ? catalog->turn.entry.path
	       : catalog->walk.only  ? catalog->archive_name
	                             : name_listed(catalog);
}

static const char *shown_name(const struct catalog *catalog)
{
	if (catalog->names->sender_name)
		return catalog->names->sender_name;
	return strcmp(name_in_hand(catalog), "-") == 0 ? "stdin" : name_in_hand(catalog);
}

static void begin_task(struct catalog *catalog)
{
	struct context *const context = catalog->context;

	task_clear(&context->task, shown_name(catalog));
	context->task.file.remote = catalog->names->sender_name != NULL;
	context->muted = catalog->turn.number >= catalog->names->count;
	catalog->input = (struct reader){0};
}

static void close_input(struct catalog *catalog)
{
	if (!catalog->open)
		return;
	walk_close(&catalog->walk);
	file_reader_unload(&catalog->reader);
	source_close(catalog->unpacked);
	source_close(catalog->file);
	discard_fd(&catalog->fd);
	if (catalog->turn.in_tree && catalog->turn.number < catalog->names->count)
		names_count(catalog->names, &catalog->walk.tally);
	catalog->walk.only = NULL;
	catalog->format = NULL;
	catalog->file = catalog->unpacked = NULL;
	catalog->unpacker = (struct unpacker){0};
	catalog->walk.tally = (struct tally_of_members){0};
	catalog->open = catalog->endless = false;
}

static psm_status end_archive(struct catalog *catalog)
{
	struct context *const context = catalog->context;
	const char *const pattern = catalog->walk.only ? catalog->walk.only : catalog->names->options->members[0];
	const char *const what = catalog->format->name;
	const struct tally_of_members *const tally = &catalog->walk.tally;

	begin_task(catalog);
	catalog->format = NULL;
	if (tally->taken > 0 && tally->skipped > 0)
		task_warn(context, "skipped %" PRIu64 " member%s%s, first %s; --verbose lists them", tally->skipped,
		          plural(tally->skipped),
		          catalog->names->options->extract ? " without data, such as links"
		          : tally->skipped == 1            ? " that is not a print file"
		                                           : " that are not print files",
		          tally->first_skipped);
	if (tally->taken > 0)
		return PSM_EOF;
	if (tally->skipped > 0)
		return task_fail(context, PSM_BADDATA, "no %smember is a print file; --verbose lists them",
		                 pattern ? "matching " : "");
	if (pattern)
		return task_fail(context, PSM_NOINPUT, "no member matches %s; psm-read --identify lists them",
		                 pattern);
	return task_fail(context, PSM_NOINPUT, "the %s holds no file", what);
}

/* Takes what the walk has come to. */
static psm_status take_member(struct catalog *catalog, psm_status status)
{
	catalog->input = psm_ok(status) ? (struct reader){&file_reader_kind, &catalog->reader} : (struct reader){0};
	return status == PSM_EOF && catalog->format ? end_archive(catalog) : status;
}

static psm_status next_in_stream(struct catalog *catalog)
{
	begin_task(catalog);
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

	if (catalog->names->options->members[0])
		task_warn(context, "it is no archive, so --member does not apply");
	if (!attributes.known && catalog->fd >= 0 && fdl_beside(name_in_hand(catalog), path, sizeof path)) {
		task_detail(context, "its attributes are in %s", path);
		if (!psm_ok(read_fdl(context, path, &attributes)))
			return context->task.outcome.status;
	}
	const psm_status status = file_reader_load(&catalog->reader, source, &attributes, &foreign);

	if (psm_ok(status) && !foreign)
		catalog->input = (struct reader){&file_reader_kind, &catalog->reader};
	if (foreign)
		return task_fail(context, PSM_BADDATA, "it seems to be %s, not a print file; %s", foreign->what,
		                 foreign->advice);
	return status;
}

/* A file that is stated to be bytes is not looked into. */
static psm_status open_source(struct catalog *catalog)
{
	const struct input_settings *const options = catalog->names->options;
	const bool opens = options->layout.format != &stream_bytes;
	struct source *source = catalog->file;

	if (opens && is_gzip(source_glance(source, strlen(FRAME_MAGIC)))) {
		source = catalog->unpacked = source_of_gzip(source);
		catalog->context->task.file.size = 0;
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
	catalog->format = opens ? walk_bid(&catalog->walk, source) : NULL;
	if (!catalog->format && catalog->walk.only)
		return task_fail(catalog->context, PSM_NOINPUT, "it is no archive or directory, so it has no %s",
		                 catalog->walk.only);
	catalog->walk.root = shown_name(catalog);
	return catalog->format ? take_member(catalog, walk_archive(&catalog->walk, catalog->format, source))
	                       : load_file(catalog, source);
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

	context->input_is_endless = true;
	while (is_only_noise(catalog->file))
		if (!source_resume(catalog->file))
			return PSM_EOF;
	const struct cursor head = source_glance(catalog->file, strlen(FRAME_MAGIC));

	catalog->endless = !is_gzip(head) && !is_frame_stream(head) && !archive_bid(catalog->file);
	context->task.file.endless = catalog->endless;
	if (catalog->endless)
		return load_file(catalog, catalog->file);
	source_end_at_pause(catalog->file, 0);
	return open_source(catalog);
}

static psm_status next_burst(struct catalog *catalog)
{
	file_reader_unload(&catalog->reader);
	begin_task(catalog);
	return source_resume(catalog->file) ? open_burst(catalog) : PSM_EOF;
}

/* ARCHIVE/MEMBER names one member. This finds the file at the front of such a name, and keeps errno. */
static bool find_archive(struct catalog *catalog)
{
	const char *const name = name_listed(catalog);
	struct stat file;

	for (const char *slash = strchr(name + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		copy_text(catalog->archive_name, NAME_LIMIT,
		          (struct cursor){(const uint8_t *)name, (size_t)(slash - name)});
		if (slash[1] && stat(catalog->archive_name, &file) == 0 && S_ISREG(file.st_mode)) {
			catalog->walk.only = slash + 1;
			begin_task(catalog);
			return true;
		}
	}
	errno = ENOTDIR;
	return false;
}

/* The descriptor to read, or -1. */
static int open_name(struct catalog *catalog, bool *kept)
{
	const struct names *const names = catalog->names;
	const int copy = names->kept ? names->kept[catalog->turn.number % names->count] : -1;

	*kept = copy >= 0;
	if (*kept)
		return lseek(copy, 0, SEEK_SET) == 0 ? copy : -1;
	if (strcmp(name_in_hand(catalog), "-") == 0)
		return names->stdin_origin < 0 || lseek(STDIN_FILENO, names->stdin_origin, SEEK_SET) >= 0
		               ? STDIN_FILENO
		               : -1;
	do
		catalog->fd = open(name_in_hand(catalog), O_RDONLY | O_NOCTTY | O_CLOEXEC);
	while (catalog->fd < 0 &&
	       (errno == EINTR ? psm_ok(context_attend(catalog->context))
	                       : errno == ENOTDIR && !catalog->walk.only && find_archive(catalog)));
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
	if (!catalog->defers && source_end_at_pause(catalog->file, (int64_t)(catalog->names->options->idle * 1000)))
		return open_burst(catalog);
	return open_source(catalog);
}

/* A file that is not there to be read is a failure. Anything else that is no print file is only counted. */
static psm_status open_in_tree(struct catalog *catalog)
{
	struct context *const context = catalog->context;
	const struct tree_entry *const entry = &catalog->turn.entry;
	const char *const name = entry->path + entry->root;

	catalog->open = true;
	catalog->walk.root = name_listed(catalog);
	catalog->fd = -1;
	if (entry->error == 0 && !S_ISREG(entry->status.st_mode)) {
		walk_pass_over(&catalog->walk, name, "no regular file");
		return PSM_EOF;
	}
	if (entry->error != 0 ||
	    (catalog->fd = open(entry->path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) < 0) {
		catalog->walk.tally.taken++;
		return task_fail(context, PSM_NOINPUT, "cannot open: %s",
		                 strerror(entry->error ? entry->error : errno));
	}
	struct source *const source = source_of_fd(context, catalog->fd);
	struct member member = {.time = entry->status.st_mtime, .size = entry->status.st_size};

	memcpy(member.name, name, strlen(name) + 1);
	return source ? take_member(catalog, walk_file(&catalog->walk, &member,
	                                               entry->near_fdl ? entry->path : NULL, source))
	              : PSM_NOMEMORY;
}

/* The next name is taken now, so that no other stream can. */
static bool claim_turn(struct catalog *catalog)
{
	if (catalog->claim == CLAIM_UNKNOWN)
		catalog->claim = names_take(catalog->names, &catalog->claimed) ? CLAIM_MADE : CLAIM_NONE;
	return catalog->claim == CLAIM_MADE;
}

bool catalog_has_more(struct catalog *catalog)
{
	return claim_turn(catalog) && !catalog->claimed.in_tree;
}

static psm_status next_in_hand(struct catalog *catalog)
{
	if (catalog->format || catalog->walk.depth > 0)
		return take_member(catalog, walk_next(&catalog->walk));
	if (catalog->unpacker.source)
		return next_in_stream(catalog);
	return catalog->endless ? next_burst(catalog) : PSM_EOF;
}

bool catalog_next(struct catalog *catalog)
{
	psm_status status = next_in_hand(catalog);

	while (status == PSM_EOF) {
		close_input(catalog);
		if (catalog->context->ending || !claim_turn(catalog))
			return false;
		catalog->turn = catalog->claimed;
		catalog->claim = CLAIM_UNKNOWN;
		begin_task(catalog);
		status = catalog->defers         ? PSM_NORMAL
		         : catalog->turn.in_tree ? open_in_tree(catalog)
		                                 : catalog_open(catalog);
	}
	catalog->context->task.file.unopened |= !psm_ok(status);
	return true;
}

void catalog_close(struct catalog *catalog)
{
	close_input(catalog);
	file_reader_close(&catalog->reader);
}

#include "spool/entries.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/staged.h"
#include "base/system.h"
#include "spool/arrivals.h"

#define COUNTER ".psm-entry"
#define COUNTER_HEADING "psm-entry=1\n"

/* Counted numbers stay below this, and those that are made from inodes start at it. Both fit in 31 bits. */
enum { FIRST_UNCOUNTED = 1000000000 };

const char *const entry_states[] = {"waiting", "held", "printing", "retrying", "failed", "done"};

bool queue_exists(const char *directory, const char *queue)
{
	char path[NAME_LIMIT];

	if (strcmp(queue, TOP_QUEUE) != 0 && (!*queue || *queue == '.' || strchr(queue, '/') ||
	                                      strcmp(queue, "done") == 0 || strcmp(queue, "failed") == 0))
		return false;
	return join_path(path, directory, queue, "/.") && access(path, F_OK) == 0 &&
	       join_path(path, directory, queue, "/" NO_QUEUE_MARK) && access(path, F_OK) != 0;
}

int64_t entry_number(const struct ticket *ticket, const struct stat *file)
{
	return ticket->entry > 0 ? ticket->entry : FIRST_UNCOUNTED + (int64_t)(file->st_ino % FIRST_UNCOUNTED);
}

int64_t entry_arrival(const struct ticket *ticket, const struct stat *file)
{
	return ticket->time > 0 ? ticket->time : file->st_ctime;
}

static int64_t count_entry(const char *path)
{
	struct buffer text = {0};
	uint64_t last = 0;
	char line[64];
	const bool is_read = read_file(path, SMALL_FILE_LIMIT, &text);
	struct cursor rest = cursor_after(buffer_cursor(&text), strlen(COUNTER_HEADING));
	const bool valid = is_read ? starts_with(buffer_cursor(&text), COUNTER_HEADING) &&
	                                     parse_number(trimmed(take_field(&rest, '\n')), FIRST_UNCOUNTED, &last)
	                           : errno == ENOENT;
	const int64_t number = (int64_t)(last % (FIRST_UNCOUNTED - 1)) + 1;

	errno = is_read ? EBADMSG : errno;
	buffer_free(&text);
	print_text(line, sizeof line, COUNTER_HEADING "%" PRId64 "\n", number);
	return valid && replace_file(path, line, strlen(line)) ? number : 0;
}

int64_t entry_take_number(const char *directory)
{
	char path[NAME_LIMIT];
	struct lock lock;

	if (!join_path(path, directory, STATE_DIRECTORY, "") || !lock_take(&lock, path, "entry", true))
		return 0;
	const int64_t number = join_path(path, directory, COUNTER, "") ? count_entry(path) : 0;

	lock_release(&lock);
	return number;
}

struct queue_reader {
	const char *queue;
	struct spool_places places;
	struct buffer *entries;
	bool is_held;
	int64_t blocker; /* the entry whose failure has ended the last pass, or 0 */
	uid_t owner;     /* the last one that was looked up */
	char owner_name[ITEM_LIMIT];
};

static const char *owner_of(struct queue_reader *reader, const struct stat *file)
{
	struct passwd entry;
	struct passwd *found = NULL;
	char strings[4096];

	if (reader->owner_name[0] && reader->owner == file->st_uid)
		return reader->owner_name;
	reader->owner = file->st_uid;
	if (getpwuid_r(file->st_uid, &entry, strings, sizeof strings, &found) == 0 && found)
		print_text(reader->owner_name, sizeof reader->owner_name, "%s", found->pw_name);
	else
		print_text(reader->owner_name, sizeof reader->owner_name, "%ju", (uintmax_t)file->st_uid);
	return reader->owner_name;
}

static void describe_waiting(struct queue_reader *reader, const struct ticket *ticket, const struct stat *file,
                             struct entry *entry)
{
	struct spool_claim claim;

	if (ticket->held) {
		entry->state = ENTRY_HELD;
	} else if (claim_is_locked(&reader->places, file)) {
		entry->state = ENTRY_PRINTING;
	} else if (reader->is_held) {
		entry->state = ENTRY_HELD;
		print_text(entry->reason, sizeof entry->reason, "its queue is held");
	} else if (claim_find(&reader->places, entry->file, file, &claim) && claim.reason[0]) {
		entry->state = ENTRY_RETRYING;
		entry->next_try = claim.next_try;
		reader->blocker = claim.ends_pass && !reader->blocker ? entry->number : reader->blocker;
		print_text(entry->reason, sizeof entry->reason, "%s", claim.reason);
	} else if (reader->blocker) {
		print_text(entry->reason, sizeof entry->reason, "it waits behind entry %" PRId64, reader->blocker);
	}
}

static void describe_failed(const char *job, struct entry *entry)
{
	struct buffer text = {0};
	char path[NAME_LIMIT];

	print_text(path, sizeof path, "%s" REASON_ENDING, job);
	if (read_file(path, SMALL_FILE_LIMIT, &text))
		reason_in_brief(buffer_cursor(&text), entry->reason);
	buffer_free(&text);
}

/*
 * X.reason may be there before the job X has been moved beside it, so X is not looked for. A failed job that is
 * itself called X.reason is known by its X.reason.reason.
 */
static bool is_reason(const char *path)
{
	const char *const ending = strrchr(path, '.');
	char own[NAME_LIMIT];

	if (!ending || strcmp(ending, REASON_ENDING) != 0)
		return false;
	print_text(own, sizeof own, "%s" REASON_ENDING, path);
	return access(own, F_OK) != 0;
}

static void read_entry(struct queue_reader *reader, const char *directory, const char *name, enum entry_state state)
{
	struct entry entry = {.state = state};
	struct ticket ticket;
	struct stat file;
	char job[NAME_LIMIT];
	char path[NAME_LIMIT];

	if (!join_path(job, directory, name, "") || lstat(job, &file) != 0 ||
	    (state == ENTRY_FAILED && is_reason(job)))
		return;
	ticket_path(job, path);
	const char *const fault = ticket_read(path, &ticket);

	entry.number = entry_number(&ticket, &file);
	entry.arrived = entry_arrival(&ticket, &file);
	print_text(entry.queue, sizeof entry.queue, "%s", reader->queue);
	print_text(entry.file, sizeof entry.file, "%s", name);
	print_text(entry.name, sizeof entry.name, "%s",
	           ticket.job[0]    ? ticket.job
	           : ticket.file[0] ? ticket.file
	                            : name);
	print_text(entry.user, sizeof entry.user, "%s", ticket.user[0] ? ticket.user : owner_of(reader, &file));
	if (fault)
		print_text(entry.reason, sizeof entry.reason, "its ticket cannot be used: %s", fault);
	else if (state == ENTRY_WAITING)
		describe_waiting(reader, &ticket, &file, &entry);
	else if (state == ENTRY_FAILED)
		describe_failed(job, &entry);
	buffer_add(reader->entries, &entry, sizeof entry);
}

static bool read_directory(struct queue_reader *reader, const char *directory, enum entry_state state)
{
	struct buffer list = {0};
	const bool listed = list_arrivals(directory, &(struct spool_settings){0}, &list) || errno == ENOENT;

	for (size_t at = 0; listed && at < list.length; at += sizeof(struct arrival)) {
		const struct arrival *const arrival = (const void *)(list.data + at);

		if (!arrival->waits)
			read_entry(reader, directory, arrival->name, state);
	}
	buffer_free(&list);
	errno = reader->entries->failed ? ENOMEM : errno;
	return listed && !reader->entries->failed;
}

/* The directories are read in the order that a job passes through them, so one that moves is not missed. */
static bool read_queue(const char *directory, const char *queue, bool with_done, struct buffer *entries)
{
	struct queue_reader reader = {queue, .entries = entries};
	char incoming[NAME_LIMIT];

	if (!join_path(incoming, directory, queue, "") || !places_init(&reader.places, incoming))
		return false;
	reader.is_held = queue_is_held(incoming);
	return read_directory(&reader, incoming, ENTRY_WAITING) &&
	       read_directory(&reader, reader.places.failed, ENTRY_FAILED) &&
	       (!with_done || read_directory(&reader, reader.places.done, ENTRY_DONE));
}

bool entries_read(const char *directory, const char *queue, bool with_done, struct buffer *entries)
{
	struct dirent **names = NULL;

	if (queue)
		return read_queue(directory, queue, with_done, entries);
	const int count = scandir(directory, &names, NULL, alphasort);
	bool is_read = count >= 0;

	for (int i = 0; i < count; i++) {
		is_read = is_read && (!queue_exists(directory, names[i]->d_name) ||
		                      read_queue(directory, names[i]->d_name, with_done, entries));
		free(names[i]);
	}
	free((void *)names);
	return is_read;
}

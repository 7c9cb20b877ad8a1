#include "spool/claim.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/fields.h"
#include "base/platform.h"
#include "base/staged.h"
#include "base/system.h"
#include "device/device.h"

#define HEADING "psm-claim=1"

/* The output's name keeps this much of a name, and the number must come within it. */
enum { STEM_LIMIT = 228 };

static const struct field claim_fields[] = {
        FIELD("name", FIELD_TEXT, struct spool_claim, name, NULL),
        FIELD("settled", FIELD_TEXT, struct spool_claim, settled, NULL),
        FIELD("inode", FIELD_WIDE, struct spool_claim, inode, NULL),
        FIELD("size", FIELD_WIDE, struct spool_claim, size, NULL),
        FIELD("time", FIELD_WIDE, struct spool_claim, time, NULL),
        FIELD("nanoseconds", FIELD_NUMBER, struct spool_claim, nanoseconds, NULL),
        FIELD("outcome", FIELD_NUMBER, struct spool_claim, outcome, NULL),
        FIELD("tries", FIELD_NUMBER, struct spool_claim, tries, NULL),
        FIELD("next-try", FIELD_WIDE, struct spool_claim, next_try, NULL),
        FIELD("ends-pass", FIELD_FLAG, struct spool_claim, ends_pass, NULL),
        FIELD("reason", FIELD_TEXT, struct spool_claim, reason, NULL),
        FIELD("given-up", FIELD_FLAG, struct spool_claim, is_given_up, NULL),
        {0},
};

bool join_path(char *path, const char *directory, const char *name, const char *ending)
{
	const bool fits = strlen(directory) + strlen(name) + strlen(ending) + 1 < NAME_LIMIT;

	print_text(path, NAME_LIMIT, "%s/%s%s", directory, name, ending);
	errno = fits ? errno : ENAMETOOLONG;
	return fits;
}

bool places_init(struct spool_places *places, const char *incoming)
{
	*places = (struct spool_places){incoming, places->usual_done, .failed = places->usual_failed};
	return join_path(places->usual_done, incoming, "done", "") &&
	       join_path(places->usual_failed, incoming, "failed", "") &&
	       join_path(places->state, incoming, STATE_DIRECTORY, "");
}

bool claim_path(const struct spool_places *places, const struct spool_claim *claim, const char *ending, char *path)
{
	char number[24];

	print_text(number, sizeof number, "%" PRId64, claim->inode);
	return join_path(path, places->state, number, ending);
}

static bool read_claim(const char *path, struct spool_claim *claim)
{
	struct buffer text = {0};

	*claim = (struct spool_claim){0};
	const bool valid = read_file(path, SMALL_FILE_LIMIT, &text) && text.length > sizeof HEADING &&
	                   memcmp(text.data, HEADING, sizeof HEADING) == 0 &&
	                   fields_read(buffer_cursor(&text), claim_fields, claim, '\0') && claim->settled[0] &&
	                   !strchr(claim->settled, '/');

	buffer_free(&text);
	return valid;
}

bool claim_save(const struct spool_places *places, const struct spool_claim *claim)
{
	struct buffer text = {0};
	char path[NAME_LIMIT];

	buffer_add(&text, HEADING, sizeof HEADING);
	fields_write(&text, claim_fields, claim, '\0');
	errno = ENOMEM;
	const bool saved = !text.failed && claim_path(places, claim, ".claim", path) &&
	                   replace_file(path, text.data, text.length);

	buffer_free(&text);
	return saved;
}

bool claim_release(const struct spool_places *places, const struct spool_claim *claim)
{
	static const char *const endings[] = {".checkpoint", ".crashed", ".after", ".claim"};
	char path[NAME_LIMIT];

	for (size_t i = 0; i < COUNT(endings); i++)
		if (!claim_path(places, claim, endings[i], path) || (unlink(path) != 0 && errno != ENOENT))
			return false;
	return true;
}

bool claim_abandon(const struct spool_places *places, const struct spool_claim *claim)
{
	char from[NAME_LIMIT];
	char to[NAME_LIMIT];
	char ending[64];

	print_text(ending, sizeof ending, "-%" PRId64 "-%" PRIu32 LEFT_ENDING, claim->time, claim->nanoseconds);
	if (claim->outcome != 0 &&
	    (!claim_path(places, claim, ".after", from) || !claim_path(places, claim, ending, to) ||
	     (rename(from, to) != 0 && errno != ENOENT)))
		return false;
	return claim_release(places, claim);
}

struct spool_claim claim_for(const char *name, const struct stat *file)
{
	struct spool_claim claim = {.inode = (int64_t)(file->st_ino & INT64_MAX),
	                            .size = file->st_size,
	                            .time = file->st_mtime,
	                            .nanoseconds = (uint32_t)modified_nanoseconds(file)};

	print_text(claim.name, sizeof claim.name, "%s", name);
	return claim;
}

static bool is_same(const struct spool_claim *a, const struct spool_claim *b)
{
	return a->inode == b->inode && a->size == b->size && a->time == b->time &&
	       a->nanoseconds == b->nanoseconds && strcmp(a->name, b->name) == 0;
}

/* Calls visit with each claim until it returns true, and says whether it has. */
static bool any_claim(const struct spool_places *places,
                      bool (*visit)(const struct spool_places *places, const struct spool_claim *claim,
                                    const char *name),
                      const char *name)
{
	DIR *const entries = opendir(places->state);
	bool found = false;

	for (const struct dirent *entry = NULL; entries && !found && (entry = readdir(entries));) {
		struct spool_claim claim;
		char path[NAME_LIMIT];

		found = strstr(entry->d_name, ".claim") && join_path(path, places->state, entry->d_name, "") &&
		        read_claim(path, &claim) && visit(places, &claim, name);
	}
	if (entries)
		(void)closedir(entries);
	return found;
}

static bool has_settled(const struct spool_places *places, const struct spool_claim *claim, const char *name)
{
	(void)places;
	return strcmp(claim->settled, name) == 0;
}

static bool exists(const char *directory, const char *name, const char *ending)
{
	char path[NAME_LIMIT];
	struct stat file;

	return directory && join_path(path, directory, name, ending) && lstat(path, &file) == 0;
}

static bool is_taken(const struct spool_places *places, const char *name)
{
	bool taken = exists(places->done, name, "") || exists(places->failed, name, "") ||
	             exists(places->output, name, "") || exists(places->done, name, ".fdl") ||
	             exists(places->failed, name, ".fdl") || exists(places->failed, name, REASON_ENDING);

	for (const struct output_type *type = output_types; type->name; type++)
		taken = taken || exists(places->output, name, type->extension);
	return taken || any_claim(places, has_settled, name);
}

static bool is_number_taken(const struct spool_places *places, const char *stem, uint64_t number,
                            struct spool_claim *claim)
{
	print_text(claim->settled, sizeof claim->settled, "%s.%" PRIu64, stem, number);
	return is_taken(places, claim->settled);
}

/* Finds a free number that follows a taken one, by doubling and halving, since a name may recur thousands of times.
 */
static void number_name(const struct spool_places *places, const char *stem, struct spool_claim *claim)
{
	uint64_t taken = 1;
	uint64_t unused = 2;

	for (; unused < UINT32_MAX && is_number_taken(places, stem, unused, claim); unused *= 2)
		taken = unused;
	while (unused - taken > 1) {
		const uint64_t middle = taken + (unused - taken) / 2;

		*(is_number_taken(places, stem, middle, claim) ? &taken : &unused) = middle;
	}
	while (is_number_taken(places, stem, unused, claim))
		unused++;
}

static bool make_claim(const struct spool_places *places, const char *wanted, struct spool_claim *claim)
{
	char stem[STEM_LIMIT + 1];

	copy_text(stem, sizeof stem, text_cursor(wanted));
	print_text(claim->settled, sizeof claim->settled, "%s", stem);
	if (!claim_release(places, claim))
		return false;
	if (is_taken(places, claim->settled))
		number_name(places, stem, claim);
	return claim_save(places, claim);
}

bool claim_find(const struct spool_places *places, const char *name, const struct stat *file,
                struct spool_claim *claim)
{
	const struct spool_claim fresh = claim_for(name, file);
	char path[NAME_LIMIT];

	return claim_path(places, &fresh, ".claim", path) && read_claim(path, claim) && is_same(claim, &fresh);
}

bool claim_is_locked(const struct spool_places *places, const struct stat *file)
{
	const struct spool_claim fresh = claim_for("", file);
	char path[NAME_LIMIT];

	return claim_path(places, &fresh, ".lock", path) && lock_is_held(path);
}

void reason_in_brief(struct cursor messages, char reason[REASON_LIMIT])
{
	struct cursor last = messages;

	while (messages.left > 0)
		last = take_field(&messages, '\n');
	copy_text(reason, REASON_LIMIT, last);
}

bool claim_lock(const struct spool_places *places, const struct stat *file, struct lock *lock)
{
	char number[24];

	print_text(number, sizeof number, "%" PRId64, claim_for("", file).inode);
	return lock_take(lock, places->state, number, false);
}

bool claim_settle(const struct spool_places *places, const char *name, const char *stem, const struct stat *file,
                  struct spool_claim *claim)
{
	const struct spool_claim fresh = claim_for(name, file);
	char path[NAME_LIMIT];
	struct lock lock;

	if (!claim_path(places, &fresh, ".claim", path) || !lock_take(&lock, places->state, "names", true))
		return false;
	const bool had_one = read_claim(path, claim);
	const bool found = had_one && is_same(claim, &fresh);
	const bool is_free = !found && (!had_one || claim_abandon(places, claim));

	if (!found)
		*claim = fresh;
	const bool settled = found || (is_free && make_claim(places, stem, claim));

	lock_release(&lock);
	return settled;
}

/* True if it has failed. */
static bool drop_if_stale(const struct spool_places *places, const struct spool_claim *claim, const char *unused)
{
	char path[NAME_LIMIT];
	struct stat file;

	(void)unused;
	if (!join_path(path, places->incoming, claim->name, ""))
		return true;
	if (lstat(path, &file) != 0)
		return errno == ENOENT && !claim_release(places, claim);
	return claim_for(claim->name, &file).inode != claim->inode && !claim_abandon(places, claim);
}

/* A process that is killed leaves its lock files. Taking and releasing one removes it. */
static void remove_free_locks(const struct spool_places *places)
{
	DIR *const entries = opendir(places->state);

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
		struct cursor ending = text_cursor(entry->d_name);
		char name[SPOOL_NAME];
		struct lock lock;

		copy_text(name, sizeof name, take_field(&ending, '.'));
		if (same_word(ending, "lock") && lock_take(&lock, places->state, name, false))
			lock_release(&lock);
	}
	if (entries)
		(void)closedir(entries);
}

bool claims_tidy(const struct spool_places *places)
{
	struct lock lock;

	if (access(places->state, F_OK) != 0)
		return true;
	remove_free_locks(places);
	if (!lock_take(&lock, places->state, "names", true))
		return false;
	const bool tidied = !any_claim(places, drop_if_stale, NULL);

	lock_release(&lock);
	return tidied;
}

#include "spool/arrivals.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "archive/archive.h"
#include "base/platform.h"
#include "spool/received.h"

/* A transfer may set the time of modification back, but not the time of change. */
bool has_settled_down(const struct stat *file, const struct spool_settings *options)
{
	const int64_t now = time(NULL);

	return options->settle == 0 ||
	       (llabs(now - file->st_mtime) > options->settle && llabs(now - file->st_ctime) > options->settle);
}

bool job_fdl(const char *job, char fdl[NAME_LIMIT])
{
	if (!fdl_beside(job, fdl, NAME_LIMIT) || has_come_whole(fdl))
		fdl[0] = '\0';
	return fdl[0] != '\0';
}

/* NAME.TYPFDL and NAME.TYP.fdl describe NAME.TYP, and wait for it if it has not come. NAME.FDL is a file like any
 * other. */
static bool is_attributes(const char *directory, const char *name, const struct stat *own)
{
	enum { PATIENCE_S = 24 * 60 * 60 };
	const char *const version = strrchr(name, ';');
	const size_t length = version ? (size_t)(version - name) : strlen(name);
	char data[NAME_LIMIT];
	char found[NAME_LIMIT];
	struct stat file;

	if (length <= strlen(".FDL") ||
	    (strncmp(name + length - 3, "FDL", 3) != 0 && strncmp(name + length - 3, "fdl", 3) != 0))
		return false;
	const size_t stem = length - (name[length - 4] == '.' ? 4 : 3);

	print_text(data, sizeof data, "%s/%.*s%s", directory, (int)stem, name, name + length);
	if (lstat(data, &file) == 0)
		return job_fdl(data, found) && strcmp(base_name(found), name) == 0;
	return memchr(name, '.', stem) && time(NULL) - own->st_ctime < PATIENCE_S;
}

bool queue_is_held(const char *directory)
{
	char path[NAME_LIMIT];

	return join_path(path, directory, HELD_MARK, "") && access(path, F_OK) == 0;
}

static int by_age(const void *first, const void *second)
{
	const struct arrival *const a = first;
	const struct arrival *const b = second;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	if (a->nanoseconds != b->nanoseconds)
		return a->nanoseconds < b->nanoseconds ? -1 : 1;
	return strcmp(a->name, b->name);
}

static const char *why_it_waits(const char *directory, const char *name, const struct stat *file,
                                const struct spool_settings *options)
{
	char path[NAME_LIMIT];

	join_path(path, directory, name, "");
	if (options->match && !member_matches(options->match, name) && !ticket_matches(path, options->match))
		return "--match does not take it";
	if (!S_ISREG(file->st_mode))
		return "it is no regular file";
	if (!has_settled_down(file, options) && !has_come_whole(path))
		return "it has changed within --settle";
	return is_attributes(directory, name, file) && !has_come_whole(path) ? "it describes another file" : NULL;
}

bool list_arrivals(const char *directory, const struct spool_settings *options, struct buffer *list)
{
	DIR *const entries = opendir(directory);
	struct stat file;

	if (!entries)
		return false;
	for (const struct dirent *entry = NULL; errno = 0, (entry = readdir(entries));) {
		const char *const name = entry->d_name;

		if (name[0] == '.' || fstatat(dirfd(entries), name, &file, AT_SYMLINK_NOFOLLOW) != 0)
			continue;
		struct arrival arrival = {file.st_mtime, modified_nanoseconds(&file), "",
		                          why_it_waits(directory, name, &file, options),
		                          .is_directory = S_ISDIR(file.st_mode)};

		arrival.settling = arrival.waits && !has_settled_down(&file, options);
		print_text(arrival.name, sizeof arrival.name, "%s", name);
		buffer_add(list, &arrival, sizeof arrival);
	}
	const int error = list->failed ? ENOMEM : errno;

	(void)closedir(entries);
	if (list->length > 0)
		qsort(list->data, list->length / sizeof(struct arrival), sizeof(struct arrival), by_age);
	errno = error;
	return error == 0;
}

#include "base/staged.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/system.h"
#include "base/text.h"

enum { ATTEMPTS = 10000 };

/* Gives the file a temporary name, creating it if it is not open yet. */
static bool take_temporary_name(struct staged_file *file)
{
	const bool is_open = file->fd >= 0;
	char name[64];

	for (unsigned attempt = 0; attempt < ATTEMPTS; attempt++) {
		print_text(name, sizeof name, ".psm-%ld-%u.tmp", (long)getpid(), attempt);
		path_beside(file->temporary, sizeof file->temporary, file->target, name);
		if (!is_open)
			file->fd = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
		if (is_open ? link_unnamed_file(file->fd, file->temporary) : file->fd >= 0) {
			/* For a sweep from another machine, to which our process number says nothing. */
			(void)flock(file->fd, LOCK_EX | LOCK_NB);
			return true;
		}
		if (errno != EEXIST)
			break;
	}
	file->temporary[0] = '\0';
	return false;
}

bool staged_open(struct staged_file *file, const char *target, const struct stat *existing)
{
	char directory[sizeof file->temporary];

	file->temporary[0] = '\0';
	copy_text(file->target, sizeof file->target, text_cursor(target));
	path_beside(directory, sizeof directory, file->target, ".");
	/* A file with no name leaves nothing behind even after kill -9. */
	file->fd = open_unnamed_file(directory);
	if (file->fd < 0 && !take_temporary_name(file))
		return false;
	if (existing && fchmod(file->fd, existing->st_mode & 0777) != 0) {
		staged_discard(file);
		return false;
	}
	return true;
}

static bool give_name(struct staged_file *file)
{
	if (!file->temporary[0]) {
		if (link_unnamed_file(file->fd, file->target))
			return true;
		if (errno != EEXIST || !take_temporary_name(file))
			return false;
	}
	return rename(file->temporary, file->target) == 0;
}

/* A file system that has no hard links cannot do this in one step. */
bool staged_link_new(struct staged_file *file)
{
	struct stat there;

	if (!file->temporary[0])
		return link_unnamed_file(file->fd, file->target);
	if (link(file->temporary, file->target) == 0) {
		(void)unlink(file->temporary);
	} else {
		errno = EEXIST;
		if (lstat(file->target, &there) == 0 || rename(file->temporary, file->target) != 0)
			return false;
	}
	file->temporary[0] = '\0';
	return true;
}

static bool commit(struct staged_file *file, bool (*name)(struct staged_file *file))
{
	const int fd = file->fd;

	if ((fsync(fd) != 0 && errno != EINVAL) || !name(file)) {
		if (errno != EEXIST || name == give_name)
			staged_discard(file);
		return false;
	}
	file->fd = -1;
	file->temporary[0] = '\0';
	return close(fd) == 0;
}

bool staged_commit(struct staged_file *file)
{
	return commit(file, give_name);
}

bool staged_commit_new(struct staged_file *file)
{
	return commit(file, staged_link_new);
}

static bool is_orphan(struct cursor name)
{
	uint64_t pid = 0;
	uint64_t attempt = 0;

	return same_word(take_field(&name, '-'), ".psm") && parse_number(take_field(&name, '-'), INT32_MAX, &pid) &&
	       parse_number(take_field(&name, '.'), ATTEMPTS, &attempt) && same_word(name, "tmp") && pid > 0 &&
	       kill((pid_t)pid, 0) != 0 && errno == ESRCH;
}

bool staged_sweep(const char *directory)
{
	DIR *const entries = directory ? opendir(directory) : NULL;
	bool empty = entries != NULL;

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
		int fd = entry->d_name[0] == '.' && is_orphan(text_cursor(entry->d_name))
		                 ? openat(dirfd(entries), entry->d_name,
		                          O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC)
		                 : -1;

		empty &= strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0;
		if (fd >= 0 && (flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK))
			(void)unlinkat(dirfd(entries), entry->d_name, 0);
		discard_fd(&fd);
	}
	if (entries)
		(void)closedir(entries);
	return empty;
}

void staged_discard(struct staged_file *file)
{
	const int error = errno;

	if (file->fd >= 0 && file->temporary[0])
		(void)unlink(file->temporary);
	discard_fd(&file->fd);
	errno = error;
}

bool replace_file(const char *target, const void *data, size_t length)
{
	struct staged_file file;

	if (!staged_open(&file, target, NULL))
		return false;
	if (write_all(file.fd, data, length))
		return staged_commit(&file);
	staged_discard(&file);
	return false;
}

/* Moving a file, to another file system too. */
#include "spool/arrivals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/staged.h"
#include "base/system.h"

static bool copy_file(int from, const char *to)
{
	struct staged_file copy;
	struct stat file;
	uint8_t block[64 * 1024];
	ssize_t got = 0;

	if (fstat(from, &file) != 0 || !staged_open(&copy, to, &file))
		return false;
	const struct timespec times[] = {{.tv_nsec = UTIME_NOW}, {file.st_mtime, modified_nanoseconds(&file)}};

	while ((got = read(from, block, sizeof block)) > 0 && write_all(copy.fd, block, (size_t)got))
		continue;
	if (got == 0 && futimens(copy.fd, times) == 0)
		return staged_commit(&copy);
	staged_discard(&copy);
	return false;
}

bool move_file(const char *from, const char *to)
{
	if (rename(from, to) == 0)
		return true;
	int fd = errno == EXDEV ? open(from, O_RDONLY | O_NOFOLLOW | O_CLOEXEC) : -1;
	const bool moved = fd >= 0 && copy_file(fd, to) && unlink(from) == 0;

	discard_fd(&fd);
	return moved;
}

#include "base/system.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

bool write_all(int fd, const void *data, size_t length)
{
	struct cursor rest = {data, length};

	while (rest.left > 0) {
		const ssize_t written = write(fd, rest.at, rest.left);

		if (written < 0 && errno != EINTR)
			return false;
		cursor_take(&rest, written < 0 ? 0 : (size_t)written);
	}
	return true;
}

static bool read_rest(int fd, size_t limit, struct buffer *to)
{
	enum { STEP = 16384 };
	size_t total = 0;

	while (buffer_reserve(to, STEP)) {
		const ssize_t got = read(fd, to->data + to->length, STEP);

		if (got <= 0)
			return got == 0;
		to->length += (size_t)got;
		total += (size_t)got;
		if (total > limit) {
			errno = EFBIG;
			return false;
		}
	}
	errno = ENOMEM;
	return false;
}

bool read_file(const char *path, size_t limit, struct buffer *to)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	const bool whole = fd >= 0 && read_rest(fd, limit, to);

	discard_fd(&fd);
	return whole;
}

const char *read_fault(size_t limit)
{
	static_assert(SMALL_FILE_LIMIT == 1 << 20 && MODULE_SIZE_LIMIT == 64 << 20, "the messages name the limits");
	if (errno != EFBIG)
		return strerror(errno);
	return limit == SMALL_FILE_LIMIT ? "it is over 1 MiB, the limit for such a file"
	                                 : "it is over 64 MiB, the limit for such a file";
}

int scratch_file(void)
{
	const char *const directory = getenv("TMPDIR");
	char path[NAME_LIMIT];

	print_text(path, sizeof path, "%s/psm.XXXXXX", directory && *directory ? directory : "/tmp");
	int fd = mkstemp(path);

	if (fd >= 0 && (unlink(path) != 0 || fcntl(fd, F_SETFD, FD_CLOEXEC) != 0))
		discard_fd(&fd);
	return fd;
}

void discard_fd(int *fd)
{
	const int error = errno;

	if (*fd >= 0)
		(void)close(*fd);
	*fd = -1;
	errno = error;
}

bool make_directories(const char *path, bool all)
{
	char part[NAME_LIMIT];
	const size_t length = strlen(path);
	struct stat status;

	if (length >= sizeof part) {
		errno = ENAMETOOLONG;
		return false;
	}
	path_beside(part, sizeof part, path, ".");
	if (stat(all ? path : part, &status) == 0)
		return true;
	for (size_t end = 1; end <= length; end++) {
		if (path[end] != '/' && !(all && end == length))
			continue;
		memcpy(part, path, end);
		part[end] = '\0';
		if (stat(part, &status) != 0 && mkdir(part, 0777) != 0 && errno != EEXIST)
			return false;
	}
	return true;
}

int64_t clock_ms(void)
{
	struct timespec now = {0};

	(void)clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t time_now(void)
{
	const char *const fixed = getenv("SOURCE_DATE_EPOCH");
	uint64_t seconds = 0;

	return fixed && parse_number(text_cursor(fixed), INT64_MAX, &seconds) ? (int64_t)seconds
	                                                                      : (int64_t)time(NULL);
}

static int create_thread(pthread_t *thread, pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
	/* A user's routine may run in the thread, and musl's usual stack has only 128 KiB. */
	enum { SMALLEST_STACK = 2 * 1024 * 1024 };
	size_t size = 0;
	sigset_t all;
	sigset_t before;
	int error = pthread_attr_getstacksize(attributes, &size);

	if (error == 0 && size < SMALLEST_STACK)
		error = pthread_attr_setstacksize(attributes, SMALLEST_STACK);
	if (error != 0)
		return error;
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	error = pthread_create(thread, attributes, run, argument);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error;
}

bool start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
	pthread_attr_t attributes;
	int error = pthread_attr_init(&attributes);

	if (error == 0) {
		error = create_thread(thread, &attributes, run, argument);
		pthread_attr_destroy(&attributes);
	}
	errno = error;
	return error == 0;
}

bool sync_directory_of(const char *path)
{
	char directory[NAME_LIMIT];

	path_beside(directory, sizeof directory, path, ".");
	int fd = open(directory, O_RDONLY | O_CLOEXEC);
	const bool synced = fd >= 0 && (fsync(fd) == 0 || errno == EINVAL);

	discard_fd(&fd);
	/* A directory that may be written but not read cannot be opened, and that is no failure of the write. */
	return synced || errno == EACCES;
}

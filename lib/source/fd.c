/* A source that reads a file descriptor. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"
#include "source/source.h"

struct fd_source {
	int fd;
	bool regular;
	off_t origin;
};

static psm_status wait_for_input(struct context *context, int fd)
{
	const psm_status status = context_wait(context, fd, POLLIN, is_line_buffered(context) ? 0 : PAUSE_MS);

	if (status != PSM_TRYAGAIN)
		return status;
	if (context->hooks->idle)
		context->hooks->idle(context->owner);
	return context_wait(context, fd, POLLIN, FOREVER);
}

static size_t read_fd(struct source *source, uint8_t *to, size_t size)
{
	const struct fd_source *const self = source->self;

	for (;;) {
		const psm_status status = self->regular ? PSM_NORMAL : wait_for_input(source->context, self->fd);

		if (!psm_ok(status))
			return source_fault(source, status, "stopped");
		const ssize_t got = read(self->fd, to, size);

		if (got >= 0) {
			source->context->bytes_read += (uint64_t)got;
			return (size_t)got;
		}
		if (errno != EINTR && errno != EAGAIN)
			return source_fault(source, errno == EISDIR || errno == EBADF ? PSM_NOINPUT : PSM_IOERROR,
			                    "cannot read: %s", strerror(errno));
	}
}

static uint64_t seek_fd(struct source *source, uint64_t offset)
{
	const struct fd_source *const self = source->self;

	if (!self->regular || offset > INT64_MAX / 2 || lseek(self->fd, self->origin + (off_t)offset, SEEK_SET) < 0)
		source_fault(source, PSM_IOERROR, "cannot be read a second time");
	return offset;
}

static bool is_fd_ready(struct source *source, int milliseconds)
{
	const struct fd_source *const self = source->self;

	return self->regular || context_wait(source->context, self->fd, POLLIN, milliseconds) != PSM_TRYAGAIN;
}

static const struct source_kind fd_kind = {
        .is_ready = is_fd_ready, .read = read_fd, .seek = seek_fd, .close = free};

struct source *source_of_fd(struct context *context, int fd)
{
	struct fd_source *const self = malloc(sizeof *self);
	struct stat status;

	if (self) {
		self->fd = fd;
		self->origin = fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? lseek(fd, 0, SEEK_CUR) : -1;
		self->regular = self->origin >= 0;
		if (!self->regular)
			widen_pipe(fd);
	}
	return source_create(context, &fd_kind, self);
}

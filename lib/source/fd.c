/* A source that reads a file descriptor. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/system.h"
#include "source/source.h"

struct fd_source {
	int fd;
	bool regular;
	off_t origin;
	int64_t idle; /* milliseconds, or 0 */
	bool paused;
	size_t drained; /* since the job was asked to end */
};

/* No pipe holds more, so what follows it has come after that. */
enum { DRAIN_LIMIT = 1024 * 1024, SLICE_MS = 100 };

/* PSM_TRYAGAIN for a pause that ends the source. */
static psm_status wait_for_input(struct source *source)
{
	const struct fd_source *const self = source->self;
	struct context *const context = source->context;
	const bool begun = source->offset + source->window.length > 0;
	const int64_t deadline = clock_ms() + self->idle;
	psm_status status = context_wait(context, self->fd, POLLIN, is_line_buffered(context) ? 0 : PAUSE_MS);

	if (status == PSM_TRYAGAIN && context->supervisor.idle)
		context->supervisor.idle(context->supervisor.self);
	if (status == PSM_TRYAGAIN && self->idle == 0)
		return context_wait(context, self->fd, POLLIN, FOREVER);
	while (status == PSM_TRYAGAIN && !context->ending && (!begun || clock_ms() < deadline))
		status = context_wait(context, self->fd, POLLIN, SLICE_MS);
	return psm_ok(status) && self->drained > DRAIN_LIMIT ? PSM_TRYAGAIN : status;
}

static bool read_fd(struct source *source, struct buffer *window, size_t size)
{
	struct fd_source *const self = source->self;

	for (;;) {
		const psm_status status = self->regular ? PSM_NORMAL : wait_for_input(source);

		self->paused = status == PSM_TRYAGAIN;
		if (self->paused)
			return false;
		if (!psm_ok(status))
			return source_fault(source, status, "stopped");
		const ssize_t got = read(self->fd, window->data + window->length, size);

		if (got >= 0) {
			source->context->bytes_read += (uint64_t)got;
			self->drained += source->context->ending && self->idle > 0 ? (size_t)got : 0;
			window->length += (size_t)got;
			return got > 0;
		}
		if (errno != EINTR && errno != EAGAIN)
			return source_fault(source, errno == EISDIR || errno == EBADF ? PSM_NOINPUT : PSM_IOERROR,
			                    "cannot read: %s%s", strerror(errno),
			                    errno == EISDIR ? "; -R takes the files in it" : "");
	}
}

static bool seek_fd(void *opaque, uint64_t offset)
{
	const struct fd_source *const self = opaque;

	return self->regular && offset <= INT64_MAX / 2 &&
	       lseek(self->fd, self->origin + (off_t)offset, SEEK_SET) >= 0;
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
	struct fd_source *const self = calloc(1, sizeof *self);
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

int source_regular_fd(const struct source *source)
{
	const struct fd_source *const self = source->self;

	return source->kind == &fd_kind && self->regular ? self->fd : -1;
}

bool source_end_at_pause(struct source *source, int64_t milliseconds)
{
	struct fd_source *const self = source->self;

	self->idle = self->regular ? 0 : milliseconds;
	return self->idle > 0;
}

bool source_resume(struct source *source)
{
	const struct fd_source *const self = source->self;

	while (self->idle > 0 && source_peek(source, 1).left > 0)
		source_consume(source, source_window(source).left);
	if (!self->paused || source->context->ending || !psm_ok(source->fault))
		return false;
	source->window.length = source->start = 0;
	source->offset = 0;
	source->ended = false;
	return true;
}

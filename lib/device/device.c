#include "device/device.h"

#include <errno.h>
#include <poll.h>
#include <strings.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/system.h"

/* Where the system cannot count what it still holds for a device, it is assumed to hold this much. */
enum { LARGEST_BUFFER = 16 * 1024 * 1024 };

static const struct {
	const char *scheme;
	const struct device_kind *kind;
} schemes[] = {
        {"socket://", &socket_printer}, {"lpd://", &lpd_printer},   {"cups:", &cups_printer},
        {"ipp://", &cups_printer},      {"ipps://", &cups_printer},
};

static bool is_named(const char *name)
{
	return name && strcmp(name, "-") != 0;
}

const char *device_name(const struct output_settings *options)
{
	if (options->device || options->directory)
		return options->device ? options->device : options->directory;
	return is_named(options->file) ? options->file : "standard output";
}

const char *device_queue(const struct output_settings *options)
{
	const char *const colon = options->device ? strchr(options->device, ':') : NULL;

	return colon && !starts_with(text_cursor(options->device), "socket:") ? base_name(colon + 1) : "";
}

static const struct device_kind *choose_kind(const struct output_settings *options)
{
	for (size_t i = 0; options->device && i < COUNT(schemes); i++)
		if (strncasecmp(options->device, schemes[i].scheme, strlen(schemes[i].scheme)) == 0)
			return schemes[i].kind;
	if (options->device || options->directory)
		return options->device ? &device_file : &output_directory;
	return is_named(options->file) ? &output_file : &standard_output;
}

uint32_t device_type_status(const struct output_settings *options)
{
	return choose_kind(options) == &cups_printer ? DEVICE_PRINTS | DEVICE_TAKES_PDF : DEVICE_PRINTS;
}

psm_status device_fail(struct device *device, psm_status status, const char *format, ...)
{
	char cause[MESSAGE_LIMIT];
	va_list arguments;

	va_start(arguments, format);
	print_list(cause, sizeof cause, format, arguments);
	va_end(arguments);
	device->context->halted |= !(device->status & DEVICE_PER_FILE);
	return job_fail(device->context, status, "%s: %s", device->path[0] ? device->path : device->name, cause);
}

psm_status device_wait(struct device *device, int fd, short events)
{
	const uint32_t seconds = device->options->timeout;
	const bool limited = seconds > 0 && (device->status & DEVICE_PRINTS);
	const psm_status status =
	        context_wait(device->context, fd, events, limited ? (int64_t)seconds * 1000 : FOREVER);

	errno = ETIMEDOUT;
	return status;
}

void device_warn(struct device *device, const char *text)
{
	char message[MESSAGE_LIMIT];

	print_text(message, sizeof message, "%s: %s", device->name, text);
	context_say(device->context, PSM_SEVERITY_WARNING, message);
}

psm_status device_lost(struct device *device)
{
	device->context->interrupted = true;
	if (errno != ETIMEDOUT)
		return device_fail(device, PSM_TRYAGAIN, "the connection is lost: %s", strerror(errno));
	return device_fail(device, PSM_TRYAGAIN, "the printer has taken nothing for %u s; --timeout waits longer",
	                   (unsigned)device->options->timeout);
}

uint64_t device_unaccepted(const struct device *device, int fd)
{
	const enum channel channel = device->is_pipe     ? CHANNEL_PIPE
	                             : device->is_socket ? CHANNEL_SOCKET
	                                                 : CHANNEL_TERMINAL;
	uint64_t queued = 0;

	if (!device->is_socket && !device->is_pipe && !(device->status & PSM_DEVICE_TERMINAL))
		return 0;
	return count_queued_output(fd, channel, &queued) ? queued : UNACCEPTED_UNKNOWN;
}

/* A printer's chatter is no progress, so the time is counted here. Time spent paused counts for a slice at most. */
static psm_status wait_listening(struct device *device, int fd)
{
	enum { SLICE_MS = 100 };
	const int64_t patience = (int64_t)device->options->timeout * 1000;
	char ignored[4096];

	for (int64_t waited = 0; patience == 0 || waited < patience;) {
		const int64_t start = clock_ms();
		const psm_status status =
		        context_wait(device->context, fd, device->talks ? POLLOUT | POLLIN : POLLOUT, SLICE_MS);
		struct pollfd room = {.fd = fd, .events = POLLOUT};

		if ((!psm_ok(status) && status != PSM_TRYAGAIN) || poll(&room, 1, 0) > 0)
			return status == PSM_TRYAGAIN ? PSM_NORMAL : status;
		device->talks = device->talks && read(fd, ignored, sizeof ignored) != 0;
		waited += (int64_t)min_size((size_t)(clock_ms() - start), 2 * SLICE_MS);
	}
	return PSM_TRYAGAIN;
}

/* A socket is not writable again until much of its buffer is free, which takes a slow printer long. */
static psm_status wait_for_room(struct device *device, int fd)
{
	const uint64_t before = device_unaccepted(device, fd);
	const psm_status status = device->talks ? wait_listening(device, fd) : device_wait(device, fd, POLLOUT);
	const bool moving = status == PSM_TRYAGAIN && device_unaccepted(device, fd) < before;

	errno = ETIMEDOUT;
	return moving ? PSM_NORMAL : status;
}

psm_status device_send(struct device *device, int fd, struct cursor bytes, uint64_t *count,
                       struct splice_memory *memory)
{
	psm_status status = PSM_NORMAL;

	while (bytes.left > 0 && psm_ok(status)) {
		const ssize_t sent = memory ? splice_write(memory, fd, bytes) : write(fd, bytes.at, bytes.left);

		if (sent < 0 && errno != EINTR && errno != EAGAIN)
			return PSM_IOERROR;
		const bool full = sent < 0 && errno == EAGAIN;

		*count += cursor_take(&bytes, sent > 0 ? (size_t)sent : 0).left;
		status = full ? wait_for_room(device, fd) : context_attend(device->context);
	}
	return status;
}

psm_status device_retry(struct device *device, psm_status (*attempt)(struct device *device, char *why, size_t size))
{
	char why[512] = "";
	psm_status status = attempt(device, why, sizeof why);
	int64_t pause = 1;

	for (uint32_t tries = device->options->retries; status == PSM_TRYAGAIN && tries > 0; tries--) {
		task_detail(device->context, "%s: %s; trying again in %d s", device->name, why, (int)pause);
		status = context_wait(device->context, -1, 0, pause * 1000);
		if (status == PSM_TRYAGAIN)
			status = attempt(device, why, sizeof why);
		pause = next_pause(pause);
	}
	if (psm_ok(status) || status == PSM_STOPPED)
		return status;
	return device_fail(device, status, "%s%s", why,
	                   status == PSM_TRYAGAIN && device->options->retries == 0 ? "; --retry=N tries again"
	                                                                           : "");
}

psm_status device_spool(struct device *device)
{
	device->fd = scratch_file();
	device->owns_fd = true;
	if (device->fd < 0)
		return device_fail(device, PSM_NOCREATE, "cannot keep the job in TMPDIR: %s", strerror(errno));
	return PSM_NORMAL;
}

/* Gives a failure to write its message. */
static psm_status judge_write(struct device *device, psm_status status)
{
	const bool printer = (device->status & DEVICE_PRINTS) && !(device->status & DEVICE_COMMITS);

	if (status == PSM_TRYAGAIN ||
	    (status == PSM_IOERROR && printer && (device->is_socket || errno == EPIPE || errno == EIO)))
		return device_lost(device);
	if (status != PSM_IOERROR)
		return status;
	if (errno == EFBIG)
		return device_fail(
		        device, PSM_IOERROR,
		        "cannot write: it would pass the size limit of ulimit -f, or of the file system");
	return device_fail(device, errno == EPIPE ? PSM_CLOSED : PSM_IOERROR, "cannot write: %s", strerror(errno));
}

psm_status device_write(void *self, struct cursor bytes)
{
	struct device *const device = self;

	return judge_write(device, device_send(device, device->fd, bytes, &device->written, NULL));
}

/*
 * Only a long document repays the setting up, and a PDF is too slow in coming. A printer's time limit and a
 * checkpoint need each write to be watched.
 */
static bool may_splice(const struct device *device)
{
	return device->is_pipe && device->written >= LONG_OUTPUT && !(device->type->flags & TYPE_WHOLE) &&
	       !(device->status & DEVICE_PRINTS) && !device->progress->self;
}

psm_status device_take(void *self, struct buffer *bytes)
{
	struct device *const device = self;
	const bool splices = may_splice(device);
	const psm_status status =
	        judge_write(device, device_send(device, device->fd, buffer_cursor(bytes), &device->written,
	                                        splices && bytes->borrowed ? &device->splice : NULL));

	bytes->length = 0;
	if (splices)
		splice_lend(&device->splice, bytes, LONG_LOAD);
	return status;
}

psm_status device_step(psm_status (*function)(struct device *device), struct device *device)
{
	return function ? function(device) : PSM_NORMAL;
}

psm_status device_begin(struct device *device, const struct output_type *type)
{
	struct context *const context = device->context;
	struct stat file;

	device->type = type;
	device->written = device->accepted = 0;
	device->is_pipe = device->fd >= 0 && fstat(device->fd, &file) == 0 && S_ISFIFO(file.st_mode);
	if (device->status & PSM_DEVICE_REMOTE) {
		print_text(device->title, sizeof device->title, "%s", file_short_name(&context->task.file));
		print_text(device->job, sizeof device->job, "%s", job_name(context));
		print_text(device->user, sizeof device->user, "%s", user_name(context));
	}
	return device_step(device->kind->begin, device);
}

/* The figure outlasts the descriptor, for the checkpoint of a job that has failed at its very end. */
uint64_t device_accepted(struct device *device)
{
	if (device->fd >= 0) {
		const uint64_t queued = device_unaccepted(device, device->fd);

		device->accepted =
		        device->written -
		        min_count(device->written, queued == UNACCEPTED_UNKNOWN ? LARGEST_BUFFER : queued);
	}
	return device->accepted;
}

psm_status device_close_fd(struct device *device)
{
	const int fd = device->fd;

	device->fd = -1;
	return close(fd) == 0 ? PSM_NORMAL : device_fail(device, PSM_IOERROR, "cannot write: %s", strerror(errno));
}

void device_discard(struct device *device)
{
	device_accepted(device);
	if (device->staged.fd >= 0)
		staged_discard(&device->staged);
	if (device->owns_fd)
		discard_fd(&device->fd);
	device->owns_fd = false;
}

const char *device_name_fault(const struct output_settings *options)
{
	struct device device = {.kind = choose_kind(options), .name = device_name(options)};

	return device.kind->parse ? device.kind->parse(&device) : NULL;
}

psm_status device_open(struct device *device, struct output *output, const struct output_settings *options,
                       const struct output_plan *plan, struct used_files *used_files)
{
	*device = (struct device){output->context,
	                          options,
	                          plan,
	                          &output->facts,
	                          &output->progress,
	                          used_files,
	                          choose_kind(options),
	                          device_name(options),
	                          .fd = -1,
	                          .staged.fd = -1};
	const char *const fault = device->kind->parse ? device->kind->parse(device) : NULL;

	if (fault)
		return device_fail(device, PSM_USAGE, "%s", fault);
	device->status = device->kind->status;
	const psm_status status = device_step(device->kind->open, device);

	if (!psm_ok(status))
		device_discard(device);
	return status;
}

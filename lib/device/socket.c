/* socket://: a printer that takes a job's bytes on a connection of their own, and acknowledges nothing. */
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/system.h"
#include "device/device.h"

enum { POLL_MS = 20, GRACE_MS = 100 };

static const char *parse_socket(struct device *device)
{
	return network_parse(device, "9100") && !device->address.path[0] ? NULL
	                                                                 : "write it as socket://HOST[:PORT]";
}

static psm_status try_socket(struct device *device, char *why, size_t size)
{
	return network_connect(device, false, &device->fd, why, size);
}

/* Connecting only now keeps a job that has nothing to print off the printer. */
static psm_status begin_socket(struct device *device)
{
	device->is_socket = device->owns_fd = device->talks = true;
	return device_retry(device, try_socket);
}

/* Reads what the printer has to say. False, with errno set, if it has thrown the connection away. */
static bool listen_to(int fd, bool *closed)
{
	char ignored[4096];
	int error = 0;
	socklen_t size = sizeof error;
	const ssize_t got = read(fd, ignored, sizeof ignored);

	*closed |= got == 0;
	if ((got < 0 && errno != EAGAIN && errno != EINTR) ||
	    getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size) != 0)
		return false;
	errno = error;
	return error == 0;
}

/* What is known of the printer at the end of a job. */
struct ending {
	bool has_taken_all; /* its system has acknowledged every byte */
	bool has_closed;
};

/*
 * Listens until the printer's system has taken every byte, and then for so long or until it closes. Where the bytes
 * cannot be counted, only the second wait is made. PSM_TRYAGAIN, with errno set, if the printer resets the
 * connection or stalls.
 */
static psm_status await_printer(struct device *device, int64_t milliseconds, struct ending *ending)
{
	const int64_t patience = (int64_t)device->options->timeout * 1000;
	uint64_t left = UINT64_MAX;
	int64_t moved = 0;

	while (left > 0 || (!ending->has_closed && (milliseconds == 0 || clock_ms() < moved + milliseconds))) {
		const psm_status status =
		        context_wait(device->context, ending->has_closed ? -1 : device->fd, POLLIN, POLL_MS);

		if (!psm_ok(status) && status != PSM_TRYAGAIN)
			return status;
		if (!listen_to(device->fd, &ending->has_closed))
			return PSM_TRYAGAIN;
		const uint64_t queued = device_unaccepted(device, device->fd);
		const uint64_t before = left;

		ending->has_taken_all |= queued == 0;
		left = queued == UNACCEPTED_UNKNOWN ? 0 : queued;
		moved = left < before ? clock_ms() : moved;
		errno = ETIMEDOUT;
		if (left > 0 && patience > 0 && clock_ms() >= moved + patience)
			return PSM_TRYAGAIN;
	}
	return PSM_NORMAL;
}

static psm_status fail_unconfirmed(struct device *device, const char *event)
{
	device->context->interrupted = true;
	return device_fail(device, PSM_TRYAGAIN,
	                   "the printer has %s, and this system cannot say whether it has taken the whole job",
	                   event);
}

/*
 * A printer cannot know that the job is whole before our side is closed, so that close waits a moment: a printer
 * that resets the connection earlier has lost the job. After it, only the printer's own close says that it has read
 * everything. A job without that answer still succeeds if every byte is known to have been taken, since sending it
 * again could print it twice.
 */
static psm_status commit_socket(struct device *device)
{
	struct ending ending = {0};
	psm_status status = await_printer(device, GRACE_MS, &ending);

	if (psm_ok(status) && ending.has_closed && !ending.has_taken_all)
		return fail_unconfirmed(device, "closed the connection first");
	if (status == PSM_TRYAGAIN || (psm_ok(status) && shutdown(device->fd, SHUT_WR) != 0))
		return device_lost(device);
	if (psm_ok(status))
		status = await_printer(device, (int64_t)device->options->timeout * 1000, &ending);
	const bool has_reset = status == PSM_TRYAGAIN;

	if (!has_reset && (!psm_ok(status) || ending.has_closed))
		return status;
	if (!ending.has_taken_all)
		return fail_unconfirmed(device, has_reset ? "reset the connection"
		                                          : "not closed the connection within --timeout");
	device_warn(device, has_reset ? "the printer has taken the whole job and then reset the connection, so it "
	                                "may not have printed it"
	                              : "the printer has not closed the connection within --timeout, so it may not "
	                                "have read the job");
	return PSM_NORMAL;
}

const struct device_kind socket_printer = {.status = PSM_DEVICE_REMOTE | DEVICE_PRINTS,
                                           .parse = parse_socket,
                                           .begin = begin_socket,
                                           .commit = commit_socket};

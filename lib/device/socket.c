/* socket://: a printer that takes a job's bytes on a connection of their own, and acknowledges nothing. */
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/system.h"
#include "device/device.h"

enum { POLL_MS = 20 };

static psm_status open_socket(struct device *device)
{
	device->status = PSM_DEVICE_REMOTE | DEVICE_PRINTS;
	if (!network_parse(device, "9100") || device->address.path[0])
		return device_fail(device, PSM_USAGE, "write it as socket://HOST[:PORT]");
	return PSM_NORMAL;
}

static psm_status try_socket(struct device *device, char *why, size_t size)
{
	return network_connect(device, false, &device->fd, why, size);
}

/* Connecting only now keeps a job that has nothing to print off the printer. */
static psm_status begin_socket(struct device *device)
{
	device->is_socket = device->owns_fd = true;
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

/* The job is the printer's once it has taken every byte, and has closed or let the time pass. */
static psm_status commit_socket(struct device *device)
{
	const int64_t patience = (int64_t)device->context->settings->output.timeout * 1000;
	uint64_t left = UINT64_MAX;
	int64_t deadline = 0;
	bool closed = false;

	if (shutdown(device->fd, SHUT_WR) != 0)
		return device_fail(device, PSM_TRYAGAIN, "the connection is lost: %s", strerror(errno));
	while (left > 0 || (!closed && (patience == 0 || clock_ms() < deadline))) {
		const psm_status status = context_wait(device->context, closed ? -1 : device->fd, POLLIN, POLL_MS);
		const uint64_t before = left;

		if (!psm_ok(status) && status != PSM_TRYAGAIN)
			return status;
		if (!listen_to(device->fd, &closed))
			return device_fail(device, PSM_TRYAGAIN, "the connection is lost: %s", strerror(errno));
		left = device_unaccepted(device, device->fd, 0);
		deadline = left < before ? clock_ms() + patience : deadline;
		if (left > 0 && patience > 0 && clock_ms() >= deadline)
			return device_stalled(device);
	}
	return PSM_NORMAL;
}

const struct device_kind socket_printer = {.open = open_socket, .begin = begin_socket, .commit = commit_socket};

/* Devices that take bytes as they come: standard output, and device files. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/system.h"
#include "device/device.h"

static psm_status open_standard_output(struct device *device)
{
	struct stat file;

	device->fd = STDOUT_FILENO;
	if (fstat(device->fd, &file) != 0)
		return device_fail(device, PSM_IOERROR, "cannot write: %s", strerror(errno));
	if (S_ISREG(file.st_mode) && used_files_has_input(device->used_files, &file))
		return device_fail(device, PSM_NOCREATE, "it is also an input");
	if (S_ISCHR(file.st_mode) && isatty(device->fd))
		device->status = PSM_DEVICE_TERMINAL | DEVICE_SCREEN;
	if (S_ISFIFO(file.st_mode))
		widen_pipe(device->fd);
	return PSM_NORMAL;
}

const struct device_kind standard_output = {.open = open_standard_output};

/* The path is never created, so that a printer that is unplugged does not become a file in /dev. */
static psm_status try_device_file(struct device *device, char *why, size_t size)
{
	enum { READER_MS = 100 };
	const int64_t deadline = clock_ms() + (int64_t)device->options->timeout * 1000;
	struct stat file;
	const bool fifo = stat(device->name, &file) == 0 && S_ISFIFO(file.st_mode);

	device->owns_fd = true;
	while ((device->fd = open(device->name, O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)) < 0) {
		const int error = errno;
		const bool absent = error == ENXIO || error == ENODEV || error == EBUSY || error == EAGAIN ||
		                    error == EIO ||
		                    (error == ENOENT && strncmp(device->name, "/dev/", strlen("/dev/")) == 0);

		print_text(why, size, "cannot open the device: %s",
		           fifo && error == ENXIO ? "nothing reads from it" : strerror(error));
		if (!fifo || error != ENXIO || clock_ms() >= deadline)
			return absent ? PSM_TRYAGAIN : PSM_NOCREATE;
		if (context_wait(device->context, -1, 0, READER_MS) == PSM_STOPPED)
			return PSM_STOPPED;
	}
	return PSM_NORMAL;
}

static const char *parse_device_file(struct device *device)
{
	return strstr(device->name, "://") ? "a device is cups:QUEUE, ipp://, socket://, lpd:// or a file" : NULL;
}

static psm_status open_device_file(struct device *device)
{
	struct stat file;
	const psm_status status = device_retry(device, try_device_file);

	if (!psm_ok(status))
		return status;
	if (fstat(device->fd, &file) == 0 && S_ISREG(file.st_mode) &&
	    used_files_has_input(device->used_files, &file))
		return device_fail(device, PSM_NOCREATE, "it is also an input");
	device->status |= isatty(device->fd) ? PSM_DEVICE_TERMINAL : 0;
	return PSM_NORMAL;
}

/* Only an endless input has a second document. */
static psm_status begin_device_file(struct device *device)
{
	return device->fd < 0 ? device_retry(device, try_device_file) : PSM_NORMAL;
}

const struct device_kind device_file = {.status = DEVICE_PRINTS,
                                        .parse = parse_device_file,
                                        .open = open_device_file,
                                        .begin = begin_device_file,
                                        .commit = device_close_fd};

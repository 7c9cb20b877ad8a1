/* A document that goes to a file, and appears there whole or not at all. */
#include "device/device.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"

static psm_status write_through(struct device *device)
{
	device->owns_fd = true;
	while ((device->fd = open(device->path, O_WRONLY | O_NOCTTY | O_CLOEXEC)) < 0) {
		const psm_status status =
		        errno == EINTR ? context_attend(device->context)
		                       : device_fail(device, PSM_NOCREATE, "cannot open: %s", strerror(errno));

		if (!psm_ok(status))
			return status;
	}
	return PSM_NORMAL;
}

psm_status file_begin(struct device *device)
{
	struct stat there;
	const bool named = lstat(device->path, &there) == 0;
	const bool linked = named && S_ISLNK(there.st_mode);
	const bool exists = linked ? stat(device->path, &there) == 0 : named;

	if (exists && !S_ISREG(there.st_mode))
		return write_through(device);
	if (exists && used_files_has_input(device->used_files, &there))
		return device_fail(device, PSM_NOCREATE, "it is also an input, and is left as it is");
	/* A link stays a link, and the file that it leads to is replaced. */
	char *const target = linked && exists ? realpath(device->path, NULL) : NULL;
	const bool opened = staged_open(&device->staged, target ? target : device->path, exists ? &there : NULL);
	const int error = errno;

	free(target);
	device->fd = device->staged.fd;
	return opened ? PSM_NORMAL : device_fail(device, PSM_NOCREATE, "cannot create: %s", strerror(error));
}

psm_status file_commit(struct device *device)
{
	const int fd = device->fd;

	device->fd = -1;
	/* psm-spool moves the input away next, so the output must by then outlast a power cut. */
	if ((device->staged.fd >= 0 ? staged_commit(&device->staged) : close(fd) == 0) &&
	    (!device->context->settings->output.stem || sync_directory_of(device->path)))
		return PSM_NORMAL;
	return device_fail(device, PSM_IOERROR, "cannot write: %s", strerror(errno));
}

static psm_status open_output_file(struct device *device)
{
	if (strlen(device->name) >= sizeof device->path)
		return device_fail(device, PSM_NOCREATE, "cannot create: %s", strerror(ENAMETOOLONG));
	print_text(device->path, sizeof device->path, "%s", device->name);
	const psm_status status = file_begin(device);

	if (psm_ok(status))
		device->status = device->staged.fd >= 0 ? DEVICE_COMMITS
		                 : isatty(device->fd)   ? PSM_DEVICE_TERMINAL | DEVICE_SCREEN
		                                        : 0;
	return status;
}

/* At the end of a pipeline, an input is known only by the name in its task. */
static psm_status spare_input(struct device *device)
{
	const struct file *const file = &device->context->task.file;
	struct stat input;
	struct stat output;

	if (!file->member && stat(device->path, &output) == 0 && S_ISREG(output.st_mode) &&
	    stat(file->name, &input) == 0 && same_file(&input, &output) && input.st_mtime == file->time)
		return device_fail(device, PSM_NOCREATE, "it is also an input, and is left as it is");
	return PSM_NORMAL;
}

const struct device_kind output_file = {.open = open_output_file, .begin_task = spare_input, .commit = file_commit};

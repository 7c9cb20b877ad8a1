/* A document that goes to a file, and appears there whole or not at all. */
#include "base/platform.h"
#include "device/device.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/shell.h"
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

/* Tells a file from any other that may come to have its name. It is never 0. */
static int64_t identity_of(const struct stat *file)
{
	const int64_t parts[] = {(int64_t)file->st_ino, file->st_size, file->st_mtime, modified_nanoseconds(file)};

	return (int64_t)(hash_bytes(HASH_START, parts, sizeof parts) >> 1 | 1U);
}

/* Makes the target NAME.pdf, or from 2 on NAME.2.pdf, after the device's path. False if that is too long. */
static bool number_target(struct device *device, uint32_t number)
{
	const char *const dot = strrchr(base_name(device->path), '.');
	const size_t stem =
	        dot && dot > base_name(device->path) ? (size_t)(dot - device->path) : strlen(device->path);
	char infix[16] = "";

	if (number > 1)
		print_text(infix, sizeof infix, ".%u", (unsigned)number);
	print_text(device->staged.target, sizeof device->staged.target, "%.*s%s%s", (int)stem, device->path, infix,
	           device->path + stem);
	errno = ENAMETOOLONG;
	return strlen(device->path) + strlen(infix) < sizeof device->staged.target;
}

/* Whether the file of that identity has this document's name, or a numbered one. If so, the target is that file. */
static bool find_committed(struct device *device, int64_t identity)
{
	const uint32_t last = device_if_exists(device) == EXISTS_NUMBER ? UINT32_MAX - 1 : 1;
	struct stat there;

	if (identity == 0 || device_if_exists(device) == EXISTS_REPLACE)
		return false;
	for (uint32_t number = 1;
	     number <= last && number_target(device, number) && lstat(device->staged.target, &there) == 0; number++)
		if (identity_of(&there) == identity)
			return true;
	number_target(device, 1);
	return false;
}

/* Whether a run that was killed has committed this document. */
static bool find_unfinished(struct device *device)
{
	return find_committed(device, device->progress->unfinished);
}

/* What such a run has committed under other options must not pass for another job's file. */
static void remove_abandoned(struct device *device)
{
	if (!find_committed(device, device->progress->abandoned))
		return;
	if (unlink(device->staged.target) != 0)
		device_warn(device, "an unfinished run has left this file, and it cannot be removed");
	number_target(device, 1);
}

bool file_is_there(struct device *device)
{
	struct stat there;

	remove_abandoned(device);
	return (stat(device->path, &there) == 0 ? S_ISREG(there.st_mode) : lstat(device->path, &there) == 0) &&
	       !find_unfinished(device);
}

static psm_status refuse_existing(struct device *device)
{
	return device_fail(device, PSM_NOCREATE, "it is there already, and --if-exists=fail leaves it as it is");
}

static psm_status refuse_input(struct device *device)
{
	return device_fail(device, PSM_NOCREATE, "it is also an input, and is left as it is");
}

static psm_status check_replaceable(struct device *device, const struct stat *there)
{
	if (used_files_has_output(device->used_files, there))
		return device_fail(device, PSM_NOCREATE,
		                   "under another name it is the output of another input, and is left as it is");
	return used_files_has_input(device->used_files, there) ? refuse_input(device) : PSM_NORMAL;
}

/* Once a job for each directory. */
static void sweep(struct device *device, const char *directory)
{
	const bool due = !device->plan->is_swept && used_files_take(device->used_files, directory) == 1;

	if (due && staged_sweep(directory) && (device->status & DEVICE_PER_FILE) &&
	    !device->context->task.file.endless)
		copy_text(device->found_empty, sizeof device->found_empty, text_cursor(directory));
}

psm_status file_refuse_link(struct device *device)
{
	return device_fail(device, PSM_NOCREATE,
	                   "a symbolic link is in the way, and no member is written through one");
}

psm_status file_begin(struct device *device, bool follows_link)
{
	const uint32_t if_exists = device_if_exists(device);
	char directory[NAME_LIMIT + 1];
	struct stat there;

	remove_abandoned(device);
	path_beside(directory, sizeof directory, device->path, ".");
	/* The job gives no name twice, and commit_unseen() meets what others have made meanwhile. */
	device->unseen = !follows_link && strcmp(directory, device->found_empty) == 0;
	const bool named = !device->unseen && lstat(device->path, &there) == 0;
	const bool linked = named && S_ISLNK(there.st_mode);
	const bool exists = linked ? stat(device->path, &there) == 0 : named;
	const bool replaces = exists && if_exists == EXISTS_REPLACE;

	if (linked && !follows_link)
		return file_refuse_link(device);
	if (exists && !S_ISREG(there.st_mode))
		return write_through(device);
	if (named && if_exists == EXISTS_FAIL && !find_unfinished(device))
		return refuse_existing(device);
	if (replaces && !psm_ok(check_replaceable(device, &there)))
		return PSM_NOCREATE;
	if (!device->unseen)
		sweep(device, directory);
	/* A link stays a link, and the file that it leads to is replaced. */
	char *const target = linked && replaces ? realpath(device->path, NULL) : NULL;
	const bool opened = staged_open(&device->staged, target ? target : device->path, replaces ? &there : NULL);
	const int error = errno;

	free(target);
	device->fd = device->staged.fd;
	return opened ? PSM_NORMAL : device_fail(device, PSM_NOCREATE, "cannot create: %s", strerror(error));
}

psm_status file_begin_unnamed(struct device *device, const char *directory)
{
	char here[NAME_LIMIT + 2];

	print_text(here, sizeof here, "%s/.", directory);
	sweep(device, here);
	device->unseen = true;
	device->path[0] = '\0';
	const bool opened = staged_open(&device->staged, here, NULL);

	device->fd = device->staged.fd;
	return opened ? PSM_NORMAL
	              : device_fail(device, PSM_NOCREATE, "cannot create a file there: %s", strerror(errno));
}

/* Under the first of NAME.pdf, NAME.2.pdf and so on that is free at this moment, and later than this job's last. */
static bool commit_numbered(struct device *device)
{
	const char *const target = device->staged.target;
	struct stat there;

	for (uint32_t number = (uint32_t)max_size(device->uses, 1);; number++) {
		if (device->staged.fd < 0 || !number_target(device, number))
			return false;
		if (lstat(target, &there) != 0 && staged_commit_new(&device->staged))
			break;
	}
	if (strcmp(target, device->path) != 0)
		task_detail(device->context, "%s is there already, so this goes to %s", device->path, target);
	return true;
}

static psm_status defer_after(struct device *device, const char *path)
{
	const struct output_plan *const plan = device->plan;
	struct buffer logged = {0};

	device->receipt.is_logged_later = device->context->log && !task_failed(&device->context->task);
	if (device->receipt.is_logged_later)
		log_add_document(device->context, device->facts, &logged);
	errno = ENOMEM;
	const psm_status status =
	        !logged.failed && plan->defer_after(plan->self, path, buffer_cursor(&device->variables),
	                                            buffer_cursor(&logged))
	                ? PSM_NORMAL
	                : device_fail(device, PSM_IOERROR, "cannot note it for --after: %s", strerror(errno));

	buffer_free(&logged);
	return status;
}

/* A command that fails is the job's failure and not the task's, so later documents are still written. */
static psm_status follow_up(struct device *device, const char *path)
{
	const struct output_plan *const plan = device->plan;
	const int64_t start = clock_ms();
	const struct cursor variables = buffer_cursor(&device->variables);
	char why[160];

	if (device->variables.failed)
		return out_of_memory(device->context);
	if (plan->defer_after)
		return defer_after(device, path);
	if (!shell_run_on(device->options->after, path, variables, why, sizeof why)) {
		job_error(device->context, PSM_FAILED, "%s: the --after command %s; the file stays", path, why);
		print_text(device->after_fault, sizeof device->after_fault, "the --after command %s", why);
		device->receipt.fault = device->after_fault;
	}
	if (plan->idle > 0 && (double)(clock_ms() - start) > 1000 * plan->idle)
		device_warn(device,
		            "the --after command has taken longer than --idle, so a pause may have been missed and "
		            "two documents joined; end the command with &");
	return PSM_NORMAL;
}

static psm_status refuse_other(struct device *device)
{
	return device_fail(device, PSM_NOCREATE, "cannot create: what has appeared there is no regular file");
}

/* Commits a name that was not looked up if it is free, and else makes the checks that file_begin() has left out. */
static psm_status commit_unseen(struct device *device, bool *committed)
{
	struct stat there;

	*committed = staged_commit_new(&device->staged);
	if (!*committed && errno != EEXIST)
		return device_fail(device, PSM_IOERROR, "cannot write: %s", strerror(errno));
	if (*committed || lstat(device->path, &there) != 0)
		return PSM_NORMAL;
	if (!S_ISREG(there.st_mode))
		return S_ISLNK(there.st_mode) ? file_refuse_link(device) : refuse_other(device);
	if (device_if_exists(device) != EXISTS_REPLACE)
		return PSM_NORMAL;
	if (!psm_ok(check_replaceable(device, &there)))
		return PSM_NOCREATE;
	return fchmod(device->staged.fd, there.st_mode & 0777) == 0
	               ? PSM_NORMAL
	               : device_fail(device, PSM_NOCREATE, "cannot create: %s", strerror(errno));
}

static bool commit_as_asked(struct device *device)
{
	const uint32_t if_exists = device_if_exists(device);

	return if_exists == EXISTS_REPLACE  ? staged_commit(&device->staged)
	       : if_exists == EXISTS_NUMBER ? commit_numbered(device)
	                                    : staged_commit_new(&device->staged);
}

/* Where a second commit would not be the same as one, the checkpoint hears of the file before it has its name. */
static psm_status announce_commit(struct device *device)
{
	const struct document_progress *const progress = device->progress;
	const bool replaces = device_if_exists(device) == EXISTS_REPLACE;
	struct stat file;

	if (replaces ? !(device->status & DEVICE_PER_FILE) : !progress->commit)
		return PSM_NORMAL;
	/* A network file system settles the file's time only as it takes the data. */
	if ((!replaces && fsync(device->staged.fd) != 0 && errno != EINVAL) || fstat(device->staged.fd, &file) != 0)
		return device_fail(device, PSM_IOERROR, "cannot write: %s", strerror(errno));
	if (!replaces)
		return progress->commit(progress->self, identity_of(&file));
	return used_files_add_output(device->used_files, &file) ? PSM_NORMAL : out_of_memory(device->context);
}

/* PSM_DROP if another file has taken the name meanwhile, and --if-exists=skip leaves that. */
static psm_status commit_staged(struct device *device)
{
	const uint32_t if_exists = device_if_exists(device);
	bool committed = false;
	const struct timespec times[] = {{.tv_nsec = UTIME_NOW}, {.tv_sec = (time_t)device->time}};
	psm_status status = device->time == 0 || futimens(device->staged.fd, times) == 0
	                            ? announce_commit(device)
	                            : device_fail(device, PSM_IOERROR, "cannot set its time: %s", strerror(errno));

	if (psm_ok(status) && device->unseen)
		status = commit_unseen(device, &committed);
	if (!psm_ok(status))
		return status;
	committed = committed || commit_as_asked(device);
	if (!committed && errno == EEXIST && if_exists == EXISTS_SKIP)
		return file_is_there(device) ? PSM_DROP : refuse_other(device);
	if (!committed && errno == EEXIST && if_exists != EXISTS_REPLACE)
		return refuse_existing(device);
	if (committed && (!device->plan->syncs_names || sync_directory_of(device->path)))
		return PSM_NORMAL;
	return device_fail(device, PSM_IOERROR, "cannot write: %s", strerror(errno));
}

psm_status file_commit(struct device *device)
{
	device->receipt.output = device->path;
	if (device->staged.fd < 0)
		return device_close_fd(device);
	device->fd = -1;
	remove_abandoned(device);
	const psm_status status = find_unfinished(device) ? PSM_NORMAL : commit_staged(device);

	if (device_if_exists(device) == EXISTS_NUMBER)
		device->receipt.output = device->staged.target;
	if (status == PSM_NORMAL && device->options->after && !device->is_repeat)
		return follow_up(device, device->receipt.output);
	/* A copy's own line would say that the document has gone before its command has run. */
	device->receipt.is_logged_later =
	        device->options->after && device->plan->defer_after && status == PSM_NORMAL;
	return status;
}

static psm_status open_output_file(struct device *device)
{
	if (strlen(device->name) >= sizeof device->path)
		return device_fail(device, PSM_NOCREATE, "cannot create: %s", strerror(ENAMETOOLONG));
	print_text(device->path, sizeof device->path, "%s", device->name);
	const psm_status status = file_begin(device, true);

	if (psm_ok(status))
		device->status = device->staged.fd >= 0 ? DEVICE_COMMITS
		                 : isatty(device->fd)   ? PSM_DEVICE_TERMINAL | DEVICE_SCREEN
		                                        : 0;
	return status;
}

/* Only an endless input has a second document. */
static psm_status begin_output_file(struct device *device)
{
	device->uses++;
	return device->fd < 0 ? file_begin(device, true) : PSM_NORMAL;
}

/* At the end of a pipeline, an input is known only by the name in its task. */
static psm_status spare_input(struct device *device)
{
	const struct file *const file = &device->context->task.file;
	struct stat input;
	struct stat output;

	if (device->options->if_exists == EXISTS_REPLACE && !file->member && stat(device->path, &output) == 0 &&
	    S_ISREG(output.st_mode) && stat(file->name, &input) == 0 && same_file(&input, &output) &&
	    input.st_mtime == file->time)
		return refuse_input(device);
	return PSM_NORMAL;
}

const struct device_kind output_file = {.open = open_output_file,
                                        .begin_task = spare_input,
                                        .begin = begin_output_file,
                                        .is_there = file_is_there,
                                        .commit = file_commit};

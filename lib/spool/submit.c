/* Putting a new job into a queue. Its file appears last, and whole. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <time.h>
#include <unistd.h>

#include "base/system.h"
#include "spool/arrivals.h"
#include "spool/operator.h"

static bool copy_attributes(const char *job, const char *to)
{
	char path[NAME_LIMIT];

	if (!job_fdl(job, path))
		return true;
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	const bool copied = fd >= 0 && copy_file(fd, to, false);

	discard_fd(&fd);
	return copied;
}

psm_status submit_file(const struct operation *operation, const char *queue, int fd, const char *path,
                       struct ticket *ticket)
{
	char job[NAME_LIMIT];
	char beside[NAME_LIMIT];
	char attributes[NAME_LIMIT];

	/* A number may have been used before, if the counter was removed. */
	do {
		if (!(ticket->entry = entry_take_number(operation->directory)))
			return console_cannot(operation->console, PSM_NOCREATE, operation->directory,
			                      "count the job in .psm-entry");
		print_text(job, sizeof job, "%s/%s/entry.%" PRId64, operation->directory, queue, ticket->entry);
	} while (access(job, F_OK) == 0);
	ticket->time = time(NULL);
	ticket->dropped = false;
	print_text(ticket->queue, sizeof ticket->queue, "%s", strcmp(queue, TOP_QUEUE) == 0 ? "" : queue);
	print_text(attributes, sizeof attributes, "%s.fdl", job);
	ticket_path(job, beside);
	if (!ticket_save(beside, ticket) || !copy_attributes(path, attributes) || !copy_file(fd, job, false)) {
		const psm_status status =
		        console_cannot(operation->console, PSM_NOCREATE, path, "copy it into the queue");

		(void)unlink(attributes);
		(void)unlink(beside);
		return status;
	}
	buffer_printf(&operation->console->out, "%" PRId64 "\n", ticket->entry);
	return console_write(operation->console, true);
}

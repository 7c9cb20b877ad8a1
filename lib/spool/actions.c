/* What an operator can do to one job. Each action has one step that decides it, so a kill leaves it done or not. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/system.h"
#include "spool/arrivals.h"
#include "spool/operator.h"

static psm_status refuse(const struct operation *operation, const struct locked_job *job, const char *advice)
{
	return console_fail(operation->console, PSM_BADDATA, "entry %" PRId64 ": its state is %s; %s",
	                    job->entry->number, entry_states[job->entry->state], advice);
}

/* To write a ticket also wakes psm-spool --watch. */
static psm_status save_ticket(const struct operation *operation, struct locked_job *job)
{
	job->ticket.dropped |= access(job->ticket_path, F_OK) != 0;
	return ticket_save(job->ticket_path, &job->ticket)
	               ? PSM_NORMAL
	               : console_cannot(operation->console, PSM_NOCREATE, job->ticket_path, "write");
}

static psm_status set_held(const struct operation *operation, struct locked_job *job, bool held)
{
	if (job->entry->state >= ENTRY_FAILED)
		return refuse(operation, job, "only a job that waits can be held or released");
	job->ticket.held = held;
	return save_ticket(operation, job);
}

psm_status hold_job(const struct operation *operation, struct locked_job *job)
{
	return set_held(operation, job, true);
}

psm_status release_job(const struct operation *operation, struct locked_job *job)
{
	return set_held(operation, job, false);
}

static void remove_beside(const char *job, const char *ending)
{
	char path[NAME_LIMIT];

	print_text(path, sizeof path, "%s%s", job, ending);
	(void)unlink(path);
}

static psm_status requeue(const struct operation *operation, struct locked_job *job)
{
	const struct spool_claim stale = claim_for(job->entry->file, &job->file);
	char to[NAME_LIMIT];
	char number[16] = "";
	struct stat other;

	for (uint32_t next = 2;
	     join_path(to, job->places.incoming, job->entry->file, number) && lstat(to, &other) == 0; next++)
		print_text(number, sizeof number, ".%" PRIu32, next);
	if (!claim_release(&job->places, &stale) || !move_job(job->path, to, job->fdl))
		return console_cannot(operation->console, PSM_NOCREATE, job->path, "move it back");
	remove_beside(job->path, REASON_ENDING);
	return PSM_NORMAL;
}

psm_status retry_job(const struct operation *operation, struct locked_job *job)
{
	struct spool_claim claim;

	if (job->entry->state == ENTRY_FAILED)
		return requeue(operation, job);
	if (job->entry->state == ENTRY_DONE || job->entry->state == ENTRY_HELD)
		return refuse(operation, job,
		              job->entry->state == ENTRY_DONE ? "reprint prints it again"
		                                              : "release lets it print");
	if (claim_find(&job->places, job->entry->file, &job->file, &claim)) {
		claim.tries = 0;
		claim.next_try = 0;
		if (!claim_save(&job->places, &claim))
			return console_cannot(operation->console, PSM_NOCREATE, job->places.state, "write there");
	}
	return save_ticket(operation, job);
}

psm_status remove_job(const struct operation *operation, struct locked_job *job)
{
	const struct spool_claim claim = claim_for(job->entry->file, &job->file);
	struct spool_claim saved;
	char list[NAME_LIMIT];

	if (unlink(job->path) != 0)
		return console_cannot(operation->console, PSM_NOCREATE, job->path, "remove");
	if (job->fdl[0])
		(void)unlink(job->fdl);
	if (job->entry->state == ENTRY_FAILED)
		remove_beside(job->path, REASON_ENDING);
	else if (claim_find(&job->places, job->entry->file, &job->file, &saved) &&
	         join_path(list, job->places.failed, saved.settled, REASON_ENDING))
		(void)unlink(list);
	hidden_path(job->path, AFTER_ENDING, list);
	(void)unlink(list);
	(void)unlink(job->ticket_path);
	return claim_release(&job->places, &claim)
	               ? PSM_NORMAL
	               : console_cannot(operation->console, PSM_IOERROR, job->places.state, "tidy it");
}

psm_status reprint_job(const struct operation *operation, struct locked_job *job)
{
	struct ticket *const ticket = &job->ticket;

	if (job->entry->state < ENTRY_FAILED)
		return refuse(operation, job, "only a job that has ended can be reprinted");
	int fd = open(job->path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);

	if (fd < 0)
		return console_cannot(operation->console, PSM_NOINPUT, job->path, "open");
	if (!ticket_name(ticket))
		print_text(ticket->file, sizeof ticket->file, "%s", job->entry->file);
	memcpy(ticket->pages, operation->options->pages, sizeof ticket->pages);
	ticket->held = false;
	const psm_status status = submit_file(operation, job->entry->queue, fd, job->path, ticket);

	discard_fd(&fd);
	return status;
}

/* psm-queue's commands. */
#ifndef SPOOL_OPERATOR_H
#define SPOOL_OPERATOR_H

#include "cli/command.h"
#include "spool/entries.h"

psm_status operate_queues(struct invocation *invocation);

/* What operator.c, which reads a command, shares with the files that carry one out. */
struct operation {
	struct console *console;
	const struct queue_settings *options;
	const char *directory;
};

/* submit.c: copies an open file, and the FDL file beside its path, into a queue. It prints the new entry. */
psm_status submit_file(const struct operation *operation, const char *queue, int fd, const char *path,
                       struct ticket *ticket);

/* A job whose lock is held, and which was still where it had been listed when the lock was taken. */
struct locked_job {
	const struct entry *entry;
	struct spool_places places;
	char path[NAME_LIMIT], ticket_path[NAME_LIMIT], fdl[NAME_LIMIT];
	struct stat file;
	struct ticket ticket;
};

/* actions.c */
typedef psm_status job_action(const struct operation *operation, struct locked_job *job);
job_action hold_job, release_job, retry_job, remove_job, reprint_job;

#endif

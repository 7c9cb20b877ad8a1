/* What pass.c, which goes through a directory, shares with job.c and tries.c, which work on one of its files. */
#ifndef SPOOL_PASS_H
#define SPOOL_PASS_H

#include "listen/ticket.h"
#include "spool/arrivals.h"
#include "spool/spool.h"

struct pass {
	struct console *console;
	struct psm_symbiont *symbiont;
	const struct settings *settings;
	struct pass_plan plan;
	struct spool_places places;
	bool waits; /* for a file that may soon be ready */
	bool ends;  /* what has failed would fail for the next file too */
};

struct spooled {
	char path[NAME_LIMIT];
	char label[NAME_LIMIT]; /* for messages: the path, and what its sender has called it */
	char fdl[NAME_LIMIT];   /* empty if it has none */
	char after[NAME_LIMIT]; /* the list of its outputs */
	int fd;                 /* -1 if it cannot be read */
	struct stat opened;
	struct spool_claim claim;
	struct ticket ticket;
	struct buffer messages; /* of this try */
	bool is_logged;         /* the log has a line for this try */
};

/* Ends the pass, with a message that says what could not be done to the path, and errno's cause. */
psm_status pass_give_up(struct pass *pass, psm_status status, const char *path, const char *what);

/* tries.c. Writes the messages of this try where failed files go. */
bool leave_reason(const struct pass *pass, const struct spooled *file);

/* Writes a line in the log for a failure that no document has told of. */
void log_failure(struct pass *pass, const struct spooled *file, const char *reason);

/* Notes a failure that leaves the job in its queue. True if that was its last try, so that it has now failed. */
bool count_try(struct pass *pass, struct spooled *file, psm_status status);

/* A job that is back from failed with a list for --after is not converted again. False with errno set. */
bool adopt_after_list(const struct pass *pass, struct spooled *file);

/* Prints a file and moves it away, if it is ready and no other process has it. */
psm_status spool_file(struct pass *pass, const struct arrival *arrival);

#endif

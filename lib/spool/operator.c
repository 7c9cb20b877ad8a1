/* Reads psm-queue's command, and finds the queue or the job that it is for. */
#include "spool/operator.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/staged.h"
#include "base/system.h"
#include "spool/arrivals.h"

#define DEFAULT_DIRECTORY "/var/spool/psm"

/* How long a command waits for psm-spool to let go of a job, and how often it looks. */
enum { PATIENCE_MS = 3000, LOOK_MS = 20 };

struct command {
	const char *name;
	const char *usage;   /* of its operands */
	const char *options; /* that it takes, each between blanks */
	size_t least, most;  /* operands */
	psm_status (*run)(const struct operation *operation, const struct command *command,
	                  const char *const *operands);
	job_action *action;
};

static psm_status check_queue(const struct operation *operation, const char *queue)
{
	return queue_exists(operation->directory, queue)
	               ? PSM_NORMAL
	               : console_fail(
	                         operation->console, PSM_NOINPUT,
	                         "%s: there is no such queue in %s; psm-spool --queues makes a directory for each",
	                         queue, operation->directory);
}

static psm_status list(const struct operation *operation, const struct command *command,
                       const char *const *operands)
{
	struct buffer entries = {0};
	psm_status status = operands[0] ? check_queue(operation, operands[0]) : PSM_NORMAL;

	(void)command;
	if (psm_ok(status) && !entries_read(operation->directory, operands[0], operation->options->all, &entries))
		status = console_cannot(operation->console, PSM_NOINPUT, operation->directory, "read its queues");
	if (psm_ok(status))
		(operation->options->json ? entries_add_json : entries_add_table)(&operation->console->out,
		                                                                  &entries);
	buffer_free(&entries);
	return status;
}

/* The file is read as the real user, who may be root acting as the owner of the spool directory. */
static int open_as_user(const char *path)
{
	const uid_t acting = geteuid();

	if (strcmp(path, "-") == 0)
		return dup(STDIN_FILENO);
	int fd = seteuid(getuid()) == 0 ? open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC) : -1;

	if (seteuid(acting) != 0)
		discard_fd(&fd);
	return fd;
}

static psm_status submit(const struct operation *operation, const struct command *command,
                         const char *const *operands)
{
	const struct queue_settings *const options = operation->options;
	const struct passwd *const user = getpwuid(getuid());
	psm_status status = check_queue(operation, operands[0]);

	(void)command;
	if (!psm_ok(status))
		return status;
	for (const char *const *path = operands + 1; *path; path++) {
		struct ticket ticket = {.copies = options->copies, .held = options->hold};
		int fd = open_as_user(*path);

		memcpy(ticket.job, options->name, sizeof ticket.job);
		memcpy(ticket.form, options->form, sizeof ticket.form);
		print_text(ticket.user, sizeof ticket.user, "%s", user ? user->pw_name : "");
		print_text(ticket.file, sizeof ticket.file, "%s",
		           strcmp(*path, "-") == 0 ? "stdin" : base_name(*path));
		status = first_failure(status,
		                       fd >= 0 ? submit_file(operation, operands[0], fd, *path, &ticket)
		                               : console_cannot(operation->console, PSM_NOINPUT, *path, "open"));
		discard_fd(&fd);
	}
	return status;
}

/* PSM_TRYAGAIN, with no message, if another process has the job or it has moved. */
static psm_status act_locked(const struct operation *operation, job_action *action, const struct entry *entry)
{
	struct locked_job job = {.entry = entry};
	char incoming[NAME_LIMIT];
	struct lock lock;
	struct stat now;
	psm_status status = PSM_TRYAGAIN;

	if (!join_path(incoming, operation->directory, entry->queue, "") || !places_init(&job.places, incoming) ||
	    !join_path(job.path,
	               entry->state == ENTRY_DONE     ? job.places.done
	               : entry->state == ENTRY_FAILED ? job.places.failed
	                                              : incoming,
	               entry->file, "") ||
	    lstat(job.path, &job.file) != 0 || !claim_lock(&job.places, &job.file, &lock))
		return errno == EWOULDBLOCK || errno == ENOENT
		               ? PSM_TRYAGAIN
		               : console_cannot(operation->console, PSM_NOCREATE, job.path, "lock");
	ticket_path(job.path, job.ticket_path);
	const char *const fault = ticket_read(job.ticket_path, &job.ticket);

	job_fdl(job.path, job.fdl);
	if (fault && action != remove_job)
		status = console_fail(operation->console, PSM_BADDATA, "%s: the ticket cannot be used: %s",
		                      job.ticket_path, fault);
	else if (lstat(job.path, &now) == 0 && same_file(&now, &job.file) &&
	         entry_number(&job.ticket, &now) == entry->number)
		status = action(operation, &job);
	lock_release(&lock);
	return status;
}

/* A job that moves while the list is read may be in it twice, so two of one number are looked at again. */
static psm_status act_once(const struct operation *operation, job_action *action, int64_t number, size_t *count)
{
	struct buffer entries = {0};
	const struct entry *found = NULL;
	psm_status status =
	        entries_read(operation->directory, NULL, true, &entries)
	                ? PSM_TRYAGAIN
	                : console_cannot(operation->console, PSM_NOINPUT, operation->directory, "read its queues");

	*count = 0;
	for (size_t at = 0; at < entries.length && status == PSM_TRYAGAIN; at += sizeof(struct entry)) {
		const struct entry *const entry = (const void *)(entries.data + at);

		found = entry->number == number ? entry : found;
		*count += entry->number == number;
	}
	if (found && *count == 1)
		status = act_locked(operation, action, found);
	else if (!found && status == PSM_TRYAGAIN)
		status =
		        console_fail(operation->console, PSM_NOINPUT,
		                     "entry %" PRId64 ": there is no such job in %s", number, operation->directory);
	buffer_free(&entries);
	return status;
}

static psm_status act(const struct operation *operation, const struct command *command, const char *const *operands)
{
	const int64_t deadline = clock_ms() + PATIENCE_MS;
	uint64_t number = 0;
	size_t count = 0;
	psm_status status = PSM_NORMAL;

	if (!parse_number(text_cursor(operands[0]), INT32_MAX, &number))
		return console_fail(operation->console, PSM_USAGE,
		                    "%s: give the number that list shows as the entry", operands[0]);
	while ((status = act_once(operation, command->action, (int64_t)number, &count)) == PSM_TRYAGAIN &&
	       clock_ms() < deadline)
		(void)poll(NULL, 0, LOOK_MS);
	if (status != PSM_TRYAGAIN)
		return status;
	return console_fail(operation->console, status, "entry %s: %s", operands[0],
	                    count > 1 ? "more than one job has that number, so none is changed"
	                              : "it is being printed; try again when that has ended");
}

static psm_status hold_or_release(const struct operation *operation, const struct command *command,
                                  const char *const *operands)
{
	char path[NAME_LIMIT];

	if (count_while(text_cursor(operands[0]), is_digit) == strlen(operands[0]))
		return act(operation, command, operands);
	const psm_status status = check_queue(operation, operands[0]);

	if (!psm_ok(status) ||
	    (join_path(path, operation->directory, operands[0], "/" HELD_MARK) &&
	     (command->action == hold_job ? replace_file(path, "", 0) : unlink(path) == 0 || errno == ENOENT)))
		return status;
	return console_cannot(operation->console, PSM_NOCREATE, path,
	                      command->action == hold_job ? "write" : "remove");
}

static const struct command commands[] = {
        {"list", "[--json] [--all] [QUEUE]", " json all ", 0, 1, list, NULL},
        {"submit", "[--hold] [--copies=N] [--form=NAME] [--name=TEXT] QUEUE FILE...", " hold copies form name ", 2,
         SIZE_MAX, submit, NULL},
        {"hold", "ENTRY | QUEUE", "", 1, 1, hold_or_release, hold_job},
        {"release", "ENTRY | QUEUE", "", 1, 1, hold_or_release, release_job},
        {"retry", "ENTRY", "", 1, 1, act, retry_job},
        {"remove", "ENTRY", "", 1, 1, act, remove_job},
        {"reprint", "[--pages=LIST] ENTRY", " pages ", 1, 1, act, reprint_job},
};

static bool is_usage_right(const struct command *command, const struct invocation *invocation)
{
	const struct given_list *const list = &invocation->symbiont->options.given;
	size_t count = 0;
	char word[40];

	for (size_t i = 0; i < list->count; i++) {
		const struct option *const option = list->items[i].option;

		print_text(word, sizeof word, " %s ", option->name);
		if (!option->letter && !strstr(command->options, word))
			return false;
	}
	while (invocation->operands[count + 1])
		count++;
	return count >= command->least && count <= command->most;
}

/* What root made in the directory would be out of the reach of the user who runs psm-spool. */
static bool act_as_owner(const char *directory)
{
	struct stat file;

	if (stat(directory, &file) != 0)
		return false;
	umask(~file.st_mode & 0777);
	return geteuid() != 0 || (setegid(file.st_gid) == 0 && seteuid(file.st_uid) == 0);
}

psm_status operate_queues(struct invocation *invocation)
{
	const struct queue_settings *const options = &invocation->symbiont->options.settings.queue;
	const char *const named = options->directory ? options->directory : getenv("PSM_SPOOL");
	const struct operation operation = {&invocation->console, options,
	                                    named && *named ? named : DEFAULT_DIRECTORY};

	for (const struct command *command = commands;
	     command < commands + COUNT(commands) && invocation->operands[0]; command++) {
		if (strcmp(command->name, invocation->operands[0]) != 0)
			continue;
		if (!is_usage_right(command, invocation))
			return console_fail(operation.console, PSM_USAGE, "write it as psm-queue %s %s",
			                    command->name, command->usage);
		return act_as_owner(operation.directory)
		               ? command->run(&operation, command, invocation->operands + 1)
		               : console_cannot(operation.console, PSM_NOINPUT, operation.directory, "open");
	}
	return console_fail(operation.console, PSM_USAGE,
	                    "give one of list, submit, hold, release, retry, remove and reprint");
}

/* psm-spool --queues: a process for each queue, so that whatever holds one up leaves the others running. */
#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/system.h"
#include "spool/claim.h"
#include "spool/site.h"
#include "spool/spool.h"

/* One that has run this long before it ended is started again without a long pause. */
enum { STEADY_MS = 60 * 1000 };

struct worker {
	char queue[QUEUE_NAME_LIMIT];
	pid_t pid;                   /* 0 unless it is running */
	int64_t started_ms, next_ms; /* the second is when it may start again */
	int64_t pause;               /* in seconds */
};

struct site {
	struct invocation *invocation;
	bool watches;
	struct buffer queues, workers;
	sigset_t mask; /* as it was */
	int ending;    /* the signal that the workers have been sent to end them, or 0 */
	psm_status status;
};

static const int awaited[] = {SIGCHLD, SIGHUP, SIGINT, SIGTERM, SIGALRM, SIGNAL_TO_FINISH};

static struct worker *next_worker(const struct site *site, struct worker *worker)
{
	const size_t at = worker ? (size_t)((uint8_t *)(worker + 1) - site->workers.data) : 0;

	return at < site->workers.length ? (void *)(site->workers.data + at) : NULL;
}

/* NULL if there is no memory for a new one. */
static struct worker *worker_for(struct site *site, const char *queue)
{
	struct worker fresh = {0};

	for (struct worker *worker = NULL; (worker = next_worker(site, worker));)
		if (strcmp(worker->queue, queue) == 0)
			return worker;
	print_text(fresh.queue, sizeof fresh.queue, "%s", queue);
	buffer_add(&site->workers, &fresh, sizeof fresh);
	return site->workers.failed ? NULL : (void *)(site->workers.data + site->workers.length - sizeof fresh);
}

static _Noreturn void work(const struct site *site, const struct site_queue *queue, pid_t parent)
{
	struct invocation *const invocation = site->invocation;
	char directory[NAME_LIMIT];
	const char *const operands[] = {directory, NULL};
	const bool exists = join_path(directory, invocation->operands[0], queue->name, "") &&
	                    (mkdir(directory, 0777) == 0 || errno == EEXIST);
	const int error = errno;

	terminate_with_parent();
	if (getppid() != parent)
		_exit(EX_OK);
	invocation->symbiont = queue->symbiont;
	invocation->operands = operands;
	(void)signal(SIGCHLD, SIG_DFL);
	attend_user(invocation);
	signals_catch_finish();
	(void)sigprocmask(SIG_SETMASK, &site->mask, NULL);
	const psm_status status = exists ? spool_queue(invocation, queue->name)
	                                 : console_fail(&invocation->console, PSM_NOCREATE, "%s: cannot create: %s",
	                                                directory, strerror(error));

	_exit(signals_exit(console_close(&invocation->console, status)));
}

static void note_failure(struct site *site, struct worker *worker, psm_status status)
{
	const int64_t now = clock_ms();

	worker->pause = worker->pause > 0 && now - worker->started_ms < STEADY_MS ? next_pause(worker->pause) : 1;
	worker->next_ms = now + 1000 * worker->pause;
	if (!site->watches || status == PSM_MISSING)
		site->status = first_failure(site->status, status);
}

/* A queue whose earlier process is still finishing a job waits for it. Returns whether any queue waits. */
static bool start_workers(struct site *site)
{
	const pid_t self = getpid();
	bool any_waits = false;

	for (size_t at = 0; at < site->queues.length; at += sizeof(struct site_queue)) {
		const struct site_queue *const queue = (const void *)(site->queues.data + at);
		struct worker *const worker = worker_for(site, queue->name);

		if (worker && (worker->pid > 0 || clock_ms() < worker->next_ms)) {
			any_waits |= worker->pid == 0;
			continue;
		}
		const pid_t pid = worker ? fork() : -1;

		if (pid == 0)
			work(site, queue, self);
		if (pid > 0) {
			worker->pid = pid;
			worker->started_ms = clock_ms();
			continue;
		}
		console_cannot(&site->invocation->console, PSM_NORMAL, queue->name, "start a process");
		site->status = site->watches ? site->status : first_failure(site->status, PSM_NOMEMORY);
		any_waits = true;
	}
	return any_waits;
}

static void signal_workers(const struct site *site, int number)
{
	for (struct worker *worker = NULL; (worker = next_worker(site, worker));)
		if (worker->pid > 0)
			(void)kill(worker->pid, number);
}

/* Returns whether any is still running. */
static bool reap_workers(struct site *site)
{
	bool any = false;
	int how = 0;

	for (struct worker *worker = NULL; (worker = next_worker(site, worker)); any |= worker->pid > 0) {
		if (worker->pid == 0 || waitpid(worker->pid, &how, WNOHANG) != worker->pid)
			continue;
		worker->pid = 0;
		if (WIFSIGNALED(how) && !site->ending)
			note_failure(site, worker,
			             console_fail(&site->invocation->console, PSM_FAILED,
			                          "%s: the queue's process has ended: %s", worker->queue,
			                          strsignal(WTERMSIG(how))));
		else if (WIFEXITED(how) && WEXITSTATUS(how) != EX_OK)
			note_failure(site, worker, status_of_exit((uint32_t)WEXITSTATUS(how)));
	}
	return any;
}

static bool has_queue(const struct site *site, const char *name)
{
	for (size_t at = 0; at < site->queues.length; at += sizeof(struct site_queue))
		if (strcmp(((const struct site_queue *)(void *)(site->queues.data + at))->name, name) == 0)
			return true;
	return false;
}

static bool has_files(const char *directory)
{
	DIR *const entries = opendir(directory);
	bool found = !entries && errno == ENOTDIR;

	for (const struct dirent *entry = NULL; entries && !found && (entry = readdir(entries));)
		found = entry->d_name[0] != '.' && strcmp(entry->d_name, "done") != 0 &&
		        strcmp(entry->d_name, "failed") != 0;
	if (entries)
		(void)closedir(entries);
	return found;
}

/* Jobs in a directory that is no queue's would wait for ever. */
static void warn_of_strays(const struct site *site)
{
	const char *const directory = site->invocation->operands[0];
	DIR *const entries = site->invocation->symbiont->options.settings.quiet ? NULL : opendir(directory);
	char path[NAME_LIMIT];

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));)
		if (entry->d_name[0] != '.' && !has_queue(site, entry->d_name) &&
		    join_path(path, directory, entry->d_name, "") && has_files(path))
			console_fail(&site->invocation->console, PSM_NORMAL,
			             "warning: %s: it is no queue of the queues file, so nothing there is printed",
			             path);
	if (entries)
		(void)closedir(entries);
}

static void reread(struct site *site)
{
	struct buffer queues = {0};

	if (!psm_ok(site_open(site->invocation, &queues))) {
		console_fail(&site->invocation->console, PSM_NORMAL, "the queues and forms stay as they were");
		return;
	}
	site_close(&site->queues);
	site->queues = queues;
	for (struct worker *worker = NULL; (worker = next_worker(site, worker));)
		worker->next_ms = worker->pause = 0;
	signal_workers(site, SIGNAL_TO_FINISH);
	warn_of_strays(site);
}

static void obey(struct site *site, int number)
{
	if (number == SIGHUP && site->watches) {
		reread(site);
	} else if (number == SIGHUP || number == SIGINT || number == SIGTERM) {
		site->ending = number;
		signal_workers(site, SIGTERM);
	}
}

/* Some systems discard a signal whose default is to be ignored, even while it is blocked. */
static void do_nothing(int number)
{
	(void)number;
}

static void supervise(struct site *site)
{
	sigset_t signals;
	int number = 0;

	(void)sigemptyset(&signals);
	for (size_t i = 0; i < COUNT(awaited); i++)
		(void)sigaddset(&signals, awaited[i]);
	(void)sigaction(SIGCHLD, &(struct sigaction){.sa_handler = do_nothing}, NULL);
	(void)sigprocmask(SIG_BLOCK, &signals, &site->mask);
	if (!site->watches)
		start_workers(site);
	for (;; obey(site, number)) {
		const bool any_runs = reap_workers(site);

		if (site->watches && !site->ending && psm_ok(site->status))
			alarm(start_workers(site) ? 1 : 0);
		else if (!any_runs)
			break;
		else if (site->watches)
			signal_workers(site, SIGNAL_TO_FINISH);
		number = sigwait(&signals, &number) == 0 ? number : 0;
	}
	alarm(0);
}

psm_status site_serve(struct invocation *invocation)
{
	struct site site = {invocation, invocation->symbiont->options.settings.spool.watch, .status = PSM_NORMAL};
	const char *const directory = invocation->operands[0];
	const psm_status status = access(directory, R_OK | X_OK) == 0
	                                  ? site_open(invocation, &site.queues)
	                                  : console_cannot(&invocation->console, PSM_NOINPUT, directory, "open");

	if (!psm_ok(status))
		return status;
	warn_of_strays(&site);
	supervise(&site);
	site_close(&site.queues);
	buffer_free(&site.workers);
	if (site.ending) {
		(void)signal(site.ending, SIG_DFL);
		(void)raise(site.ending);
		(void)sigprocmask(SIG_SETMASK, &site.mask, NULL);
	}
	return site.status;
}

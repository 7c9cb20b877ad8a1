/* One pass over a drop directory, and with -R over each directory below it. */
#include "spool/pass.h"

#include <dirent.h>
#include <errno.h>
#include <unistd.h>

#include "base/system.h"
#include "spool/received.h"

enum { DEPTH_LIMIT = 32 };

psm_status pass_give_up(struct pass *pass, psm_status status, const char *path, const char *what)
{
	pass->ends = true;
	return console_cannot(pass->console, status, path, what);
}

static bool is_own_directory(const struct spool_places *places, const char *path)
{
	const char *const own[] = {places->done, places->failed, places->output};
	struct stat directory;
	struct stat other;

	for (size_t i = 0; i < COUNT(own); i++)
		if (own[i] && stat(own[i], &other) == 0 && stat(path, &directory) == 0 &&
		    same_file(&directory, &other))
			return true;
	return false;
}

static psm_status open_pass(struct pass *pass, const char *incoming)
{
	const struct settings *const settings = pass->settings;
	struct spool_places *const places = &pass->places;
	char path[NAME_LIMIT];

	if (!join_path(path, incoming, ".", "") || access(path, R_OK) != 0 || !places_init(places, incoming))
		return pass_give_up(pass, PSM_NOINPUT, incoming, "open");
	places->done = settings->spool.done ? settings->spool.done : places->done;
	places->failed = settings->spool.failed ? settings->spool.failed : places->failed;
	places->output = settings->output.directory;
	if (is_own_directory(places, incoming))
		return console_fail(pass->console, PSM_USAGE,
		                    "what goes to %s would be printed again; give --done, --failed and "
		                    "--output-dir other directories",
		                    incoming);
	if (settings->output.file)
		return console_fail(pass->console, PSM_USAGE,
		                    "with --output each file would replace the last; use --output-dir");
	if (settings->control.align)
		return console_fail(pass->console, PSM_USAGE,
		                    "with --align files would count as printed that are not; use psm-print");
	if (settings->format.library && access(settings->format.library, R_OK) != 0)
		return pass_give_up(pass, PSM_NOINPUT, settings->format.library, "read the library");
	return PSM_NORMAL;
}

/* The outputs of a file that has been replaced may still wait for --after. */
static psm_status follow_up_left(struct pass *pass)
{
	DIR *const entries = opendir(pass->places.state);
	psm_status status = PSM_NORMAL;
	char path[NAME_LIMIT];
	struct lock lock;

	for (const struct dirent *entry = NULL; entries && !signals_stopping() && (entry = readdir(entries));) {
		const char *const ending = strrchr(entry->d_name, '.');

		if (!ending || strcmp(ending, LEFT_ENDING) != 0 ||
		    !join_path(path, pass->places.state, entry->d_name, "") ||
		    !lock_take(&lock, pass->places.state, "left", false))
			continue;
		const psm_status ran = run_after(pass->console, pass->settings, path);

		if (psm_ok(ran) || ran == PSM_NOINPUT)
			(void)unlink(path);
		status = first_failure(status, ran);
		lock_release(&lock);
	}
	if (entries)
		(void)closedir(entries);
	return status;
}

static psm_status tidy(struct pass *pass)
{
	const struct spool_places *const places = &pass->places;
	const char *const directories[] = {places->output, places->done, places->failed, places->state};

	for (size_t i = 0; i < COUNT(directories); i++)
		staged_sweep(directories[i]);
	tickets_tidy(places->incoming);
	keep_jobs_out(places);
	return claims_tidy(places) ? PSM_NORMAL : pass_give_up(pass, PSM_IOERROR, places->state, "tidy it");
}

static psm_status run_pass(struct pass *pass, const struct pass *top, size_t depth);

/* It is a drop directory of its own, whose outputs go to the same subdirectory of the output directory. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is limited */
static psm_status take_subdirectory(struct pass *pass, const struct pass *top, const char *name, size_t depth)
{
	struct settings settings = *pass->settings;
	struct pass inner = {pass->console, pass->symbiont, &settings, .plan = pass->plan};
	const char **const places[] = {&settings.output.directory, &settings.spool.done, &settings.spool.failed};
	char paths[COUNT(places)][NAME_LIMIT];
	char incoming[NAME_LIMIT];
	bool fits = join_path(incoming, pass->places.incoming, name, "");

	if (is_own_directory(&pass->places, incoming) || is_own_directory(&top->places, incoming) ||
	    strcmp(name, "done") == 0 || strcmp(name, "failed") == 0 ||
	    (join_path(paths[0], incoming, NO_QUEUE_MARK, "") && access(paths[0], F_OK) == 0))
		return PSM_NORMAL;
	for (size_t i = 0; i < COUNT(places); i++) {
		fits = fits && (!*places[i] || join_path(paths[i], *places[i], name, ""));
		*places[i] = *places[i] ? paths[i] : NULL;
	}
	if (!fits || depth == DEPTH_LIMIT)
		return console_fail(pass->console, PSM_NOINPUT, "%s: it lies too deep for -R", incoming);
	psm_status status = open_pass(&inner, incoming);

	if (!psm_ok(status))
		return status;
	status = run_pass(&inner, top, depth + 1);
	pass->waits |= inner.waits;
	pass->ends |= inner.ends;
	return status;
}

/* NOLINTNEXTLINE(misc-no-recursion): as above */
static psm_status run_pass(struct pass *pass, const struct pass *top, size_t depth)
{
	const struct settings *const settings = pass->settings;
	struct buffer list = {0};

	if (!settings->spool.dry_run) {
		keep_jobs_out(&pass->places);
		claims_tidy(&pass->places);
	}
	psm_status status = list_arrivals(pass->places.incoming, &settings->spool, &list)
	                            ? PSM_NORMAL
	                            : pass_give_up(pass, PSM_NOINPUT, pass->places.incoming, "read");

	for (size_t at = 0;
	     at < list.length && !pass->ends && !signals_finishing() && !queue_is_held(pass->places.incoming);
	     at += sizeof(struct arrival)) {
		const struct arrival *const arrival = (const void *)(list.data + at);

		if (!arrival->is_directory)
			status = first_failure(status, spool_file(pass, arrival));
		else if (settings->input.recursive)
			status = first_failure(status, take_subdirectory(pass, top, arrival->name, depth));
	}
	buffer_free(&list);
	if (settings->spool.dry_run)
		return status;
	status = first_failure(status, follow_up_left(pass));
	return first_failure(status, tidy(pass));
}

psm_status spool_pass(struct invocation *invocation, struct pass_plan plan, enum pass_end *end)
{
	struct pass pass = {&invocation->console, invocation->symbiont, &invocation->symbiont->options.settings,
	                    .plan = plan};
	psm_status status = open_pass(&pass, invocation->operands[0]);
	const bool opened = psm_ok(status);

	status = opened ? run_pass(&pass, &pass, 0) : status;
	*end = !opened || status == PSM_USAGE ? PASS_REFUSED
	       : !psm_ok(status)              ? PASS_FAILED
	       : pass.waits                   ? PASS_WAITING
	                                      : PASS_DONE;
	return status;
}

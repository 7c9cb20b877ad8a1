/* The work on one file of a pass: it is locked, given its name, converted, followed up, and moved away. */
#include <errno.h>
#include <fcntl.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/system.h"
#include "base/utf8.h"
#include "spool/entries.h"
#include "spool/pass.h"
#include "spool/received.h"

static psm_status tell(struct pass *pass, const char *path, const char *what, const char *detail)
{
	return pass->settings->verbose ? console_fail(pass->console, PSM_NORMAL, "%s: %s %s", path, what, detail)
	                               : PSM_NORMAL;
}

/* A file that has been written to or replaced since it was opened is a new one. */
static bool is_unchanged(void *self)
{
	const struct spooled *const file = self;
	struct stat now;

	return lstat(file->path, &now) == 0 && same_file(&now, &file->opened) &&
	       now.st_size == file->opened.st_size && now.st_mtime == file->opened.st_mtime &&
	       modified_nanoseconds(&now) == modified_nanoseconds(&file->opened) && !is_being_written(file->fd);
}

/* Only these say something about the file. With any other failure it stays, to be tried again. */
static bool is_bad_file(int exit_status)
{
	return exit_status == EX_DATAERR || exit_status == EX_NOINPUT || exit_status == EX_SOFTWARE;
}

static void describe_job(const struct pass *pass, const struct spooled *file, struct job_items *job)
{
	print_text(job->queue, sizeof job->queue, "%s", *pass->plan.queue ? pass->plan.queue : file->ticket.queue);
	job->entry = entry_number(&file->ticket, &file->opened);
	job->arrived = entry_arrival(&file->ticket, &file->opened);
}

/* own is NULL unless the job has options of its own. */
static psm_status print_with(struct pass *pass, struct spooled *file, const struct options *own)
{
	const char *const files[] = {file->path, NULL};
	char checkpoint[NAME_LIMIT];
	char crashed[NAME_LIMIT];

	if (!claim_path(&pass->places, &file->claim, ".checkpoint", checkpoint) ||
	    !claim_path(&pass->places, &file->claim, ".crashed", crashed))
		return pass_give_up(pass, PSM_NOCREATE, file->path, "keep a checkpoint");
	if (access(crashed, F_OK) == 0)
		return console_fail(pass->console, PSM_FAILED,
		                    "%s: the last pass crashed while it was printing this", file->label);
	struct settings settings = own ? own->settings : *pass->settings;
	const struct print_request request = {
	        .settings = &settings,
	        .options = own,
	        .files = files,
	        .sender_name = ticket_name(&file->ticket),
	        .plan = {file->claim.settled, .syncs_names = true, .is_swept = true, note_for_after, file->after,
	                 discard_for_after},
	        .guard = {is_unchanged, file},
	        .renews_checkpoint = !settings.control.checkpoint,
	        .keeps_checkpoint = !settings.control.checkpoint && settings.output.name_template,
	};
	bool ran_task = false;

	ticket_apply(&file->ticket, own ? own : &pass->symbiont->options, &settings);
	describe_job(pass, file, &settings.format.job);
	settings.output.directory = pass->settings->output.directory;
	/* A name of the job's own may be written over. One from --output-name may be another job's. */
	if (!settings.output.name_template || !settings.output.if_exists_stated)
		settings.output.if_exists = settings.output.name_template ? EXISTS_NUMBER : EXISTS_REPLACE;
	settings.input.recursive = false;
	settings.control.checkpoint = request.renews_checkpoint ? checkpoint : settings.control.checkpoint;
	crash_leaves(crashed);
	const psm_status status = symbiont_run(pass->symbiont, &request, &ran_task);
	const int exit_status = psm_exit_status(status);

	crash_leaves(NULL);
	/* The other documents of a split may have been printed after the one that has failed. */
	file->is_logged = ran_task && !splits(&settings);
	/* A job that lacks an exit or a device has not got as far as its file, and has not shown it to be bad. */
	pass->ends = exit_status == EX_TEMPFAIL || exit_status == EX_IOERR || exit_status == EX_OSERR ||
	             (!psm_ok(status) && (!ran_task || is_fault_of_setup(pass->symbiont, &request, status)));
	return status;
}

static psm_status print_once(struct pass *pass, struct spooled *file)
{
	struct options own;
	struct buffer why = {0};

	if (!file->ticket.form[0] && !file->ticket.pages[0])
		return print_with(pass, file, NULL);
	options_init(&own);
	const psm_status status =
	        ticket_options(&file->ticket, &pass->symbiont->options, &own, &why)
	                ? print_with(pass, file, &own)
	                : console_fail(pass->console, PSM_BADDATA, "%s: %s", file->label, buffer_string(&why));

	options_close(&own);
	buffer_free(&why);
	return status;
}

static psm_status release(struct pass *pass, const struct spooled *file)
{
	return claim_release(&pass->places, &file->claim)
	               ? PSM_NORMAL
	               : pass_give_up(pass, PSM_IOERROR, pass->places.state, "tidy it");
}

static psm_status leave_changed(struct pass *pass, const struct spooled *file)
{
	pass->waits = true;
	console_fail(pass->console, PSM_NORMAL,
	             "%s: it has changed while it was printed, and is left for the next pass", file->label);
	return claim_abandon(&pass->places, &file->claim)
	               ? PSM_NORMAL
	               : pass_give_up(pass, PSM_IOERROR, pass->places.state, "tidy it");
}

static psm_status convert(struct pass *pass, struct spooled *file)
{
	const psm_status status = print_once(pass, file);
	const int exit_status = psm_exit_status(status);

	if (!signals_stopping() && !is_unchanged(file)) {
		pass->ends &= status != PSM_STOPPED;
		return pass->ends ? status : leave_changed(pass, file);
	}
	if (pass->ends || (!psm_ok(status) && !is_bad_file(exit_status)))
		return status;
	if (!psm_ok(status) && !leave_reason(pass, file))
		return pass_give_up(pass, PSM_NOCREATE, pass->places.failed, "write the reason there");
	if (!psm_ok(status) && !file->is_logged) {
		reason_in_brief(buffer_cursor(&file->messages), file->claim.reason);
		log_failure(pass, file, file->claim.reason);
	}
	file->claim.outcome = (uint32_t)exit_status + 1;
	return claim_save(&pass->places, &file->claim)
	               ? status
	               : pass_give_up(pass, PSM_IOERROR, pass->places.state, "write there");
}

/* A job one of whose outputs has gone can never be finished, so it has failed. */
static psm_status follow_up(struct pass *pass, struct spooled *file, bool *finished)
{
	const psm_status status =
	        file->claim.is_given_up ? PSM_NORMAL : run_after(pass->console, pass->settings, file->after);

	file->is_logged = true;
	*finished = psm_ok(status) || status == PSM_NOINPUT;
	if (status != PSM_NOINPUT || file->claim.outcome != EX_OK + 1)
		return status;
	file->claim.outcome = EX_NOINPUT + 1;
	*finished = leave_reason(pass, file) && claim_save(&pass->places, &file->claim);
	return *finished ? status : pass_give_up(pass, PSM_NOCREATE, pass->places.failed, "write the reason there");
}

static psm_status put_away(struct pass *pass, struct spooled *file)
{
	char to[NAME_LIMIT];
	bool finished = false;

	if (!is_unchanged(file))
		return leave_changed(pass, file);
	const psm_status status = follow_up(pass, file, &finished);
	const char *const directory = file->claim.outcome == EX_OK + 1 ? pass->places.done : pass->places.failed;

	if (!finished)
		return status;
	if (!make_directories(directory, true) || !join_path(to, directory, file->claim.settled, "") ||
	    !move_job(file->path, to, file->fdl))
		return pass_give_up(pass, PSM_NOCREATE, file->label, "move it away");
	tell(pass, file->label, "moved to", to);
	return first_failure(status, release(pass, file));
}

static bool is_fdl_ready(const struct pass *pass, const char *path)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	struct stat fdl;
	const bool ready =
	        stat(path, &fdl) == 0 && has_settled_down(&fdl, &pass->settings->spool) && !is_being_written(fd);

	discard_fd(&fd);
	return ready;
}

/* Between listing and locking, another pass may have finished the file, or a transfer begun it anew. */
static const char *why_not_ready(const struct pass *pass, struct spooled *file)
{
	if (!S_ISREG(file->opened.st_mode))
		return "it is no regular file";
	if (is_being_written(file->fd))
		return "it is open for writing";
	if (!is_unchanged(file) ||
	    (!has_settled_down(&file->opened, &pass->settings->spool) && !has_come_whole(file->path)))
		return "it has just changed";
	return !job_fdl(file->path, file->fdl) || is_fdl_ready(pass, file->fdl) ? NULL
	                                                                        : "its FDL file is still arriving";
}

static psm_status list_file(struct pass *pass, const struct spooled *file)
{
	const char *const name = ticket_name(&file->ticket);

	utf8_add_harmless(&pass->console->out, text_cursor(file->path));
	buffer_fill(&pass->console->out, '\t', name != NULL);
	utf8_add_harmless(&pass->console->out, text_cursor(name ? name : ""));
	buffer_byte(&pass->console->out, '\n');
	return console_write(pass->console, false);
}

static psm_status try_job(struct pass *pass, struct spooled *file)
{
	psm_status status = PSM_NORMAL;

	if (file->claim.outcome == 0 && !pass->settings->output.after && access(file->after, F_OK) == 0)
		return console_fail(
		        pass->console, PSM_FAILED,
		        "%s: it still waits for --after, which this pass lacks; --after=true gives that up",
		        file->label);
	if (file->claim.outcome == 0)
		status = convert(pass, file);
	else if (file->claim.outcome != EX_OK + 1)
		status = console_fail(pass->console, status_of_exit(file->claim.outcome - 1),
		                      "%s: it has failed; the reason is in %s", file->label, pass->places.failed);
	return file->claim.outcome == 0 || pass->ends ? status : first_failure(status, put_away(pass, file));
}

static psm_status print_file(struct pass *pass, struct spooled *file)
{
	const char *const name = base_name(file->path);
	char stem[SPOOL_NAME];

	ticket_stem(&file->ticket, name, stem);
	if (!claim_settle(&pass->places, name, stem, &file->opened, &file->claim) ||
	    !claim_path(&pass->places, &file->claim, ".after", file->after) || !adopt_after_list(pass, file))
		return pass_give_up(pass, PSM_NOCREATE, pass->places.state, "write there");
	pass->console->copy = &file->messages;
	const psm_status status = try_job(pass, file);

	pass->console->copy = NULL;
	if (!psm_ok(status) && status != PSM_CLOSED && !signals_stopping() && is_unchanged(file) &&
	    count_try(pass, file, status))
		put_away(pass, file);
	buffer_free(&file->messages);
	return status;
}

/* Returns NULL, or what is wrong with the ticket. */
static const char *read_ticket(struct spooled *file)
{
	char path[NAME_LIMIT];

	ticket_path(file->path, path);
	const char *const fault = ticket_read(path, &file->ticket);
	const char *const name = ticket_name(&file->ticket);

	print_text(file->label, sizeof file->label, "%s%s%s%s", file->path, name ? " (" : "", name ? name : "",
	           name ? ")" : "");
	return fault;
}

static psm_status take_locked(struct pass *pass, struct spooled *file)
{
	const char *const fault = read_ticket(file);

	if (file->ticket.held)
		return tell(pass, file->label, "skipped:", "it is held");
	const char *const waits = why_not_ready(pass, file);

	pass->waits |= waits != NULL;
	if (waits)
		return tell(pass, file->label, "skipped:", waits);
	if (fault)
		return console_fail(pass->console, PSM_BADDATA, "%s: its ticket cannot be used, so it stays: %s",
		                    file->path, fault);
	return pass->settings->spool.dry_run ? list_file(pass, file) : print_file(pass, file);
}

/* If the log were taken as a job, the pass would lock it and then wait for that lock to write the job's line. */
static bool is_log(const struct pass *pass, const struct spooled *file)
{
	const char *const path = pass->settings->output.log;
	struct stat log;

	return path && stat(path, &log) == 0 && same_file(&log, &file->opened);
}

static psm_status take_opened(struct pass *pass, struct spooled *file)
{
	struct lock lock = {.fd = -1};
	psm_status status = PSM_NORMAL;

	if ((file->fd >= 0 ? fstat(file->fd, &file->opened) : lstat(file->path, &file->opened)) != 0)
		return PSM_NORMAL;
	if (is_log(pass, file))
		return tell(pass, file->path, "skipped:", "it is the log");
	if (pass->settings->spool.dry_run)
		return take_locked(pass, file);
	const bool claimed = claim_lock(&pass->places, &file->opened, &lock);

	if (claimed && (file->fd < 0 || lock_against_writers(file->fd))) {
		status = take_locked(pass, file);
	} else if (errno == EWOULDBLOCK) {
		pass->waits = true;
		tell(pass, file->path, "skipped:", "another process has locked it");
	} else {
		status = claimed ? console_cannot(pass->console, PSM_NOINPUT, file->path, "lock")
		                 : pass_give_up(pass, PSM_NOCREATE, pass->places.state, "write there");
	}
	lock_release(&lock);
	return status;
}

psm_status spool_file(struct pass *pass, const struct arrival *arrival)
{
	struct spooled file = {.fd = -1};
	psm_status status = PSM_NORMAL;

	if (!join_path(file.path, pass->places.incoming, arrival->name, ""))
		return pass_give_up(pass, PSM_NOINPUT, arrival->name, "open");
	pass->waits |= arrival->settling;
	if (arrival->waits && pass->settings->verbose)
		read_ticket(&file);
	if (arrival->waits)
		return tell(pass, file.label, "skipped:", arrival->waits);
	file.fd = open(file.path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	if (file.fd >= 0 || errno == EACCES)
		status = take_opened(pass, &file);
	else if (errno != ENOENT && errno != ELOOP)
		status = console_cannot(pass->console, PSM_NOINPUT, file.path, "open");
	discard_fd(&file.fd);
	return status;
}

/* The execution stream: which routines a task runs, in which order, and what is left of that after a failure. */
#include "symbiont/stream.h"

enum when { EACH_TASK, FIRST_TASK, LAST_TASK };

static const struct step {
	uint32_t code;
	enum when when;
	uint32_t asked_by; /* a PSM_SEPARATE_ bit, or 0 if it need not be asked for */
	bool starts_page;
} steps[] = {
        {PSM_K_JOB_SETUP, FIRST_TASK, 0, false},
        {PSM_K_FORM_SETUP, EACH_TASK, 0, false},
        {PSM_K_JOB_FLAG, FIRST_TASK, PSM_SEPARATE_JOB_FLAG, true},
        {PSM_K_JOB_BURST, FIRST_TASK, PSM_SEPARATE_JOB_BURST, true},
        {PSM_K_FILE_SETUP, EACH_TASK, 0, false},
        {PSM_K_FILE_FLAG, EACH_TASK, PSM_SEPARATE_FILE_FLAG, true},
        {PSM_K_FILE_BURST, EACH_TASK, PSM_SEPARATE_FILE_BURST, true},
        {PSM_K_FILE_SETUP_2, EACH_TASK, 0, false},
        {PSM_K_FILE_INFORMATION, EACH_TASK, 0, true},
        {PSM_K_FILE_ERRORS, EACH_TASK, 0, true},
        {PSM_K_FILE_TRAILER, EACH_TASK, PSM_SEPARATE_FILE_TRAILER, true},
        {PSM_K_JOB_RESET, LAST_TASK, 0, false},
        {PSM_K_JOB_TRAILER, LAST_TASK, PSM_SEPARATE_JOB_TRAILER, true},
        {PSM_K_JOB_COMPLETION, LAST_TASK, 0, false},
};

static bool has_news(const struct stream *stream, uint32_t code)
{
	const struct outcome *const outcome = &stream->context.task.outcome;

	if (code == PSM_K_FILE_INFORMATION)
		return outcome->information[0];
	if (code != PSM_K_FILE_ERRORS)
		return true;
	return !psm_ok(outcome->status) &&
	       (stream->formatter.paper.page > 0 || symbiont_routine(stream->job->symbiont, code, NULL));
}

static psm_status run_step(struct stream *stream, const struct step *step)
{
	struct formatter *const formatter = &stream->formatter;
	const uint32_t asked = separation_control(&stream->context.settings->format);

	if ((step->asked_by && !(asked & step->asked_by)) || !has_news(stream, step->code))
		return PSM_NORMAL;
	const psm_status status = step->starts_page ? formatter_eject(formatter) : PSM_NORMAL;

	formatter_begin_section(formatter, step->code == PSM_K_FILE_ERRORS ? SECTION_ERRORS : SECTION_SEPARATION);
	return first_failure(status, input_run(&stream->input, step->code));
}

static psm_status run_steps_before(struct stream *stream)
{
	const bool first = !stream->job_begun;
	psm_status status = PSM_NORMAL;

	stream->job_begun = true;
	for (const struct step *step = steps; step->code < PSM_K_MAIN_INPUT && psm_ok(status); step++)
		if (step->when == EACH_TASK || first)
			status = run_step(stream, step);
	return status;
}

/* These run after a failure too, unless it is the output that has failed. */
static void run_steps_after(struct stream *stream, enum when when)
{
	for (const struct step *step = steps; step < steps + COUNT(steps); step++)
		if (step->code > PSM_K_MAIN_INPUT && step->when == when && !stream->context.halted &&
		    psm_ok(stream->outlet.status))
			run_step(stream, step);
}

static bool is_last_task(struct stream *stream)
{
	struct context *const context = &stream->context;

	if (catalog_has_more(&stream->catalog))
		return false;
	const struct task task = context->task;
	const bool muted = context->muted;

	stream->looked = catalog_next(&stream->catalog) ? AHEAD_FOUND : AHEAD_NONE;
	stream->ahead = context->task;
	stream->ahead_muted = context->muted;
	context->task = task;
	context->muted = muted;
	if (context->halted)
		job_fail(context, psm_ok(stream->ahead.outcome.status) ? PSM_STOPPED : stream->ahead.outcome.status,
		         "%s", stream->ahead.outcome.message);
	return stream->looked == AHEAD_NONE;
}

static bool next_task(struct stream *stream)
{
	const bool found =
	        stream->looked == AHEAD_UNKNOWN ? catalog_next(&stream->catalog) : stream->looked == AHEAD_FOUND;

	if (stream->looked == AHEAD_FOUND) {
		stream->context.task = stream->ahead;
		stream->context.muted = stream->ahead_muted;
	}
	stream->looked = AHEAD_UNKNOWN;
	return found;
}

static psm_status begin_task(struct stream *stream)
{
	struct context *const context = &stream->context;
	psm_status status = PSM_NORMAL;

	stream->formatter.paper.page = 0;
	stream->page_input.defaults.title.length = 0;
	outlet_begin_task(&stream->outlet);
	/* A file that has come formatted starts on a page of its own too. */
	stream->formatter.next = (struct sink){outlet_put, &stream->outlet};
	if (stream->formatted && psm_ok(status = formatter_eject(&stream->formatter)))
		status = formatter_flush(&stream->formatter);
	status = first_failure(
	        status, chain_begin(&stream->output_filters, stream, PSM_K_OUTPUT_FILTER, stream->formatter.next));
	stream->formatter.next = stream->output_filters.head;
	if (stream->formatted && context->settings->format.in_force && !stream->job->symbiont->stages.no_format)
		return task_fail(context, PSM_USAGE, "it has been formatted already, so%s cannot apply",
		                 context->settings->format.in_force);
	status = first_failure(status, restart_save(stream, stream->tasks_run == 0));
	return first_failure(status, call_all(stream, PSM_K_START_TASK));
}

/* A job with a checkpoint stops where its device fails, so that it can go on from there. */
static void end_output(struct stream *stream)
{
	const psm_status ended = outlet_end_task(&stream->outlet);
	const psm_status status = first_failure(stream->outlet.status, ended);

	if (stream->restart.path && !psm_ok(status) && (stream->outlet.user || status == PSM_IOERROR))
		stream->context.halted = true;
}

/* Returns false if no further copy of the file is to be printed. */
static bool run_task(struct stream *stream, bool last_copy)
{
	struct context *const context = &stream->context;
	const bool surrounded = stream->formats && !context->task.file.unopened;
	psm_status status = begin_task(stream);

	if (psm_ok(status) && surrounded)
		status = run_steps_before(stream);
	if (psm_ok(status) && psm_ok(context->task.outcome.status))
		print_file(stream);
	if (surrounded)
		run_steps_after(stream, EACH_TASK);
	formatter_flush(&stream->formatter);
	const bool failed = task_failed(&context->task);

	if (stream->job_begun && stream->formats && !context->halted &&
	    (stream->aligned || ((last_copy || failed) && is_last_task(stream)))) {
		run_steps_after(stream, LAST_TASK);
		formatter_flush(&stream->formatter);
	}
	chain_end(&stream->output_filters, !context->halted && psm_ok(stream->outlet.status));
	if (!context->halted)
		end_output(stream);
	const bool goes_on = !task_failed(&context->task) && !stream->aligned;

	stream->tasks_run++;
	stream_report(stream);
	return goes_on;
}

static void inherit(char *item, size_t size, const char *stated)
{
	if (*stated)
		print_text(item, size, "%s", stated);
}

/* What the options say of a task goes over what came with it. */
static void describe_task(struct stream *stream)
{
	struct context *const context = &stream->context;
	struct task *const task = &context->task;
	const struct format_settings *const format = &context->settings->format;
	const struct names *const names = &stream->job->names;

	stream->formatted = task->file.formatted;
	stream->formats = !stream->formatted && !stream->job->symbiont->stages.no_format;
	if (stream->formats) {
		task->file.formatted = true;
		task->form = format->form;
	}
	inherit(task->job.name, sizeof task->job.name, format->job.name);
	inherit(task->job.user, sizeof task->job.user, format->job.user);
	inherit(task->job.account, sizeof task->job.account, format->job.account);
	inherit(task->job.note, sizeof task->job.note, format->job.note);
	for (size_t i = 0; i < format->parameter_count; i++)
		inherit(task->job.parameter[i], sizeof task->job.parameter[i], format->job.parameter[i]);
	if (names->rounds > 1) {
		task->job_copies = (uint32_t)names->rounds;
		task->job_copy = (uint32_t)(stream->catalog.turn / names->count + 1);
	}
	if (!context->first_name[0])
		print_text(context->first_name, sizeof context->first_name, "%s", file_short_name(&task->file));
}

/* A task that comes as one of several copies becomes several of a larger number. */
static void run_copies(struct stream *stream)
{
	struct context *const context = &stream->context;
	const uint32_t copies = context->settings->format.copies;
	const uint32_t before = (context->task.copy - 1) * copies;
	bool goes_on = true;

	context->task.copies *= copies;
	for (uint32_t copy = 1; copy <= copies && !context->halted; copy++) {
		context->task.copy = before + copy;
		context->muted |= copy > 1;
		/* Copies that are given up are still counted, so that a later run counts the same. */
		if (!goes_on) {
			stream->restart.task++;
		} else if (restart_begin_task(stream)) {
			goes_on = run_task(stream, copy == copies);
		} else if (context->task.copy == 1 && !context->task.file.unopened) {
			context->muted = true;
			context->halted |= !psm_ok(outlet_skip_task(&stream->outlet));
		}
	}
}

void execute_tasks(struct stream *stream)
{
	while (!stream->context.halted && !stream->aligned && next_task(stream)) {
		describe_task(stream);
		run_copies(stream);
		if (stream->context.halted)
			stream_report(stream);
	}
}

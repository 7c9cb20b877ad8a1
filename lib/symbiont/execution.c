/* The execution stream: which routines a task runs, in which order, and what is left of that after a failure. */
#include "symbiont/pipeline.h"

struct execution {
	struct context *context;
	struct catalog *catalog;
	struct pipeline *pipeline;
	struct restart *restart;
	bool first_stream;
	bool job_begun; /* the routines that start a job have run */
	uint64_t tasks_run;
	enum { AHEAD_UNKNOWN, AHEAD_FOUND, AHEAD_NONE } looked;
	struct task ahead; /* the next task, where it had to be found to know that this is not the last */
	bool ahead_muted;
};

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

static bool formats(const struct execution *run)
{
	return run->pipeline->formatting == FORMATTING_HERE;
}

static bool has_news(const struct execution *run, uint32_t code)
{
	const struct outcome *const outcome = &run->context->task.outcome;

	if (code == PSM_K_FILE_INFORMATION)
		return outcome->information[0];
	if (code != PSM_K_FILE_ERRORS)
		return true;
	return !psm_ok(outcome->status) && (run->pipeline->formatter.paper.page > 0 ||
	                                    routine_before(run->pipeline->caller->routines, code, NULL));
}

static psm_status run_step(struct execution *run, const struct step *step)
{
	struct formatter *const formatter = &run->pipeline->formatter;
	const uint32_t asked = separation_control(&run->pipeline->settings->format);

	if ((step->asked_by && !(asked & step->asked_by)) || !has_news(run, step->code))
		return PSM_NORMAL;
	const psm_status status = step->starts_page ? formatter_eject(formatter) : PSM_NORMAL;

	formatter_begin_section(formatter, step->code == PSM_K_FILE_ERRORS ? SECTION_ERRORS : SECTION_SEPARATION);
	return first_failure(status, input_run(&run->pipeline->input, step->code));
}

static psm_status run_steps_before(struct execution *run)
{
	const bool first = !run->job_begun;
	psm_status status = PSM_NORMAL;

	run->job_begun = true;
	for (const struct step *step = steps; step->code < PSM_K_MAIN_INPUT && psm_ok(status); step++)
		if (step->when == EACH_TASK || first)
			status = run_step(run, step);
	return status;
}

/* These run after a failure too, unless it is the output that has failed. */
static void run_steps_after(struct execution *run, enum when when)
{
	for (const struct step *step = steps; step < steps + COUNT(steps); step++)
		if (step->code > PSM_K_MAIN_INPUT && step->when == when && !run->context->halted &&
		    psm_ok(run->pipeline->output.status))
			run_step(run, step);
}

static bool is_last_task(struct execution *run)
{
	struct context *const context = run->context;

	if (context->task.file.endless)
		return true;
	if (catalog_has_more(run->catalog))
		return false;
	const struct task task = context->task;
	const bool muted = context->muted;

	run->looked = catalog_next(run->catalog) ? AHEAD_FOUND : AHEAD_NONE;
	run->ahead = context->task;
	run->ahead_muted = context->muted;
	context->task = task;
	context->muted = muted;
	if (context->halted)
		job_fail(context, psm_ok(run->ahead.outcome.status) ? PSM_STOPPED : run->ahead.outcome.status, "%s",
		         run->ahead.outcome.message);
	return run->looked == AHEAD_NONE;
}

static bool next_task(struct execution *run)
{
	const bool found = run->looked == AHEAD_UNKNOWN ? catalog_next(run->catalog) : run->looked == AHEAD_FOUND;

	if (run->looked == AHEAD_FOUND) {
		run->context->task = run->ahead;
		run->context->muted = run->ahead_muted;
	}
	run->looked = AHEAD_UNKNOWN;
	return found;
}

static psm_status begin_task(struct execution *run)
{
	struct pipeline *const pipeline = run->pipeline;
	const char *const in_force = run->pipeline->settings->format.in_force;
	const bool formatted = pipeline->formatting == FORMATTING_DONE;
	psm_status status = stages_begin(pipeline->pages, NULL);

	formatter_begin_task(&pipeline->formatter,
	                     run->restart->resumed && !run->restart->checkpoint.follows_sequences);
	pipeline->page_input.defaults.title.length = 0;
	/* A file that has come formatted starts on a page of its own too. */
	if (formatted)
		status = first_failure(status, formatter_eject(&pipeline->formatter));
	status = first_failure(status, formatter_flush(&pipeline->formatter));
	/* psm-write takes only --form, and then for its output options. */
	if (formatted && in_force && !pipeline->stages.no_format &&
	    (pipeline->stages.frames_out || !pipeline->stages.frames_in))
		return task_fail(run->context, PSM_USAGE, "it has been formatted already, so%s cannot apply",
		                 in_force);
	status = first_failure(status, restart_save(run->restart, run->tasks_run == 0));
	return first_failure(status, call_all(pipeline->caller, PSM_K_START_TASK));
}

static void end_output(struct execution *run)
{
	const struct output *const output = &run->pipeline->output;

	stages_end(run->pipeline->pages, &output->stage, !run->context->halted && psm_ok(output->status));
	stages_end(&output->stage, NULL, true);
}

/* Returns false if no further copy of the file is to be printed. */
static bool run_task(struct execution *run, bool last_copy)
{
	struct context *const context = run->context;
	const bool surrounded = formats(run) && !context->task.file.unopened;
	psm_status status = begin_task(run);

	if (psm_ok(status) && surrounded)
		status = run_steps_before(run);
	if (psm_ok(status) && psm_ok(context->task.outcome.status))
		print_file(run->pipeline, run->restart);
	if (surrounded)
		run_steps_after(run, EACH_TASK);
	formatter_flush(&run->pipeline->formatter);
	const bool failed = task_failed(&context->task);

	if (run->job_begun && formats(run) && !context->halted &&
	    (run->restart->aligned || ((last_copy || failed) && is_last_task(run)))) {
		run_steps_after(run, LAST_TASK);
		formatter_flush(&run->pipeline->formatter);
	}
	end_output(run);
	const bool goes_on = !task_failed(&context->task) && !run->restart->aligned;

	run->tasks_run++;
	run->job_begun &= !context->task.file.endless;
	task_report(context);
	return goes_on;
}

static void inherit(char *item, size_t size, const char *stated)
{
	if (*stated)
		print_text(item, size, "%s", stated);
}

/* What the options say of a task goes over what came with it. */
static void describe_task(struct execution *run)
{
	struct context *const context = run->context;
	struct task *const task = &context->task;
	const struct format_settings *const format = &run->pipeline->settings->format;
	const struct names *const names = run->catalog->names;

	pipeline_join(run->pipeline, task->file.formatted              ? FORMATTING_DONE
	                             : run->pipeline->stages.no_format ? FORMATTING_LATER
	                                                               : FORMATTING_HERE);
	context->input_is_endless |= task->file.endless;
	task->file.line_buffered = is_line_buffered(context);
	if (formats(run)) {
		task->file.formatted = true;
		task->form = format->form;
	}
	task->is_length_stated |= run->pipeline->settings->output.length_stated;
	inherit(task->job.name, sizeof task->job.name, format->job.name);
	inherit(task->job.user, sizeof task->job.user, format->job.user);
	inherit(task->job.account, sizeof task->job.account, format->job.account);
	inherit(task->job.note, sizeof task->job.note, format->job.note);
	inherit(task->job.queue, sizeof task->job.queue, format->job.queue);
	task->job.entry = format->job.entry;
	task->job.arrived = format->job.arrived;
	for (size_t i = 0; i < format->parameter_count; i++)
		inherit(task->job.parameter[i], sizeof task->job.parameter[i], format->job.parameter[i]);
	if (names->rounds > 1) {
		task->job_copies = (uint32_t)names->rounds;
		task->job_copy = (uint32_t)(run->catalog->turn.number / names->count + 1);
	}
	if (!context->first_name[0])
		print_text(context->first_name, sizeof context->first_name, "%s", file_short_name(&task->file));
}

/* A task that comes as one of several copies becomes several of a larger number. */
static void run_copies(struct execution *run)
{
	struct context *const context = run->context;
	const struct output *const output = &run->pipeline->output;
	const uint32_t copies = run->pipeline->settings->format.copies;
	const uint32_t before = (context->task.copy - 1) * copies;
	bool goes_on = names_depend_on_text(run->pipeline->settings) || !output->kind->declines ||
	               !output->kind->declines(output->self);

	context->task.copies *= copies;
	for (uint32_t copy = 1; copy <= copies && !context->halted; copy++) {
		context->task.copy = before + copy;
		context->muted |= copy > 1;
		/* Copies that are given up are still counted, so that a later run counts the same. */
		if (!goes_on) {
			run->restart->task++;
		} else if (restart_begin_task(run->restart, run->first_stream && run->tasks_run == 0)) {
			goes_on = run_task(run, copy == copies);
		} else if (context->task.copy == 1 && !context->task.file.unopened) {
			context->muted = true;
			context->halted |=
			        output->kind->skip_task && !psm_ok(output->kind->skip_task(output->self));
		}
	}
}

void execute_tasks(struct catalog *catalog, struct pipeline *pipeline, struct restart *restart, bool first_stream)
{
	struct context *const context = pipeline->context;
	struct execution run = {context, catalog, pipeline, restart, .first_stream = first_stream};

	while (!context->halted && !restart->aligned && next_task(&run)) {
		describe_task(&run);
		run_copies(&run);
		if (context->halted)
			task_report(context);
	}
}

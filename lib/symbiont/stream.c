#include "symbiont/stream.h"

#include <stdlib.h>
#include <time.h>

#include "base/system.h"

enum { PROGRESS_AFTER_MS = 1000, PROGRESS_MS = 200, PAUSE_NS = 20 * 1000 * 1000 };

static void say(void *self, enum psm_severity severity, const char *text)
{
	struct job *const job = ((struct stream *)self)->job;

	pthread_mutex_lock(&job->lock);
	symbiont_say(job->symbiont, severity, text);
	pthread_mutex_unlock(&job->lock);
}

/* A routine that answers NORMAL has paused in its own way. The observer is told when the last stream has paused. */
static void pause_stream(struct stream *stream)
{
	struct job *const job = stream->job;
	struct psm_symbiont *const symbiont = job->symbiont;

	stream->paused = true;
	if (call_all(stream, PSM_K_PAUSE_TASK) != PSM_FUNNOTSUP)
		return;
	restart_save(stream, true);
	pthread_mutex_lock(&job->lock);
	job->pausing++;
	while (atomic_load(&symbiont->pause) && atomic_load(&symbiont->stop) == 0) {
		if (job->pausing == job->running && !job->pause_told && symbiont->observer.paused) {
			job->pause_told = true;
			symbiont->observer.paused(symbiont->handler_argument);
		}
		pthread_mutex_unlock(&job->lock);
		(void)nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
		pthread_mutex_lock(&job->lock);
	}
	job->pausing--;
	job->pause_told = false;
	pthread_mutex_unlock(&job->lock);
}

static void show_progress(struct stream *stream)
{
	struct job *const job = stream->job;
	const struct psm_symbiont *const symbiont = job->symbiont;
	const int64_t now = clock_ms();

	if (now - job->started_ms < PROGRESS_AFTER_MS || now - stream->progress_ms < PROGRESS_MS)
		return;
	stream->progress_ms = now;
	pthread_mutex_lock(&job->lock);
	job->bytes_read += stream->context.bytes_read;
	stream->context.bytes_read = 0;
	symbiont->observer.progress(symbiont->handler_argument, stream->context.task.file.name, job->bytes_read);
	pthread_mutex_unlock(&job->lock);
}

static psm_status attend(void *self)
{
	struct stream *const stream = self;
	struct psm_symbiont *const symbiont = stream->job->symbiont;

	if (!stream->paused && atomic_load(&symbiont->pause))
		pause_stream(stream);
	if (stream->paused && !atomic_load(&symbiont->pause)) {
		stream->paused = false;
		call_all(stream, PSM_K_RESUME_TASK);
	}
	if (!stream->stopped && atomic_load(&symbiont->stop) != 0) {
		stream->stopped = stream->context.halted = true;
		job_fail(&stream->context, PSM_STOPPED, "the job was stopped");
		call_all(stream, atomic_load(&symbiont->stop));
	}
	if (symbiont->observer.progress)
		show_progress(stream);
	return stream->context.halted ? PSM_STOPPED : restart_save(stream, false);
}

static void idle(void *self)
{
	struct stream *const stream = self;

	if (stream->outlet.open && psm_ok(formatter_flush(&stream->formatter)))
		outlet_flush(&stream->outlet);
}

static psm_status run_page_routine(void *self, uint32_t code)
{
	struct stream *const stream = self;

	if (code == PSM_K_PAGE_SETUP && !stream->context.settings->format.page_setup &&
	    stream->job->symbiont->replacements.length == 0)
		return PSM_NORMAL;
	return input_run(&stream->page_input, code);
}

static size_t count_owners(const struct psm_symbiont *symbiont)
{
	return 1 + symbiont->work_sizes.length / sizeof(size_t);
}

static bool make_work_areas(struct stream *stream)
{
	const struct psm_symbiont *const symbiont = stream->job->symbiont;
	const size_t *const sizes = (const void *)symbiont->work_sizes.data;

	stream->work_areas = calloc(count_owners(symbiont), sizeof *stream->work_areas);
	for (size_t owner = 0; stream->work_areas && owner < count_owners(symbiont); owner++) {
		const size_t size = owner == 0 ? stream->job->work_size : sizes[owner - 1];

		stream->work_areas[owner] = size > 0 ? calloc(1, size) : NULL;
		if (size > 0 && !stream->work_areas[owner])
			return false;
	}
	return stream->work_areas != NULL;
}

struct stream *stream_create(struct job *job, uint32_t index)
{
	static const struct context_hooks hooks = {.message = say, .attend = attend, .idle = idle};
	const struct psm_symbiont *const symbiont = job->symbiont;
	struct stream *const stream = calloc(1, sizeof *stream);

	if (!stream)
		return NULL;
	struct context *const context = &stream->context;

	stream->job = job;
	stream->index = index;
	context_init(context, &job->settings);
	context->hooks = &hooks;
	context->owner = stream;
	context->general_only = symbiont->general_only;
	context->scanner = symbiont->general_only ? &portable_scanner : context->scanner;
	stream->catalog.context = stream->spoolout.exit.context = context;
	stream->catalog.names = &job->names;
	stream->catalog.frames_only = symbiont->stages.frames_in;
	stream->catalog.defers = !symbiont->stages.frames_in && !symbiont->observer.identify &&
	                         symbiont_routine(symbiont, PSM_K_MAIN_INPUT, NULL);
	stream->input.stream = stream->page_input.stream = stream->outlet.stream = stream;
	stream->input.defaults.formatter = stream->page_input.defaults.formatter = &stream->formatter;
	stream->formatter.page_routine = run_page_routine;
	stream->formatter.owner = stream;
	if (formatter_init(&stream->formatter, context, (struct sink){outlet_put, &stream->outlet}) &&
	    make_work_areas(stream) && requests_open(&stream->requests, stream))
		return stream;
	stream_destroy(stream);
	return NULL;
}

void stream_destroy(struct stream *stream)
{
	if (!stream)
		return;
	requests_close(&stream->requests);
	for (size_t owner = 0; stream->work_areas && owner < count_owners(stream->job->symbiont); owner++)
		free(stream->work_areas[owner]);
	free((void *)stream->work_areas);
	links_close(stream);
	input_free(&stream->input);
	input_free(&stream->page_input);
	spoolout_close(&stream->spoolout);
	formatter_close(&stream->formatter);
	buffer_free(&stream->modules);
	buffer_free(&stream->unused);
	free(stream);
}

void stream_fail(struct stream *stream, psm_status status)
{
	pthread_mutex_lock(&stream->job->lock);
	if (psm_ok(stream->job->status))
		stream->job->status = status;
	pthread_mutex_unlock(&stream->job->lock);
}

/* A failure upstream has been reported there; only the last tool adds what it means for the output. */
void stream_report(struct stream *stream)
{
	struct context *const context = &stream->context;
	struct outcome *const outcome = &context->task.outcome;

	if (psm_ok(outcome->status))
		return;
	stream_fail(stream, outcome->status);
	stream->worst_end = (uint32_t)max_size(stream->worst_end, task_end(&context->task));
	if (outcome->upstream && !stream->job->symbiont->stages.frames_out)
		print_text(outcome->message, sizeof outcome->message,
		           "%s: an earlier tool of the pipeline has %s it", context->task.file.name,
		           outcome->salvaged ? "salvaged only part of" : "failed on");
	if (outcome->status != PSM_CLOSED && outcome->status != PSM_STOPPED &&
	    !(outcome->upstream && stream->job->symbiont->stages.frames_out))
		context_say(context, PSM_SEVERITY_ERROR, outcome->message);
	*outcome = (struct outcome){.status = PSM_NORMAL};
}

static void identify_tasks(struct stream *stream)
{
	const struct psm_symbiont *const symbiont = stream->job->symbiont;

	while (!stream->context.halted && catalog_next(&stream->catalog)) {
		if (!stream->context.task.file.unopened)
			symbiont->observer.identify(symbiont->handler_argument, &stream->context.task.file);
		if (stream->catalog.member && !stream->context.task.file.unopened)
			source_check(stream->catalog.member);
		stream_report(stream);
	}
}

static psm_status start_stream(struct stream *stream)
{
	psm_status status = links_open(stream);

	if (psm_ok(status))
		status = exit_load(&stream->spoolout.exit, device_name(&stream->job->settings.output));
	if (psm_ok(status))
		status = restart_open(stream);
	stream->started = psm_ok(status);
	if (psm_ok(status))
		status = call_all(stream, PSM_K_START_STREAM);
	return psm_ok(status) ? outlet_open(&stream->outlet) : status;
}

static void print_tasks(struct stream *stream)
{
	struct context *const context = &stream->context;

	context->halted |= !psm_ok(start_stream(stream));
	stream_report(stream);
	if (!context->halted)
		execute_tasks(stream);
	task_clear(&context->task, "");
	if (!context->halted)
		context->halted |= !psm_ok(outlet_end_job(&stream->outlet, stream->worst_end));
	/* The device is asked how far it has got before it is let go. */
	if (context->halted || stream->aligned)
		restart_save(stream, true);
	if (context->halted && stream->restart.begun)
		outlet_cancel(&stream->outlet);
	context->halted |= !psm_ok(outlet_close(&stream->outlet));
	restart_close(stream, !context->halted && !stream->aligned);
	if (stream->started)
		call_all(stream, PSM_K_STOP_STREAM);
}

void stream_run(struct stream *stream)
{
	if (stream->job->symbiont->observer.identify)
		identify_tasks(stream);
	else
		print_tasks(stream);
	catalog_close(&stream->catalog);
	stream_report(stream);
	if (stream->stopped)
		stream_fail(stream, PSM_STOPPED);
	pthread_mutex_lock(&stream->job->lock);
	stream->job->running--;
	pthread_mutex_unlock(&stream->job->lock);
}

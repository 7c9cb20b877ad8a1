#include "symbiont/restart.h"

#include <errno.h>
#include <unistd.h>

#include "base/system.h"
#include "symbiont/stream.h"

enum {
	PRINTER_BUFFER = 64 * 1024, /* what a printer may have accepted and still lose */
	WAITING_LIMIT = 8192,
	SAVE_MS = 250,
};

/* A page, or with page 0 the start of a task, and how much output there is up to it. */
struct waiting_place {
	int64_t task;
	uint32_t failure;
	uint64_t produced;
	struct mark mark;
};

static psm_status write_file(struct stream *stream)
{
	struct restart *const restart = &stream->restart;
	struct buffer text = {0};

	checkpoint_write(&restart->checkpoint, &text);
	errno = ENOMEM;
	const bool written = !text.failed && replace_file(restart->path, text.data, text.length);
	const int error = errno;

	buffer_free(&text);
	restart->changed = false;
	restart->saved_ms = clock_ms();
	if (written)
		return PSM_NORMAL;
	stream->context.halted = true;
	return job_fail(&stream->context, PSM_NOCREATE, "cannot write the checkpoint %s: %s", restart->path,
	                strerror(error));
}

/* Returns NULL, or why the file cannot be used. */
static const char *read_checkpoint(struct restart *restart, const struct checkpoint *fresh)
{
	struct buffer text = {0};

	restart->resumed = read_file(restart->path, SMALL_FILE_LIMIT, &text);
	const char *fault = restart->resumed || errno == ENOENT ? NULL : strerror(errno);

	/* An empty file is what mktemp leaves. */
	restart->resumed &= text.length > 0;
	if (restart->resumed)
		fault = checkpoint_read(buffer_cursor(&text), &restart->checkpoint);
	buffer_free(&text);
	if (fault || !restart->resumed)
		return fault;
	if (restart->checkpoint.input != fresh->input)
		return "the input has changed since it was written";
	return restart->checkpoint.options != fresh->options ? "the options have changed since it was written"
	                                                     : NULL;
}

psm_status restart_open(struct stream *stream)
{
	const struct settings *const settings = stream->context.settings;
	struct restart *const restart = &stream->restart;

	if (!settings->control.checkpoint)
		return PSM_NORMAL;
	const struct checkpoint fresh = {
	        .options = (int64_t)(options_fingerprint(&stream->job->symbiont->options) & INT64_MAX),
	        .input = (int64_t)(names_fingerprint(&stream->job->names) & INT64_MAX),
	};

	restart->path = settings->control.checkpoint;
	const char *const fault = read_checkpoint(restart, &fresh);

	if (fault && !settings->control.renews) {
		restart->path = NULL;
		return job_fail(&stream->context, PSM_BADDATA,
		                "cannot resume from %s: %s; remove it to print from the start",
		                settings->control.checkpoint, fault);
	}
	restart->resumed &= !fault;
	if (!restart->resumed)
		restart->checkpoint = fresh;
	return PSM_NORMAL;
}

/* Only now is it known what the device is. Output that is committed whole has nothing to keep of an earlier run. */
static void begin_job(struct stream *stream)
{
	struct restart *const restart = &stream->restart;
	struct checkpoint *const checkpoint = &restart->checkpoint;
	const uint32_t status = stream->outlet.device_status;
	const bool whole = (status & DEVICE_COMMITS) ||
	                   (!stream->outlet.user && output_type_for(&stream->context, status) == OUTPUT_PDF);

	restart->by_page = restart->path && !whole;
	restart->by_file = restart->path && (status & DEVICE_PER_FILE);
	restart->changed = restart->path != NULL;
	if (whole)
		*checkpoint = (struct checkpoint){checkpoint->options, checkpoint->input,
		                                  .task = restart->by_file ? checkpoint->task : 0,
		                                  .failure = restart->by_file ? checkpoint->failure : 0};
	if (checkpoint->failure != 0) {
		stream_fail(stream, status_of_exit(checkpoint->failure));
		context_say(&stream->context, PSM_SEVERITY_ERROR,
		            "a file of this job has failed in an earlier run");
	}
}

static void reach(struct restart *restart, const struct waiting_place *place)
{
	struct checkpoint *const checkpoint = &restart->checkpoint;

	if (checkpoint->task != place->task)
		checkpoint->count = 0;
	checkpoint->task = place->task;
	checkpoint->failure = place->failure;
	checkpoint->page = place->mark.page;
	if (place->mark.key[0])
		checkpoint_add(checkpoint, &place->mark);
	restart->changed = true;
}

static struct waiting_place place_of(struct stream *stream, const struct mark *mark)
{
	return (struct waiting_place){stream->restart.task, (uint32_t)psm_exit_status(stream->job->status),
	                              outlet_delivery(&stream->outlet).produced, *mark};
}

psm_status restart_note(struct stream *stream, const struct mark *mark)
{
	struct buffer *const waiting = &stream->restart.waiting;
	const struct waiting_place place = place_of(stream, mark);

	if (waiting->length < WAITING_LIMIT * sizeof place)
		buffer_add(waiting, &place, sizeof place);
	return check_buffer(&stream->context, waiting);
}

bool restart_begin_task(struct stream *stream)
{
	static const struct mark start = {0};
	struct restart *const restart = &stream->restart;

	if (restart->begun)
		restart->task++;
	else
		begin_job(stream);
	restart->begun = true;
	if (restart->task < restart->checkpoint.task)
		return false;
	restart->positions = stream->tasks_run == 0 && stream->index == 0;
	if (restart->by_page && !restart->positions)
		restart_note(stream, &start);
	if (restart->by_file && stream->context.task.copy == 1) {
		const struct waiting_place place = place_of(stream, &start);

		reach(restart, &place);
	}
	return true;
}

uint32_t restart_target(const struct stream *stream)
{
	const struct settings *const settings = stream->context.settings;
	const struct control_settings *const control = &settings->control;
	const int64_t first = (int64_t)max_size(settings->format.first_page, 1);
	const int64_t last = settings->format.last_page > 0 ? settings->format.last_page : INT32_MAX;

	if (!stream->restart.positions)
		return (uint32_t)first;
	const int64_t page = control->top_of_file ? 1 : (int64_t)max_size(stream->restart.checkpoint.page, 1);
	const int64_t target = page + control->forward - control->backward;

	return (uint32_t)(target < first ? first : target > last ? last : target);
}

const struct mark *restart_mark_before(const struct restart *restart, uint32_t page)
{
	for (size_t i = restart->positions ? restart->checkpoint.count : 0; i > 0; i--)
		if (restart->checkpoint.marks[i - 1].page <= page && restart->checkpoint.marks[i - 1].key[0])
			return &restart->checkpoint.marks[i - 1];
	return NULL;
}

void restart_set_page(struct restart *restart, uint32_t page)
{
	restart->changed |= restart->by_page && restart->checkpoint.page != page;
	restart->checkpoint.page = restart->by_page ? page : 0;
}

psm_status restart_save(struct stream *stream, bool now)
{
	struct restart *const restart = &stream->restart;
	const struct waiting_place *const places = (const void *)restart->waiting.data;
	size_t passed = 0;

	if (!restart->path || (!now && clock_ms() - restart->saved_ms < SAVE_MS))
		return PSM_NORMAL;
	const uint64_t accepted = restart->waiting.length > 0 ? outlet_delivery(&stream->outlet).accepted : 0;

	while (passed < restart->waiting.length / sizeof *places &&
	       places[passed].produced + PRINTER_BUFFER <= accepted)
		reach(restart, &places[passed++]);
	buffer_shift(&restart->waiting, passed * sizeof *places);
	return restart->changed ? write_file(stream) : PSM_NORMAL;
}

psm_status restart_close(struct stream *stream, bool finished)
{
	const char *const path = stream->restart.path;

	buffer_free(&stream->restart.waiting);
	stream->restart.path = NULL;
	if (path && finished && unlink(path) != 0 && errno != ENOENT)
		return job_fail(&stream->context, PSM_IOERROR, "cannot remove the checkpoint %s: %s", path,
		                strerror(errno));
	return PSM_NORMAL;
}

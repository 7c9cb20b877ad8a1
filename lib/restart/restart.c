#include "restart/restart.h"

#include <errno.h>
#include <unistd.h>

#include "base/staged.h"
#include "base/system.h"

enum {
	PRINTER_BUFFER = 64 * 1024, /* what a printer may have accepted and still lose */
	WAITING_LIMIT = 4096,
	SAVE_MS = 250,
};

/* A page, or with page 0 the start of a task, and how much output there is up to it. */
struct waiting_place {
	int64_t task;
	uint32_t failure;
	uint64_t produced;
	struct mark mark;
};

static struct delivery delivery_of(const struct restart *restart)
{
	return restart->output->kind->delivery(restart->output->self);
}

static psm_status write_file(struct restart *restart)
{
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
	restart->context->halted = true;
	return job_fail(restart->context, PSM_NOCREATE, "cannot write the checkpoint %s: %s", restart->path,
	                strerror(error));
}

/* Returns NULL, or why the file cannot be used. */
static const char *read_checkpoint(struct restart *restart, const struct checkpoint *fresh)
{
	struct buffer text = {0};

	restart->resumed = read_file(restart->path, SMALL_FILE_LIMIT, &text);
	const char *fault = restart->resumed || errno == ENOENT ? NULL : read_fault(SMALL_FILE_LIMIT);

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

void restart_init(struct restart *restart, const struct output *output, const struct control_settings *options,
                  bool splits)
{
	*restart = (struct restart){output->context, output, options, .splits = splits};
}

psm_status restart_refuse(const struct restart *restart, const char *why)
{
	return job_fail(restart->context, PSM_BADDATA,
	                "cannot resume from %s: %s; remove it to print from the start",
	                restart->options->checkpoint, why);
}

psm_status restart_open(struct restart *restart, struct fingerprints fingerprints, bool renews)
{
	struct checkpoint *const checkpoint = &restart->checkpoint;
	const struct checkpoint fresh = {.options = (int64_t)(fingerprints.options & INT64_MAX),
	                                 .input = (int64_t)(fingerprints.input & INT64_MAX),
	                                 .nested = true,
	                                 .all_archives = true,
	                                 .follows_sequences = true};

	restart->naming = (int64_t)(fingerprints.naming & INT64_MAX);
	restart->path = restart->options->checkpoint;
	const char *const fault = read_checkpoint(restart, &fresh);

	if (fault && !renews) {
		restart->path = NULL;
		return restart_refuse(restart, fault);
	}
	if (renews && restart->resumed && (fault || checkpoint->naming != restart->naming))
		restart->abandoned = checkpoint->committing;
	restart->resumed &= !fault;
	if (!restart->resumed)
		*checkpoint = fresh;
	if (checkpoint->naming != restart->naming)
		checkpoint->documents = checkpoint->committing = 0;
	return PSM_NORMAL;
}

bool restart_is_at_start(const struct restart *restart)
{
	const struct checkpoint *const checkpoint = &restart->checkpoint;

	return checkpoint->documents == 0 && checkpoint->committing == 0 &&
	       (checkpoint->task == 0 || restart->splits);
}

static bool begin_document(void *self)
{
	struct restart *const restart = self;

	return restart->documents++ < restart->checkpoint.documents;
}

static psm_status note_documents(struct restart *restart, int64_t finished, int64_t committing, bool now)
{
	const bool counts = restart->output->device_status & DEVICE_PER_FILE;

	if (restart->by_page)
		return PSM_NORMAL;
	restart->checkpoint.documents = counts ? finished : 0;
	restart->checkpoint.naming = restart->naming;
	restart->checkpoint.committing = committing;
	restart->checkpoint.failure = (uint32_t)psm_exit_status(restart->context->status);
	restart->changed = true;
	return restart_save(restart, now);
}

static psm_status commit_document(void *self, int64_t identity)
{
	return note_documents(self, ((const struct restart *)self)->documents - 1, identity, true);
}

/* A file that is not counted keeps its identity, by which a later run knows it. */
static psm_status end_document(void *self)
{
	struct restart *const restart = self;

	return note_documents(restart, restart->documents, restart->checkpoint.committing, restart->saves_each);
}

struct document_progress restart_progress(struct restart *restart, bool saves_each)
{
	restart->saves_each = saves_each;
	return (struct document_progress){
	        begin_document,    commit_document, end_document, restart, restart->checkpoint.committing,
	        restart->abandoned};
}

/* Only now is it known what the device is. Output that is committed whole has nothing to keep of an earlier run. */
static void begin_job(struct restart *restart)
{
	struct checkpoint *const checkpoint = &restart->checkpoint;
	/* The names of documents depend on all that has come before them, so a split is read again from its top. */
	const bool split = restart->splits;
	const bool whole = delivery_of(restart).whole || split;

	restart->by_page = restart->path && !whole;
	restart->by_file = restart->path && !split && (restart->output->device_status & DEVICE_PER_FILE);
	restart->changed = restart->path != NULL;
	if (whole) {
		checkpoint->page = 0;
		checkpoint->count = 0;
	}
	if (whole && !restart->by_file && (checkpoint->task > 0 || checkpoint->documents == 0)) {
		checkpoint->task = checkpoint->documents = 0;
		checkpoint->failure = 0;
	}
	if (checkpoint->failure != 0)
		job_error(restart->context, status_of_exit(checkpoint->failure),
		          "a file of this job has failed in an earlier run");
}

static void reach(struct restart *restart, const struct waiting_place *place)
{
	struct checkpoint *const checkpoint = &restart->checkpoint;

	if (checkpoint->task != place->task) {
		checkpoint->count = 0;
		checkpoint->documents = restart->documents = 0;
	}
	checkpoint->task = place->task;
	checkpoint->failure = place->failure;
	checkpoint->page = place->mark.page;
	if (place->mark.key[0])
		checkpoint_add(checkpoint, &place->mark);
	restart->changed = true;
}

static struct waiting_place place_of(struct restart *restart, const struct mark *mark)
{
	return (struct waiting_place){restart->task, (uint32_t)psm_exit_status(restart->context->status),
	                              delivery_of(restart).produced, *mark};
}

psm_status restart_note(struct restart *restart, const struct mark *mark)
{
	struct buffer *const waiting = &restart->waiting;
	const struct waiting_place place = place_of(restart, mark);

	if (waiting->length < WAITING_LIMIT * sizeof place)
		buffer_add(waiting, &place, sizeof place);
	return check_buffer(restart->context, waiting);
}

bool restart_begin_task(struct restart *restart, bool first)
{
	static const struct mark start = {0};
	const struct control_settings *const control = restart->options;

	if (restart->begun)
		restart->task++;
	else
		begin_job(restart);
	restart->begun = true;
	if (restart->task < restart->checkpoint.task)
		return false;
	restart->positions = first;
	restart->request_control = !first ? 0
	                                  : (restart->resumed ? PSM_REQUEST_RESTARTING : 0U) |
	                                            (control->top_of_file ? PSM_REQUEST_TOP_OF_FILE : 0U) |
	                                            (control->mask ? PSM_REQUEST_ALIGNMENT_MASK : 0U);
	if (restart->by_page && !restart->positions)
		restart_note(restart, &start);
	if (restart->by_file && restart->context->task.copy == 1) {
		const struct waiting_place place = place_of(restart, &start);

		reach(restart, &place);
	}
	return true;
}

uint32_t restart_target(const struct restart *restart, const struct format_settings *format)
{
	const struct control_settings *const control = restart->options;
	const int64_t first = (int64_t)max_size(format->first_page, 1);
	const int64_t last = format->last_page > 0 ? format->last_page : INT32_MAX;

	if (!restart->positions)
		return (uint32_t)first;
	const int64_t page = control->top_of_file ? 1 : (int64_t)max_size(restart->checkpoint.page, 1);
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

psm_status restart_save(struct restart *restart, bool now)
{
	const struct waiting_place *const places = (const void *)restart->waiting.data;
	size_t passed = 0;

	if (!restart->path || (!now && clock_ms() - restart->saved_ms < SAVE_MS))
		return PSM_NORMAL;
	const uint64_t accepted = restart->waiting.length > 0 ? delivery_of(restart).accepted : 0;

	while (passed < restart->waiting.length / sizeof *places &&
	       places[passed].produced + PRINTER_BUFFER <= accepted)
		reach(restart, &places[passed++]);
	buffer_shift(&restart->waiting, passed * sizeof *places);
	return restart->changed ? write_file(restart) : PSM_NORMAL;
}

psm_status restart_close(struct restart *restart, bool finished)
{
	const char *const path = restart->path;

	buffer_free(&restart->waiting);
	restart->path = NULL;
	if (path && finished && unlink(path) != 0 && errno != ENOENT)
		return job_fail(restart->context, PSM_IOERROR, "cannot remove the checkpoint %s: %s", path,
		                strerror(errno));
	return PSM_NORMAL;
}

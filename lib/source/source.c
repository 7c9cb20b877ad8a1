#include "source/source.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"

/* Large enough to make system calls rare, small enough to stay in the cache for the later stages. */
enum { READ_SIZE = 128 * 1024 };

struct source *source_create(struct context *context, const struct source_kind *kind, void *self)
{
	struct source *const source = self ? malloc(sizeof *source) : NULL;

	if (source) {
		*source = (struct source){.context = context, .kind = kind, .self = self, .fault = PSM_NORMAL};
		return source;
	}
	if (self && kind->close)
		kind->close(self);
	out_of_memory(context);
	return NULL;
}

void source_close(struct source *source)
{
	if (!source)
		return;
	if (source->kind->close)
		source->kind->close(source->self);
	buffer_free(&source->window);
	free(source);
}

static void charge(struct source *source)
{
	const uint64_t end = source->offset + source_window(source).left;

	if (!source->allowance || end <= source->charged)
		return;
	source->allowance->used += end - source->charged;
	source->charged = end;
	if (source->allowance->used > source->allowance->limit)
		source_fault(source, PSM_BADDATA,
		             "with the archives around it, it expands more than %d times, which is the limit",
		             EXPANSION_LIMIT);
}

struct cursor source_peek(struct source *source, size_t want)
{
	struct buffer *const window = &source->window;

	while (window->length - source->start < want && !source->ended) {
		/* A small file stays whole in the window, so that going back to its start costs nothing. */
		if (window->length >= READ_SIZE / 2 && window->capacity - window->length <= READ_SIZE) {
			buffer_shift(window, source->start);
			source->start = 0;
			/* Detection may have made it megabytes long. */
			if (window->capacity > RECORD_LIMIT + 2 * READ_SIZE && want < READ_SIZE)
				buffer_shrink(window, 2 * READ_SIZE);
		}
		const psm_status status = context_attend(source->context);
		const size_t before = window->length;

		if (!psm_ok(status))
			source_fault(source, status, "stopped");
		else if (buffer_reserve(window, before < READ_SIZE / 2 ? READ_SIZE - before : READ_SIZE) &&
		         !source->kind->read(source, window, min_size(READ_SIZE, window->capacity - before)))
			source->ended = true;
		if (window->failed) {
			window->length = before;
			source_fault(source, PSM_NOMEMORY, "out of memory");
		}
		charge(source);
	}
	return source_window(source);
}

bool source_is_ready(struct source *source, int milliseconds)
{
	return source_window(source).left > 0 || source->ended || !source->kind->is_ready ||
	       source->kind->is_ready(source, milliseconds);
}

/* A writer that never quite pauses is not waited for much longer than one that does. */
struct cursor source_glance(struct source *source, size_t want)
{
	const bool impatient = is_line_buffered(source->context) && source->kind->is_ready;
	struct cursor window = source_peek(source, impatient ? min_size(want, 1) : want);
	const int64_t deadline = impatient ? clock_ms() + 6 * PAUSE_MS : 0;

	while (window.left < want && !source->ended &&
	       source->kind->is_ready(source, clock_ms() < deadline ? PAUSE_MS : 0))
		window = source_peek(source, window.left + 1);
	return window;
}

bool source_seek(struct source *source, uint64_t offset)
{
	const uint64_t first = source->offset - source->start;

	if (offset >= first && offset <= first + source->window.length) {
		source->start = (size_t)(offset - first);
		source->offset = offset;
		return true;
	}
	source->window.length = source->start = 0;
	source->ended = source->window.failed = false;
	source->fault = PSM_NORMAL;
	source->offset = source->kind->seek ? offset : 0;
	if (source->kind->seek ? !source->kind->seek(source->self, offset) : !source->kind->rewind(source->self))
		return source_fault(source, PSM_IOERROR, "cannot be read a second time");
	while (source->offset < offset) {
		const size_t left = source_peek(source, 1).left;

		if (left == 0)
			return false;
		source_consume(source, (size_t)min_count(offset - source->offset, left));
	}
	return psm_ok(source->fault) || source->window.length > 0;
}

bool source_fault(struct source *source, psm_status status, const char *format, ...)
{
	va_list arguments;

	source->ended = true;
	if (!psm_ok(source->fault))
		return false;
	source->fault = status;
	va_start(arguments, format);
	print_list(source->cause, sizeof source->cause, format, arguments);
	va_end(arguments);
	return false;
}

bool source_inherit(struct source *source, const struct source *from)
{
	if (!psm_ok(from->fault))
		source_fault(source, from->fault, "%s", from->cause);
	return !psm_ok(from->fault);
}

static const char *advice(const struct source *source, psm_status status)
{
	const bool readable = source->offset + source->window.length > 0;

	return status == PSM_BADDATA && readable && !source->context->salvages
	               ? "; --salvage keeps what is readable"
	               : "";
}

psm_status source_check(const struct source *source)
{
	if (psm_ok(source->fault))
		return PSM_NORMAL;
	return task_fail(source->context, source->fault, "%s%s", source->cause, advice(source, source->fault));
}

psm_status source_damage(const struct source *source, uint64_t offset, const char *cause)
{
	if (!psm_ok(source->fault))
		return source_check(source);
	return task_fail(source->context, PSM_BADDATA, "byte offset %" PRIu64 ": %s%s", offset, cause,
	                 advice(source, PSM_BADDATA));
}

int source_spool(struct source *source)
{
	int fd = scratch_file();
	struct cursor bytes = source_peek(source, 1);

	while (fd >= 0 && bytes.left > 0 && write_all(fd, bytes.at, bytes.left)) {
		source_consume(source, bytes.left);
		bytes = source_peek(source, 1);
	}
	if (fd < 0 || bytes.left > 0 || lseek(fd, 0, SEEK_SET) != 0)
		task_fail(source->context, PSM_IOERROR, "cannot keep a copy in TMPDIR: %s", strerror(errno));
	else if (psm_ok(source_check(source)))
		return fd;
	discard_fd(&fd);
	return -1;
}

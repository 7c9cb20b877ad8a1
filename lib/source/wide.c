/* A source that recodes UTF-16 or UTF-32 to UTF-8, so that its lines can be found. */
#include <inttypes.h>
#include <stdlib.h>

#include "charset/charset.h"
#include "source/source.h"

struct wide_source {
	struct source *wide;
	uint64_t origin;
	struct charset charset;
	char encoding[64];
};

static bool read_wide(struct source *source, struct buffer *window, size_t size)
{
	struct wide_source *const self = source->self;
	const size_t start = window->length;

	(void)size;
	for (bool more = true; more && window->length == start && !window->failed;) {
		const struct cursor in = source_peek(self->wide, 1);

		more = in.left > 0;
		if (!more && self->charset.held.length > 0 && !source_inherit(source, self->wide))
			return source_fault(source, PSM_BADDATA,
			                    "byte offset %" PRIu64 ": the file ends inside a character",
			                    self->wide->offset - self->charset.held.length);
		charset_decode(&self->charset, source->context->scanner, in, more, window);
		source_consume(self->wide, in.left);
	}
	if (window->length == start)
		source_inherit(source, self->wide);
	return window->length > start;
}

static bool rewind_wide(void *opaque)
{
	struct wide_source *const self = opaque;

	charset_close(&self->charset);
	return charset_open(&self->charset, self->encoding) && source_seek(self->wide, self->origin);
}

static void close_wide(void *self)
{
	charset_close(&((struct wide_source *)self)->charset);
	free(self);
}

static bool is_wide_ready(struct source *source, int milliseconds)
{
	return source_is_ready(((struct wide_source *)source->self)->wide, milliseconds);
}

static const struct source_kind wide_kind = {
        .is_ready = is_wide_ready, .read = read_wide, .rewind = rewind_wide, .close = close_wide};

struct source *source_of_wide_text(struct source *wide, const char *encoding)
{
	struct wide_source *self = calloc(1, sizeof *self);

	if (self && charset_open(&self->charset, encoding)) {
		self->wide = wide;
		self->origin = wide->offset;
		copy_text(self->encoding, sizeof self->encoding, text_cursor(encoding));
	} else {
		free(self);
		self = NULL;
	}
	return source_create(wide->context, &wide_kind, self);
}

/* A source that unpacks gzip: any number of members, and any zeros or Ctrl-Z that a transfer has put after them. */
#define ZLIB_CONST
#include <inttypes.h>
#include <stdlib.h>
#include <zlib.h>

#include "source/source.h"

struct gzip_source {
	struct source *packed;
	uint64_t origin;
	z_stream stream;
	bool between; /* members */
	bool warned;
};

bool is_gzip(struct cursor head)
{
	return starts_with(head, "\x1F\x8B\x08");
}

static bool find_member(struct gzip_source *self)
{
	struct cursor in = source_peek(self->packed, 1);

	for (; in.left > 0 && (in.at[0] == 0 || in.at[0] == ASCII_SUB); in = source_peek(self->packed, 1))
		source_consume(self->packed, 1);
	in = source_peek(self->packed, 2);
	if (in.left == 0 || (in.at[0] == 0x1F && (in.left == 1 || in.at[1] == 0x8B)))
		return in.left > 0;
	if (!self->warned)
		task_warn(self->packed->context,
		          "what follows the gzip data, from byte offset %" PRIu64 ", is ignored",
		          self->packed->offset);
	self->warned = true;
	return false;
}

static bool read_gzip(struct source *source, struct buffer *window, size_t size)
{
	struct gzip_source *const self = source->self;
	z_stream *const stream = &self->stream;

	stream->next_out = window->data + window->length;
	stream->avail_out = (uInt)size;
	while (stream->avail_out == size && !source->ended) {
		if (self->between && !find_member(self)) {
			source_inherit(source, self->packed);
			return false;
		}
		const struct cursor in = source_peek(self->packed, 1);

		stream->next_in = in.at;
		stream->avail_in = (uInt)in.left;
		const int result = inflate(stream, Z_NO_FLUSH);

		source_consume(self->packed, in.left - stream->avail_in);
		self->between = result == Z_STREAM_END && inflateReset(stream) == Z_OK;
		if (result != Z_OK && !self->between && !source_inherit(source, self->packed))
			source_fault(source, result == Z_MEM_ERROR ? PSM_NOMEMORY : PSM_BADDATA,
			             "byte offset %" PRIu64 ": the gzip data is %s", self->packed->offset,
			             result == Z_BUF_ERROR ? "cut short" : "damaged");
	}
	window->length += size - stream->avail_out;
	return stream->avail_out < size;
}

static bool rewind_gzip(void *opaque)
{
	struct gzip_source *const self = opaque;

	self->between = false;
	return inflateReset(&self->stream) == Z_OK && source_seek(self->packed, self->origin);
}

static void close_gzip(void *self)
{
	inflateEnd(&((struct gzip_source *)self)->stream);
	free(self);
}

static bool is_gzip_ready(struct source *source, int milliseconds)
{
	return source_is_ready(((struct gzip_source *)source->self)->packed, milliseconds);
}

static const struct source_kind gzip_kind = {
        .is_ready = is_gzip_ready, .read = read_gzip, .rewind = rewind_gzip, .close = close_gzip};

struct source *source_of_gzip(struct source *packed)
{
	enum { GZIP_WRAPPER = 16 };
	struct gzip_source *self = calloc(1, sizeof *self);

	if (self && inflateInit2(&self->stream, MAX_WBITS + GZIP_WRAPPER) == Z_OK) {
		self->packed = packed;
		self->origin = packed->offset;
	} else {
		free(self);
		self = NULL;
	}
	return source_create(packed->context, &gzip_kind, self);
}

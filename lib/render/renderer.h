/* A type of output: how the pieces of a formatted stream become the bytes of a document. */
#ifndef RENDER_RENDERER_H
#define RENDER_RENDERER_H

#include "render/output_buffer.h"

/* Each function gets the renderer's state, which starts with this and is otherwise zeroed for each document. */
struct document {
	struct context *context;
	struct output_buffer *out;
	uint32_t device_status;
};

/* Any function but put may be NULL. */
struct renderer {
	size_t size;
	psm_status (*begin)(void *self);
	psm_status (*begin_task)(void *self);
	psm_status (*put)(void *self, const struct record *pieces, size_t count);
	psm_status (*flush)(void *self);
	psm_status (*end_task)(void *self);
	psm_status (*end)(void *self);
	void (*close)(void *self);
};

extern const struct renderer text_renderer, raw_renderer, pdf_renderer, frame_renderer;

#endif

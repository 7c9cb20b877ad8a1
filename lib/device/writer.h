/* The built-in output routine: a renderer for each document, over a device. */
#ifndef DEVICE_WRITER_H
#define DEVICE_WRITER_H

#include "render/renderer.h"

/* All zeros but for the context and the device of out. */
struct writer {
	struct output_buffer out;
	uint32_t device_status; /* with the private bits */
	const struct renderer *renderer;
	struct document *document; /* NULL between documents */
	bool in_task;              /* the renderer has begun it */
	bool spoiled;              /* the document must not be committed */
	bool unejected;            /* the stream so far does not end in a form feed */
	bool skips_eject;          /* so the one that comes next belongs to the document before this */
	bool skips_page;
};

/* Its work area is the writer. */
psm_routine writer_routine;

/* The type of a document that starts with this task. */
enum output_type output_type_for(const struct context *context, uint32_t device_status);

#endif

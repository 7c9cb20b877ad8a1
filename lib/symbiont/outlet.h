/* The end of the execution stream: gives pieces to the output routine, the user's or the built-in one. */
#ifndef SYMBIONT_OUTLET_H
#define SYMBIONT_OUTLET_H

#include "charset/unicode.h"
#include "device/device.h"
#include "device/writer.h"
#include "symbiont/writes.h"

/* All zeros but for the stream. */
struct outlet {
	struct stream *stream;
	const struct replacement *user; /* NULL for the built-in one */
	struct writes writes;
	struct writer writer;
	struct device device;
	bool open;
	uint32_t device_status;
	bool begun;        /* the built-in routine has been told of the task */
	psm_status status; /* of this task's output: after a failure nothing more is written */
	uint32_t page;
	bool of_file; /* that page */
	uint32_t escape;
	struct unicode unicode;
	struct buffer changed;
};

psm_status outlet_open(struct outlet *outlet);
void outlet_begin_task(struct outlet *outlet);
psm_status outlet_put(void *self, const struct record *pieces, size_t count);

/* Sends on what the output routine has buffered. */
psm_status outlet_flush(struct outlet *outlet);
struct delivery outlet_delivery(struct outlet *outlet);

/* For a task that an earlier run has printed. */
psm_status outlet_skip_task(struct outlet *outlet);
psm_status outlet_end_task(struct outlet *outlet);
psm_status outlet_end_job(struct outlet *outlet, uint32_t end);
void outlet_cancel(struct outlet *outlet);
psm_status outlet_close(struct outlet *outlet);

#endif

/* Reading a record stream: its tasks one by one, and each task's frames through a reader. */
#ifndef FRAME_UNPACKER_H
#define FRAME_UNPACKER_H

#include "frame/frame.h"
#include "task/reader.h"

/* All zeros but for the source, which it does not own. */
struct unpacker {
	struct source *source;
	bool in_stream;  /* after a signature */
	bool in_task;    /* before its end frame */
	bool formatted;  /* the task, as it came */
	bool broken;     /* nothing more can be read */
	uint64_t origin; /* of the task's first record */
	uint64_t tasks;
};

/* Describes the next task in the context. PSM_EOF after the last; a failure is a task of its own. */
psm_status unpacker_next(struct unpacker *unpacker);

/* A failure upstream is the failure of read, or else of close. */
extern const struct reader_kind unpacker_kind;

#endif

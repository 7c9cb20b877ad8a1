/* A reader gives the records of a task: from a file, a record stream, a user's routine or a page of our own. */
#ifndef TASK_READER_H
#define TASK_READER_H

#include "task/record.h"

/* The last four may give PSM_FUNNOTSUP. A reader of records with vectors needs only the first two. */
struct reader_kind {
	/* Gives the control type. PSM_FUNNOTSUP leaves the task to another reader. */
	psm_status (*open)(void *self, uint32_t *cc);
	/* Fills in up to *count records, which last until the next call, and sets the count. PSM_EOF at the end. */
	psm_status (*read)(void *self, struct record *records, size_t *count);
	/* The key of the first record of the latest read, which lasts likewise. */
	psm_status (*key)(void *self, struct cursor *key);
	psm_status (*position)(void *self, struct cursor key);
	psm_status (*rewind)(void *self);
	psm_status (*close)(void *self);
	bool salvages; /* PSM_BADDATA from read is damage, before which --salvage keeps what there is */
};

struct reader {
	const struct reader_kind *kind;
	void *self;
};

#endif

/* Writes to a user's output routine. Several may be pending, and each keeps its buffer until it is reported. */
#ifndef ROUTINE_PENDING_WRITES_H
#define ROUTINE_PENDING_WRITES_H

#include "routine/caller.h"
#include "task/output.h"

struct write {
	psm_request request; /* 0 if it is free */
	uint64_t offset;
	struct buffer bytes;
	struct psm_descriptor descriptor;
	uint32_t argument;
};

struct pending_writes {
	struct caller *caller;
	const struct routine *routine;
	struct write *all;
	size_t count, buffer_size;
	uint64_t produced;
	uint64_t cancelled_at; /* produced plus 1, when CANCEL was last sent */
	uint64_t failed_at;    /* the offset of the first write that has failed */
};

psm_status writes_open(struct pending_writes *writes, struct caller *caller, const struct routine *routine,
                       size_t buffer_size, size_t most);

/* func is WRITE or WRITE_NOFORMAT. */
psm_status writes_put(struct pending_writes *writes, uint32_t func, struct cursor bytes);

/* Waits until none is pending, or one has failed. */
psm_status writes_wait(struct pending_writes *writes);

/* Sends CANCEL, and waits for the reports that are still owed, for as long as --timeout allows. */
void writes_cancel(struct pending_writes *writes);

struct delivery writes_delivery(struct pending_writes *writes);
void writes_close(struct pending_writes *writes);

#endif

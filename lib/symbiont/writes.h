/* Writes to a user's output routine. Several may be pending, and each keeps its buffer until it is reported. */
#ifndef SYMBIONT_WRITES_H
#define SYMBIONT_WRITES_H

#include "symbiont/request.h"
#include "task/routine.h"

struct write {
	psm_request request; /* 0 if it is free */
	uint64_t offset;
	struct buffer bytes;
	struct psm_descriptor descriptor;
	uint32_t argument;
};

struct writes {
	struct stream *stream;
	const struct replacement *routine;
	struct write *all;
	size_t count;
	uint64_t produced;
	uint64_t cancelled_at; /* produced plus 1, when CANCEL was last sent */
	uint64_t failed_at;    /* the offset of the first write that has failed */
};

psm_status writes_open(struct writes *writes, struct stream *stream, const struct replacement *routine);

/* func is WRITE or WRITE_NOFORMAT. */
psm_status writes_put(struct writes *writes, uint32_t func, struct cursor bytes);

/* Waits until none is pending, or one has failed. */
psm_status writes_wait(struct writes *writes);

/* Sends CANCEL, and waits for the reports that are still owed, for as long as --timeout allows. */
void writes_cancel(struct writes *writes);

struct delivery writes_delivery(struct writes *writes);
void writes_close(struct writes *writes);

#endif

/* Users' routines behind the library's own interfaces: as an output routine, as a reader and as a stage. */
#ifndef ROUTINE_ADAPTERS_H
#define ROUTINE_ADAPTERS_H

#include "charset/unicode.h"
#include "routine/caller.h"
#include "task/output.h"
#include "task/reader.h"

/* Several may be pending, and each keeps its buffer until it is reported. */
struct write {
	psm_request request; /* 0 if it is free */
	uint64_t offset;
	struct buffer bytes;
	struct psm_descriptor descriptor;
	uint32_t argument;
};

/* All zeros before user_output_open(). */
struct user_output {
	struct caller *caller;
	const struct routine *routine;
	struct write *all;
	size_t count, buffer_size;
	uint64_t produced;
	uint64_t cancelled_at; /* produced plus 1, when CANCEL was last sent */
	uint64_t failed_at;    /* the offset of the first write that has failed */
	bool lower_case, cancelling;
	struct escape escape;
	struct unicode unicode;
	struct buffer shown, capitals;
};

/* Opens the latest routine that takes the device, and makes it the output's. PSM_FUNNOTSUP if none does. */
psm_status user_output_open(struct user_output *user, struct output *output, struct caller *caller,
                            size_t buffer_size, size_t max_pending);

/* All zeros but for the caller. Set the routine before each open. */
struct user_input {
	struct caller *caller;
	const struct routine *routine;
	struct psm_descriptor descriptor; /* these two outlast a READ that is pending */
	uint32_t header;
	struct buffer storage;
	struct buffer modules; /* that the latest READ has asked for */
	psm_status unspent;    /* what it has returned, until all that it has given is passed on; else 0 */
	struct cursor rest;
};

extern const struct reader_kind user_input_kind;
void user_input_free(struct user_input *input);

struct user_filter {
	struct stage stage;
	struct caller *caller;
	const struct routine *routine;
	struct buffer storage;
	bool ended; /* it wants no more of this task */
	bool fed;   /* with formatted text, since it was last drained */
	uint64_t records;
};

extern const struct stage_kind user_filter_kind;

#endif

/* A user's output routine, as the routine of the last stage. */
#ifndef ROUTINE_USER_OUTPUT_H
#define ROUTINE_USER_OUTPUT_H

#include "charset/unicode.h"
#include "routine/pending_writes.h"

/* All zeros before user_output_open(). */
struct user_output {
	struct pending_writes writes;
	bool lower_case;
	uint32_t escape;
	struct unicode unicode;
	struct buffer shown, capitals;
};

/* Opens the latest routine that takes the device, and makes it the output's. PSM_FUNNOTSUP if none does. */
psm_status user_output_open(struct user_output *user, struct output *output, struct caller *caller,
                            size_t buffer_size, size_t max_pending);

#endif

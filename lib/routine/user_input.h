/* A user's input routine, as a reader. */
#ifndef ROUTINE_USER_INPUT_H
#define ROUTINE_USER_INPUT_H

#include "routine/caller.h"
#include "task/reader.h"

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

#endif

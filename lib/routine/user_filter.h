/* A user's format routine, as a stage. */
#ifndef ROUTINE_USER_FILTER_H
#define ROUTINE_USER_FILTER_H

#include "routine/caller.h"

struct user_filter {
	struct stage stage;
	struct caller *caller;
	const struct routine *routine;
	struct buffer storage;
	bool ended; /* it wants no more of this task */
	bool fed;   /* with formatted text, since it was last drained */
	uint64_t records;
};

void user_filter_init(struct user_filter *filter, struct caller *caller, const struct routine *routine);

#endif

/* The files that a job reads and the names that it has written, so that no output replaces either. Streams share
 * it. */
#ifndef DEVICE_CLAIMS_H
#define DEVICE_CLAIMS_H

#include <pthread.h>
#include <sys/stat.h>

#include "base/common.h"

struct claim {
	uint64_t hash; /* 0 for none */
	uint32_t count;
};

/* All zeros but for the lock, and for the inputs, which end with NULL. */
struct claims {
	pthread_mutex_t lock;
	const char *const *inputs;
	bool inputs_known;
	struct claim *table;
	size_t size, used;
};

/* How many times the name has been claimed, this one included; 0 if there is no memory. */
uint32_t claims_take(struct claims *claims, const char *name);

/* Also true if there is no memory to find out. */
bool claims_is_input(struct claims *claims, const struct stat *file);
void claims_close(struct claims *claims);

#endif

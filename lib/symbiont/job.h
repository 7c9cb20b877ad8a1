/* What the streams of one psm_print() share. */
#ifndef SYMBIONT_JOB_H
#define SYMBIONT_JOB_H

#include "archive/catalog.h"
#include "device/used_files.h"
#include "symbiont/symbiont.h"

struct job {
	struct psm_symbiont *symbiont;
	struct settings settings;
	struct names names;
	struct used_files used_files;
	size_t buffer_size, work_size;
	uint32_t max_pending;
	uint64_t entry;
	int64_t queued, started_ms;

	pthread_mutex_t lock; /* for messages, and for what follows */
	psm_status status;    /* the first failure */
	uint32_t running, pausing;
	bool pause_told;
	uint64_t bytes_read;
};

#endif

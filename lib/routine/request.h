/* Requests: the calls of users' routines that are running or pending. A service finds its stream through one. */
#ifndef ROUTINE_REQUEST_H
#define ROUTINE_REQUEST_H

#include <pthread.h>

#include "routine/routine.h"

enum { PENDING_LIMIT = 256 };

struct caller;

struct request {
	psm_request id;
	const struct routine *routine;
	bool may_pend, reported;
	psm_status status;
	char *words; /* from psm_fail(), or NULL */
};

/* One stream's. Besides the pending writes there can be a read for the file, one for a page, and a message. */
struct requests {
	struct caller *caller;
	uint32_t slot; /* in the table of all streams; 0 if it is not there */
	pthread_cond_t reported;
	struct request live[PENDING_LIMIT + 4];
	size_t count;
};

/* False if too many streams are running in this process. */
bool requests_open(struct requests *requests, struct caller *caller);
void requests_close(struct requests *requests);

psm_request request_begin(struct requests *requests, const struct routine *routine, bool may_pend);

/* Waits up to so long for any report, and says whether this request's has come. */
bool request_await(struct requests *requests, psm_request id, int64_t milliseconds, psm_status *status);

/* Forgets a request, and copies any words that it has been given. */
void request_end(struct requests *requests, psm_request id, char *words, size_t size);

/* The stream of a request, and its routine. NULL if it is not live. */
struct caller *request_find(psm_request id, const struct routine **routine);

#endif

#include "routine/request.h"

#include <stdlib.h>
#include <time.h>

#include "base/utf8.h"

/* A request is its stream's slot, and then a serial number. */
enum { SERIAL_BITS = 24, SERIAL_MASK = (1 << SERIAL_BITS) - 1, SLOTS = 256 };

/* The library's only state outside its handles: psm_report() is given nothing but a number. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
	struct requests *requests;
	uint32_t serial; /* it outlasts a stream, so that a late report cannot match a new request */
} slots[SLOTS];

bool requests_open(struct requests *requests, struct caller *caller)
{
	if (pthread_cond_init(&requests->reported, NULL) != 0)
		return false;
	requests->caller = caller;
	pthread_mutex_lock(&lock);
	for (uint32_t slot = 1; slot < SLOTS && requests->slot == 0; slot++) {
		if (!slots[slot].requests) {
			slots[slot].requests = requests;
			requests->slot = slot;
		}
	}
	pthread_mutex_unlock(&lock);
	if (requests->slot == 0)
		pthread_cond_destroy(&requests->reported);
	return requests->slot != 0;
}

void requests_close(struct requests *requests)
{
	if (requests->slot == 0)
		return;
	pthread_mutex_lock(&lock);
	slots[requests->slot].requests = NULL;
	pthread_mutex_unlock(&lock);
	for (size_t i = 0; i < requests->count; i++)
		free(requests->live[i].words);
	pthread_cond_destroy(&requests->reported);
}

/* With the lock held. */
static struct request *find(psm_request id)
{
	struct requests *const requests = slots[id >> SERIAL_BITS].requests;

	for (size_t i = 0; requests && i < requests->count; i++)
		if (requests->live[i].id == id)
			return &requests->live[i];
	return NULL;
}

psm_request request_begin(struct requests *requests, const struct routine *routine, bool may_pend)
{
	psm_request id = 0;

	pthread_mutex_lock(&lock);
	do
		id = requests->slot << SERIAL_BITS | (++slots[requests->slot].serial & SERIAL_MASK);
	while (find(id));
	requests->live[requests->count++] = (struct request){.id = id, .routine = routine, .may_pend = may_pend};
	pthread_mutex_unlock(&lock);
	return id;
}

bool request_await(struct requests *requests, psm_request id, int64_t milliseconds, psm_status *status)
{
	struct timespec until = {0};
	const bool waits = milliseconds > 0 && clock_gettime(CLOCK_REALTIME, &until) == 0;
	const int64_t nanoseconds = until.tv_nsec + milliseconds * 1000000;

	until.tv_sec += (time_t)(nanoseconds / 1000000000);
	until.tv_nsec = (long)(nanoseconds % 1000000000);
	pthread_mutex_lock(&lock);
	const struct request *const request = find(id);

	if (request && !request->reported && waits)
		(void)pthread_cond_timedwait(&requests->reported, &lock, &until);
	const bool reported = request && request->reported;

	*status = reported ? request->status : PSM_PENDING;
	pthread_mutex_unlock(&lock);
	return reported;
}

void request_end(struct requests *requests, psm_request id, char *words, size_t size)
{
	pthread_mutex_lock(&lock);
	struct request *const request = find(id);

	char *const given = request ? request->words : NULL;

	if (request)
		*request = requests->live[--requests->count];
	pthread_mutex_unlock(&lock);
	copy_text(words, size, text_cursor(given ? given : ""));
	free(given);
}

struct caller *request_find(psm_request id, const struct routine **routine)
{
	pthread_mutex_lock(&lock);
	const struct request *const request = find(id);
	struct caller *const caller = request ? slots[id >> SERIAL_BITS].requests->caller : NULL;

	*routine = request ? request->routine : NULL;
	pthread_mutex_unlock(&lock);
	return caller;
}

psm_status psm_report(psm_request request, psm_status status)
{
	pthread_mutex_lock(&lock);
	struct request *const live = find(request);
	const bool expected = live && live->may_pend && !live->reported;

	if (expected) {
		live->reported = true;
		live->status = status;
		pthread_cond_signal(&slots[request >> SERIAL_BITS].requests->reported);
	}
	pthread_mutex_unlock(&lock);
	return expected ? PSM_NORMAL : PSM_NOREQUEST;
}

/* Without memory for the words, the failure is still reported, by its status. */
psm_status psm_fail(psm_request request, psm_status status, const char *text)
{
	pthread_mutex_lock(&lock);
	struct request *const live = find(request);

	if (live && text) {
		free(live->words);
		live->words = strdup(text);
	}
	pthread_mutex_unlock(&lock);
	return status;
}

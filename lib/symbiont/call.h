/* Calling users' routines, and judging what they return. */
#ifndef SYMBIONT_CALL_H
#define SYMBIONT_CALL_H

#include "symbiont/request.h"

/* The successes that a call may give, besides PSM_FUNNOTSUP and those that mean nothing special. */
enum { MAY_END = 1, MAY_FLUSH = 2, MAY_PEND = 4, MAY_FILTER = 8 };

void *call_work_area(const struct stream *stream, const struct replacement *routine);

/* Ends a request. A failure, or a status that the call may not give, fails the task. */
psm_status call_finish(struct stream *stream, psm_request request, const struct replacement *routine,
                       psm_status status, uint32_t allowed);

/* Calls an input or output routine, and waits if it is pending. */
psm_status call_routine(struct stream *stream, const struct replacement *routine, uint32_t func,
                        struct psm_descriptor *funcdesc, uint32_t *funcarg, uint32_t allowed);

/* The same, for a function that has a number at most. */
psm_status call_tell(struct stream *stream, const struct replacement *routine, uint32_t func, uint32_t argument);

/* Sends a message to every routine. Gives PSM_NORMAL if any has taken it, and PSM_FUNNOTSUP if the normal action is
 * to follow. */
psm_status call_all(struct stream *stream, uint32_t message);

/* Passes on the modules that a routine has asked for. */
psm_status call_send_modules(struct stream *stream, struct sink sink);

#endif

/* A symbiont that prints the file "in", and writes raw output to "out" unless a case replaces the output routine.
 */
#ifndef RIG_H
#define RIG_H

#include <unistd.h>

#include "unit.h"

#define ROUTINE(name)                                                                                              \
	static psm_status name(__attribute__((unused)) psm_request request, __attribute__((unused)) void *work,    \
	                       uint32_t func, __attribute__((unused)) struct psm_descriptor *desc,                 \
	                       __attribute__((unused)) uint32_t *arg)
#define FILTER(name)                                                                                               \
	static psm_status name(__attribute__((unused)) psm_request request, __attribute__((unused)) void *work,    \
	                       uint32_t func, __attribute__((unused)) const struct psm_descriptor *in,             \
	                       __attribute__((unused)) const struct psm_vector *in_vector,                         \
	                       __attribute__((unused)) struct psm_descriptor *out,                                 \
	                       __attribute__((unused)) struct psm_vector *out_vector)

static struct psm_symbiont *symbiont;
static struct buffer trace, contents;
static const char *const one_file[] = {"in", NULL};
static const char *const two_files[] = {"in", "in", NULL};

static inline void rig(const char *text, const char *options)
{
	psm_destroy(symbiont);
	symbiont = psm_create();
	CHECK(symbiont != NULL);
	put_file("in", text_cursor(text));
	(void)unlink("out");
	set_options(symbiont, "to=raw output=out");
	set_options(symbiont, options);
	trace.length = 0;
}

static inline psm_status print(void)
{
	return psm_print(symbiont, one_file, 0, 0, 0, 0);
}

static inline const char *printed(void)
{
	CHECK(print() == PSM_NORMAL);
	return get_file("out", &contents);
}

static inline const char *traced(void)
{
	return buffer_string(&trace);
}

static inline bool is_message(uint32_t func)
{
	return func >= PSM_K_PAUSE_TASK && func <= PSM_K_STOP_STREAM;
}

#endif

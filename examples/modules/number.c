/* An input filter that numbers the lines of each file: psm-print --module=./number.so FILE */
#include <psm.h>
#include <stdio.h>
#include <string.h>

struct work {
	unsigned long line;
};

static psm_status number(psm_request request, void *work_area, uint32_t func, const struct psm_descriptor *input,
                         const struct psm_vector *input_vector, struct psm_descriptor *output,
                         struct psm_vector *output_vector)
{
	struct work *const work = work_area;
	char prefix[32] = "       ";

	(void)request;
	if (func == PSM_K_START_TASK)
		work->line = 0;
	if (func != PSM_K_FORMAT)
		return PSM_FUNNOTSUP;
	/* A record with no lead overprints the one before, and only moves over to stay under it. */
	if ((input_vector->lead_count > 0 || work->line == 0) &&
	    snprintf(prefix, sizeof prefix, "%5lu  ", ++work->line) < 0)
		return PSM_FAILED;
	*output_vector = *input_vector;
	const psm_status status = psm_copy(output, prefix, strlen(prefix));

	return psm_ok(status) ? psm_append(output, input->data, input->length) : status;
}

static psm_status start(struct psm_symbiont *symbiont, const char *argument)
{
	(void)argument;
	return psm_replace(symbiont, PSM_K_INPUT_FILTER, number);
}

PSM_MODULE(start, sizeof(struct work));

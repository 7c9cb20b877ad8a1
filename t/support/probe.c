/* A module for the tests of the tools. Its argument chooses its routine. */
#include <psm.h>
#include <stdio.h>
#include <string.h>

#ifndef VERSION
#define VERSION PSM_INTERFACE_VERSION
#endif

/* Counts its calls in its work area, and appends the count to whatever it is given. */
static psm_status count(psm_request request, void *work_area, uint32_t func, const struct psm_descriptor *input,
                        const struct psm_vector *input_vector, struct psm_descriptor *output,
                        struct psm_vector *output_vector)
{
	char *const calls = work_area;

	(void)request;
	if (func != PSM_K_FORMAT)
		return PSM_FUNNOTSUP;
	*output = (struct psm_descriptor){input->data, input->length, output->storage};
	*output_vector = *input_vector;
	return psm_append(output, &(char){(char)('0' + ++*calls)}, 1);
}

static psm_status swap(psm_request request, void *work_area, uint32_t func, const struct psm_descriptor *input,
                       const struct psm_vector *input_vector, struct psm_descriptor *output,
                       struct psm_vector *output_vector)
{
	psm_status status = func == PSM_K_FORMAT ? PSM_NORMAL : PSM_FUNNOTSUP;

	(void)request, (void)work_area, (void)input_vector, (void)output_vector;
	for (size_t i = 0; i < input->length && psm_ok(status); i++)
		status = psm_append(output, input->data[i] == 'a' ? "aa" : input->data + i,
		                    input->data[i] == 'a' ? 2 : 1);
	return status;
}

/* Writes the numbers of the job controller's messages to standard error. */
static psm_status listen(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                         uint32_t *funcarg)
{
	(void)request, (void)work_area, (void)funcdesc;
	*funcarg = 0;
	if (func >= PSM_K_PAUSE_TASK && func <= PSM_K_STOP_STREAM)
		(void)fprintf(stderr, "%u ", func);
	return PSM_FUNNOTSUP;
}

static psm_status put(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                      uint32_t *funcarg)
{
	(void)request, (void)work_area;
	*funcarg = PSM_DEVICE_LOWERCASE;
	if (func == PSM_K_WRITE)
		return fwrite(funcdesc->data, 1, funcdesc->length, stdout) == funcdesc->length ? PSM_NORMAL
		                                                                               : PSM_IOERROR;
	return func == PSM_K_OPEN ? PSM_NORMAL : PSM_FUNNOTSUP;
}

static psm_status tell_status(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                              uint32_t *funcarg)
{
	uint64_t status = 0;

	(void)work_area, (void)funcdesc;
	*funcarg = 0;
	if (func == PSM_K_OPEN && psm_ok(psm_read_number(request, PSM_ITEM_DEVICE_STATUS, &status)))
		(void)fprintf(stderr, "status %d\n", (int)status);
	return PSM_FUNNOTSUP;
}

static psm_status start(struct psm_symbiont *symbiont, const char *argument)
{
	if (strcmp(argument, "count") == 0)
		return psm_replace(symbiont, PSM_K_INPUT_FILTER, count);
	if (strcmp(argument, "stdio") == 0)
		return psm_replace(symbiont, PSM_K_OUTPUT, put);
	if (strcmp(argument, "status") == 0)
		return psm_replace(symbiont, PSM_K_FILE_SETUP, tell_status);
	if (strcmp(argument, "double") == 0)
		return psm_replace(symbiont, PSM_K_OUTPUT_FILTER, swap);
	return strcmp(argument, "listen") == 0 ? psm_replace(symbiont, PSM_K_FILE_SETUP, listen) : PSM_USAGE;
}

const struct psm_module psm_module = {VERSION, 1, start};

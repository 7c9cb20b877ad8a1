/*
 * An output filter that sets a PCL printer up for 132 columns by 66 lines across the sheet:
 * psm-print --module=./pcl.so -d socket://printer FILE
 */
#include <psm.h>

/* Reset; landscape; 5.45/48 inch a line; no top margin; 66 lines; fixed pitch at 13 characters an inch. */
static const char setup[] = "\033E\033&l1o5.45c0e66F\033(s0p13H";

struct work {
	bool set_up;
};

static psm_status set_printer_up(psm_request request, void *work_area, uint32_t func,
                                 const struct psm_descriptor *input, const struct psm_vector *input_vector,
                                 struct psm_descriptor *output, struct psm_vector *output_vector)
{
	struct work *const work = work_area;

	(void)request, (void)input_vector, (void)output_vector;
	if (func != PSM_K_FORMAT || work->set_up)
		return PSM_FUNNOTSUP;
	work->set_up = true;
	output->data = setup;
	output->length = sizeof setup - 1;
	return psm_append(output, input->data, input->length);
}

static psm_status start(struct psm_symbiont *symbiont, const char *argument)
{
	(void)argument;
	return psm_replace(symbiont, PSM_K_OUTPUT_FILTER, set_printer_up);
}

PSM_MODULE(start, sizeof(struct work));

#include "task/stage.h"

psm_status stages_begin(const struct stage *first, const struct stage *stop)
{
	psm_status status = PSM_NORMAL;

	for (; first != stop; first = first->next)
		status = first_failure(status, first->kind->begin ? first->kind->begin(first->self) : PSM_NORMAL);
	return status;
}

psm_status stages_flush(const struct stage *first, const struct stage *stop)
{
	psm_status status = PSM_NORMAL;

	for (; first != stop; first = first->next)
		status = first_failure(status, first->kind->flush ? first->kind->flush(first->self) : PSM_NORMAL);
	return status;
}

psm_status stages_end(const struct stage *first, const struct stage *stop, bool drains)
{
	psm_status status = PSM_NORMAL;

	for (; first != stop; first = first->next)
		if (first->kind->end)
			status = first_failure(status, first->kind->end(first->self, drains && psm_ok(status)));
	return status;
}

void stage_close(const struct stage *stage)
{
	if (stage && stage->kind && stage->kind->close)
		stage->kind->close(stage->self);
}

#include "filter/filter.h"

#include <inttypes.h>
#include <stdlib.h>

struct filter *filter_create(const struct filter_kind *kind, const char *argument, struct context *context,
                             char *error, size_t size)
{
	struct filter *const filter = calloc(1, kind->size);

	if (!filter) {
		print_text(error, size, "out of memory");
		return NULL;
	}
	*filter = (struct filter){.kind = kind, .context = context, .argument = argument};
	if (!kind->start || kind->start(filter))
		return filter;
	print_text(error, size, "%s", filter->error);
	filter_destroy(filter);
	return NULL;
}

void filter_destroy(struct filter *filter)
{
	if (!filter)
		return;
	if (filter->kind->close)
		filter->kind->close(filter);
	buffer_free(&filter->text);
	free(filter);
}

psm_status filter_needs_line(const struct filter *filter)
{
	if (!filter->context->line_continues)
		return PSM_NORMAL;
	return task_fail(filter->context, PSM_BADDATA,
	                 "record %" PRIu64 " is over 1 MiB long, which is the limit for --%s",
	                 filter->context->record, filter->kind->name);
}

psm_status filter_give(struct filter *filter, struct psm_descriptor *output)
{
	describe(output, buffer_cursor(&filter->text));
	return check_buffer(filter->context, &filter->text);
}

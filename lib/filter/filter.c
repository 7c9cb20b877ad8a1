#include "filter/filter.h"

#include <inttypes.h>
#include <stdlib.h>

static psm_status begin_filter(void *self)
{
	struct filter *const filter = self;

	filter->records = 0;
	return filter->kind->begin ? filter->kind->begin(filter) : PSM_NORMAL;
}

static psm_status edit(struct filter *filter, struct record *record)
{
	const bool piece = record->flags & RECORD_CONTINUED;

	filter->context->record = filter->records + 1;
	filter->records += !piece;
	filter->text.length = 0;
	if (piece && filter->kind->needs_lines)
		return task_fail(filter->context, PSM_BADDATA,
		                 "record %" PRIu64 " is over 1 MiB long, which is the limit for --%s",
		                 filter->context->record, filter->kind->name);
	return filter->kind->edit(filter, record);
}

static size_t skim(struct filter *filter, const struct record *records, size_t count, bool *dropped)
{
	const size_t done = filter->kind->skim && !filter->context->general_only
	                            ? filter->kind->skim(filter, records, count, dropped)
	                            : 0;

	filter->records += done;
	return done;
}

/* Records go on in batches, each of which ends at one that has been rewritten. */
static psm_status put_records(void *self, const struct record *records, size_t count)
{
	struct filter *const filter = self;
	struct record kept[BATCH];
	psm_status status = PSM_NORMAL;
	size_t waiting = 0;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		bool dropped = false;
		const size_t skimmed =
		        skim(filter, records + i, min_size(count - i, BATCH - waiting) - 1, &dropped);

		memcpy(kept + waiting, records + i, (dropped ? 0 : skimmed) * sizeof *records);
		waiting += dropped ? 0 : skimmed;
		i += skimmed;
		kept[waiting] = records[i];
		status = records[i].kind == RECORD_TEXT ? edit(filter, &kept[waiting]) : PSM_NORMAL;
		const bool rewritten = kept[waiting].data != records[i].data;

		waiting += status == PSM_NORMAL;
		if (rewritten || waiting == BATCH || i + 1 == count || !psm_ok(status)) {
			const psm_status passed = stage_put(filter->stage.next, kept, waiting);

			status = psm_ok(status) ? passed : status;
			waiting = 0;
		}
	}
	return status;
}

static psm_status flush_filter(void *self)
{
	struct filter *const filter = self;

	return filter->kind->flush ? filter->kind->flush(filter) : PSM_NORMAL;
}

static psm_status end_filter(void *self, bool drains)
{
	struct filter *const filter = self;

	return filter->kind->end ? filter->kind->end(filter, drains) : PSM_NORMAL;
}

static void close_filter(void *self)
{
	struct filter *const filter = self;

	if (filter->kind->close)
		filter->kind->close(filter);
	buffer_free(&filter->text);
	free(filter);
}

struct filter *filter_create(const struct filter_kind *kind, const char *argument, struct context *context,
                             char *error, size_t size)
{
	static const struct stage_kind stage = {.begin = begin_filter,
	                                        .put = put_records,
	                                        .flush = flush_filter,
	                                        .end = end_filter,
	                                        .close = close_filter};
	struct filter *const filter = calloc(1, kind->size);

	if (!filter) {
		print_text(error, size, "out of memory");
		return NULL;
	}
	*filter = (struct filter){
	        .stage = {&stage, .self = filter}, .kind = kind, .context = context, .argument = argument};
	if (!kind->start || kind->start(filter))
		return filter;
	print_text(error, size, "%s", filter->error);
	close_filter(filter);
	return NULL;
}

psm_status filter_give(struct filter *filter, struct record *record)
{
	record->data = buffer_cursor(&filter->text).at;
	record->length = (uint32_t)filter->text.length;
	record->flags &= RECORD_CONTINUED;
	return check_buffer(filter->context, &filter->text);
}

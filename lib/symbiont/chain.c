#include "symbiont/chain.h"

#include <stdlib.h>

#include "symbiont/stream.h"

psm_status links_open(struct stream *stream)
{
	size_t count = 0;
	const struct replacement *const all = symbiont_replacements(stream->job->symbiont, &count);
	char error[256];

	stream->links = calloc(count + 1, sizeof *stream->links);
	if (!stream->links)
		return out_of_memory(&stream->context);
	for (size_t i = 0; i < count; i++) {
		struct link *const link = &stream->links[stream->link_count];

		if (all[i].routine)
			continue;
		*link = (struct link){.stream = stream, .routine = &all[i], .lines.context = &stream->context};
		stream->link_count++;
		if (all[i].built_in)
			link->built_in = filter_create(all[i].built_in, all[i].argument, &stream->context, error,
			                               sizeof error);
		if (all[i].built_in && !link->built_in)
			return job_fail(&stream->context, PSM_NOMEMORY, "%s", error);
	}
	return PSM_NORMAL;
}

void links_close(struct stream *stream)
{
	for (size_t i = 0; i < stream->link_count; i++) {
		filter_destroy(stream->links[i].built_in);
		buffer_free(&stream->links[i].storage);
		lines_close(&stream->links[i].lines);
	}
	free(stream->links);
}

static psm_status call(struct link *link, uint32_t func, const struct record *record, struct record *result)
{
	struct stream *const stream = link->stream;
	const struct psm_descriptor input = {(const char *)record->data, record->length, NULL};
	struct psm_descriptor output = {.data = "", .storage = &link->storage};
	psm_status status = PSM_NORMAL;

	*result = (struct record){.kind = record->kind, .flags = record->flags & RECORD_CONTINUED};
	link->storage.length = 0;
	stream->context.record = link->records + 1;
	stream->context.line_continues = record->flags & RECORD_CONTINUED;
	if (link->built_in) {
		status = link->built_in->kind->routine(0, link->built_in, func, &input, &record->vector, &output,
		                                       &result->vector);
	} else {
		const psm_request request = request_begin(&stream->requests, link->routine, false);

		status = link->routine->filter(request, call_work_area(stream, link->routine), func, &input,
		                               &record->vector, &output, &result->vector);
		status = call_finish(stream, request, link->routine, status, MAY_END | MAY_FILTER);
	}
	if (output.length > UINT32_MAX)
		return task_fail(&stream->context, PSM_FAILED, "a filter has given over 4 GiB at once");
	result->data = descriptor_text(&output).at;
	result->length = (uint32_t)descriptor_text(&output).left;
	result->vector = record->kind == RECORD_TEXT ? result->vector : NO_MOTION;
	return status;
}

/* Calls the filter for as long as it has more to give. */
static psm_status run(struct link *link, uint32_t func, const struct record *record)
{
	for (;;) {
		struct record result;
		const psm_status status = call(link, func, record, &result);
		psm_status passed = psm_ok(status) ? PSM_NORMAL : status;

		link->ended |= status == PSM_EOF;
		if (psm_ok(passed) && link->routine->code == PSM_K_INPUT_FILTER)
			passed = call_send_modules(link->stream, link->output);
		if (!psm_ok(passed) || status == PSM_DROP)
			return passed;
		if (status == PSM_FUNNOTSUP)
			return func == PSM_K_FORMAT ? sink_put(link->output, record, 1) : PSM_NORMAL;
		/* A routine may answer NORMAL to a function that it does not know, and mean nothing by it. */
		if (func == PSM_K_FORMAT || result.length > 0 || result.vector.lead_count > 0 ||
		    result.vector.trail_count > 0)
			passed = sink_put(link->output, &result, 1);
		if (psm_ok(passed) && status == PSM_MORE)
			passed = context_attend(&link->stream->context);
		if (!psm_ok(passed) || status != PSM_MORE)
			return passed;
	}
}

static psm_status drain(struct link *link)
{
	const bool on_bytes = !link->built_in && link->routine->code == PSM_K_OUTPUT_FILTER;
	const struct record nothing = record_of(on_bytes ? RECORD_FORMATTED : RECORD_TEXT, (struct cursor){0});
	psm_status status = link->by_lines ? lines_finish(&link->lines) : PSM_NORMAL;

	link->fed = false;
	if (psm_ok(status) || status == PSM_EOF)
		status = run(link, PSM_K_DRAIN, &nothing);
	return link->by_lines ? first_failure(status, lines_end(&link->lines)) : first_failure(status, PSM_NORMAL);
}

static psm_status put_records(void *self, const struct record *records, size_t count)
{
	struct link *const link = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		if (link->ended)
			return PSM_EOF;
		if (records[i].kind != RECORD_TEXT && records[i].kind != RECORD_FORMATTED) {
			status = sink_put(link->output, &records[i], 1);
			continue;
		}
		status = run(link, PSM_K_FORMAT, &records[i]);
		link->records += !(records[i].flags & RECORD_CONTINUED);
	}
	return status;
}

/* What goes past a filter must not overtake what it holds, unless it is only the mark of a page. */
static bool needs_drain(const struct record *piece)
{
	return piece->kind == RECORD_PAGE ? piece->flags & PSM_PAGE_ERROR : piece->kind != RECORD_FORMATTED;
}

static psm_status put_pieces(void *self, const struct record *pieces, size_t count)
{
	struct link *const link = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++) {
		if (link->fed && needs_drain(&pieces[i]))
			status = drain(link);
		link->fed |= pieces[i].kind == RECORD_FORMATTED;
		if (psm_ok(status))
			status = link->by_lines ? lines_split(&link->lines, &pieces[i], 1)
			                        : put_records(link, &pieces[i], 1);
	}
	return status;
}

static psm_status tell_built_in(struct link *link, uint32_t func)
{
	const struct record nothing = record_of(RECORD_TEXT, (struct cursor){0});
	struct record result;

	return link->built_in ? call(link, func, &nothing, &result) : PSM_NORMAL;
}

psm_status chain_begin(struct chain *chain, struct stream *stream, uint32_t code, struct sink sink)
{
	const struct stages *const stages = &stream->job->symbiont->stages;
	const bool runs = code == PSM_K_INPUT_FILTER
	                          ? !stages->no_input_filters && !stream->formatted
	                          : !stages->no_output_filters && (stream->formatted || stream->formats);
	psm_status status = PSM_NORMAL;

	*chain = (struct chain){.head = sink};
	for (size_t i = stream->link_count; runs && i > 0; i--) {
		struct link *const link = &stream->links[i - 1];
		const bool by_lines = link->built_in && stream->formatted;

		if ((by_lines ? PSM_K_OUTPUT_FILTER : link->routine->code) != code)
			continue;
		if (by_lines && stream->context.task.file.passall)
			return task_fail(&stream->context, PSM_USAGE,
			                 "under --passall it has no lines for --%s; filter it before psm-ccexpand",
			                 link->built_in->kind->name);
		link->by_lines = by_lines;
		link->ended = link->fed = false;
		link->records = 0;
		link->lines.filter = (struct sink){put_records, link};
		link->lines.next = chain->head;
		lines_begin(&link->lines);
		link->output = by_lines ? (struct sink){lines_join, &link->lines} : chain->head;
		link->next = chain->first;
		*chain = (struct chain){link, {code == PSM_K_INPUT_FILTER ? put_records : put_pieces, link}};
		status = first_failure(status, tell_built_in(link, PSM_K_OPEN));
	}
	return status;
}

psm_status chain_end(struct chain *chain, bool drains)
{
	psm_status status = PSM_NORMAL;

	for (struct link *link = chain->first; link; link = link->next) {
		if (drains && psm_ok(status))
			status = drain(link);
		tell_built_in(link, PSM_K_CLOSE);
	}
	chain->first = NULL;
	return status;
}

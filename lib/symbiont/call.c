#include "symbiont/call.h"

#include <inttypes.h>

#include "symbiont/stream.h"

enum { SLICE_MS = 100 };

static const char *const routine_names[] = {
        [PSM_K_PAGE_SETUP] = "PAGE_SETUP",
        [PSM_K_PAGE_HEADER] = "PAGE_HEADER",
        [PSM_K_INPUT_FILTER] = "INPUT_FILTER",
        [PSM_K_OUTPUT_FILTER] = "OUTPUT_FILTER",
        [PSM_K_OUTPUT] = "OUTPUT",
        [PSM_K_JOB_SETUP] = "JOB_SETUP",
        [PSM_K_FORM_SETUP] = "FORM_SETUP",
        [PSM_K_JOB_FLAG] = "JOB_FLAG",
        [PSM_K_JOB_BURST] = "JOB_BURST",
        [PSM_K_FILE_SETUP] = "FILE_SETUP",
        [PSM_K_FILE_FLAG] = "FILE_FLAG",
        [PSM_K_FILE_BURST] = "FILE_BURST",
        [PSM_K_FILE_SETUP_2] = "FILE_SETUP_2",
        [PSM_K_MAIN_INPUT] = "MAIN_INPUT",
        [PSM_K_FILE_INFORMATION] = "FILE_INFORMATION",
        [PSM_K_FILE_ERRORS] = "FILE_ERRORS",
        [PSM_K_FILE_TRAILER] = "FILE_TRAILER",
        [PSM_K_JOB_RESET] = "JOB_RESET",
        [PSM_K_JOB_TRAILER] = "JOB_TRAILER",
        [PSM_K_JOB_COMPLETION] = "JOB_COMPLETION",
};

static const struct {
	psm_status status;
	uint32_t needs;
	const char *name;
} special[] = {
        {PSM_EOF, MAY_END, "PSM_EOF"},          {PSM_FLUSH, MAY_FLUSH, "PSM_FLUSH"},
        {PSM_PENDING, MAY_PEND, "PSM_PENDING"}, {PSM_DROP, MAY_FILTER, "PSM_DROP"},
        {PSM_MORE, MAY_FILTER, "PSM_MORE"},
};

void *call_work_area(const struct stream *stream, const struct replacement *routine)
{
	return stream->work_areas[routine->owner];
}

psm_status call_finish(struct stream *stream, psm_request request, const struct replacement *routine,
                       psm_status status, uint32_t allowed)
{
	struct context *const context = &stream->context;
	const char *const name = routine_names[routine->code];
	char words[NOTE_LIMIT];
	char place[40] = "";

	request_end(&stream->requests, request, words, sizeof words);
	for (size_t i = 0; i < COUNT(special); i++)
		if (status == special[i].status)
			return allowed & special[i].needs
			               ? status
			               : task_fail(context, PSM_FAILED,
			                           "the %s routine has returned %s from a function that may not",
			                           name, special[i].name);
	if (psm_ok(status))
		return status == PSM_FUNNOTSUP ? status : PSM_NORMAL;
	if (routine->code == PSM_K_INPUT_FILTER && (allowed & MAY_FILTER))
		print_text(place, sizeof place, "record %" PRIu64 ": ", context->record);
	if (words[0])
		return task_fail(context, status, "%s%s", place, words);
	return task_fail(context, status, "%sthe %s routine has failed with status 0x%08" PRIX32, place, name,
	                 status);
}

/* Waits for a pending request's report, and attends to the job meanwhile. */
static psm_status call_await(struct stream *stream, psm_request request)
{
	psm_status status = PSM_PENDING;

	while (!request_await(&stream->requests, request, SLICE_MS, &status))
		if (!psm_ok(context_attend(&stream->context)))
			return PSM_STOPPED;
	return status;
}

psm_status call_routine(struct stream *stream, const struct replacement *routine, uint32_t func,
                        struct psm_descriptor *funcdesc, uint32_t *funcarg, uint32_t allowed)
{
	const psm_request request = request_begin(&stream->requests, routine, allowed & MAY_PEND);
	psm_status status = routine->routine(request, call_work_area(stream, routine), func, funcdesc, funcarg);

	if (status == PSM_PENDING && (allowed & MAY_PEND))
		status = call_await(stream, request);
	return call_finish(stream, request, routine, status, allowed & ~(uint32_t)MAY_PEND);
}

psm_status call_tell(struct stream *stream, const struct replacement *routine, uint32_t func, uint32_t argument)
{
	static const struct psm_vector still = {0};
	const struct psm_descriptor empty = {.data = ""};
	struct psm_descriptor descriptor = {.data = "", .storage = &stream->unused};
	struct psm_vector vector = {0};

	stream->unused.length = 0;
	if (routine->routine)
		return call_routine(stream, routine, func, &descriptor, &argument, 0);
	const psm_request request = request_begin(&stream->requests, routine, false);

	return call_finish(stream, request, routine,
	                   routine->filter(request, call_work_area(stream, routine), func, &empty, &still,
	                                   &descriptor, &vector),
	                   MAY_FILTER);
}

psm_status call_all(struct stream *stream, uint32_t message)
{
	size_t count = 0;
	const struct replacement *const all = symbiont_replacements(stream->job->symbiont, &count);
	psm_status result = PSM_FUNNOTSUP;

	for (size_t i = 0; i < count; i++) {
		const psm_status status = all[i].built_in ? PSM_FUNNOTSUP : call_tell(stream, &all[i], message, 0);

		if (psm_ok(result) && (status == PSM_NORMAL || !psm_ok(status)))
			result = status;
	}
	return result;
}

/* Sending them may open a page, whose routines may ask for more, so the list is taken from the stream first. */
psm_status call_send_modules(struct stream *stream, struct sink sink)
{
	struct buffer names = stream->modules;
	const struct record record = record_of(RECORD_MODULES, buffer_cursor(&names));

	if (names.length == 0)
		return PSM_NORMAL;
	stream->modules = (struct buffer){0};
	const psm_status status = sink_put(sink, &record, 1);

	buffer_free(&names);
	return status;
}

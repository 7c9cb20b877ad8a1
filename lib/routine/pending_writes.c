#include "routine/pending_writes.h"

#include <stdlib.h>

#include "base/system.h"
#include "base/utf8.h"

enum { SLICE_MS = 100 };

psm_status writes_open(struct pending_writes *writes, struct caller *caller, const struct routine *routine,
                       size_t buffer_size, size_t most)
{
	*writes = (struct pending_writes){
	        .caller = caller, .routine = routine, .buffer_size = buffer_size, .failed_at = UINT64_MAX};
	writes->all = calloc(most, sizeof *writes->all);
	writes->count = writes->all ? most : 0;
	return writes->all ? PSM_NORMAL : out_of_memory(caller->context);
}

static psm_status finish(struct pending_writes *writes, struct write *write, psm_status status, bool may_decline)
{
	status = call_finish(writes->caller, write->request, writes->routine, status, 0);
	write->request = 0;
	if (status == PSM_FUNNOTSUP && !may_decline)
		status = task_fail(writes->caller->context, PSM_FAILED,
		                   "the OUTPUT routine has taken OPEN, and does not support a write");
	if (!psm_ok(status) && write->offset < writes->failed_at)
		writes->failed_at = write->offset;
	return status;
}

/* Ends the writes that have been reported. If more than most are left, it waits for a while for the next report. */
static psm_status reap(struct pending_writes *writes, size_t most, size_t *pending)
{
	struct requests *const requests = &writes->caller->requests;
	const struct write *oldest = NULL;
	psm_status result = PSM_NORMAL;
	psm_status status = PSM_NORMAL;

	*pending = 0;
	for (struct write *write = writes->all; write < writes->all + writes->count; write++) {
		if (write->request && request_await(requests, write->request, 0, &status))
			result = first_failure(result, finish(writes, write, status, false));
		if (write->request && (++*pending == 1 || write->offset < oldest->offset))
			oldest = write;
	}
	if (*pending > most && psm_ok(result))
		request_await(requests, oldest->request, SLICE_MS, &status);
	return result;
}

static psm_status wait_for(struct pending_writes *writes, size_t most)
{
	size_t pending = 0;
	psm_status status = reap(writes, most, &pending);

	while (psm_ok(status) && pending > most) {
		status = context_attend(writes->caller->context);
		if (psm_ok(status))
			status = reap(writes, most, &pending);
	}
	return status;
}

psm_status writes_wait(struct pending_writes *writes)
{
	return wait_for(writes, 0);
}

static psm_status start(struct pending_writes *writes, struct write *write, uint32_t func)
{
	struct caller *const caller = writes->caller;

	write->request = request_begin(&caller->requests, writes->routine, true);
	write->argument = 0;
	describe(&write->descriptor, buffer_cursor(&write->bytes));
	const psm_status status = writes->routine->routine(write->request, call_work_area(caller, writes->routine),
	                                                   func, &write->descriptor, &write->argument);

	return status == PSM_PENDING ? PSM_NORMAL : finish(writes, write, status, func == PSM_K_WRITE_NOFORMAT);
}

static psm_status write_once(struct pending_writes *writes, uint32_t func, struct cursor bytes)
{
	struct context *const context = writes->caller->context;
	psm_status status = wait_for(writes, writes->count - 1);
	struct write *write = writes->all;

	if (!psm_ok(status))
		return status;
	while (write->request)
		write++;
	write->offset = writes->produced;
	write->bytes.length = 0;
	buffer_add(&write->bytes, bytes.at, bytes.left);
	writes->produced += bytes.left;
	writes->caller->context->accounting.writes++;
	status = write->bytes.failed ? out_of_memory(context) : start(writes, write, func);
	if (status == PSM_FUNNOTSUP)
		status = start(writes, write, PSM_K_WRITE);

	return psm_ok(status) ? context_attend(context) : status;
}

psm_status writes_put(struct pending_writes *writes, uint32_t func, struct cursor bytes)
{
	const size_t size = writes->buffer_size;
	psm_status status = PSM_NORMAL;

	while (bytes.left > 0 && psm_ok(status)) {
		const size_t whole = bytes.left > size ? utf8_whole((struct cursor){bytes.at, size}) : size;

		status = write_once(writes, func, cursor_take(&bytes, whole > 0 ? whole : size));
	}
	return status;
}

void writes_cancel(struct pending_writes *writes)
{
	const int64_t patience = (int64_t)writes->caller->context->settings->output.timeout * 1000;
	const int64_t deadline = clock_ms() + patience;
	size_t pending = 0;

	if (writes->cancelled_at == writes->produced + 1)
		return;
	writes->cancelled_at = writes->produced + 1;
	writes->failed_at = writes_delivery(writes).accepted;
	call_tell(writes->caller, writes->routine, PSM_K_CANCEL, 0);
	do
		reap(writes, 0, &pending);
	while (pending > 0 && (patience == 0 || clock_ms() < deadline));
	writes->caller->context->halted |= pending > 0;
}

struct delivery writes_delivery(struct pending_writes *writes)
{
	struct delivery delivery = {.produced = writes->produced,
	                            .accepted = writes->produced < writes->failed_at ? writes->produced
	                                                                             : writes->failed_at};

	for (const struct write *write = writes->all; write < writes->all + writes->count; write++)
		if (write->request && write->offset < delivery.accepted)
			delivery.accepted = write->offset;
	return delivery;
}

void writes_close(struct pending_writes *writes)
{
	for (size_t i = 0; i < writes->count; i++)
		buffer_free(&writes->all[i].bytes);
	free(writes->all);
	*writes = (struct pending_writes){0};
}

/*
 * An asynchronous output routine: a thread appends to a file while the symbiont formats what comes next.
 * psm-print --module=./async.so:OUTPUT FILE
 */
#include <errno.h>
#include <psm.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The symbiont keeps the bytes of a pending write as they are, so only their address is queued. */
struct pending {
	psm_request request;
	const char *data;
	size_t length;
};

struct work {
	FILE *file;
	int queue[2]; /* a pipe */
	pthread_t thread;
};

static void *drain(void *work_area)
{
	struct work *const work = work_area;
	struct pending write;

	while (read(work->queue[0], &write, sizeof write) == sizeof write) {
		const bool written =
		        fwrite(write.data, 1, write.length, work->file) == write.length && fflush(work->file) == 0;

		psm_report(write.request,
		           written ? PSM_NORMAL : psm_fail(write.request, PSM_IOERROR, strerror(errno)));
	}
	return NULL;
}

static psm_status open_file(psm_request request, struct work *work, uint32_t *device_status)
{
	struct psm_descriptor name = {0};

	if (!psm_ok(psm_read_item(request, PSM_ITEM_MODULE_ARGUMENT, &name)) ||
	    !(work->file = fopen(name.data, "ab")))
		return psm_fail(request, PSM_NOCREATE, "async: cannot open the file that follows the colon");
	if (pipe(work->queue) != 0 || pthread_create(&work->thread, NULL, drain, work) != 0)
		return psm_fail(request, PSM_FAILED, "async: cannot start a thread");
	*device_status = PSM_DEVICE_LOWERCASE;
	return PSM_NORMAL;
}

static psm_status close_file(struct work *work)
{
	const bool ended =
	        close(work->queue[1]) == 0 && pthread_join(work->thread, NULL) == 0 && close(work->queue[0]) == 0;

	return fclose(work->file) == 0 && ended ? PSM_NORMAL : PSM_IOERROR;
}

/* CANCEL needs nothing: the few writes that are queued are done and reported in a moment. */
static psm_status output(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                         uint32_t *funcarg)
{
	struct work *const work = work_area;
	const struct pending pending = {request, funcdesc->data, funcdesc->length};

	switch (func) {
	case PSM_K_OPEN:
		return open_file(request, work, funcarg);
	case PSM_K_WRITE:
	case PSM_K_WRITE_NOFORMAT:
		return write(work->queue[1], &pending, sizeof pending) == sizeof pending ? PSM_PENDING
		                                                                         : PSM_IOERROR;
	case PSM_K_CLOSE:
		return close_file(work);
	default:
		return PSM_FUNNOTSUP;
	}
}

static psm_status start(struct psm_symbiont *symbiont, const char *argument)
{
	return *argument ? psm_replace(symbiont, PSM_K_OUTPUT, output) : PSM_USAGE;
}

PSM_MODULE(start, sizeof(struct work));

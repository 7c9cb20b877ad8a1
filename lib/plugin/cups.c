#include "plugin/cups.h"

#include <cups/cups.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct session {
	const struct cups_job *job;
	cups_dest_t *destination;
	http_t *http;
	cups_dinfo_t *information;
	uint32_t waited; /* seconds in which nothing has moved */
	bool gave_up;
	char *why;
	size_t size;
};

static psm_status refuse(const struct session *session, psm_status status, const char *what, const char *detail)
{
	if (snprintf(session->why, session->size, "%s%s%s", what, *detail ? ": " : "", detail) < 0)
		session->why[0] = '\0';
	return session->job->stopped(session->job->self) ? PSM_STOPPED : status;
}

/* A refusal of the request itself will be given again. Anything else may pass. */
static psm_status fail(const struct session *session, const char *what)
{
	const ipp_status_t error = cupsLastError();
	const bool lasting = !session->gave_up && error >= IPP_STATUS_ERROR_BAD_REQUEST &&
	                     error < IPP_STATUS_ERROR_INTERNAL && error != IPP_STATUS_ERROR_NOT_POSSIBLE &&
	                     error != IPP_STATUS_ERROR_TIMEOUT;
	const char *const detail = cupsLastErrorString();

	return refuse(session, lasting ? PSM_IOERROR : PSM_TRYAGAIN, what,
	              session->gave_up ? "no answer in time; --timeout waits longer"
	              : detail         ? detail
	                               : "");
}

static int keep_waiting(http_t *http, void *self)
{
	struct session *const session = self;
	const struct cups_job *const job = session->job;

	(void)http;
	session->gave_up |= (job->timeout > 0 && ++session->waited >= job->timeout) || job->stopped(job->self);
	return !session->gave_up;
}

static const char *no_password(const char *prompt, http_t *http, const char *method, const char *resource,
                               void *self)
{
	(void)prompt, (void)http, (void)method, (void)resource, (void)self;
	return NULL;
}

static int milliseconds(const struct cups_job *job)
{
	return job->timeout > 0 && job->timeout < INT_MAX / 1000 ? (int)job->timeout * 1000 : INT_MAX;
}

static psm_status watch(struct session *session)
{
	if (!session->http)
		return refuse(session, PSM_TRYAGAIN, "cannot connect", session->job->uri ? "" : cupsServer());
	httpSetTimeout(session->http, 1, keep_waiting, session);
	return PSM_NORMAL;
}

/* The connection is made first, so that the questions about the queue have a time limit too. */
static psm_status reach_queue(struct session *session)
{
	session->http = httpConnect2(cupsServer(), ippPort(), NULL, AF_UNSPEC, cupsEncryption(), 1,
	                             milliseconds(session->job), NULL);
	const psm_status status = watch(session);

	session->destination = psm_ok(status) ? cupsGetNamedDest(session->http, session->job->queue, NULL) : NULL;
	if (!psm_ok(status) || session->destination)
		return status;
	if (session->gave_up || httpError(session->http) != 0)
		return fail(session, "cannot ask for the queue");
	return refuse(session, PSM_NOCREATE, "CUPS has no such queue; lpstat -e lists them", "");
}

static psm_status reach_printer(struct session *session)
{
	char resource[HTTP_MAX_URI];

	session->destination = cupsGetDestWithURI(NULL, session->job->uri);
	if (!session->destination)
		return refuse(session, PSM_USAGE, "write it as ipp://HOST[:PORT]/PATH", "");
	session->http = cupsConnectDest(session->destination, CUPS_DEST_FLAGS_DEVICE, milliseconds(session->job),
	                                NULL, resource, sizeof resource, NULL, NULL);
	/* It gives a handle even if nothing has answered. */
	if (session->http && httpGetFd(session->http) < 0) {
		httpClose(session->http);
		session->http = NULL;
	}
	return watch(session);
}

static psm_status check_format(const struct session *session)
{
	const struct cups_job *const job = session->job;
	ipp_attribute_t *const formats =
	        cupsFindDestSupported(session->http, session->destination, session->information, "document-format");

	if (job->format_stated || !formats || ippContainsString(formats, job->format))
		return PSM_NORMAL;
	return refuse(session, PSM_IOERROR, "the printer does not take PDF; choose --to=raw or --to=text", "");
}

static psm_status send_document(struct session *session, int id)
{
	const struct cups_job *const job = session->job;
	char block[32 * 1024];

	if (cupsStartDestDocument(session->http, session->destination, session->information, id, job->document,
	                          job->format, 0, NULL, 1) != HTTP_STATUS_CONTINUE)
		return fail(session, "the document is refused");
	for (uint64_t offset = 0; offset < job->size;) {
		const ssize_t got = pread(job->fd, block, sizeof block, (off_t)offset);

		session->waited = 0;
		if (got <= 0 || job->stopped(job->self))
			return refuse(session, PSM_IOERROR, "cannot read the job back from TMPDIR", "");
		if (cupsWriteRequestData(session->http, block, (size_t)got) != HTTP_STATUS_CONTINUE)
			break;
		offset += (uint64_t)got;
	}
	if (cupsFinishDestDocument(session->http, session->destination, session->information) >
	    IPP_STATUS_OK_EVENTS_COMPLETE)
		return fail(session, "the document is refused");
	return PSM_NORMAL;
}

/* A request that was cut off leaves the connection of no use, so cancelling needs a new one. */
static psm_status submit(struct session *session)
{
	int id = 0;

	session->waited = 0;
	if (cupsCreateDestJob(session->http, session->destination, session->information, &id, session->job->name, 0,
	                      NULL) > IPP_STATUS_OK_EVENTS_COMPLETE)
		return fail(session, "the job is refused");
	const psm_status status = send_document(session, id);

	session->waited = 0;
	if (!psm_ok(status) && httpReconnect2(session->http, milliseconds(session->job), NULL) == 0)
		(void)cupsCancelDestJob(session->http, session->destination, id);
	return status;
}

static psm_status print_job(const struct cups_job *job, char *why, size_t size)
{
	struct session session = {.job = job, .size = size};

	session.why = why;
	cupsSetUser(job->user);
	cupsSetPasswordCB2(no_password, NULL);
	psm_status status = job->uri ? reach_printer(&session) : reach_queue(&session);

	session.information = psm_ok(status) ? cupsCopyDestInfo(session.http, session.destination) : NULL;
	if (psm_ok(status))
		status = session.information ? check_format(&session)
		                             : fail(&session, "the printer does not say what it can do");
	if (psm_ok(status))
		status = submit(&session);
	cupsFreeDestInfo(session.information);
	httpClose(session.http);
	cupsFreeDests(session.destination ? 1 : 0, session.destination);
	return status;
}

extern PSM_PUBLIC const struct cups_plugin psm_plugin;

const struct cups_plugin psm_plugin = {.print = print_job};

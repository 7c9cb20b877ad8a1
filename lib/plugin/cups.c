/*
 * IPP requests are made here and not by libcups's own job functions, which leave an earlier status standing when no
 * reply comes, need Create-Job, and wait for a busy printer whatever the time limit.
 */
#include "plugin/cups.h"

#include <cups/cups.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct session {
	const struct cups_job *job;
	http_t *http;
	char uri[HTTP_MAX_URI], resource[HTTP_MAX_URI];
	cups_option_t *options;
	int option_count;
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

/* A refusal of the request itself will be given again, and a job that was cancelled was not wanted. */
static psm_status judge_refusal(const struct session *session, ipp_t *reply, const char *what)
{
	const ipp_status_t code = ippGetStatusCode(reply);
	const char *const words = ippGetString(ippFindAttribute(reply, "status-message", IPP_TAG_TEXT), 0, NULL);
	const bool lasting = (code >= IPP_STATUS_ERROR_BAD_REQUEST && code < IPP_STATUS_ERROR_INTERNAL &&
	                      code != IPP_STATUS_ERROR_TIMEOUT) ||
	                     code == IPP_STATUS_ERROR_JOB_CANCELED ||
	                     code == IPP_STATUS_ERROR_OPERATION_NOT_SUPPORTED ||
	                     code == IPP_STATUS_ERROR_VERSION_NOT_SUPPORTED;

	return refuse(session, lasting ? PSM_IOERROR : PSM_TRYAGAIN, what, words ? words : ippErrorString(code));
}

static psm_status judge_silence(const struct session *session, const char *what)
{
	const http_status_t code = httpGetStatus(session->http);

	if (session->gave_up)
		return refuse(session, PSM_TRYAGAIN, what, "no answer in time; --timeout waits longer");
	if (code == HTTP_STATUS_UNAUTHORIZED || code == HTTP_STATUS_FORBIDDEN ||
	    code == HTTP_STATUS_CUPS_AUTHORIZATION_CANCELED)
		return refuse(session, PSM_IOERROR, "the printer wants a password, or does not let this user print",
		              "set it up as a CUPS queue, which can keep one");
	if (code >= HTTP_STATUS_BAD_REQUEST && code < HTTP_STATUS_CUPS_AUTHORIZATION_CANCELED)
		return refuse(session,
		              code < HTTP_STATUS_SERVER_ERROR && code != HTTP_STATUS_REQUEST_TIMEOUT && code != 429
		                      ? PSM_IOERROR
		                      : PSM_TRYAGAIN,
		              "the printer refuses the request", httpStatus(code));
	return refuse(session, PSM_TRYAGAIN, what, "the connection is lost");
}

/* Returns how much of it has gone. */
static uint64_t send_document(struct session *session)
{
	const struct cups_job *const job = session->job;
	char block[32 * 1024];
	uint64_t offset = 0;

	while (offset < job->size && !job->stopped(job->self)) {
		const ssize_t got = pread(job->fd, block, sizeof block, (off_t)offset);

		session->waited = 0;
		if (got <= 0 || cupsWriteRequestData(session->http, block, (size_t)got) != HTTP_STATUS_CONTINUE)
			break;
		offset += (uint64_t)got;
	}
	return offset;
}

static bool is_answered(struct session *session, bool whole)
{
	return !session->gave_up &&
	       (whole || httpGetStatus(session->http) >= HTTP_STATUS_OK || httpWait(session->http, 1000));
}

/* Sends a request, which it frees, and requires a reply that says yes. The caller frees *reply. */
static psm_status ask(struct session *session, ipp_t *request, bool with_document, const char *refused,
                      ipp_t **reply)
{
	const uint64_t size = with_document ? session->job->size : 0;
	http_status_t sent = HTTP_STATUS_ERROR;

	*reply = NULL;
	session->waited = 0;
	if (!request)
		return refuse(session, PSM_NOMEMORY, "out of memory", "");
	/* The scheduler may ask who we are, which libcups answers by itself on the next try. */
	for (int tries = 0;
	     tries < 2 && !*reply && (tries == 0 || httpGetStatus(session->http) == HTTP_STATUS_UNAUTHORIZED);
	     tries++) {
		sent = cupsSendRequest(session->http, request, session->resource, ippLength(request) + size);
		const bool whole =
		        sent == HTTP_STATUS_CONTINUE ? size == 0 || send_document(session) == size : size == 0;

		if ((sent == HTTP_STATUS_CONTINUE || sent == HTTP_STATUS_OK) && is_answered(session, whole))
			*reply = cupsGetResponse(session->http, session->resource);
		sent = whole ? HTTP_STATUS_OK : HTTP_STATUS_ERROR;
	}
	ippDelete(request);
	if (*reply && ippGetStatusCode(*reply) > IPP_STATUS_OK_EVENTS_COMPLETE)
		return judge_refusal(session, *reply, refused);
	if (*reply && sent == HTTP_STATUS_OK)
		return PSM_NORMAL;
	return judge_silence(session,
	                     sent == HTTP_STATUS_OK && with_document
	                             ? "the whole document has gone, and the printer has not said that it has it"
	                             : "the printer has not answered");
}

/* Every printer takes version 1.1. */
static ipp_t *new_request(const struct session *session, ipp_op_t operation, int job_id)
{
	ipp_t *const request = ippNewRequest(operation);

	ippSetVersion(request, 1, 1);
	ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_URI, "printer-uri", NULL, session->uri);
	if (job_id > 0)
		ippAddInteger(request, IPP_TAG_OPERATION, IPP_TAG_INTEGER, "job-id", job_id);
	ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "requesting-user-name", NULL, session->job->user);
	return request;
}

static ipp_t *job_request(const struct session *session, ipp_op_t operation, int job_id)
{
	const struct cups_job *const job = session->job;
	ipp_t *const request = new_request(session, operation, job_id);

	if (operation != IPP_OP_SEND_DOCUMENT)
		ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "job-name", NULL, job->name);
	if (operation != IPP_OP_CREATE_JOB) {
		ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_NAME, "document-name", NULL, job->document);
		ippAddString(request, IPP_TAG_OPERATION, IPP_TAG_MIMETYPE, "document-format", NULL, job->format);
	}
	if (operation == IPP_OP_SEND_DOCUMENT) {
		ippAddBoolean(request, IPP_TAG_OPERATION, "last-document", 1);
	} else if (request) {
		cupsEncodeOptions2(request, session->option_count, session->options, IPP_TAG_OPERATION);
		cupsEncodeOptions2(request, session->option_count, session->options, IPP_TAG_JOB);
	}
	return request;
}

/* A printer may take a job and leave an option out, or may have ended the job already. */
static psm_status check_job(const struct session *session, ipp_t *reply)
{
	const int state = ippGetInteger(ippFindAttribute(reply, "job-state", IPP_TAG_ENUM), 0);

	if (state == IPP_JSTATE_CANCELED || state == IPP_JSTATE_ABORTED)
		return refuse(session, PSM_IOERROR, "the job has been cancelled or aborted at the printer", "");
	for (ipp_attribute_t *left = ippFirstAttribute(reply); left; left = ippNextAttribute(reply))
		for (const char *const *option = session->job->options; *option; option++)
			if (ippGetGroupTag(left) == IPP_TAG_UNSUPPORTED_GROUP && ippGetName(left) &&
			    strcspn(*option, "=") == strlen(ippGetName(left)) &&
			    strncmp(*option, ippGetName(left), strlen(ippGetName(left))) == 0)
				return refuse(session, PSM_NORMAL, "the printer has left out a --job-option",
				              *option);
	return PSM_NORMAL;
}

static psm_status run_request(struct session *session, ipp_op_t operation, int *job_id)
{
	ipp_t *reply = NULL;
	psm_status status =
	        ask(session, job_request(session, operation, *job_id), operation != IPP_OP_CREATE_JOB,
	            operation == IPP_OP_SEND_DOCUMENT ? "the document is refused" : "the job is refused", &reply);

	if (psm_ok(status))
		status = check_job(session, reply);
	else if (operation == IPP_OP_CREATE_JOB && reply &&
	         ippGetStatusCode(reply) == IPP_STATUS_ERROR_OPERATION_NOT_SUPPORTED)
		status = PSM_FUNNOTSUP;
	else if (operation != IPP_OP_SEND_DOCUMENT && reply &&
	         ippGetStatusCode(reply) == IPP_STATUS_ERROR_NOT_POSSIBLE)
		status = status == PSM_IOERROR ? PSM_TRYAGAIN : status;
	if (status == PSM_NORMAL && operation == IPP_OP_CREATE_JOB &&
	    (*job_id = ippGetInteger(ippFindAttribute(reply, "job-id", IPP_TAG_INTEGER), 0)) <= 0)
		status = refuse(session, PSM_TRYAGAIN, "the printer has not given the job a number", "");
	ippDelete(reply);
	return status;
}

/* A request that was cut off leaves the connection of no use, so cancelling needs a new one. */
static void cancel(struct session *session, int job_id)
{
	char ignored[1];
	struct session last = *session;
	ipp_t *reply = NULL;

	last.gave_up = false;
	last.why = ignored;
	last.size = sizeof ignored;
	httpSetTimeout(last.http, 1, keep_waiting, &last);
	if (httpReconnect2(last.http, milliseconds(last.job), NULL) == 0)
		(void)ask(&last, new_request(&last, IPP_OP_CANCEL_JOB, job_id), false, "", &reply);
	ippDelete(reply);
	httpSetTimeout(session->http, 1, keep_waiting, session);
}

/* A job that is made first has a number, by which it is cancelled if its document does not arrive. */
static psm_status submit(struct session *session, bool in_two_steps)
{
	int job_id = 0;
	psm_status status = in_two_steps ? run_request(session, IPP_OP_CREATE_JOB, &job_id) : PSM_FUNNOTSUP;

	if (status == PSM_FUNNOTSUP)
		return run_request(session, IPP_OP_PRINT_JOB, &job_id);
	if (psm_ok(status))
		status = run_request(session, IPP_OP_SEND_DOCUMENT, &job_id);
	if (!psm_ok(status) && job_id > 0)
		cancel(session, job_id);
	return status;
}

static psm_status ask_and_submit(struct session *session)
{
	static const char *const wanted[] = {"document-format-supported", "operations-supported"};
	ipp_t *const request = new_request(session, IPP_OP_GET_PRINTER_ATTRIBUTES, 0);
	ipp_t *reply = NULL;

	ippAddStrings(request, IPP_TAG_OPERATION, IPP_TAG_KEYWORD, "requested-attributes", 2, NULL, wanted);
	psm_status status = ask(session, request, false, "the printer does not say what it can do", &reply);
	ipp_attribute_t *const formats = ippFindAttribute(reply, wanted[0], IPP_TAG_ZERO);
	ipp_attribute_t *const operations = ippFindAttribute(reply, wanted[1], IPP_TAG_ZERO);

	if (psm_ok(status) && !session->job->format_stated && formats &&
	    !ippContainsString(formats, session->job->format))
		status = refuse(session, PSM_IOERROR, "the printer does not take PDF; choose --to=raw or --to=text",
		                "");
	if (psm_ok(status))
		status = submit(session, ippContainsInteger(operations, IPP_OP_CREATE_JOB) &&
		                                 ippContainsInteger(operations, IPP_OP_SEND_DOCUMENT));
	ippDelete(reply);
	return status;
}

static psm_status connect_to(struct session *session, const char *host, int port, http_encryption_t encryption)
{
	session->http = httpConnect2(host, port, NULL, AF_UNSPEC, encryption, 1, milliseconds(session->job), NULL);
	if (!session->http)
		return refuse(session, PSM_TRYAGAIN, "cannot connect", session->job->uri ? "" : host);
	httpSetTimeout(session->http, 1, keep_waiting, session);
	return PSM_NORMAL;
}

struct place {
	char scheme[16], host[256];
	int port;
};

static bool take_uri(struct session *session, const char *uri, struct place *place)
{
	char user[256];

	return httpSeparateURI(HTTP_URI_CODING_ALL, uri, place->scheme, sizeof place->scheme, user, sizeof user,
	                       place->host, sizeof place->host, &place->port, session->resource,
	                       sizeof session->resource) >= HTTP_URI_STATUS_OK &&
	       place->host[0] && snprintf(session->uri, sizeof session->uri, "%s", uri) < (int)sizeof session->uri;
}

static psm_status reach_printer(struct session *session)
{
	struct place place;

	if (!take_uri(session, session->job->uri, &place))
		return refuse(session, PSM_USAGE, "write it as ipp://HOST[:PORT]/PATH", "");
	return connect_to(session, place.host, place.port > 0 ? place.port : IPP_PORT,
	                  strcasecmp(place.scheme, "ipps") == 0 ? HTTP_ENCRYPTION_ALWAYS
	                                                        : HTTP_ENCRYPTION_IF_REQUESTED);
}

/* As lp does, the job gets the options that are saved for the queue. A queue that was only discovered is made
 * first. */
static psm_status take_queue(struct session *session, cups_dest_t *queue)
{
	struct place place;

	if (!cupsGetOption("printer-uri-supported", queue->num_options, queue->options))
		httpClose(cupsConnectDest(queue, CUPS_DEST_FLAGS_NONE, milliseconds(session->job), NULL,
		                          session->resource, sizeof session->resource, NULL, NULL));
	const char *const uri = cupsGetOption("printer-uri-supported", queue->num_options, queue->options);

	for (int i = 0; i < queue->num_options; i++)
		session->option_count = cupsAddOption(queue->options[i].name, queue->options[i].value,
		                                      session->option_count, &session->options);
	return uri && take_uri(session, uri, &place)
	               ? PSM_NORMAL
	               : refuse(session, PSM_TRYAGAIN, "CUPS does not say where the queue is", "");
}

/* The connection is made first, so that the questions about the queue have a time limit too. */
static psm_status reach_queue(struct session *session)
{
	const char *const queue = session->job->queue;
	const char *const instance = queue ? strchr(queue, '/') : NULL;
	char name[256] = "";
	psm_status status = connect_to(session, cupsServer(), ippPort(), cupsEncryption());

	if (!psm_ok(status) || (queue && snprintf(name, sizeof name, "%.*s", (int)strcspn(queue, "/"), queue) < 0))
		return status;
	cups_dest_t *const found =
	        cupsGetNamedDest(session->http, queue ? name : NULL, instance ? instance + 1 : NULL);

	if (found)
		status = take_queue(session, found);
	else if (session->gave_up || httpError(session->http) != 0 ||
	         httpGetStatus(session->http) != HTTP_STATUS_OK)
		status = judge_silence(session, "cannot ask for the queue");
	else
		status = refuse(session, PSM_NOCREATE, "CUPS has no such queue; lpstat -e lists them", "");
	cupsFreeDests(found ? 1 : 0, found);
	return status;
}

static void take_options(struct session *session)
{
	char name[128];

	for (const char *const *option = session->job->options; *option; option++) {
		const size_t length = strcspn(*option, "=");

		if (snprintf(name, sizeof name, "%.*s", (int)length, *option) > 0)
			session->option_count =
			        cupsAddOption(name, (*option)[length] ? *option + length + 1 : "true",
			                      session->option_count, &session->options);
	}
	session->option_count = cupsRemoveOption("document-format", session->option_count, &session->options);
}

static psm_status print_job(const struct cups_job *job, char *why, size_t size)
{
	struct session session = {.job = job, .size = size};

	session.why = why;
	why[0] = '\0';
	cupsSetUser(job->user);
	cupsSetPasswordCB2(no_password, NULL);
	psm_status status = job->uri ? reach_printer(&session) : reach_queue(&session);

	take_options(&session);
	if (psm_ok(status))
		status = ask_and_submit(&session);
	httpClose(session.http);
	cupsFreeOptions(session.option_count, session.options);
	return status;
}

extern PSM_PUBLIC const struct cups_plugin psm_plugin;
const struct cups_plugin psm_plugin = {.print = print_job};

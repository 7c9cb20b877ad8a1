/*
 * The receiving side of RFC 1179.
 *
 * The data files of the job in hand have no names until the job ends, and the job then ends in one of two ways.
 * keep_job() delivers every one of them, whatever the control file says. That happens as soon as there are as many
 * as the control file prints, before the last is acknowledged, and otherwise when the client starts another job or
 * goes away between files. drop_job() delivers none, and is only for a job that the client knows to have failed:
 * one that it has aborted, or cut inside a file, or that we have refused.
 */
#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>

#include "listen/client.h"
#include "listen/control_file.h"

enum { PRINT_WAITING = 1, RECEIVE_JOB, SHORT_STATE, LONG_STATE, REMOVE_JOBS };
enum { ABORT_JOB = 1, CONTROL_FILE, DATA_FILE };
enum { LINE_LIMIT = 1024, CONTROL_LIMIT = 256 * 1024, EMPTY_MS = 500, EARLY_LIMIT = 16 };

/* A control file that has been followed by another before any of its data files. */
struct early_control {
	char job_number[4];
	struct buffer text;
};

struct session {
	struct client *client;
	char line[LINE_LIMIT];
	bool in_subcommand; /* part of one has come, and its file is not whole */

	struct buffer control_text;
	struct control_file control;
	enum {
		CONTROL_NONE,
		CONTROL_OPEN,     /* the job in hand has it */
		CONTROL_FINISHED, /* it came first in a job that has been delivered, to which more files may be
		                     added */
	} control_state;
	bool control_came_first;
	char job_number[4]; /* from the control file's name */
	struct early_control early[EARLY_LIMIT];
	size_t early_count;

	char names[LPD_FILE_LIMIT][LINE_LIMIT];
	struct staged_file files[LPD_FILE_LIMIT];
	struct ticket tickets[LPD_FILE_LIMIT];
	size_t count;
};

static bool acknowledge(struct client *client)
{
	return client_reply(client, (struct cursor){(const uint8_t *)"", 1});
}

/* False, with no fault, where the client has closed before it. Some send a NUL or a line end too many after a file.
 */
static bool take_line(struct session *session)
{
	struct client *const client = session->client;
	size_t length = 0;

	while (client_fill(client)) {
		const uint8_t byte = cursor_take(&client->unread, 1).at[0];

		session->line[length] = (char)(byte == '\n' ? 0 : byte);
		if (byte == '\n' && length > 0)
			return true;
		length += (byte != 0 && byte != '\n') || length > 0;
		session->in_subcommand = length > 0;
		if (length == LINE_LIMIT || (length == 1 && byte > REMOVE_JOBS))
			return client_fail(client, "it does not speak LPD");
	}
	return length > 0 && client_fail(client, "it has closed inside a command");
}

/* The client's word is only compared with the names that are there. psm-spool's own directories are no queues. */
static void find_subdirectory(struct client *client, struct cursor queue)
{
	DIR *const entries = opendir(client->directory);
	char path[NAME_LIMIT];
	char mark[NAME_LIMIT];
	struct stat there;

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
		if (entry->d_name[0] == '.' || !same_word(queue, entry->d_name) || same_word(queue, "done") ||
		    same_word(queue, "failed"))
			continue;
		print_text(path, sizeof path, "%s/%s", client->directory, entry->d_name);
		print_text(mark, sizeof mark, "%s/" NO_QUEUE_MARK, path);
		if (stat(path, &there) == 0 && S_ISDIR(there.st_mode) && lstat(mark, &there) != 0) {
			memcpy(client->directory, path, sizeof path);
			break;
		}
	}
	if (entries)
		(void)closedir(entries);
}

static bool choose_queue(struct session *session)
{
	struct client *const client = session->client;
	struct cursor operands = trimmed(text_cursor(session->line + 1));
	const struct cursor queue = session->line[0] == RECEIVE_JOB ? operands : take_field(&operands, ' ');

	if (client->events.admit)
		return client->events.admit(client->events.self, queue);
	find_subdirectory(client, queue);
	return true;
}

static void drop_job(struct session *session)
{
	while (session->count > 0)
		staged_discard(&session->files[--session->count]);
	session->control_state = CONTROL_NONE;
	session->client->taken = 0;
}

/* Files that have all been acknowledged cannot be refused, so on a full disk they go without their tickets. */
static bool keep_job(struct session *session, bool acknowledged)
{
	const char *names[LPD_FILE_LIMIT];

	for (size_t i = 0; i < session->count; i++)
		names[i] = session->names[i];
	if (session->control_state == CONTROL_NONE)
		session->control = (struct control_file){0};
	control_file_tickets(&session->control, names, session->count, session->tickets);
	const bool kept = client_deliver(session->client, session->files, session->tickets, session->count) ||
	                  (acknowledged && client_deliver(session->client, session->files, NULL, session->count));

	drop_job(session);
	return kept;
}

static bool keep_job_if_whole(struct session *session)
{
	const size_t expected = session->control_state == CONTROL_OPEN ? session->control.count : 0;

	if (session->control_state == CONTROL_NONE || session->count < max_size(expected, 1))
		return true;
	const bool kept = keep_job(session, false);

	session->control_state = session->control_came_first ? CONTROL_FINISHED : CONTROL_NONE;
	return kept;
}

/* The three digits after cfA or dfA. */
static struct cursor job_number_of(struct cursor name)
{
	name = cursor_after(name, 3);
	return cursor_take(&name, 3);
}

/* A null file is the control file. */
static bool take_counted(struct session *session, const struct staged_file *file, uint64_t size)
{
	struct client *const client = session->client;

	while (size > 0 && client_fill(client)) {
		const struct cursor part =
		        cursor_take(&client->unread, size < CLIENT_BUFFER ? (size_t)size : CLIENT_BUFFER);

		size -= part.left;
		if (file)
			client_store(client, file, part);
		else
			buffer_add(&session->control_text, part.at, part.left);
	}
	if (session->control_text.failed)
		return client_fail(client, "out of memory");
	if (!client_fill(client))
		return client_fail(client, "it has closed inside a file");
	return cursor_take(&client->unread, 1).at[0] == 0 ||
	       client_fail(client, "a file is longer than it has said");
}

/* CUPS, which streams under these sizes, adds no NUL. */
static bool is_cups_stream(uint64_t size)
{
	return size == INT32_MAX || size == UINT64_C(999999999999);
}

/* Up to the close, less a last NUL. A size of 0 may also be the truth, and the client then waits after its NUL. */
static bool take_uncounted(struct client *client, const struct staged_file *file, uint64_t size)
{
	const struct cursor nul = {(const uint8_t *)"", 1};
	bool has_pending_nul = false;

	for (bool first = true; client_fill(client); first = false) {
		struct cursor part = cursor_take(&client->unread, CLIENT_BUFFER);

		if (has_pending_nul)
			client_store(client, file, nul);
		has_pending_nul = part.at[part.left - 1] == 0 && !is_cups_stream(size);
		part.left -= has_pending_nul;
		client_store(client, file, part);
		if (first && size == 0 && part.left == 0 && !client_await(client, EMPTY_MS))
			break;
	}
	return !client->fault[0];
}

/* Ends the job in hand, since a file of another has come. A control file that has had no data yet is kept. */
static bool leave_job(struct session *session)
{
	if (session->control_state != CONTROL_OPEN)
		return true;
	if (session->count > 0 || session->early_count == EARLY_LIMIT)
		return keep_job(session, true);
	struct early_control *const early = &session->early[session->early_count++];

	memcpy(early->job_number, session->job_number, sizeof early->job_number);
	early->text = session->control_text;
	session->control_text = (struct buffer){0};
	session->control_state = CONTROL_NONE;
	return true;
}

static bool resume_job(struct session *session, size_t index)
{
	if (!leave_job(session))
		return false;
	buffer_free(&session->control_text);
	session->control_text = session->early[index].text;
	memcpy(session->job_number, session->early[index].job_number, sizeof session->job_number);
	session->early[index] = session->early[--session->early_count];
	session->control_state = CONTROL_OPEN;
	session->control_came_first = true;
	control_file_read(&session->control, buffer_cursor(&session->control_text));
	return true;
}

/* A data file with another job's number is that job's, unless this client's numbers are not to be trusted. */
static bool choose_job(struct session *session, struct cursor name)
{
	const struct cursor number = job_number_of(name);

	if (session->control_state != CONTROL_NONE &&
	    (same_word(number, session->job_number) ||
	     (session->control_state == CONTROL_OPEN && control_file_prints(&session->control, name))))
		return true;
	for (size_t i = 0; i < session->early_count; i++)
		if (same_word(number, session->early[i].job_number))
			return resume_job(session, i);
	if (session->control_state == CONTROL_FINISHED)
		session->control_state = CONTROL_NONE;
	return session->control_state == CONTROL_NONE || session->count == 0 ||
	       !same_word(job_number_of(text_cursor(session->names[0])), session->job_number) ||
	       keep_job(session, true);
}

static bool take_data(struct session *session, uint64_t size, struct cursor name)
{
	struct client *const client = session->client;
	const uint32_t megabytes = client->options->max_size;
	const bool counted = size > 0 && !is_cups_stream(size) && size < UINT64_C(1000000000000);

	if (!choose_job(session, name))
		return false;
	if (session->count == LPD_FILE_LIMIT)
		return client_fail(client, "its job has over %d files, which is the limit", LPD_FILE_LIMIT);
	if (counted && client->taken + size > (uint64_t)megabytes << 20)
		return client_fail(client, "its job is over %" PRIu32 " MiB, which is --max-size", megabytes);
	struct staged_file *const file = &session->files[session->count];

	copy_text(session->names[session->count], LINE_LIMIT, name);
	if (!client_begin_file(client, file))
		return false;
	session->count++;
	return acknowledge(client) &&
	       (counted ? take_counted(session, file, size) : take_uncounted(client, file, size)) &&
	       client_end_file(client, file);
}

static bool take_control(struct session *session, uint64_t size, struct cursor name)
{
	if (!leave_job(session))
		return false;
	if (size > CONTROL_LIMIT)
		return client_fail(session->client, "its control file is over 256 KiB, which is the limit");
	copy_text(session->job_number, sizeof session->job_number, job_number_of(name));
	session->control_state = CONTROL_OPEN;
	session->control_came_first = session->count == 0;
	session->control_text.length = 0;
	if (!acknowledge(session->client) || !take_counted(session, NULL, size))
		return false;
	control_file_read(&session->control, buffer_cursor(&session->control_text));
	return true;
}

static bool obey_subcommand(struct session *session)
{
	struct cursor operands = text_cursor(session->line);
	const uint8_t code = byte_at(cursor_take(&operands, 1), 0);
	uint64_t size = 0;

	if (code == ABORT_JOB) {
		drop_job(session);
		return true;
	}
	if ((code != CONTROL_FILE && code != DATA_FILE) ||
	    !parse_number(take_field(&operands, ' '), INT64_MAX / 16, &size))
		return client_fail(session->client, "it has sent a subcommand that RFC 1179 does not have");
	return (code == DATA_FILE ? take_data : take_control)(session, size, trimmed(operands)) &&
	       keep_job_if_whole(session);
}

/* A client that has streamed its file, or has sent its last one, may not stay for the answer. */
static void receive_jobs(struct session *session)
{
	struct client *const client = session->client;

	if (!choose_queue(session)) {
		client_reply(client, text_cursor("\1"));
		return;
	}
	do
		session->in_subcommand = false;
	while (acknowledge(client) && take_line(session) && obey_subcommand(session));
	if (session->in_subcommand) {
		client_reply(client, text_cursor("\1"));
		drop_job(session);
		return;
	}
	const bool unfinished = session->count > 0;

	client->fault[0] = '\0';
	client->resets = !client->closed;
	if (keep_job(session, true) && unfinished)
		client_remark(client, "it has gone before its job was whole; the files that it has sent are kept");
}

static void list_jobs(struct session *session)
{
	struct client *const client = session->client;
	struct buffer text = {0};

	if (!choose_queue(session))
		buffer_text(&text, "there is no such queue\n");
	else if (client->events.list)
		client->events.list(client->events.self, &text);
	client_reply(client, text.failed ? text_cursor("the list is too long\n") : buffer_cursor(&text));
	buffer_free(&text);
}

/* LPD cannot prove who is asking, so it removes no job. */
void serve_lpd(struct client *client)
{
	struct session *const session = calloc(1, sizeof *session);

	if (!session) {
		client_fail(client, "out of memory");
		return;
	}
	session->client = client;
	const int command = take_line(session) ? session->line[0] : 0;

	if (command == RECEIVE_JOB)
		receive_jobs(session);
	else if (command == SHORT_STATE || command == LONG_STATE)
		list_jobs(session);
	else if (command == REMOVE_JOBS)
		client_reply(client,
		             text_cursor("nothing is removed; use psm-queue remove on the host of the queue\n"));
	while (session->early_count > 0)
		buffer_free(&session->early[--session->early_count].text);
	buffer_free(&session->control_text);
	free(session);
}

/* The receiving side of RFC 1179. */
#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "listen/client.h"

enum { PRINT_WAITING = 1, RECEIVE_JOB, SHORT_STATE, LONG_STATE, REMOVE_JOBS };
enum { ABORT_JOB = 1, CONTROL_FILE, DATA_FILE };
enum { LINE_LIMIT = 1024, CONTROL_LIMIT = 256 * 1024, FILE_LIMIT = 52, EMPTY_MS = 500 };

struct data_file {
	char name[LINE_LIMIT];
	struct staged_file staged;
};

struct session {
	struct client *client;
	char line[LINE_LIMIT];
	struct buffer control;
	bool has_control;
	struct data_file files[FILE_LIMIT];
	size_t count;
};

static bool acknowledge(struct client *client)
{
	return client_reply(client, (struct cursor){(const uint8_t *)"", 1});
}

/* False, with no fault, where the client has closed before it. Some send a NUL too many after a file. */
static bool take_line(struct session *session)
{
	struct client *const client = session->client;
	size_t length = 0;

	while (client_fill(client)) {
		const uint8_t byte = cursor_take(&client->unread, 1).at[0];

		session->line[length] = (char)(byte == '\n' ? 0 : byte);
		if (byte == '\n')
			return true;
		length += byte != 0 || length > 0;
		if (length == LINE_LIMIT || (length == 1 && byte > REMOVE_JOBS))
			return client_fail(client, "it does not speak LPD");
	}
	return length > 0 && client_fail(client, "it has closed inside a command");
}

/* The client's word is only compared with the names that are there. psm-spool's own directories are no queues. */
static void choose_queue(struct client *client, struct cursor queue)
{
	DIR *const entries = opendir(client->directory);
	char path[NAME_LIMIT];
	struct stat there;

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
		if (entry->d_name[0] == '.' || !same_word(queue, entry->d_name) || same_word(queue, "done") ||
		    same_word(queue, "failed"))
			continue;
		print_text(path, sizeof path, "%s/%s", client->directory, entry->d_name);
		if (stat(path, &there) == 0 && S_ISDIR(there.st_mode)) {
			memcpy(client->directory, path, sizeof path);
			break;
		}
	}
	if (entries)
		(void)closedir(entries);
}

static void drop_job(struct session *session)
{
	while (session->count > 0)
		staged_discard(&session->files[--session->count].staged);
	session->control.length = 0;
	session->has_control = false;
	session->client->taken = 0;
}

static bool is_print_line(struct cursor line)
{
	return line.left > 1 && strchr("cdfglnoprtv", line.at[0]) && line.at[0];
}

static struct data_file *file_named(struct session *session, struct cursor name)
{
	for (size_t i = 0; i < session->count; i++)
		if (strlen(session->files[i].name) == name.left &&
		    memcmp(session->files[i].name, name.at, name.left) == 0)
			return &session->files[i];
	return NULL;
}

static bool is_whole(struct session *session)
{
	for (struct cursor rest = buffer_cursor(&session->control); rest.left > 0;) {
		const struct cursor line = trimmed(take_field(&rest, '\n'));

		if (is_print_line(line) && !file_named(session, cursor_after(line, 1)))
			return false;
	}
	return session->has_control && session->count > 0;
}

static void note_item(struct ticket *ticket, uint8_t letter, struct cursor value)
{
	char *const item = letter == 'J'   ? ticket->job
	                   : letter == 'P' ? ticket->user
	                   : letter == 'H' ? ticket->host
	                                   : NULL;

	if (item)
		copy_text(item, ITEM_LIMIT, value);
}

/* BSD puts a file's N line after its print lines, and LPRng before them. */
static struct ticket ticket_for(struct session *session, const struct data_file *file)
{
	struct ticket ticket = {0};
	const struct data_file *latest = NULL;
	struct cursor name = text_cursor("");
	bool names_lead = false;

	for (struct cursor rest = buffer_cursor(&session->control); rest.left > 0;) {
		const struct cursor line = trimmed(take_field(&rest, '\n'));
		const struct cursor value = trimmed(cursor_after(line, 1));
		const uint8_t letter = byte_at(line, 0);
		const bool prints = is_print_line(line);

		note_item(&ticket, letter, value);
		name = letter == 'N' ? value : name;
		names_lead |= letter == 'N' && !latest;
		latest = prints ? file_named(session, cursor_after(line, 1)) : latest;
		if (latest == file && (names_lead ? prints : letter == 'N'))
			copy_text(ticket.file, sizeof ticket.file, name);
		ticket.copies += latest == file && prints && ticket.copies < UINT8_MAX;
		ticket.cc = latest == file && letter == 'r' ? PSM_K_CC_ASA : ticket.cc;
	}
	return ticket;
}

/* A file that no line prints is delivered too, since the client has been told yes. */
static bool deliver_job(struct session *session)
{
	bool delivered = true;

	for (size_t i = 0; i < session->count && delivered; i++) {
		const struct ticket ticket = ticket_for(session, &session->files[i]);

		delivered = client_deliver(session->client, &session->files[i].staged, &ticket);
	}
	drop_job(session);
	return delivered;
}

/* A null file is the control file. */
static bool take_counted(struct session *session, const struct data_file *file, uint64_t size)
{
	struct client *const client = session->client;

	while (size > 0 && client_fill(client)) {
		const struct cursor part =
		        cursor_take(&client->unread, size < CLIENT_BUFFER ? (size_t)size : CLIENT_BUFFER);

		size -= part.left;
		if (file)
			client_store(client, &file->staged, part);
		else
			buffer_add(&session->control, part.at, part.left);
	}
	if (session->control.failed)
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
static bool take_uncounted(struct client *client, const struct data_file *file, uint64_t size)
{
	const struct cursor nul = {(const uint8_t *)"", 1};
	bool owes_nul = false;

	for (bool first = true; client_fill(client); first = false) {
		struct cursor part = cursor_take(&client->unread, CLIENT_BUFFER);

		if (owes_nul)
			client_store(client, &file->staged, nul);
		owes_nul = part.at[part.left - 1] == 0 && !is_cups_stream(size);
		part.left -= owes_nul;
		client_store(client, &file->staged, part);
		if (first && size == 0 && part.left == 0 && !client_await(client, EMPTY_MS))
			break;
	}
	return !client->fault[0];
}

static bool take_data(struct session *session, uint64_t size, struct cursor name)
{
	struct client *const client = session->client;
	const uint32_t megabytes = client->settings->listen.max_size;
	const bool counted = size > 0 && !is_cups_stream(size) && size < UINT64_C(1000000000000);
	struct data_file *const file = &session->files[session->count];

	if (session->count == FILE_LIMIT)
		return client_fail(client, "its job has over %d files, which is the limit", FILE_LIMIT);
	if (counted && client->taken + size > (uint64_t)megabytes << 20)
		return client_fail(client, "its job is over %" PRIu32 " MiB, which is --max-size", megabytes);
	copy_text(file->name, sizeof file->name, name);
	if (!client_begin_file(client, &file->staged))
		return false;
	session->count++;
	return acknowledge(client) &&
	       (counted ? take_counted(session, file, size) : take_uncounted(client, file, size));
}

static bool take_control(struct session *session, uint64_t size)
{
	if (session->has_control)
		return client_fail(session->client, "it has begun a job before the last one was whole");
	if (size > CONTROL_LIMIT)
		return client_fail(session->client, "its control file is over 256 KiB, which is the limit");
	session->has_control = true;
	return acknowledge(session->client) && take_counted(session, NULL, size);
}

static bool take_subcommand(struct session *session)
{
	struct client *const client = session->client;
	struct cursor operands = text_cursor(session->line);
	const uint8_t code = byte_at(cursor_take(&operands, 1), 0);
	uint64_t size = 0;

	if (code == ABORT_JOB) {
		drop_job(session);
		return acknowledge(client);
	}
	if ((code != CONTROL_FILE && code != DATA_FILE) ||
	    !parse_number(take_field(&operands, ' '), INT64_MAX / 16, &size))
		return client_fail(client, "it has sent a subcommand that RFC 1179 does not have");
	if (!(code == DATA_FILE ? take_data(session, size, trimmed(operands)) : take_control(session, size)) ||
	    (is_whole(session) && !deliver_job(session)))
		return false;
	/* One that has streamed its file may not stay for the answer. */
	const bool answered = acknowledge(client);

	if (client->closed)
		client->fault[0] = '\0';
	return answered;
}

static void receive_jobs(struct session *session)
{
	struct client *const client = session->client;

	choose_queue(client, trimmed(text_cursor(session->line + 1)));
	for (bool goes_on = acknowledge(client); goes_on;)
		goes_on = take_line(session) && take_subcommand(session);
	if (session->has_control || session->count > 0)
		client_fail(client, "it has closed before its job was whole");
	if (client->fault[0])
		client_reply(client, text_cursor("\1"));
	drop_job(session);
}

/* Nothing waits here, so there is nothing to list, start or remove. */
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
		client_reply(client, text_cursor("no entries\n"));
	buffer_free(&session->control);
	free(session);
}

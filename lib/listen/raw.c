/* Port 9100: a job is the bytes up to the close, or with --idle up to a pause. */
#include "listen/client.h"

enum { IAC = 0xFF, SE = 0xF0, SB = 0xFA, WILL = 0xFB, DO = 0xFD };

/* Only a stream that opens with a Telnet request is Telnet, since in any other FF hex is data. */
enum telnet { UNKNOWN, FIRST_IAC, NOT_TELNET, DATA, COMMAND, OPTION, SUBOPTION, SUBOPTION_IAC };

static enum telnet after_command(uint8_t byte, struct buffer *to)
{
	if (byte == IAC || byte < SE)
		buffer_byte(to, IAC);
	if (byte < SE)
		buffer_byte(to, byte);
	return byte == SB ? SUBOPTION : byte >= WILL && byte != IAC ? OPTION : DATA;
}

static enum telnet step(enum telnet state, uint8_t byte, struct buffer *to)
{
	switch (state) {
	case FIRST_IAC:
		if (byte == DO || byte == WILL)
			return OPTION;
		buffer_add(to, (const uint8_t[]){IAC, byte}, 2);
		return NOT_TELNET;
	case COMMAND:
		return after_command(byte, to);
	case OPTION:
		return DATA;
	case SUBOPTION:
		return byte == IAC ? SUBOPTION_IAC : SUBOPTION;
	case SUBOPTION_IAC:
		return byte == SE ? DATA : SUBOPTION;
	default:
		if (byte == IAC)
			return state == UNKNOWN ? FIRST_IAC : COMMAND;
		buffer_byte(to, byte);
		return state == UNKNOWN ? NOT_TELNET : DATA;
	}
}

static bool store(struct client *client, struct staged_file *file, struct buffer *data)
{
	const struct cursor bytes = buffer_cursor(data);

	data->length = 0;
	if (data->failed)
		return client_fail(client, "out of memory");
	return bytes.left == 0 ||
	       ((file->fd >= 0 || client_begin_file(client, file)) && client_store(client, file, bytes));
}

/* A link that is kept open may be silent between jobs. */
static bool has_more(struct client *client, bool in_job)
{
	const struct settings *const settings = client->settings;

	if (settings->live.idle == 0)
		return client_fill(client);
	return client_await(client, in_job ? (int64_t)(settings->live.idle * 1000)
	                                   : (int64_t)settings->listen.silence * 1000);
}

/* False if there was none. */
static bool take_job(struct client *client, enum telnet *state)
{
	struct staged_file file = {.fd = -1};
	struct buffer data = {0};

	client->taken = 0;
	*state = *state == NOT_TELNET ? UNKNOWN : *state;
	while (has_more(client, file.fd >= 0)) {
		while (client->unread.left > 0 && *state != NOT_TELNET)
			*state = step(*state, cursor_take(&client->unread, 1).at[0], &data);
		buffer_add(&data, client->unread.at, client->unread.left);
		client->unread.left = 0;
		store(client, &file, &data);
	}
	if (*state == FIRST_IAC)
		buffer_byte(&data, IAC);
	const bool taken = !client->fault[0] && store(client, &file, &data) && file.fd >= 0 &&
	                   client_deliver(client, &file, &(struct ticket){0});

	staged_discard(&file);
	buffer_free(&data);
	return taken;
}

void serve_raw(struct client *client)
{
	enum telnet state = UNKNOWN;

	while (take_job(client, &state) && !client->closed)
		state = state == FIRST_IAC ? UNKNOWN : state;
}

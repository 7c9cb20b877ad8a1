/* One connection to psm-listen: its bytes, and the files that it leaves in the directory. */
#ifndef LISTEN_CLIENT_H
#define LISTEN_CLIENT_H

#include "base/staged.h"
#include "listen/ticket.h"

enum { CLIENT_BUFFER = 64 * 1024 };

/* All zeros but for the first six. */
struct client {
	const struct settings *settings;
	int in, out;
	char directory[NAME_LIMIT];
	void (*delivered)(void *self, const char *path); /* or NULL */
	void *self;
	uint8_t bytes[CLIENT_BUFFER];
	struct cursor unread;
	bool closed;    /* by the client, in good order */
	uint64_t taken; /* bytes of the job in hand */
	char fault[256];
};

/* Keeps the first fault, which ends the connection. Returns false. */
bool client_fail(struct client *client, const char *format, ...) PRINTF_LIKE(2, 3);

/* Whether there are unread bytes within so long. If not, it may have closed or failed. */
bool client_await(struct client *client, int64_t milliseconds);

/* The same, where silence is a fault. */
bool client_fill(struct client *client);
bool client_reply(struct client *client, struct cursor bytes);

/* A file has no name until it is delivered, and is then on disk. Each of these fails the client. */
bool client_begin_file(struct client *client, struct staged_file *file);
bool client_store(struct client *client, const struct staged_file *file, struct cursor bytes);
bool client_deliver(struct client *client, struct staged_file *file, const struct ticket *ticket);

/* The protocols. Each runs until the client has closed or failed. */
void serve_lpd(struct client *client);
void serve_raw(struct client *client);

#endif

#include "server/server.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/system.h"
#include "listen/address.h"
#include "listen/client.h"
#include "server/admission.h"

enum { PORT_LIMIT = 3 * REPEATS, FIRST_PASSED_FD = 3, LPD_PORT = 515, RAW_PORT = 9100 };

struct server {
	struct console *console;
	struct listen_settings options;
	bool verbose;
	const char *directory;
	struct pollfd ports[PORT_LIMIT];
	bool is_lpd[PORT_LIMIT];
	char raw_queues[PORT_LIMIT][QUEUE_NAME_LIMIT];
	struct admission admission;
	size_t count;
	pthread_mutex_t lock; /* for messages */
	atomic_uint clients;
};

struct connection {
	struct server *server;
	bool is_lpd;
	char peer[ENDPOINT_TEXT];
	char queue[SPOOL_NAME]; /* empty until it is known */
	struct client client;
};

static void say(struct server *server, const char *who, const char *what, const char *detail)
{
	pthread_mutex_lock(&server->lock);
	console_fail(server->console, PSM_NORMAL, "%s: %s%s", who, what, detail);
	pthread_mutex_unlock(&server->lock);
}

/*
 * An orderly close is the only sign of success that a raw client gets. So until its job is on disk, the connection
 * is set to be reset, which also holds if this process dies.
 */
static bool reset_on_close(int fd, bool resets)
{
	return setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = resets}, sizeof(struct linger)) ==
	       0;
}

static void tell_delivery(void *self, const char *path)
{
	struct connection *const connection = self;

	if (connection->server->verbose)
		say(connection->server, connection->peer, "received ", path);
}

static void tell_remark(void *self, const char *text)
{
	struct connection *const connection = self;

	say(connection->server, connection->peer, text, "");
}

static bool admit(void *self, struct cursor queue)
{
	struct connection *const connection = self;

	return admission_admit(&connection->server->admission, &connection->client, queue, connection->queue);
}

static bool stamp(void *self, struct ticket *ticket)
{
	struct connection *const connection = self;

	return admission_stamp(&connection->server->admission, connection->queue, connection->peer, ticket);
}

static void list_jobs(void *self, struct buffer *to)
{
	const struct connection *const connection = self;

	admission_list(&connection->server->admission, &connection->client, to);
}

static void *serve(void *self)
{
	struct connection *const connection = self;
	struct client *const client = &connection->client;

	if (connection->is_lpd)
		serve_lpd(client);
	else if (!connection->queue[0] || admit(connection, text_cursor(connection->queue)))
		serve_raw(client);
	if (client->fault[0])
		say(connection->server, connection->peer, "refused: ", client->fault);
	else if (!client->resets)
		reset_on_close(client->in, false);
	atomic_fetch_sub(&connection->server->clients, 1);
	discard_fd(&client->in);
	free(connection);
	return NULL;
}

static bool is_allowed(const struct listen_settings *options, const union endpoint *peer)
{
	struct network network;

	for (const char *const *text = options->allow; *text; text++)
		if (network_read(*text, &network) && network_has(&network, peer))
			return true;
	return !options->allow[0] && endpoint_is_loopback(peer);
}

/* Returns NULL, or why not. */
static const char *start_serving(struct server *server, int fd, size_t port, const union endpoint *peer)
{
	const struct listen_settings *const options = &server->options;
	const struct timeval patience = {.tv_sec = (time_t)options->silence};
	pthread_t thread;

	if (!reset_on_close(fd, true) || setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) != 0)
		return strerror(errno);
	if (!is_allowed(options, peer))
		return "no --allow has its address";
	if (atomic_load(&server->clients) >= options->max_connections)
		return "there are --max-connections already";
	struct connection *const connection = calloc(1, sizeof *connection);

	if (!connection)
		return "out of memory";
	connection->server = server;
	connection->is_lpd = server->is_lpd[port];
	memcpy(connection->queue, server->raw_queues[port], QUEUE_NAME_LIMIT);
	endpoint_name(peer, connection->peer);
	client_init(&connection->client, options, server->directory, fd, fd,
	            (struct client_events){tell_delivery, tell_remark, connection,
	                                   server->admission.file ? admit : NULL,
	                                   server->admission.file ? stamp : NULL, list_jobs});
	atomic_fetch_add(&server->clients, 1);
	if (start_thread(&thread, serve, connection)) {
		pthread_detach(thread);
		return NULL;
	}
	atomic_fetch_sub(&server->clients, 1);
	free(connection);
	return "no thread can be started";
}

static void take_client(struct server *server, size_t port)
{
	union endpoint peer = {0};
	socklen_t size = sizeof peer;
	int fd = accept(server->ports[port].fd, &peer.any, &size);
	char name[ENDPOINT_TEXT];

	if (fd < 0 && (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM)) {
		say(server, server->directory, "cannot take a connection: ", strerror(errno));
		(void)poll(NULL, 0, 1000);
	}
	const char *const refusal = fd >= 0 ? start_serving(server, fd, port, &peer) : NULL;

	if (!refusal)
		return;
	endpoint_name(&peer, name);
	say(server, name, "refused: ", refusal);
	discard_fd(&fd);
}

static psm_status check_exposure(struct server *server, const union endpoint *own)
{
	char name[ENDPOINT_TEXT];

	endpoint_name(own, name);
	if (server->options.allow[0] || endpoint_is_loopback(own))
		return PSM_NORMAL;
	return console_fail(server->console, PSM_USAGE,
	                    "other machines can reach %s, so --allow must say which may print", name);
}

/* The text is that of the option or the name of the socket, where a queue may follow a slash. */
static psm_status add_port(struct server *server, int fd, bool is_lpd, struct cursor text)
{
	union endpoint own = {0};
	socklen_t size = sizeof own;
	char name[ENDPOINT_TEXT];

	take_field(&text, '/');
	copy_text(server->raw_queues[server->count], QUEUE_NAME_LIMIT, text);
	server->is_lpd[server->count] = is_lpd;
	server->ports[server->count++] = (struct pollfd){.fd = fd, .events = POLLIN};
	if (getsockname(fd, &own.any, &size) != 0 || fcntl(fd, F_SETFL, O_NONBLOCK) != 0)
		return console_fail(server->console, PSM_IOERROR, "cannot use descriptor %d: %s", fd,
		                    strerror(errno));
	endpoint_name(&own, name);
	const char *const fault = is_lpd ? NULL : admission_check_raw(&server->admission, text);

	if (fault)
		return console_fail(server->console, PSM_USAGE, "%s: %s", name, fault);
	if (server->verbose)
		say(server, name, "listening for ", is_lpd ? "LPD" : "raw jobs");
	return check_exposure(server, &own);
}

static bool has_ipv4_port(const char *const *texts, uint16_t port)
{
	union endpoint other;

	for (; *texts; texts++)
		if (endpoint_parse(*texts, &other) && other.any.sa_family == AF_INET &&
		    endpoint_port(&other) == port)
			return true;
	return false;
}

/* A socket on [::] takes IPv4 too, unless another option has that port for IPv4. */
static bool leave_ipv4_to_others(const struct listen_settings *options, int fd, const union endpoint *own)
{
	const bool shared = own->any.sa_family == AF_INET6 && (has_ipv4_port(options->lpd, endpoint_port(own)) ||
	                                                       has_ipv4_port(options->raw, endpoint_port(own)));

	return !shared || setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &(int){1}, sizeof(int)) == 0;
}

static psm_status open_port(struct server *server, const char *text, bool is_lpd)
{
	union endpoint own;
	const psm_status status = endpoint_parse(text, &own) ? check_exposure(server, &own) : PSM_USAGE;
	const bool six = own.any.sa_family == AF_INET6;
	int fd = psm_ok(status) ? socket(own.any.sa_family, SOCK_STREAM, 0) : -1;

	if (!psm_ok(status))
		return status;
	if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
	    leave_ipv4_to_others(&server->options, fd, &own) &&
	    bind(fd, &own.any, six ? sizeof own.six : sizeof own.four) == 0 && listen(fd, SOMAXCONN) == 0)
		return add_port(server, fd, is_lpd, text_cursor(text));
	discard_fd(&fd);
	return console_fail(server->console, PSM_NOCREATE, "cannot listen on %s: %s%s", text, strerror(errno),
	                    errno == EACCES ? "; a port below 1024 needs root, or a socket from systemd" : "");
}

static uint64_t number_in(const char *variable, uint64_t limit)
{
	const char *const text = getenv(variable);
	uint64_t number = 0;

	return text && parse_number(text_cursor(text), limit, &number) ? number : 0;
}

/* As sd_listen_fds(3) describes. A socket's protocol is told by its name, or else by its port. */
static psm_status take_passed_ports(struct server *server)
{
	const char *const listed = getenv("LISTEN_FDNAMES");
	const int count = number_in("LISTEN_PID", INT32_MAX) == (uint64_t)getpid()
	                          ? (int)number_in("LISTEN_FDS", REPEATS)
	                          : 0;
	struct cursor names = text_cursor(listed ? listed : "");
	psm_status status = PSM_NORMAL;

	for (int fd = FIRST_PASSED_FD; fd < FIRST_PASSED_FD + count && psm_ok(status); fd++) {
		const struct cursor name = take_field(&names, ':');
		union endpoint own = {0};
		socklen_t size = sizeof own;
		const uint16_t port = getsockname(fd, &own.any, &size) == 0 ? endpoint_port(&own) : 0;
		const bool is_raw = same_word(name, "raw") || starts_with(name, "raw/") ||
		                    (port == RAW_PORT && !same_word(name, "lpd"));

		if (!is_raw && !same_word(name, "lpd") && port != LPD_PORT)
			return console_fail(server->console, PSM_USAGE,
			                    "the socket on port %u needs FileDescriptorName=lpd or raw",
			                    (unsigned)port);
		status = add_port(server, fd, !is_raw, name);
	}
	return status;
}

static psm_status open_server(struct server *server)
{
	const struct listen_settings *const options = &server->options;
	struct client trial;
	struct staged_file file = {.fd = -1};

	client_init(&trial, options, server->directory, -1, -1, (struct client_events){0});
	psm_status status = client_begin_file(&trial, &file)
	                            ? take_passed_ports(server)
	                            : console_fail(server->console, PSM_NOCREATE, "%s", trial.fault);

	staged_discard(&file);
	staged_sweep(server->directory);
	for (const char *const *text = options->lpd; *text && psm_ok(status); text++)
		status = open_port(server, *text, true);
	for (const char *const *text = options->raw; *text && psm_ok(status); text++)
		status = open_port(server, *text, false);
	if (psm_ok(status) && server->count == 0)
		return console_fail(server->console, PSM_USAGE, "give --lpd or --raw; --help says more");
	return status;
}

/* A signal just ends the process: what has been acknowledged is on disk, and nothing else has a name. */
psm_status listen_for_jobs(struct invocation *invocation)
{
	const struct settings *const settings = &invocation->symbiont->options.settings;
	struct server server = {&invocation->console, settings->listen, settings->verbose, invocation->operands[0],
	                        .lock = PTHREAD_MUTEX_INITIALIZER};

	server.options.idle = settings->input.idle;
	if (!invocation->operands[0] || invocation->operands[1] || strlen(server.directory) > NAME_LIMIT / 2)
		return console_fail(server.console, PSM_USAGE, "give one directory; --help says more");
	(void)signal(SIGPIPE, SIG_IGN);
	psm_status status = admission_open(&server.admission, server.console, &server.lock, settings->spool.queues,
	                                   server.directory);

	status = psm_ok(status) ? open_server(&server) : status;
	while (psm_ok(status)) {
		const int ready = poll(server.ports, (nfds_t)server.count, -1);

		for (size_t i = 0; i < server.count && ready > 0; i++)
			if (server.ports[i].revents)
				take_client(&server, i);
	}
	while (server.count > 0)
		discard_fd(&server.ports[--server.count].fd);
	buffer_free(&server.admission.names);
	return status;
}

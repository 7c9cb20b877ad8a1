/*
 * peer PROTOCOL STEP FAULT: one connection of a printer, on standard input and output, that goes wrong at a step.
 * It adds each step that it reaches to the file "steps", and a document that it takes to "paper".
 *   ipp, ipp-one-step   attributes, create, head, data, answer; the second has only Print-Job
 *   lpd                 queue, control-head, control, data-head, data, answer
 *   socket              start, data, answer
 * The fault is close, reset, silent, chatter, refuse, a number for an HTTP status, or 0x and one for an IPP status.
 */
#include <arpa/inet.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static const char *protocol, *bad_step, *fault;
static unsigned char body[1 << 26];

static void need(bool condition)
{
	if (!condition)
		exit(0);
}

static void append(const char *path, const void *data, size_t length)
{
	FILE *const file = fopen(path, "a");

	need(file && fwrite(data, 1, length, file) == length && fclose(file) == 0);
}

static void say(const void *data, size_t length)
{
	need(write(1, data, length) == (ssize_t)length);
}

/* Returns true where the fault is an answer, which is for the caller to give. */
static bool step(const char *name)
{
	static const struct linger abruptly = {1, 0};
	struct pollfd hangup = {0, POLLRDHUP};

	append("steps", name, strlen(name));
	append("steps", " ", 1);
	if (strcmp(name, bad_step) != 0)
		return false;
	for (int i = 0; strcmp(fault, "chatter") == 0 && i < 200; i++)
		say(body, 65536);
	if (strcmp(fault, "reset") == 0)
		need(setsockopt(0, SOL_SOCKET, SO_LINGER, &abruptly, sizeof abruptly) == 0);
	if (strcmp(fault, "silent") == 0 && (strcmp(protocol, "socket") == 0 || poll(&hangup, 1, 4000) < 0))
		sleep(4);
	need(strcmp(fault, "close") != 0 && strcmp(fault, "reset") != 0 && strcmp(fault, "silent") != 0);
	return strcmp(fault, "chatter") != 0;
}

static size_t take(unsigned char *to, size_t length)
{
	size_t total = 0;

	for (ssize_t got = 0; total < length && (got = read(0, to + total, length - total)) > 0;)
		total += (size_t)got;
	return total;
}

static char *take_line(void)
{
	static unsigned char line[1024];
	size_t length = 0;

	do
		need(length + 1 < sizeof line && take(line + length, 1) == 1);
	while (line[length++] != '\n');
	line[length] = '\0';
	return (char *)line;
}

static void serve_socket(void)
{
	step("start");
	size_t length = take(body, 2);

	step("data");
	length += take(body + length, sizeof body - length);
	append("paper", body, length);
	step("answer");
}

static void acknowledge(const char *name)
{
	const bool refuses = step(name);

	say(refuses ? "\1" : "", 1);
	need(!refuses);
}

static void serve_lpd(void)
{
	struct sockaddr_in from = {0};
	socklen_t size = sizeof from;
	char port[16];

	need(getpeername(0, (struct sockaddr *)&from, &size) == 0);
	append("ports", port, (size_t)snprintf(port, sizeof port, "%d\n", ntohs(from.sin_port)));
	take_line();
	acknowledge("queue");
	for (int file = 0; file < 2; file++) {
		const char *const line = take_line();
		const bool control = line[0] == 2;
		const size_t length = strtoul(line + 1, NULL, 10);

		acknowledge(control ? "control-head" : "data-head");
		need(length < sizeof body && take(body, 1) == 1 && (control || !step("data")) &&
		     take(body + 1, length) == length);
		if (!control)
			append("paper", body, length);
		acknowledge(control ? "control" : "answer");
	}
	take(body, 1);
}

#define ATTRIBUTES                                                                                                 \
	"\1\107\0\22attributes-charset\0\5utf-8\110\0\33attributes-natural-language\0\2en"                         \
	"\2\41\0\6job-id\0\4\0\0\0\7\4\43\0\24operations-supported\0\4\0\0\0\2"
#define TWO_STEPS "\43\0\0\0\4\0\0\0\5\43\0\0\0\4\0\0\0\6"

static void answer_ipp(bool refuses)
{
	const long code = refuses ? strtol(fault, NULL, 0) : 0;
	const bool of_ipp = strncmp(fault, "0x", 2) == 0;
	const size_t more = strcmp(protocol, "ipp") == 0 ? sizeof TWO_STEPS - 1 : 0;
	const unsigned char head[] = {
	        1, 1, (unsigned char)(code >> 8), (unsigned char)code, body[4], body[5], body[6], body[7]};

	if (refuses && !of_ipp) {
		dprintf(1, "HTTP/1.1 %ld No\r\nWWW-Authenticate: Basic realm=\"x\"\r\nContent-Length: 0\r\n\r\n",
		        code);
		return;
	}
	dprintf(1, "HTTP/1.1 200 OK\r\nContent-Type: application/ipp\r\nContent-Length: %zu\r\n\r\n",
	        sizeof head + sizeof ATTRIBUTES + more);
	say(head, sizeof head);
	say(ATTRIBUTES TWO_STEPS, sizeof ATTRIBUTES - 1 + more);
	say("\3", 1);
}

static void serve_ipp_request(void)
{
	size_t length = 0;

	for (const char *line = take_line(); line[0] != '\r'; line = take_line())
		length = strncasecmp(line, "Content-Length:", 15) == 0 ? strtoul(line + 15, NULL, 10) : length;
	need(length > 8 && length < sizeof body && take(body, 8) == 8);
	const bool document = body[3] == 2 || body[3] == 6;
	bool refuses = document && step("head");

	dprintf(1, "HTTP/1.1 100 Continue\r\n\r\n");
	const size_t half = take(body + 8, length / 2);

	refuses |= document && step("data");
	need(half + take(body + 8 + half, length - 8 - half) == length - 8);
	append(document ? "paper" : "requests", body, length);
	refuses |= step(document ? "answer" : body[3] == 5 ? "create" : body[3] == 8 ? "cancel" : "attributes");
	answer_ipp(refuses);
}

int main(int argc, char **argv)
{
	need(argc == 4);
	protocol = argv[1];
	bad_step = argv[2];
	fault = argv[3];
	if (strcmp(protocol, "socket") == 0)
		serve_socket();
	else if (strcmp(protocol, "lpd") == 0)
		serve_lpd();
	while (strncmp(protocol, "ipp", 3) == 0)
		serve_ipp_request();
	return 0;
}

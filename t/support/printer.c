/*
 * printer PORT-FILE MODE ...: listens on a free loopback port, whose number it writes to the file.
 *   take FILE [LIMIT [MS]]   appends each job to FILE; hangs up after LIMIT bytes, if not 0; pauses between reads
 *   stall                    accepts, and reads nothing
 *   off                      holds the port, and refuses connections
 *   late MS FILE             is off for so long, and then takes jobs
 *   run COMMAND...           runs a server on each connection, as inetd does
 */
#include <arpa/inet.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static void need(int condition)
{
	if (!condition) {
		perror("printer");
		exit(1);
	}
}

static void take(int connection, const char *path, long limit, long pause_ms)
{
	const int file = open(path, O_WRONLY | O_CREAT | O_APPEND, 0666);
	char block[8192];
	long total = 0;

	need(file >= 0);
	for (ssize_t got = 0; (limit == 0 || total < limit) && (got = read(connection, block, sizeof block)) > 0;
	     total += got) {
		need(write(file, block, (size_t)got) == got);
		if (pause_ms > 0)
			usleep((useconds_t)pause_ms * 1000);
	}
	need(close(file) == 0);
}

static void run(int connection, char **command)
{
	const pid_t child = fork();

	if (child == 0 && dup2(connection, 0) == 0 && dup2(connection, 1) == 1)
		execvp(command[0], command);
	need(child > 0 && waitpid(child, NULL, 0) == child);
}

static long number(int argc, char **argv, int which)
{
	return which < argc ? strtol(argv[which], NULL, 10) : 0;
}

int main(int argc, char **argv)
{
	struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
	socklen_t size = sizeof address;
	const int listener = socket(AF_INET, SOCK_STREAM, 0);
	const int small = 16 * 1024;

	need(argc >= 3 && listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_RCVBUF, &small, sizeof small) == 0);
	need(bind(listener, (struct sockaddr *)&address, size) == 0 &&
	     getsockname(listener, (struct sockaddr *)&address, &size) == 0);
	const int late = strcmp(argv[2], "late") == 0;

	need(late || strcmp(argv[2], "off") == 0 || listen(listener, 8) == 0);
	FILE *const port = fopen(argv[1], "w");

	need(port && fprintf(port, "%d\n", ntohs(address.sin_port)) > 0 && fclose(port) == 0);
	alarm(300);
	if (late)
		need(usleep((useconds_t)number(argc, argv, 3) * 1000) == 0 && listen(listener, 8) == 0);
	while (strcmp(argv[2], "off") == 0 || strcmp(argv[2], "stall") == 0)
		pause();
	for (;;) {
		const int connection = accept(listener, NULL, NULL);

		need(connection >= 0);
		if (strcmp(argv[2], "run") == 0)
			run(connection, argv + 3);
		else
			take(connection, argv[3 + late], late ? 0 : number(argc, argv, 4), number(argc, argv, 5));
		close(connection);
	}
}

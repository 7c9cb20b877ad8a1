/*
 * race ROUNDS BEFORE COMMAND PEER: runs the two in turn, each into a pipe that it empties, after an untimed BEFORE.
 * Prints their best times in seconds, the ratio, and the command's peak memory in MiB.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* A shell's start would hide the difference between two short commands, so there is none unless it is needed. */
static void become(char *command)
{
	char *words[64] = {strpbrk(command, "|*'<>") ? NULL : strtok(command, " ")};

	for (size_t i = 0; words[i] && i < 62; i++)
		words[i + 1] = strtok(NULL, " ");
	if (words[0])
		execvp(words[0], words);
	else
		execl("/bin/sh", "sh", "-c", command, (char *)NULL);
	_exit(127);
}

static double run(char *command, long *peak)
{
	static char sink[128 * 1024];
	struct rusage usage;
	int ends[2];
	int status = 0;
	const double start = now();
	const pid_t child = pipe(ends) == 0 ? fork() : -1;

	if (child < 0)
		exit(1);
	if (child == 0 && dup2(ends[1], STDOUT_FILENO) >= 0 && close(ends[0]) == 0 && close(ends[1]) == 0)
		become(command);
	close(ends[1]);
	while (read(ends[0], sink, sizeof sink) > 0)
		continue;
	close(ends[0]);
	if (wait4(child, &status, 0, &usage) != child || status != 0) {
		(void)fprintf(stderr, "race: this has failed: %s\n", command);
		exit(1);
	}
	*peak = usage.ru_maxrss;
	return now() - start;
}

int main(int argc, char **argv)
{
	double best[2] = {1e9, 1e9};
	long peaks[3] = {0};

	if (argc != 5)
		return 2;
	for (long turn = 0; turn < 2 * strtol(argv[1], NULL, 10); turn++) {
		if (*argv[2])
			run(argv[2], &peaks[2]);
		const double took = run(argv[3 + turn % 2], &peaks[turn % 2]);

		best[turn % 2] = took < best[turn % 2] ? took : best[turn % 2];
	}
	return printf("%.4f %.4f %.2f %.1f\n", best[0], best[1], best[0] / best[1], (double)peaks[0] / 1024) < 0;
}

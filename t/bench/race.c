/*
 * race ROUNDS BEFORE COMMAND PEER: runs the two in turn, each with "| cat >/dev/null" behind it, after an untimed
 * BEFORE. Prints their median times in seconds, the ratio, and the command's peak memory in MiB.
 */
#include <fcntl.h>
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

static pid_t start(char *command, int in, int out)
{
	const pid_t child = fork();

	if (child == 0 && dup2(in, STDIN_FILENO) >= 0 && dup2(out, STDOUT_FILENO) >= 0)
		become(command);
	if (child <= 0 || close(in) != 0 || close(out) != 0)
		exit(1);
	return child;
}

/* The cat is given time to start, which would otherwise be half of a short command's figure. */
static double run(char *command, long *peak)
{
	struct rusage usage;
	int ends[2];
	int status = 0;

	if (pipe2(ends, O_CLOEXEC) != 0)
		exit(1);
	const pid_t sink = start((char[]){"cat"}, ends[0], open("/dev/null", O_WRONLY | O_CLOEXEC));

	usleep(5000);
	const double began = now();
	const pid_t child = start(command, open("/dev/null", O_RDONLY | O_CLOEXEC), ends[1]);

	if (wait4(child, &status, 0, &usage) != child || status != 0 || waitpid(sink, NULL, 0) != sink) {
		(void)fprintf(stderr, "race: this has failed: %s\n", command);
		exit(1);
	}
	*peak = usage.ru_maxrss;
	return now() - began;
}

static int by_size(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
	static double times[2][1000];
	const size_t rounds = argc == 5 ? strtoul(argv[1], NULL, 10) : 0;
	long peaks[3] = {0};

	if (rounds == 0 || rounds > 1000)
		return 2;
	for (size_t turn = 0; turn < 2 * rounds; turn++) {
		if (*argv[2])
			run(argv[2], &peaks[2]);
		times[turn % 2][turn / 2] = run(argv[3 + turn % 2], &peaks[turn % 2]);
	}
	qsort(times[0], rounds, sizeof(double), by_size);
	qsort(times[1], rounds, sizeof(double), by_size);
	const double ours = times[0][rounds / 2];
	const double theirs = times[1][rounds / 2];

	return printf("%.4f %.4f %.2f %.1f\n", ours, theirs, ours / theirs, (double)peaks[0] / 1024) < 0;
}

/* A shell command that is written to and read from at once, so that neither side can wait for ever on the other. */
#ifndef FILTER_COMMAND_H
#define FILTER_COMMAND_H

#include <sys/types.h>

#include "task/context.h"

/* All zeros when none is running. */
struct command_pipe {
	pid_t pid;
	int to, from; /* -1 once closed */
	struct buffer unsent;
	size_t sent;
	struct buffer received;
};

psm_status command_start(struct command_pipe *command, struct context *context, const char *text);

/* Waits until something has been sent or received. With last, the command's input is closed once all is sent. */
psm_status command_exchange(struct command_pipe *command, struct context *context, bool last);

/* Receives what comes in a short while, if anything does. */
psm_status command_listen(struct command_pipe *command, struct context *context);
/* Waits for the command to end, and fails the task unless it has succeeded. */
psm_status command_finish(struct command_pipe *command, struct context *context);

/* Ends the command if it is running, and frees the buffers. */
void command_close(struct command_pipe *command);

#endif

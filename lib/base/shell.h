/* Commands of the user's, run by sh. */
#ifndef BASE_SHELL_H
#define BASE_SHELL_H

#include <spawn.h>

#include "base/common.h"

/* argument, unless NULL, is its $1. Returns 0 or an error number. */
int shell_spawn(pid_t *pid, const char *text, const char *argument, const posix_spawn_file_actions_t *actions);

/* Runs it to its end, with no input and a file's path as $1. False, having written why, unless it succeeds. */
bool shell_run_on(const char *text, const char *path, char *why, size_t size);

#endif

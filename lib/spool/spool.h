/* psm-spool's pass over a directory. */
#ifndef SPOOL_SPOOL_H
#define SPOOL_SPOOL_H

#include "cli/command.h"

psm_status spool_directory(struct invocation *invocation);

psm_status run_after(struct console *console, const char *command, const char *list);

/* Whether the job that has just failed on a file fails in the same way on an empty one. */
bool is_fault_of_setup(struct psm_symbiont *symbiont, const char *path, psm_status status);

#endif

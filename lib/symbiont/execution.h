/* The execution stream: which routines a task runs, in which order, and what is left of that after a failure. */
#ifndef SYMBIONT_EXECUTION_H
#define SYMBIONT_EXECUTION_H

#include "restart/restart.h"
#include "symbiont/pipeline.h"

/* Runs the tasks of a catalog. Only the job's first stream is positioned. */
void execute_tasks(struct catalog *catalog, struct pipeline *pipeline, struct restart *restart, bool first_stream);
/* The MAIN_INPUT step of a task. */
psm_status print_file(struct pipeline *pipeline, struct restart *restart);

#endif

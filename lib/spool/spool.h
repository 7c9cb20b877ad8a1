/* psm-spool's pass over a directory. */
#ifndef SPOOL_SPOOL_H
#define SPOOL_SPOOL_H

#include "cli/command.h"

psm_status spool_directory(struct invocation *invocation);

#endif

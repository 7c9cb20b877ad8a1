/* For the tools that need no engine: each operand in turn, as a source. */
#ifndef CLI_OPERANDS_H
#define CLI_OPERANDS_H

#include "cli/command.h"
#include "source/source.h"

/* A failure of visit must have failed the source's task, or be the console's. Returns the first one. */
psm_status read_operands(struct invocation *invocation,
                         psm_status (*visit)(struct source *source, struct console *console, void *self),
                         void *self);

#endif

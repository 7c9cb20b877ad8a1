/* A tool's command line, and its life from there to the exit status. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/console.h"
#include "cli/tools.h"

struct invocation {
	const struct tool *tool;
	struct console console;
	struct psm_symbiont *symbiont; /* with the options set */
	const char *const *operands;   /* ends with NULL */
};

/* Reads the options, gives any help, and otherwise does the work. Returns the exit status. */
int run_tool(const struct tool *tool, int argc, char **argv, psm_status (*work)(struct invocation *invocation));

/* Lets signals reach the symbiont, and shows its progress if someone is watching. */
void attend_user(struct invocation *invocation);

/* The work of most tools: the operands are one job. */
psm_status print_operands(struct invocation *invocation);

#endif

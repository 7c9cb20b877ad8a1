/* --help. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/tools.h"

void add_help(const struct tool *tool, struct buffer *to);

#endif

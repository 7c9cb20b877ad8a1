/* Files or records in, through an exit 090, and records out. */
#include "cli/command.h"

int main(int argc, char **argv)
{
	return run_tool(&exit_tool, argc, argv, print_operands);
}

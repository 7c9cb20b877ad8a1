/* A stream in, and a filtered one of the same kind out. */
#include "cli/command.h"

int main(int argc, char **argv)
{
	return run_tool(&filter_tool, argc, argv, print_operands);
}

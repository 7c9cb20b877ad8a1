/* Cuts a stream into documents. */
#include "cli/command.h"

int main(int argc, char **argv)
{
	return run_tool(&split_tool, argc, argv, print_operands);
}

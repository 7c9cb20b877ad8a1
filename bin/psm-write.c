/* A stream in, and text, PDF or paper out. */
#include "cli/command.h"

int main(int argc, char **argv)
{
	return run_tool(&write_tool, argc, argv, print_operands);
}

/* Files in, and text, PDF or paper out. */
#include "cli/command.h"

int main(int argc, char **argv)
{
	return run_tool(&print_tool, argc, argv, print_operands);
}

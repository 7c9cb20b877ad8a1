/* Records in, and a formatted stream out. */
#include "cli/command.h"

int main(int argc, char **argv)
{
	return run_tool(&ccexpand_tool, argc, argv, print_operands);
}

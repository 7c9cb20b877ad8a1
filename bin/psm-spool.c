/* One pass over a drop directory. */
#include "spool/spool.h"

int main(int argc, char **argv)
{
	return run_tool(&spool_tool, argc, argv, spool_directory);
}

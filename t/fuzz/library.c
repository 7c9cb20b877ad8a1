/* VMS libraries, and DCX. */
#include "members.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	read_members(&vms_library, (struct cursor){data, size});
	return 0;
}

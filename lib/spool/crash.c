/* Remembers that a file has crashed a user's exit or module, so that it does not crash every later pass too. */
#include "spool/claim.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>

#include "base/common.h"

static _Atomic(const char *) marker;

static void leave_marker(int number)
{
	const char *const path = atomic_load(&marker);

	if (path)
		(void)open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	(void)signal(number, SIG_DFL);
	(void)raise(number);
}

void crash_leaves(const char *path)
{
	static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};
	const struct sigaction action = {.sa_handler = leave_marker};

	atomic_store(&marker, path);
	for (size_t i = 0; i < COUNT(crashes) && path; i++)
		(void)sigaction(crashes[i], &action, NULL);
}

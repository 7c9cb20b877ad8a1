/* A filter for printcap's rf=, which lpd runs for lpr -f: FORTRAN text in, and what a printer takes out. */
#include <sysexits.h>
#include <unistd.h>

#include "cli/console.h"

/* What lpd makes of the exit status. */
enum { PRINTED = 0, PRINT_AGAIN = 1, DISCARD = 2 };

/* The manual says -x and -y where lpd passes -w and -l. An lpd that has no size to give passes 0. */
static psm_status set_options(struct psm_symbiont *symbiont, int argc, char **argv)
{
	static const char *const names[] = {['w'] = "width", ['l'] = "length", ['n'] = "user", ['j'] = "name"};
	psm_status status = psm_set(symbiont, "cc", "asa");

	opterr = 0;
	for (int letter = 0; psm_ok(status) && (letter = getopt(argc, argv, "w:l:x:y:n:j:h:i:c")) != -1;)
		if ((size_t)letter < COUNT(names) && names[letter] && strcmp(optarg, "0") != 0)
			status = psm_set(symbiont, names[letter], optarg);
	return psm_ok(status) ? psm_set(symbiont, "to", "raw") : status;
}

int main(int argc, char **argv)
{
	struct psm_symbiont *const symbiont = psm_create();
	struct console console;
	psm_status status = PSM_NOMEMORY;

	console_open(&console, "psm-lpd-filter");
	if (symbiont) {
		psm_on_message(symbiont, console_say, &console);
		status = set_options(symbiont, argc, argv);
	}
	const int exit_status = psm_exit_status(
	        console_close(&console, psm_ok(status) ? psm_print(symbiont, NULL, 0, 0, 0, 0) : status));

	psm_destroy(symbiont);
	if (exit_status == EX_OK)
		return PRINTED;
	return exit_status == EX_IOERR || exit_status == EX_OSERR || exit_status == EX_TEMPFAIL ? PRINT_AGAIN
	                                                                                        : DISCARD;
}

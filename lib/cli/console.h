/* Talking to the user: messages and progress on standard error, and a tool's own text on standard output. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "base/buffer.h"
#include "psm.h"

struct console {
	const char *name;
	bool progress_shown;
	struct buffer *copy; /* gets each error and warning too, unless NULL */
	struct buffer out;
	psm_status status; /* of standard output */
};

/* Makes sure that no file is opened as standard input, output or error, and that a file size limit is an error. */
void console_open(struct console *console, const char *name);

/* The first two are a message handler and a progress observer, whose argument is the console. */
void console_say(void *self, enum psm_severity severity, const char *text);
void console_progress(void *self, const char *name, uint64_t bytes);
psm_status console_fail(struct console *console, psm_status status, const char *format, ...) PRINTF_LIKE(3, 4);
/* Says what could not be done to the path, and errno's cause. */
psm_status console_cannot(struct console *console, psm_status status, const char *path, const char *what);

/* Writes out the buffer if it is full, or with all, whatever it holds. */
psm_status console_write(struct console *console, bool all);

/* Writes out the rest, and returns the first failure of that and the status. */
psm_status console_close(struct console *console, psm_status status);

#endif

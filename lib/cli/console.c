#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/system.h"
#include "base/utf8.h"
#include "task/record.h"
#include "task/task.h"

#define ERASE_LINE "\r\033[K"

enum { OUT_SIZE = 64 * 1024, PROGRESS_NAME = 40 };

void console_open(struct console *console, const char *name)
{
	*console = (struct console){.name = name, .status = PSM_NORMAL};
	/* Opened the wrong way round, a descriptor that was closed still fails when it is used. */
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
			break;
	(void)signal(SIGXFSZ, SIG_IGN);
}

/* In one write, so that the messages of a pipeline's tools do not mix. If this fails, there is nobody to tell. */
static void write_error(struct buffer *text)
{
	(void)write_all(STDERR_FILENO, text->data, text->length);
	buffer_free(text);
}

void console_say(void *self, enum psm_severity severity, const char *text)
{
	struct console *const console = self;
	struct buffer line = {0};

	buffer_printf(&line, "%s%s: %s%s\n", console->progress_shown ? ERASE_LINE : "", console->name,
	              severity == PSM_SEVERITY_WARNING ? "warning: " : "", text);
	console->progress_shown = false;
	write_error(&line);
	if (console->copy && severity != PSM_SEVERITY_DETAIL)
		buffer_printf(console->copy, "%s\n", text);
}

void console_progress(void *self, const char *name, uint64_t bytes)
{
	struct console *const console = self;
	struct buffer line = {0};
	char shown_name[PROGRESS_NAME];

	copy_text(shown_name, sizeof shown_name, text_cursor(base_name(name)));
	buffer_printf(&line, ERASE_LINE "%s: ", console->name);
	utf8_add_harmless(&line, text_cursor(shown_name));
	buffer_printf(&line, ": %" PRIu64 ".%" PRIu64 " MB read", bytes / 1000000, bytes / 100000 % 10);
	console->progress_shown = true;
	write_error(&line);
}

psm_status console_fail(struct console *console, psm_status status, const char *format, ...)
{
	char text[MESSAGE_LIMIT];
	struct buffer harmless = {0};
	va_list arguments;

	va_start(arguments, format);
	print_list(text, sizeof text, format, arguments);
	va_end(arguments);
	utf8_add_harmless(&harmless, text_cursor(text));
	console_say(console, PSM_SEVERITY_ERROR, buffer_string(&harmless));
	buffer_free(&harmless);
	return status;
}

psm_status console_cannot(struct console *console, psm_status status, const char *path, const char *what)
{
	return console_fail(console, status, "%s: cannot %s: %s", path, what, strerror(errno));
}

psm_status console_write(struct console *console, bool all)
{
	struct buffer *const out = &console->out;

	if (!all && out->length < OUT_SIZE)
		return console->status;
	if (psm_ok(console->status) && out->failed)
		console->status = console_fail(console, PSM_NOMEMORY, "out of memory");
	if (psm_ok(console->status) && !write_all(STDOUT_FILENO, out->data, out->length))
		console->status = errno == EPIPE ? PSM_CLOSED
		                                 : console_cannot(console, PSM_IOERROR, "standard output", "write");
	out->length = 0;
	return console->status;
}

psm_status console_close(struct console *console, psm_status status)
{
	struct buffer erase = {0};

	buffer_text(&erase, console->progress_shown ? ERASE_LINE : "");
	write_error(&erase);
	status = first_failure(status, console_write(console, true));
	buffer_free(&console->out);
	/* A module may have written through stdio, and some file systems report a full disk only now. */
	if ((fflush(stdout) != 0 || ferror(stdout) || close(STDOUT_FILENO) != 0) && psm_ok(status))
		return console_cannot(console, PSM_IOERROR, "standard output", "write");
	return status;
}

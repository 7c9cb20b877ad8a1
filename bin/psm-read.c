/* Files in, and records out, or a line that says what each file is. */
#include "base/utf8.h"
#include "cli/command.h"

static void identify(void *self, const struct file *file)
{
	struct console *const console = self;
	const char *const fields[] = {file->name, file->record_format, keyword_name(cc_names, file->cc),
	                              file->encoding, keyword_name(basis_names, file->basis)};

	for (size_t i = 0; i < COUNT(fields); i++) {
		utf8_add_harmless(&console->out, text_cursor(*fields[i] ? fields[i] : "-"));
		buffer_byte(&console->out, i + 1 < COUNT(fields) ? '\t' : '\n');
	}
	console_write(console, true);
}

static psm_status read_files(struct invocation *invocation)
{
	if (invocation->symbiont->options.settings.identify)
		invocation->symbiont->observer.identify = identify;
	return print_operands(invocation);
}

int main(int argc, char **argv)
{
	return run_tool(&read_tool, argc, argv, read_files);
}

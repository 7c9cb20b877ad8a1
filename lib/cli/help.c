/* --help. */
#include "cli/tools.h"

#include "option/table.h"

enum { HELP_COLUMN = 32, LINE_WIDTH = 79 };

static const char *const headings[GROUPS] = {
        [GROUP_INPUT] = "Input (what is not given is detected)",
        [GROUP_IDENTIFY] = "Identifying",
        [GROUP_EXIT] = "Exit 090",
        [GROUP_OPERANDS] = "PRINT-DOCUMENT operands",
        [GROUP_FILTER] = "Filters (applied in the order given)",
        [GROUP_FORM] = "Forms",
        [GROUP_FORMAT] = "Format (each switch has a --no- form)",
        [GROUP_SPLIT] = "Splitting",
        [GROUP_OUTPUT] = "Output",
        [GROUP_CONTROL] = "Control",
        [GROUP_NAMES] = "Names",
        [GROUP_SPOOL] = "Spooling",
        [GROUP_LISTEN] = "Listening",
        [GROUP_QUEUES] = "Queues",
        [GROUP_OPERATOR] = "Options of the commands",
        [GROUP_LIVE] = "Live input",
        [GROUP_IDLE] = "Endless input",
        [GROUP_MODULE] = "User routines",
        [GROUP_GENERAL] = "General",
};

static void add_wrapped(struct buffer *to, size_t column, struct cursor text)
{
	while (text.left > 0) {
		const struct cursor word = take_field(&text, ' ');

		if (column + 1 + word.left > LINE_WIDTH) {
			buffer_byte(to, '\n');
			column = 0;
		}
		const size_t start = max_size(column + 1, HELP_COLUMN);

		buffer_fill(to, ' ', start - column);
		buffer_add(to, word.at, word.left);
		column = start + word.left;
	}
	buffer_byte(to, '\n');
}

static void add_option(struct buffer *to, const struct option *option)
{
	const size_t start = to->length;
	struct buffer text = {0};

	buffer_text(&text, option->help);
	if (option->set == set_layout || option->set == set_output_type ||
	    (option->keywords && option->set != set_encoding)) {
		buffer_text(&text, ": ");
		option_list_values(option, ", ", &text);
	}
	if (option->letter)
		buffer_printf(to, "  -%c, --%s", option->letter, option->name);
	else
		buffer_printf(to, "      --%s", option->name);
	if (option->argument)
		buffer_printf(to, option->implied ? "[=%s]" : "=%s", option->argument);
	add_wrapped(to, to->length - start, buffer_cursor(&text));
	to->failed |= text.failed;
	buffer_free(&text);
}

void add_help(const struct tool *tool, struct buffer *to)
{
	enum option_group group = GROUPS;

	buffer_printf(to, "Usage: %s [OPTION]... %s\n%s\n", tool->name, tool->operands, tool->summary);
	if (tool->operands[0] == '[')
		buffer_text(to, "With no file, or with -, it reads standard input.\n");
	for (const struct option *option = option_table; option->name; option++) {
		if (!tool_takes(tool, option))
			continue;
		if (option->group != group)
			buffer_printf(to, "\n%s:\n", headings[option->group]);
		group = option->group;
		add_option(to, option);
	}
	buffer_printf(to, "\nThe manual is %s(1). Example:\n  %s\n", tool->name, tool->example);
}

#include "cli/command.h"

#include <popt.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/tools.h"

/* popt replaces !#:+ in a value by the next operand, so it gets arguments with a blank put in after each !#: */
#define MAGIC "!#:"

/* An option's number for popt is its place in the table, twice, from 2; the odd number after it is its --no- form.
 */
struct parser {
	struct poptOption *rows;
	char (*negations)[32];
	char *const *arguments;
	char **shielded;
};

static char *shield(const char *argument)
{
	struct buffer copy = {0};

	for (const char *magic = NULL; (magic = strstr(argument, MAGIC)); argument = magic + strlen(MAGIC))
		buffer_printf(&copy, "%.*s" MAGIC " ", (int)(magic - argument), argument);
	buffer_text(&copy, argument);
	const char *const text = buffer_string(&copy);
	char *const shielded = copy.failed ? NULL : strdup(text);

	buffer_free(&copy);
	return shielded;
}

static void unshield(char *value)
{
	while (value && (value = strstr(value, MAGIC " "))) {
		value += strlen(MAGIC);
		memmove(value, value + 1, strlen(value));
	}
}

/* popt would take the next operand for a value that is left out. Returns the argument itself if it is no such
 * option. */
static char *complete(char *argument)
{
	bool negated = false;
	const struct option *const option =
	        strncmp(argument, "--", 2) == 0 ? option_find(argument + 2, &negated) : NULL;
	char whole[64];

	if (!option || !option->implied)
		return argument;
	print_text(whole, sizeof whole, "%s=%s", argument, option->implied);
	return strdup(whole);
}

static bool shield_all(struct parser *parser, size_t count, char *const *arguments)
{
	parser->arguments = arguments;
	parser->shielded = calloc(count + 1, sizeof *parser->shielded);
	for (size_t i = 0; i < count && parser->shielded; i++)
		if (!(parser->shielded[i] =
		              strstr(arguments[i], MAGIC) ? shield(arguments[i]) : complete(arguments[i])))
			return false;
	return parser->shielded != NULL;
}

static const char **unshield_operands(const struct parser *parser, const char **operands)
{
	for (const char **operand = operands; *operand; operand++) {
		size_t i = 0;

		while (strstr(*operand, MAGIC) && parser->shielded[i] && strcmp(parser->shielded[i], *operand) != 0)
			i++;
		*operand = i > 0 && parser->shielded[i] ? parser->arguments[i] : *operand;
	}
	return operands;
}

static void free_parser(struct parser *parser)
{
	for (size_t i = 0; parser->shielded && parser->shielded[i]; i++)
		if (parser->shielded[i] != parser->arguments[i])
			free(parser->shielded[i]);
	free((void *)parser->shielded);
	free(parser->rows);
	free((void *)parser->negations);
}

static bool make_parser(struct parser *parser, const struct tool *tool)
{
	size_t count = 0;

	while (option_table[count].name)
		count++;
	parser->rows = calloc(2 * count + 1, sizeof *parser->rows);
	parser->negations = calloc(count + 1, sizeof *parser->negations);
	if (!parser->rows || !parser->negations)
		return false;
	struct poptOption *row = parser->rows;

	for (size_t i = 0; i < count; i++) {
		const struct option *const option = &option_table[i];
		const int number = 2 * ((int)i + 1);

		if (!tool_parses(tool, option))
			continue;
		*row++ = (struct poptOption){option->name, option->letter,
		                             option->argument ? POPT_ARG_STRING : POPT_ARG_NONE, .val = number};
		if (option_has_negation(option)) {
			print_text(parser->negations[i], sizeof parser->negations[i], "no-%s", option->name);
			*row++ = (struct poptOption){parser->negations[i], .val = number + 1};
		}
	}
	return true;
}

/* An option that is another tool's is more likely misplaced than mistyped. */
static psm_status refuse(struct invocation *invocation, poptContext context, int error)
{
	const char *const word = poptBadOption(context, POPT_BADOPTION_NOALIAS);
	const struct option *option = NULL;
	bool negated = false;
	char name[32];

	print_text(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
	if (error == POPT_ERROR_BADOPT && strncmp(name, "--", 2) == 0)
		option = option_find(name + 2, &negated);
	for (const struct tool *const *tool = tools; option && *tool; tool++)
		if (tool_takes(*tool, option))
			return console_fail(&invocation->console, PSM_USAGE,
			                    "%s: that is an option of %s; --help lists this tool's", name,
			                    (*tool)->name);
	return console_fail(&invocation->console, PSM_USAGE, "%s: %s; --help lists the options", word,
	                    poptStrerror(error));
}

static psm_status read_options(struct invocation *invocation, poptContext context)
{
	psm_status status = PSM_NORMAL;
	int number = 0;

	while (psm_ok(status) && (number = poptGetNextOpt(context)) > 0) {
		const size_t index = (size_t)number / 2 - 1;
		char *const value = poptGetOptArg(context);

		unshield(value);
		status = symbiont_set(invocation->symbiont, &option_table[index],
		                      option_table[index].argument ? value
		                      : number % 2                 ? ""
		                                                   : NULL);
		free(value);
	}
	return number < -1 ? refuse(invocation, context, number) : status;
}

static psm_status invoke(struct invocation *invocation, const struct parser *parser, poptContext context,
                         psm_status (*work)(struct invocation *invocation))
{
	static const char *const none[] = {NULL};
	const struct settings *const settings = &invocation->symbiont->options.settings;

	invocation->symbiont->stages = invocation->tool->stages;
	psm_on_message(invocation->symbiont, console_say, &invocation->console);
	const psm_status status = read_options(invocation, context);

	if (!psm_ok(status))
		return status;
	if (settings->help)
		add_help(invocation->tool, &invocation->console.out);
	else if (settings->version)
		buffer_printf(&invocation->console.out, "%s (psmtools) " PSM_VERSION "\n", invocation->tool->name);
	invocation->operands = poptPeekArg(context) ? unshield_operands(parser, poptGetArgs(context)) : none;
	return settings->help || settings->version ? PSM_NORMAL : work(invocation);
}

int run_tool(const struct tool *tool, int argc, char **argv, psm_status (*work)(struct invocation *invocation))
{
	struct invocation invocation = {.tool = tool, .symbiont = psm_create()};
	struct parser parser = {0};
	poptContext context = make_parser(&parser, tool) && shield_all(&parser, (size_t)argc, argv)
	                              ? poptGetContext(tool->name, argc, (void *)parser.shielded, parser.rows,
	                                               POPT_CONTEXT_NO_EXEC)
	                              : NULL;

	console_open(&invocation.console, tool->name);
	psm_status status = context && invocation.symbiont
	                            ? invoke(&invocation, &parser, context, work)
	                            : console_fail(&invocation.console, PSM_NOMEMORY, "out of memory");

	status = console_close(&invocation.console, status);
	signals_catch(NULL);
	psm_destroy(invocation.symbiont);
	poptFreeContext(context);
	free_parser(&parser);
	return signals_exit(status);
}

/* In a pipeline only the tool that reads the files shows progress, and none does over output on the same screen. */
void attend_user(struct invocation *invocation)
{
	struct psm_symbiont *const symbiont = invocation->symbiont;
	const struct settings *const settings = &symbiont->options.settings;
	const bool elsewhere = settings->output.file || settings->output.directory || settings->output.device;

	signals_catch(symbiont);
	if (!settings->quiet && !symbiont->stages.frames_in && isatty(STDERR_FILENO) &&
	    (elsewhere || !isatty(STDOUT_FILENO)))
		symbiont->observer.progress = console_progress;
}

psm_status print_operands(struct invocation *invocation)
{
	attend_user(invocation);
	return psm_print(invocation->symbiont, invocation->operands, 0, 0, 0, 0);
}

/* A CUPS filter: QUEUE JOB USER TITLE COPIES OPTIONS [FILE] in, and PDF out. Later filters make the copies. */
#include <cups/cups.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/system.h"
#include "base/utf8.h"
#include "option/table.h"

enum { USER = 2, TITLE = 3, OPTIONS = 5, FILE_NAME = 6 };

/* Whoever submits a job chooses its options, so none that runs a command or names a file is among these. */
static const char *const allowed[] = {
        "record-format", "cc",     "encoding", "channels", "member", "salvage",   "form",     "length",
        "width",         "margin", "wrap",     "truncate", "feed",   "header",    "space",    "pages",
        "flag",          "burst",  "trailer",  "note",     "paper",  "landscape", "portrait", "bars",
};

static const struct keyword truths[] = {{"true", 1},  {"yes", 1}, {"on", 1},  {"1", 1}, {"", 1},
                                        {"false", 0}, {"no", 0},  {"off", 0}, {"0", 0}, {NULL, 0}};

static void say(void *self, enum psm_severity severity, const char *text)
{
	static const char *const prefixes[] = {
	        [PSM_SEVERITY_ERROR] = "ERROR", [PSM_SEVERITY_WARNING] = "WARNING", [PSM_SEVERITY_DETAIL] = "INFO"};

	(void)self;
	(void)fprintf(stderr, "%s: %s\n", prefixes[severity], text);
}

static psm_status set_allowed(struct psm_symbiont *symbiont, const char *name, int count, cups_option_t *options)
{
	char word[32];
	bool negated = false;

	print_text(word, sizeof word, "psm-%s", name);
	const char *const value = cupsGetOption(word, count, options);

	if (!value || option_find(name, &negated)->argument)
		return value ? psm_set(symbiont, name, value) : PSM_NORMAL;
	const struct keyword *const truth = keyword_find(truths, text_cursor(value));

	if (!truth) {
		print_text(word, sizeof word, "psm-%s is yes or no", name);
		say(NULL, PSM_SEVERITY_ERROR, word);
		return PSM_USAGE;
	}
	print_text(word, sizeof word, "%s%s", truth->value ? "" : "no-", name);
	return psm_set(symbiont, word, NULL);
}

/* From a name such as Letter or iso_a4_210x297mm. */
static psm_status set_media(struct psm_symbiont *symbiont, const char *media)
{
	static const char *const papers[] = {"letter", "legal", "a4", "a3"};

	for (size_t i = 0; media && i < COUNT(papers); i++)
		if (strcasestr(media, papers[i]))
			return psm_set(symbiont, "paper", papers[i]);
	return PSM_NORMAL;
}

/* The scheduler names the queue's PPD file, and gives a job only the options that differ from it. */
static psm_status set_usual_media(struct psm_symbiont *symbiont)
{
	enum { PPD_LIMIT = 16 * 1024 * 1024 };
	static const char keyword[] = "\n*DefaultPageSize:";
	const char *const path = getenv("PPD");
	struct buffer text = {0};
	const char *const line =
	        path && read_file(path, PPD_LIMIT, &text) ? strstr(buffer_string(&text), keyword) : NULL;
	char media[64] = "";

	if (line)
		print_text(media, sizeof media, "%.*s", (int)strcspn(line + strlen(keyword), "\r\n"),
		           line + strlen(keyword));
	buffer_free(&text);
	return set_media(symbiont, media);
}

static psm_status set_cut(struct psm_symbiont *symbiont, const char *name, const char *value)
{
	char item[ITEM_LIMIT];

	copy_text(item, sizeof item, text_cursor(value));
	return psm_set(symbiont, name, item);
}

static psm_status set_options(struct psm_symbiont *symbiont, char **argv)
{
	const char *const type = getenv("CONTENT_TYPE");
	cups_option_t *options = NULL;
	const int count = cupsParseOptions(argv[OPTIONS], 0, &options);
	psm_status status = psm_set(symbiont, "to", "pdf");

	status = first_failure(status, set_cut(symbiont, "user", argv[USER]));
	status = first_failure(status, set_cut(symbiont, "name", argv[TITLE]));
	status = first_failure(status, set_usual_media(symbiont));
	status = first_failure(status, set_media(symbiont, cupsGetOption("PageSize", count, options)));
	status = first_failure(status, set_media(symbiont, cupsGetOption("media", count, options)));
	if (type && strcasecmp(type, "text/x-fortran") == 0)
		status = first_failure(status, psm_set(symbiont, "cc", "asa"));
	for (size_t i = 0; i < COUNT(allowed); i++)
		status = first_failure(status, set_allowed(symbiont, allowed[i], count, options));
	cupsFreeOptions(count, options);
	return status;
}

int main(int argc, char **argv)
{
	if (argc != FILE_NAME && argc != FILE_NAME + 1) {
		say(NULL, PSM_SEVERITY_ERROR, "usage: psmtopdf JOB USER TITLE COPIES OPTIONS [FILE]");
		return EXIT_FAILURE;
	}
	struct psm_symbiont *const symbiont = psm_create();
	const char *const files[] = {argv[FILE_NAME], NULL};

	if (!symbiont) {
		say(NULL, PSM_SEVERITY_ERROR, "out of memory");
		return EXIT_FAILURE;
	}
	psm_on_message(symbiont, say, NULL);
	const bool printed = psm_ok(set_options(symbiont, argv)) && psm_ok(psm_print(symbiont, files, 0, 0, 0, 0));

	psm_destroy(symbiont);
	return printed ? EXIT_SUCCESS : EXIT_FAILURE;
}

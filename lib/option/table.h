/* Every option, once. The tools' parsers, their help, the completions, forms and psm_set() all read this table. */
#ifndef OPTION_TABLE_H
#define OPTION_TABLE_H

#include "filter/filter.h"

enum option_group {
	GROUP_INPUT,
	GROUP_IDENTIFY,
	GROUP_EXIT,
	GROUP_OPERANDS,
	GROUP_FILTER,
	GROUP_FORM,
	GROUP_FORMAT,
	GROUP_SPLIT,
	GROUP_OUTPUT,
	GROUP_CONTROL,
	GROUP_NAMES,
	GROUP_SPOOL,
	GROUP_LISTEN,
	GROUP_QUEUES,
	GROUP_OPERATOR,
	GROUP_LIVE,
	GROUP_IDLE,
	GROUP_MODULE,
	GROUP_GENERAL,
	GROUPS,
};

/* What an option needs of the job to have any effect. */
enum option_need {
	NEEDS_NOTHING,
	NEEDS_WRITER,
	NEEDS_PDF,
	NEEDS_TEXT,
	NEEDS_CHARACTERS,
	NEEDS_ROWS,
	NEEDS_FILE,
	NEEDS_COMMIT,
	NEEDS_PRINTER,
	NEEDS_IPP,
	NEEDS_EXIT,
	NEEDS_CHECKPOINT,
	NEEDS_SPLIT,
	NEEDS_SPLIT_PATTERN,
	NEEDS_DIRECTORY,
	NEEDS
};

struct option {
	const char *name;
	char letter;
	enum option_group group;
	const char *argument; /* its name in the help; NULL for a switch */
	const char *help;
	/* Stores a value, or says what it should be. A switch gets NULL, or "" for its --no- form. */
	bool (*set)(const struct option *option, const char *value, struct settings *settings, struct buffer *why);
	size_t offset; /* in the settings */
	uint32_t least, most;
	const struct keyword *keywords;
	size_t opposite; /* the offset of a switch that this one turns off, or 0 */
	size_t stated;   /* the offset of a flag that says that it was given, either way, or 0 */
	const struct filter_kind *filter;
	enum option_need needs;
	bool warns_with_unpage; /* it leaves so few lines on a page that --unpage=N may remove wanted ones */
	const char *implied;    /* the value where none is given, or NULL if it needs one */
};

/* Ends with a null name. */
extern const struct option option_table[];

/* Sets *negated for --no-NAME. */
const struct option *option_find(const char *name, bool *negated);

bool option_has_negation(const struct option *option);

/* Adds the words that it takes, if it has any. */
void option_list_values(const struct option *option, const char *separator, struct buffer *to);

typedef bool option_setter(const struct option *option, const char *value, struct settings *settings,
                           struct buffer *why);

option_setter set_switch, set_number, set_text, set_item, set_keyword, set_keywords, set_layout, set_output_type,
        add_text, add_job_option, set_encoding, set_channels, set_margins, set_pages, set_parameters, set_pattern,
        add_field_pattern, add_barcode, set_alignment, set_fraction, add_endpoint, add_raw_endpoint, set_page_list,
        set_cells, set_extract, set_unpage, add_network, set_paper, set_origin, set_spacing, set_control_position,
        set_printer_type, set_additional_copies, check_filter;

#endif

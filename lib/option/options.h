/* The options that have been given, and the settings that they come to. */
#ifndef OPTION_OPTIONS_H
#define OPTION_OPTIONS_H

#include "option/table.h"

struct given {
	const struct option *option;
	char *value;
};

/* All zeros is an empty one. It owns the values. */
struct given_list {
	struct given *items;
	size_t count;
};

struct options {
	struct settings settings;
	struct given_list of_form, given; /* the form's are applied first, wherever it is named */
	struct buffer in_force;
};

void options_init(struct options *options);
void options_close(struct options *options);

/* value is as for the option's set function. Returns the copy of it that is kept, or NULL, having said why. */
const struct given *options_add(struct options *options, const struct option *option, const char *value,
                                struct buffer *why);

/* Gives options that have just been initialized all those of another set. */
bool options_copy(struct options *options, const struct options *from, struct buffer *why);

/* Checks the options against each other. frames_in says that the input is an earlier tool's record stream. */
bool options_settle(struct options *options, bool frames_in, struct buffer *why);

/* Warns of each option that was given and has no effect. met has a bit for each need that the job meets. */
void options_warn_idle(const struct options *options, uint32_t met, struct context *context);

/* Whether an option asks for the file to be read, filtered or laid out in some way, and not just to be sent. */
bool options_convert(const struct options *options);

/* Stands for the options that decide what is on each page. */
uint64_t options_fingerprint(const struct options *options);

/* Stands for those that decide which files the documents become. */
uint64_t options_document_fingerprint(const struct options *options);

/* Takes one option of a form, or says why not. value is as for an option's set function. */
struct form_taker {
	bool (*take)(void *self, const struct option *option, const char *value, struct buffer *why);
	void *self;
};

/* Reads a form from the text of a file. PSM_EOF if it is not there; for PSM_USAGE, why starts with a line number.
 */
psm_status form_read(struct cursor text, const char *name, struct form_taker taker, struct buffer *why);

/*
 * Looks beside the queues file unless that is NULL, in the user's file, in the system's, and then among our own.
 * With no name, it gives the taker the options of every form.
 */
bool form_find(const char *name, const char *queues, struct form_taker taker, struct buffer *why);

#endif

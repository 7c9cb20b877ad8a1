/* Choosing and running the reader for a routine code: the latest user's routine that takes the task, or our own. */
#ifndef SYMBIONT_INPUT_H
#define SYMBIONT_INPUT_H

#include "archive/catalog.h"
#include "carriage/decoder.h"
#include "format/formatter.h"
#include "routine/adapters.h"

struct input {
	struct caller *caller;
	struct catalog *catalog;
	struct user_input user;
	struct default_input defaults;
	struct decoder decoder; /* for what goes around the file */
	uint32_t code;
	struct reader reader;
	bool open;
	uint32_t cc;
	bool has_read; /* so there is something to salvage */
};

/* It is all zeros before this. */
void input_init(struct input *input, struct caller *caller, struct catalog *catalog, struct formatter *formatter);
psm_status input_open(struct input *input, uint32_t code);
/* Reads up to so many records, and puts them. PSM_EOF at the end, or when the stage wants no more. */
psm_status input_read(struct input *input, size_t room, const struct stage *next);
psm_status input_rewind(struct input *input);
psm_status input_close(struct input *input);
/* All of it, for a routine other than the main one: its records go to the main format. */
psm_status input_run(struct input *input, uint32_t code);
void input_free(struct input *input);

#endif

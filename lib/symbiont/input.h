/* Choosing and running the reader for a routine code: the latest user's routine that takes the task, or our own. */
#ifndef SYMBIONT_INPUT_H
#define SYMBIONT_INPUT_H

#include "archive/catalog.h"
#include "carriage/decoder.h"
#include "format/default_input.h"
#include "routine/user_input.h"

struct input {
	struct caller *caller;
	struct catalog *catalog;
	struct user_input user;
	struct default_input defaults;
	struct decoder decoder; /* for what goes around the file */
	uint32_t code;
	struct reader reader; /* its kind is NULL unless it is open */
	uint32_t cc;
	bool has_read; /* so there is something to salvage */
};

/* It is all zeros before this. */
void input_init(struct input *input, struct caller *caller, struct catalog *catalog, struct formatter *formatter);
psm_status input_open(struct input *input, uint32_t code);
/* Reads up to so many records, and puts them. PSM_EOF at the end, or when the stage wants no more. */
psm_status input_read(struct input *input, size_t room, const struct stage *next);
/* The key of the latest record, which lasts until the next call; empty if there are no keys. */
psm_status input_get_key(struct input *input, struct cursor *key);
/* PSM_FUNNOTSUP if there are no keys. */
psm_status input_position(struct input *input, struct cursor key);
psm_status input_rewind(struct input *input);
psm_status input_close(struct input *input);
/* All of it, for a routine other than the main one: its records go to the main format. */
psm_status input_run(struct input *input, uint32_t code);
void input_free(struct input *input);

#endif

/* Running an input routine: the latest of the user's for its code that takes the task, or else the built-in one. */
#ifndef SYMBIONT_INPUT_H
#define SYMBIONT_INPUT_H

#include "carriage/decoder.h"
#include "format/default_input.h"
#include "symbiont/symbiont.h"

struct stream;

/* All zeros but for the stream and the defaults's formatter. */
struct input {
	struct stream *stream;
	uint32_t code;
	const struct replacement *user; /* NULL for the built-in one */
	struct routine built_in;
	bool open;
	bool has_read; /* so there is something to salvage */
	uint32_t cc;
	struct psm_descriptor descriptor; /* these two outlast a READ that is pending */
	uint32_t header;
	struct buffer storage;
	struct default_input defaults;
	struct decoder decoder;
};

psm_status input_open(struct input *input, uint32_t code);

/* Reads up to so many records, and puts them. PSM_EOF at the end, or when the sink wants no more. */
psm_status input_read(struct input *input, uint32_t room, struct sink sink);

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

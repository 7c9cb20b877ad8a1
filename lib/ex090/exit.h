/* Calling an exit, and reading its answer. */
#ifndef EX090_EXIT_H
#define EX090_EXIT_H

#include "charset/encoder.h"
#include "ex090.h"
#include "task/record.h"

struct exit {
	struct context *context;
	const struct exit_settings *options;
	void (*routine)(struct ex090_parameters *parameters); /* NULL if there is none */
	struct ex090_parameters blank;                        /* as each call starts */
	struct ex090_control_block control_block;
	struct ex090_printer printer;
	struct buffer shown;

	/* --recode shows the exit its records as ISO-8859-15, and takes what it gives back into the file's
	 * encoding. */
	struct encoder file_encoding, exit_encoding;
	size_t control;   /* the position, from 1, of a byte that is no text; or 0 */
	uint64_t lacking; /* characters that have become question marks */
	struct buffer decoded, encoded, unchanged, returned;
};

/* What becomes of a record. */
struct answer {
	uint32_t code;
	struct cursor data; /* the record, or the output block; it lasts until the next call */
};

psm_status exit_load(struct exit *exit, const char *printer, const struct form *form);

/* Fills in the control block for a file whose records have that control type and encoding. */
psm_status exit_begin_file(struct exit *exit, uint32_t cc, const char *encoding);

/* The first or the last call of a pass. */
void exit_announce(struct exit *exit, uint8_t call_type);

/* Shows the exit a record, whose number is the context's. A block in the answer is well formed. */
psm_status exit_call(struct exit *exit, struct cursor record, struct answer *answer);

/* Consumes the next record of a block in an answer. */
struct cursor exit_take_inserted(struct exit *exit, struct cursor *block);

void exit_close(struct exit *exit);

bool has_control_byte(uint32_t cc);

#endif

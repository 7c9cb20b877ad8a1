/* Turns a record's carriage control into its vector. */
#ifndef CARRIAGE_CARRIAGE_H
#define CARRIAGE_CARRIAGE_H

#include "charset/charset.h"
#include "control/codes.h"
#include "task/context.h"
#include "task/stage.h"

/* One record can become this many, since a skip may need empty records before and after it. */
enum { CARRIAGE_FANOUT = 9 };

/* All that one record leaves for the next, which is what a checkpoint must keep. */
struct carriage_state {
	uint64_t record;        /* the number of the record in hand */
	uint32_t line;          /* on the carriage tape */
	uint32_t pending_lines; /* print-then-move controls: the movement that leads the next record */
	bool pending_eject;
	bool no_lead; /* implied control: the last record was one FF */
};

struct carriage {
	struct context *context;
	const struct tape *tape;
	const struct charset *charset;
	uint32_t cc;
	bool keeps_unknown; /* the type was only detected, so an unknown control is text */
	bool recoded;
	struct charset home; /* the code page that recoded control bytes came from */
	/* For each first byte: its vector and the bytes to remove, or UNUSUAL where carriage_decode() must look. */
	struct {
		struct psm_vector vector;
		uint32_t removed;
	} usual[256 + 1];
	struct command commands[256]; /* of machine or Siemens control */
	struct carriage_state state;
};

/* The last row of usual is for an empty record. */
enum { UNUSUAL = 2, EMPTY_RECORD = 256 };

/* file is NULL for anything but the main input. */
void carriage_begin(struct carriage *carriage, const struct charset *charset, uint32_t cc, const struct file *file);

/* For a file whose control has shown only after a pause. */
void carriage_change(struct carriage *carriage, uint32_t cc);
/* Writes what a record becomes, and returns how many that is. *text is set to the one that holds its text, or NULL.
 */
size_t carriage_decode(struct carriage *carriage, struct record record, struct record out[CARRIAGE_FANOUT],
                       struct record **text);
/*
 * The fast path for machine and Siemens control: decodes the records at the front that only print and space.
 * Returns how many it has taken, and sets *written to the number that have text.
 */
size_t carriage_decode_spacing(struct carriage *carriage, const struct record *records, size_t count,
                               struct record *out, size_t *written);
/* Writes a record for any movement that is still pending, and returns how many. */
size_t carriage_finish(struct carriage *carriage, struct record out[CARRIAGE_FANOUT]);

void carriage_close(struct carriage *carriage);

#endif

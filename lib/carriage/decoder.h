/*
 * The stage after an input routine. It takes records as the file has them, and gives records in UTF-8 with vectors.
 *
 * It is told the type of carriage control and the encoding, and guesses neither. For each record it takes off the
 * control, has carriage.c turn that into a vector, and recodes and trims the text. decode() can do this for any
 * record. decode_usual() does the same for a run of records whose controls only need to be looked up.
 */
#ifndef CARRIAGE_DECODER_H
#define CARRIAGE_DECODER_H

#include "carriage/carriage.h"
#include "detect/encoding.h"

/* The end of its stage gives the file's warnings. */
struct decoder {
	struct stage stage;
	struct context *context;
	struct carriage carriage;
	struct charset charset;
	struct carriage_state remembered;
	bool recodes;
	bool trims;
	bool numbers;
	bool checks_encoding;
	struct contents contents; /* of the whole file, where its encoding is a guess */
	bool in_line;             /* between the pieces of a long line */
	struct psm_vector tail;   /* the trail that its last piece gets */
	bool is_provisional;      /* the marker may yet find that the file has control */
	struct buffer text;       /* what the batch points to, where that is not the input */
	struct record batch[BATCH + CARRIAGE_FANOUT];
	size_t count;
};

void decoder_init(struct decoder *decoder, struct context *context, const struct tape *tape, struct stage *next);
/* Says what is to come. file is NULL for anything but the main input, and the records are then UTF-8. */
psm_status decoder_expect(struct decoder *decoder, uint32_t cc, const struct file *file);

#endif

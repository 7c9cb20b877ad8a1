/* The stage between the input routine and the decoder: the exit, and then the PRINT-DOCUMENT operands. */
#ifndef EX090_SPOOLOUT_H
#define EX090_SPOOLOUT_H

#include "ex090/exit.h"

enum pass { PASS_NONE, PASS_COUNT, PASS_SAMPLE, PASS_PRINT };

/* All zeros but for the exit's context. */
struct spoolout {
	struct exit exit;
	struct sink decoder, next;
	uint32_t cc;
	struct file file; /* as the decoder is to take it */
	struct charset charset;
	enum pass pass;
	uint32_t samples_left;
	uint64_t read;    /* records, in this pass */
	uint64_t from;    /* the first to be printed */
	uint32_t sampled; /* records of the sample page */
	bool page_ends;
	bool spaced, owes_eject;
	struct buffer text;
	struct record batch[BATCH];
	size_t count;
};

bool spoolout_is_needed(const struct exit_settings *options);

/*
 * Starts a file that the input routine has given that control type. The decoder, which is to be begun with the
 * stage's cc and file, must give its records to spoolout_space().
 */
psm_status spoolout_begin(struct spoolout *spoolout, uint32_t cc, struct sink decoder, struct sink next);

/* Whether there is another pass over the file. */
bool spoolout_next_pass(struct spoolout *spoolout);
psm_status spoolout_put(void *self, const struct record *records, size_t count);
psm_status spoolout_space(void *self, const struct record *records, size_t count);
void spoolout_close(struct spoolout *spoolout);

#endif

/* Finding out what a file is. An option beats attributes, and attributes beat detection. */
#ifndef DETECT_DETECT_H
#define DETECT_DETECT_H

#include "charset/charset.h"
#include "detect/encoding.h"
#include "detect/foreign.h"
#include "source/source.h"

struct identity {
	struct record_layout layout;
	bool ebcdic;
	const struct foreign *foreign; /* if set, the file is no print file */
};

/* Makes the sample so many bytes of the source, or all of it. Nothing about how they arrive shows in it. */
void sample_take(struct sample *sample, struct source *source, size_t limit);
/*
 * Fills in the task's file from a sample of the source, which it reads on in while undecided. encoding is the one
 * that is known, or NULL; charset is somewhere to open one. Returns a failure only where the encoding cannot be
 * had.
 */
psm_status detect(const struct input_settings *options, struct source *source, struct sample sample,
                  const struct attributes *attributes, const char *encoding, struct charset *charset,
                  struct identity *identity);

/* Finds the likeliest record format, or a null one, and returns its bid. */
int detect_layout(struct context *context, const struct sample *sample, struct record_layout *best);

#endif

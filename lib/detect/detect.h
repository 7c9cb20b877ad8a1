/* Finding out what a file is. An option beats attributes, and attributes beat detection. */
#ifndef DETECT_DETECT_H
#define DETECT_DETECT_H

#include "charset/charset.h"
#include "detect/foreign.h"
#include "task/context.h"

struct identity {
	struct record_layout layout;
	bool ebcdic;
	const struct foreign *foreign; /* if set, the file is no print file */
};

/* The encoding that a file's first bytes announce, or NULL. *length is that of the byte-order mark. */
const char *detect_mark(struct cursor head, size_t *length);

/*
 * Fills in the task's file from the front of it. encoding is the one that is known, or NULL; charset is somewhere
 * to open one. Returns a failure only where the encoding cannot be had.
 */
psm_status detect(struct context *context, struct sample sample, const struct attributes *attributes,
                  const char *encoding, struct charset *charset, struct identity *identity);

/* The likeliest record format, or a null one. */
struct record_layout detect_layout(struct context *context, const struct sample *sample);

#endif

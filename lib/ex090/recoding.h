/* --recode: shows an exit its records as ISO-8859-15, and takes what it gives back into the file's encoding. */
#ifndef EX090_RECODING_H
#define EX090_RECODING_H

#include "charset/encoder.h"

#define EXIT_ENCODING "ISO-8859-15"

enum side { SIDE_FILE, SIDE_EXIT };

/* All zeros to begin with. */
struct recoding {
	struct context *context;
	struct encoder sides[2];
	size_t control; /* the position, from 1, of a byte that is no text; or 0 */
	struct buffer decoded, encoded;
	uint64_t lacking;
};

psm_status recoding_begin(struct recoding *recoding, struct context *context, const char *encoding, size_t control);

/* Adds a record in the encoding of one side, from that of the other. Returns how many characters that side lacks.
 */
uint64_t recoding_add(struct recoding *recoding, enum side side, struct cursor record, struct buffer *to);

void recoding_close(struct recoding *recoding);

#endif

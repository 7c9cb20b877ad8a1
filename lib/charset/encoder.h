/* From UTF-8 to the encoding of the output. */
#ifndef CHARSET_ENCODER_H
#define CHARSET_ENCODER_H

#include "charset/charset.h"

/* All zeros is a closed one. */
struct encoder {
	struct charset charset;
	bool own;          /* this is the file's own encoding, so strays go back to their bytes */
	int16_t low[256];  /* in a single-byte page, the byte of each Latin-1 character, or -1 */
	iconv_t converter; /* for multibyte encodings */
	bool converting;
	uint64_t lacking; /* how many characters have become question marks */
	uint32_t first_lacking;
};

bool encoder_open(struct encoder *encoder, const char *name, bool own);
void encoder_close(struct encoder *encoder);

/* Encodes whole characters. Returns text itself if nothing in it changes, else the contents of scratch. */
struct cursor encoder_run(struct encoder *encoder, const struct scanner *scanner, struct cursor text,
                          struct buffer *scratch);

static inline bool encoder_keeps_ascii(const struct encoder *encoder)
{
	return encoder->charset.transparent && !encoder->converting;
}

#endif

/* Which encoding a file is in: by its mark, by where its blanks and letters are, and by its other characters. */
#ifndef DETECT_ENCODING_H
#define DETECT_ENCODING_H

#include "record/record_format.h"

/* The encoding that a file's first bytes announce, or NULL. *length is that of the byte-order mark. */
const char *detect_mark(struct cursor head, size_t *length);
bool looks_ebcdic(const struct sample *sample);

/* What the records hold beyond ASCII. All zeros but for the scanner. */
struct contents {
	const struct scanner *scanner;
	size_t valid, invalid; /* characters, read as UTF-8 */
	size_t runs;           /* of bytes that are longer than any in a Western word */
	size_t dos, windows;   /* bytes that make sense where they stand in only one of the two */
	size_t sequences;      /* that start with an 8-bit CSI */
};

/* For trial_run(). */
void contents_add(void *self, const struct record *record);
/* Sets *doubtful if the user should be told of the guess. */
const char *likely_encoding(const struct contents *seen, const struct record_format *format, bool ebcdic,
                            bool *doubtful);

#endif

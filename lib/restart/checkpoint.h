/* A checkpoint file, which psm-checkpoint(5) describes. */
#ifndef RESTART_CHECKPOINT_H
#define RESTART_CHECKPOINT_H

#include "base/text.h"

enum { MARKS = 32, STATE_LIMIT = 640 };

/* How to get to a page without reading from the top. */
struct mark {
	uint32_t page;
	char key[2 * KEY_LIMIT + 1]; /* of the record in which it opens, in hexadecimal; empty if there is none */
	char state[STATE_LIMIT];     /* what the stages have saved of themselves before that record */
};

struct checkpoint {
	int64_t options, input;   /* fingerprints */
	int64_t task;             /* how many are finished */
	uint32_t page;            /* of the next one, at which to go on; 0 for its start */
	int64_t documents;        /* that are finished, counted from the start of that task */
	int64_t naming;           /* the fingerprint of the options under which they were counted */
	int64_t committing;       /* the identity of the next one's file, if that was about to be named */
	uint32_t failure;         /* the exit status of the first that has failed */
	bool nested;              /* the members of archives inside archives are tasks */
	bool all_archives;        /* so are those of tar, xz, bzip2, zstd, ISO 9660 and macro libraries */
	bool follows_sequences;   /* the moves and ejects that sequences make count towards page numbers */
	struct mark marks[MARKS]; /* of that task, by page */
	size_t count;
};

void checkpoint_write(const struct checkpoint *checkpoint, struct buffer *to);

/* Returns NULL, or what is wrong with the text. */
const char *checkpoint_read(struct cursor text, struct checkpoint *checkpoint);

/* Keeps a mark. When there are too many, every other one goes. */
void checkpoint_add(struct checkpoint *checkpoint, const struct mark *mark);

/* A key that is too long is left out. */
void mark_set_key(struct mark *mark, struct cursor key);

/* The key, in the caller's bytes. */
struct cursor mark_key(const struct mark *mark, uint8_t bytes[KEY_LIMIT]);

#endif

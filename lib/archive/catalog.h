/* From the names on the command line to tasks: a name may be a file, an archive or a record stream, and packed. */
#ifndef ARCHIVE_CATALOG_H
#define ARCHIVE_CATALOG_H

#include <stdatomic.h>
#include <sys/types.h>

#include "archive/archive.h"
#include "detect/file_reader.h"
#include "frame/frame.h"

/* A job's list of names, which its streams share. */
struct names {
	const char *const *list;
	size_t count;
	size_t rounds; /* the job count */
	atomic_size_t taken;
	int *kept; /* for each name, a copy of what could not be read twice, or -1; NULL if none is needed */
	off_t stdin_origin;       /* where it was at first, if it is to be read again */
	struct attributes stated; /* by --fdl */
};

/* Reads --fdl. With keeps, copies every pipe among the names, so that each can be read again. */
psm_status names_prepare(struct names *names, struct context *context, bool keeps);

/* Stands for the files as they are now. */
uint64_t names_fingerprint(const struct names *names);
void names_close(struct names *names);

/* All zeros but for the first four. */
struct catalog {
	struct context *context;
	struct names *names;
	bool frames_only;
	bool defers; /* a user's routine opens the files, unless it declines */

	size_t turn;    /* of the name in hand, counted through the rounds */
	size_t claimed; /* the next one's, plus 1, or 0 */
	bool open, endless;
	int fd; /* that this has opened, or -1 */
	struct source *file, *unpacked, *member;
	const struct archive_format *format;
	void *archive;
	uint64_t members, skipped;
	char first_skipped[ITEM_LIMIT];
	struct unpacker unpacker;
	struct file_reader reader;
	struct reader input; /* of the task; its kind is NULL if there is nothing to read */
};

/* Describes the next task in the context, perhaps as one that has failed. False after the last. */
bool catalog_next(struct catalog *catalog);

/* Opens the file of a deferred task. */
psm_status catalog_open(struct catalog *catalog);

/* Whether another task is sure to follow. Where not, only catalog_next() can tell. */
bool catalog_has_more(struct catalog *catalog);

void catalog_close(struct catalog *catalog);

#endif

/* The walk through an archive, and through the archives inside it, that makes a task of each print file. */
#ifndef ARCHIVE_WALK_H
#define ARCHIVE_WALK_H

#include "archive/archive.h"
#include "detect/file_reader.h"

enum { NESTING_LIMIT = 8 };

/* What has been met. */
struct tally_of_members {
	uint64_t taken, skipped;
	char first_skipped[ITEM_LIMIT];
};

struct walk {
	struct context *context;
	struct file_reader *reader;
	const struct attributes *stated; /* by --fdl */
	bool skips_nested;               /* the checkpoint has counted no task in an archive inside an archive */
	bool skips_later_formats;        /* nor any in a format that its release did not read */

	const char *only; /* the one member that the operand names, or NULL */
	const char *root; /* the name on the command line */
	const struct source *outermost;
	struct allowance allowance;
	char path[NAME_LIMIT]; /* of the member in hand, from the root */
	struct walk_level {
		const struct archive_format *format; /* NULL for a file of a tree */
		void *archive;
		struct source *member, *unpacked;
		size_t length; /* of the archive's own path */
		bool wanted;   /* --member has taken the archive, and so all that is in it */
	} levels[NESTING_LIMIT + 1];
	size_t depth;
	struct tally_of_members tally;
};

void walk_init(struct walk *walk, struct file_reader *reader, const struct attributes *stated);

/* As archive_bid(), but for the formats that this walk opens. */
const struct archive_format *walk_bid(const struct walk *walk, struct source *source);

/* Each of these three describes a task and loads the reader, or fails a task, or gives PSM_EOF. */
psm_status walk_archive(struct walk *walk, const struct archive_format *format, struct source *source);
/* Takes over the source, which is that of a file on disk. An FDL file is looked for beside the path, if there is
 * one. */
psm_status walk_file(struct walk *walk, const struct member *member, const char *path, struct source *source);
psm_status walk_next(struct walk *walk);

/* Counts what is no print file, if --member takes it. */
void walk_pass_over(struct walk *walk, const char *name, const char *why);

/* Of the member in hand, or NULL. */
const struct source *walk_source(const struct walk *walk);
void walk_close(struct walk *walk);

#endif

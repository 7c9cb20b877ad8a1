/*
 * The name that a spooled file is given for its output and for its place in done, settled before it is converted.
 * A claim is a small file that outlives a killed pass, so that the next one writes over the same output.
 */
#ifndef SPOOL_CLAIM_H
#define SPOOL_CLAIM_H

#include <sys/stat.h>

#include "spool/lock.h"
#include "task/task.h"

#define STATE_DIRECTORY ".psm-spool"
#define LEFT_ENDING ".left"

#define REASON_ENDING ".reason"

enum { SPOOL_NAME = 256, REASON_LIMIT = 256 };

/* Where a pass works. output may be NULL. It must not be copied, since done and failed may point into it. */
struct spool_places {
	const char *incoming, *done, *failed, *output;
	char state[NAME_LIMIT], usual_done[NAME_LIMIT], usual_failed[NAME_LIMIT];
};

struct spool_claim {
	char name[SPOOL_NAME]; /* in the incoming directory */
	char settled[SPOOL_NAME + 16];
	int64_t inode, size, time;
	uint32_t nanoseconds;
	uint32_t outcome; /* 0 until it is converted, and then its exit status plus 1 */

	/* Of the tries that have failed and left it in its queue. */
	uint32_t tries;
	int64_t next_try; /* a time of day, or 0 if that is not known */
	bool ends_pass;   /* the jobs after it have not been tried */
	bool is_given_up; /* so --after is not tried any more */
	char reason[REASON_LIMIT];
};

/* Writes the path of a file in a directory. False, with errno set, if it is too long. */
bool join_path(char *path, const char *directory, const char *name, const char *ending);

/* Sets the usual places below an incoming directory, whose path must last. It fails as join_path() does. */
bool places_init(struct spool_places *places, const char *incoming);

/* A claim that has only what identifies the file. */
struct spool_claim claim_for(const char *name, const struct stat *file);

/* These two only look, and need no lock. */
bool claim_find(const struct spool_places *places, const char *name, const struct stat *file,
                struct spool_claim *claim);
bool claim_is_locked(const struct spool_places *places, const struct stat *file);

/* Writes the last of some messages, which is the error where the others are warnings. */
void reason_in_brief(struct cursor messages, char reason[REASON_LIMIT]);

/* The functions below return false with errno set. */

/* Whoever works on a file, or moves it, holds its lock. EWOULDBLOCK means that another process does. */
bool claim_lock(const struct spool_places *places, const struct stat *file, struct lock *lock);

/* Finds the file's claim, or makes one for the first free name after stem. */
bool claim_settle(const struct spool_places *places, const char *name, const char *stem, const struct stat *file,
                  struct spool_claim *claim);
bool claim_save(const struct spool_places *places, const struct spool_claim *claim);

/* The path of the claim, or with another ending, of a file that belongs to it. */
bool claim_path(const struct spool_places *places, const struct spool_claim *claim, const char *ending, char *path);
bool claim_release(const struct spool_places *places, const struct spool_claim *claim);

/* The same for a file that has been replaced. Its list of outputs that wait for --after stays, as *LEFT_ENDING. */
bool claim_abandon(const struct spool_places *places, const struct spool_claim *claim);

/* Removes the claims of files that have gone, and the directory of claims if it is then empty. */
bool claims_tidy(const struct spool_places *places);

/* From now on a crash leaves an empty file at the path, which must last. NULL ends that. A kill is no crash. */
void crash_leaves(const char *path);

#endif

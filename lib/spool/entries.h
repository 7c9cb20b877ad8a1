/* The jobs of a spool directory as an operator sees them. All that is known of them is read from their files. */
#ifndef SPOOL_ENTRIES_H
#define SPOOL_ENTRIES_H

#include "listen/ticket.h"
#include "spool/claim.h"

/* The queue whose jobs are in the spool directory itself. */
#define TOP_QUEUE "."

enum entry_state { ENTRY_WAITING, ENTRY_HELD, ENTRY_PRINTING, ENTRY_RETRYING, ENTRY_FAILED, ENTRY_DONE };

extern const char *const entry_states[];

/* Whether the spool directory has a subdirectory of that name that may hold jobs. */
bool queue_exists(const char *directory, const char *queue);

struct entry {
	char queue[SPOOL_NAME], file[SPOOL_NAME];
	char name[ITEM_LIMIT], user[ITEM_LIMIT], reason[REASON_LIMIT];
	int64_t number, arrived, next_try;
	enum entry_state state;
};

/* The job's own number, or for a file that was dropped, one that is made from its inode. */
int64_t entry_number(const struct ticket *ticket, const struct stat *file);
int64_t entry_arrival(const struct ticket *ticket, const struct stat *file);

/* Counts a new job of the spool directory. 0, with errno set, if it cannot. */
int64_t entry_take_number(const char *directory);

/* Fills a buffer with the entries of one queue, or with NULL, of all. False, with errno set, if it cannot. */
bool entries_read(const char *directory, const char *queue, bool with_done, struct buffer *entries);

/* entry_table.c */
void entries_add_table(struct buffer *to, const struct buffer *entries);
void entries_add_json(struct buffer *to, const struct buffer *entries);

#endif

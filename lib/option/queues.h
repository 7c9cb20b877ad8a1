/* The queues file, which psm-queues(5) describes. */
#ifndef OPTION_QUEUES_H
#define OPTION_QUEUES_H

#include "option/option_file.h"

/* Whether a queue can have the name, which is that of its directory. */
bool is_queue_name(struct cursor name);

/* Consumes the options of a queue from the file, or says why not, starting with a line number. */
struct queue_taker {
	psm_status (*take)(void *self, const char *name, struct option_file *file, struct buffer *why);
	void *self;
};

/*
 * Fills a buffer with the names, each in QUEUE_NAME_LIMIT bytes, and gives each queue to the taker. If that has no
 * function, options are not checked. For PSM_USAGE, why has the file, the line and the mistake.
 */
psm_status queues_read(const char *path, struct buffer *names, struct queue_taker taker, struct buffer *why);

/* The name as the file spells it, or NULL. */
const char *queue_among(const struct buffer *names, struct cursor name);

#endif

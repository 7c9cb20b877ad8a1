/* What an LPD client has said of a file. It lies beside NAME as .NAME.job, which psm-listen(1) describes. */
#ifndef LISTEN_TICKET_H
#define LISTEN_TICKET_H

#include "task/settings.h"

#define TICKET_ENDING ".job"

struct ticket {
	char job[ITEM_LIMIT], user[ITEM_LIMIT], host[ITEM_LIMIT], file[ITEM_LIMIT];
	uint32_t copies;
	uint32_t cc;
};

void ticket_path(const char *directory, const char *name, char path[NAME_LIMIT]);
void ticket_write(const struct ticket *ticket, struct buffer *to);

/* Returns NULL, or why it cannot be used. A file that has none gets one that says nothing. */
const char *ticket_read(const char *path, struct ticket *ticket);

#endif

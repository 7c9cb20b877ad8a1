/* What a file's ticket from psm-listen means for a pass. */
#ifndef SPOOL_RECEIVED_H
#define SPOOL_RECEIVED_H

#include "listen/ticket.h"
#include "spool/claim.h"

/* Such a file has appeared whole, and need not settle. */
bool has_ticket(const char *directory, const char *name);

/* The name for its output: its sender's for the file or the job, made harmless, or else its own. */
void ticket_stem(const struct ticket *ticket, const char *name, char stem[SPOOL_NAME]);

/* What the options state goes over the ticket, which must last. */
void ticket_apply(const struct ticket *ticket, struct settings *settings);

/* After its file has gone there. False, with errno set, if it has one that cannot be moved. */
bool ticket_move(const struct spool_places *places, const struct spool_claim *claim, const char *directory);

/* Removes the tickets that a crash has left without a file. */
void tickets_tidy(const char *directory);

#endif

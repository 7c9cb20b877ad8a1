/* What is kept of a job's failures: their number and reason, their lines in the log, and --max-tries. */
#include <errno.h>
#include <inttypes.h>
#include <sysexits.h>
#include <time.h>
#include <unistd.h>

#include "base/json.h"
#include "base/staged.h"
#include "base/system.h"
#include "spool/entries.h"
#include "spool/pass.h"
#include "task/log.h"

bool leave_reason(const struct pass *pass, const struct spooled *file)
{
	char path[NAME_LIMIT];

	return make_directories(pass->places.failed, true) &&
	       join_path(path, pass->places.failed, file->claim.settled, REASON_ENDING) &&
	       replace_file(path, file->messages.data, file->messages.length);
}

void log_failure(struct pass *pass, const struct spooled *file, const char *reason)
{
	const char *const log = pass->settings->output.log;
	const struct ticket *const ticket = &file->ticket;
	struct buffer members = {0};

	if (!log)
		return;
	json_add_text(&members, "input", ticket_name(ticket) ? ticket_name(ticket) : file->path);
	json_add_text(&members, "queue", pass->plan.queue);
	json_add_number(&members, "entry", (uint64_t)entry_number(ticket, &file->opened));
	json_add_text(&members, "job", ticket->job);
	json_add_text(&members, "user", ticket->user);
	json_add_text(&members, "reason", reason);
	errno = ENOMEM;
	if (members.failed || !log_write(log, "failed", buffer_cursor(&members)))
		console_fail(pass->console, PSM_NORMAL, "%s: cannot write the log, so it lacks lines: %s", log,
		             strerror(errno));
	buffer_free(&members);
}

static bool give_up(struct pass *pass, struct spooled *file, psm_status status)
{
	struct spool_claim *const claim = &file->claim;
	char list[NAME_LIMIT];
	char reason[REASON_LIMIT + 64];

	print_text(reason, sizeof reason, "it is given up after %" PRIu32 " %s: %s", claim->tries,
	           claim->tries == 1 ? "try" : "tries", claim->reason);
	buffer_printf(&file->messages, "%s\n", reason);
	hidden_path(file->path, AFTER_ENDING, list);
	if (!leave_reason(pass, file) || (claim->outcome == EX_OK + 1 && !duplicate(file->after, list)))
		return false;
	console_fail(pass->console, status, "%s: %s", file->label, reason);
	log_failure(pass, file, reason);
	claim->outcome = (uint32_t)psm_exit_status(status) + 1;
	claim->is_given_up = true;
	return true;
}

bool count_try(struct pass *pass, struct spooled *file, psm_status status)
{
	const uint32_t limit = pass->settings->spool.max_tries;
	struct spool_claim *const claim = &file->claim;

	reason_in_brief(buffer_cursor(&file->messages), claim->reason);
	if (!file->is_logged)
		log_failure(pass, file, claim->reason);
	claim->tries += !pass->plan.is_early || claim->tries == 0;
	claim->next_try = pass->plan.pause > 0 ? time(NULL) + pass->plan.pause : 0;
	claim->ends_pass = pass->ends;
	const bool is_last = limit > 0 && claim->tries >= limit && give_up(pass, file, status);

	return claim_save(&pass->places, claim) && is_last;
}

bool adopt_after_list(const struct pass *pass, struct spooled *file)
{
	char list[NAME_LIMIT];

	hidden_path(file->path, AFTER_ENDING, list);
	if (file->claim.is_given_up || access(list, F_OK) != 0)
		return true;
	if (file->claim.outcome == 0) {
		file->claim.outcome = EX_OK + 1;
		if (!duplicate(list, file->after) || !claim_save(&pass->places, &file->claim))
			return false;
	}
	return unlink(list) == 0;
}

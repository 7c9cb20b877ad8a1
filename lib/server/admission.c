#include "server/admission.h"

#include <errno.h>
#include <signal.h>
#include <time.h>

#include "base/utf8.h"
#include "option/queues.h"
#include "spool/entries.h"

static psm_status read_names(struct admission *admission)
{
	struct buffer names = {0};
	struct buffer why = {0};
	const psm_status status = queues_read(admission->file, &names, (struct queue_taker){0}, &why);

	buffer_free(psm_ok(status) ? &admission->names : &names);
	if (psm_ok(status))
		admission->names = names;
	else
		console_fail(admission->console, status, "%s", buffer_string(&why));
	buffer_free(&why);
	return status;
}

/* The file is read for each client, so a HUP that is meant to have it read again is ignored. */
psm_status admission_open(struct admission *admission, struct console *console, pthread_mutex_t *lock,
                          const char *file, const char *directory)
{
	*admission = (struct admission){file, directory, console, .lock = lock};
	if (file)
		(void)signal(SIGHUP, SIG_IGN);
	return file ? read_names(admission) : PSM_NORMAL;
}

const char *admission_check_raw(const struct admission *admission, struct cursor queue)
{
	if (!admission->file)
		return queue.left > 0 ? "a raw port that names a queue needs --queues" : NULL;
	if (queue.left == 0)
		return "with --queues a raw port must name its queue, as in --raw=9100/NAME";
	return queue_among(&admission->names, queue) ? NULL : "its queue is not in the queues file";
}

bool admission_admit(struct admission *admission, struct client *client, struct cursor wanted,
                     char queue[SPOOL_NAME])
{
	pthread_mutex_lock(admission->lock);
	read_names(admission);
	const char *const found = queue_among(&admission->names, wanted);

	if (found)
		print_text(queue, SPOOL_NAME, "%s", found);
	pthread_mutex_unlock(admission->lock);
	if (!found)
		return client_fail(client, "there is no queue %.*s", (int)wanted.left, (const char *)wanted.at);
	return (join_path(client->directory, admission->directory, queue, "") &&
	        (mkdir(client->directory, 0777) == 0 || errno == EEXIST)) ||
	       client_fail(client, "cannot create %s: %s", client->directory, strerror(errno));
}

bool admission_stamp(const struct admission *admission, const char *queue, const char *peer, struct ticket *ticket)
{
	copy_text(ticket->queue, sizeof ticket->queue, text_cursor(queue));
	copy_text(ticket->peer, sizeof ticket->peer, text_cursor(peer));
	ticket->time = time(NULL);
	ticket->entry = entry_take_number(admission->directory);
	return ticket->entry > 0;
}

void admission_list(const struct admission *admission, const struct client *client, struct buffer *to)
{
	const char *const below = client->directory + strlen(admission->directory);
	struct buffer entries = {0};

	if (entries_read(admission->directory, *below ? below + 1 : TOP_QUEUE, false, &entries))
		entries_add_table(to, &entries);
	else
		buffer_printf(to, "the queue cannot be read: %s\n", strerror(errno));
	buffer_free(&entries);
}

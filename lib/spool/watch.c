/* psm-spool's life: one pass, or with --watch one whenever there may be something to do. */
#include <errno.h>
#include <poll.h>

#include "base/platform.h"
#include "base/system.h"
#include "device/device.h"
#include "listen/ticket.h"
#include "spool/arrivals.h"
#include "spool/site.h"
#include "spool/spool.h"
#include "task/plugin.h"

/* No event comes for what another machine writes, so a pass is made this often all the same. */
enum { LONGEST_S = 60, UNAIDED_S = 2 };

/* A pass's own directories and hidden files call for no new pass. A ticket that the operator has replaced does. */
static bool calls_for_pass(const struct directory_event *event)
{
	if (event->is_removal)
		return strcmp(event->name, HELD_MARK) == 0;
	return !event->is_directory &&
	       (*event->name != '.' || strcmp(strrchr(event->name, '.'), TICKET_ENDING) == 0);
}

static void await_work(struct psm_symbiont *symbiont, int events, int64_t deadline)
{
	struct pollfd watched = {.fd = events, .events = POLLIN};

	for (int64_t left = deadline - clock_ms(); left > 0 && !signals_finishing(); left = deadline - clock_ms()) {
		if (atomic_load(&symbiont->pause))
			symbiont->observer.paused(symbiont->handler_argument);
		if (poll(&watched, 1, (int)left) > 0 && read_directory_events(events, calls_for_pass))
			return;
	}
}

/* After a failure, the pauses double. A pass that an arrival has brought forward leaves them as they are. */
struct schedule {
	int64_t pause; /* in seconds; 0 after a pass that has not failed */
	int64_t next_ms;
};

static void plan_next_pass(struct schedule *schedule, enum pass_end end, bool hears_all)
{
	const int64_t now = clock_ms();

	if (end == PASS_FAILED && schedule->pause > 0 && now < schedule->next_ms)
		return;
	schedule->pause = end != PASS_FAILED ? 0 : schedule->pause > 0 ? next_pause(schedule->pause) : 1;
	schedule->next_ms = now + 1000 * (end == PASS_FAILED    ? schedule->pause
	                                  : end == PASS_WAITING ? 1
	                                  : hears_all           ? LONGEST_S
	                                                        : UNAIDED_S);
}

static struct pass_plan plan_of(const struct schedule *schedule, const char *queue)
{
	const int64_t left_ms = schedule->pause > 0 ? schedule->next_ms - clock_ms() : 0;

	return (struct pass_plan){queue, left_ms > 0,
	                          left_ms > 0           ? left_ms / 1000 + 1
	                          : schedule->pause > 0 ? next_pause(schedule->pause)
	                                                : 1};
}

static psm_status watch(struct invocation *invocation, const char *queue)
{
	const size_t plugins = plugins_installed();
	int events = watch_directory(invocation->operands[0]);
	struct schedule schedule = {0};
	enum pass_end end = PASS_DONE;
	psm_status status = spool_pass(invocation, plan_of(&schedule, queue), &end);

	while (end != PASS_REFUSED && status != PSM_CLOSED && !signals_finishing()) {
		plan_next_pass(&schedule, end,
		               events >= 0 && !invocation->symbiont->options.settings.input.recursive);
		await_work(invocation->symbiont, events, schedule.next_ms);
		if (plugins_installed() < plugins) {
			status = console_fail(&invocation->console, PSM_MISSING,
			                      "the plugins of this version have been removed, as an upgrade does; "
			                      "start psm-spool again");
			break;
		}
		status = signals_finishing() ? PSM_NORMAL : spool_pass(invocation, plan_of(&schedule, queue), &end);
	}
	discard_fd(&events);
	return status;
}

psm_status spool_queue(struct invocation *invocation, const char *queue)
{
	enum pass_end end = PASS_DONE;

	return invocation->symbiont->options.settings.spool.watch
	               ? watch(invocation, queue)
	               : spool_pass(invocation, (struct pass_plan){.queue = queue}, &end);
}

psm_status spool_directory(struct invocation *invocation)
{
	const struct spool_settings *const options = &invocation->symbiont->options.settings.spool;

	if (options->check)
		return site_check(invocation);
	if (!invocation->operands[0] || invocation->operands[1])
		return console_fail(&invocation->console, PSM_USAGE, "give one directory; --help says more");
	if (options->queues)
		return site_serve(invocation);
	if (!psm_ok(symbiont_settle(invocation->symbiont)))
		return PSM_USAGE;
	attend_user(invocation);
	return spool_queue(invocation, "");
}

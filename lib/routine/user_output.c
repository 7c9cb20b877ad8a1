#include "routine/user_output.h"

static psm_status tell(const struct user_output *user, uint32_t func, uint32_t argument)
{
	return call_tell(user->writes.caller, user->writes.routine, func, argument);
}

/* A user's routine gets no strays, which only our own raw output can use, and capitals if it has no small letters.
 */
static psm_status write_text(struct user_output *user, const struct record *piece)
{
	struct context *const context = user->writes.caller->context;
	struct cursor text = record_text(piece);

	user->shown.length = user->capitals.length = 0;
	if (piece->kind != RECORD_UNFORMATTED && !context->task.file.binary &&
	    memchr(text.at, STRAY_LEAD, text.left)) {
		utf8_add_shown(&user->shown, text);
		text = buffer_cursor(&user->shown);
	}
	if (piece->kind == RECORD_FORMATTED && !user->lower_case) {
		unicode_add_upper(&user->unicode, text, &user->escape, &user->capitals);
		text = buffer_cursor(&user->capitals);
	}
	if (user->shown.failed || user->capitals.failed)
		return out_of_memory(context);
	return writes_put(&user->writes, piece->kind == RECORD_FORMATTED ? PSM_K_WRITE : PSM_K_WRITE_NOFORMAT,
	                  text);
}

static psm_status put_pieces(void *self, const struct record *pieces, size_t count)
{
	struct user_output *const user = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status); i++)
		status = pieces[i].kind == RECORD_FLUSH ? writes_wait(&user->writes)
		         : pieces[i].kind == RECORD_PAGE
		                 ? first_failure(tell(user, PSM_K_PAGE, pieces[i].flags), PSM_NORMAL)
		                 : write_text(user, &pieces[i]);
	return status;
}

static psm_status end_task(void *self, psm_status *status)
{
	struct user_output *const user = self;

	user->escape = 0;
	if (psm_ok(*status))
		*status = writes_wait(&user->writes);
	if (!psm_ok(*status))
		writes_cancel(&user->writes);
	return tell(user, PSM_K_END_TASK, task_end(&user->writes.caller->context->task));
}

static psm_status end_job(void *self, uint32_t end)
{
	return tell(self, PSM_K_END_JOB, end);
}

static struct delivery measure(void *self)
{
	return writes_delivery(&((struct user_output *)self)->writes);
}

static void cancel(void *self)
{
	writes_cancel(&((struct user_output *)self)->writes);
}

static psm_status close_user(void *self)
{
	struct user_output *const user = self;
	const psm_status status = tell(user, PSM_K_CLOSE, 0);

	writes_close(&user->writes);
	unicode_close(&user->unicode);
	buffer_free(&user->shown);
	buffer_free(&user->capitals);
	return status;
}

psm_status user_output_open(struct user_output *user, struct output *output, struct caller *caller,
                            size_t buffer_size, size_t max_pending)
{
	static const struct output_kind kind = {.put = put_pieces,
	                                        .end_task = end_task,
	                                        .end_job = end_job,
	                                        .delivery = measure,
	                                        .cancel = cancel,
	                                        .close = close_user,
	                                        .fails_as_device = true};
	const struct routine *routine = NULL;
	psm_status status = PSM_FUNNOTSUP;

	while (status == PSM_FUNNOTSUP && (routine = routine_before(caller->routines, PSM_K_OUTPUT, routine))) {
		struct psm_descriptor name = {0};

		output->device_status = 0;
		describe(&name, text_cursor(caller->facts.device_name));
		status = call_routine(caller, routine, PSM_K_OPEN, &name, &output->device_status, 0);
		output->device_status &= DEVICE_PUBLIC;
	}
	if (status != PSM_NORMAL)
		return status;
	output->kind = &kind;
	output->self = user;
	user->lower_case = output->device_status & PSM_DEVICE_LOWERCASE;
	return writes_open(&user->writes, caller, routine, buffer_size, max_pending);
}

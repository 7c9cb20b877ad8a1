/*
 * A stream serves one device, on a thread of its own. Its stages push to each other:
 * input routine, exit, decoder, input filters, main format, output filters, output routine.
 */
#ifndef SYMBIONT_STREAM_H
#define SYMBIONT_STREAM_H

#include "ex090/spoolout.h"
#include "symbiont/call.h"
#include "symbiont/chain.h"
#include "symbiont/input.h"
#include "symbiont/job.h"
#include "symbiont/outlet.h"
#include "symbiont/restart.h"

struct stream {
	struct job *job;
	uint32_t index;
	pthread_t thread;
	struct context context;
	struct requests requests;
	void **work_areas; /* by owner */

	struct catalog catalog;
	struct input input, page_input;
	struct spoolout spoolout;
	struct link *links;
	size_t link_count;
	struct chain input_filters, output_filters;
	struct formatter formatter;
	struct outlet outlet;
	struct restart restart;

	bool formatted; /* the task has come formatted */
	bool formats;   /* it is formatted here */
	bool job_begun; /* the routines that start a job have run */
	bool started, paused, stopped, aligned;
	uint64_t tasks_run;
	uint32_t worst_end;
	struct task ahead; /* the next task, where it had to be found to know that this is not the last */
	bool ahead_muted;
	enum { AHEAD_UNKNOWN, AHEAD_FOUND, AHEAD_NONE } looked;

	struct buffer modules; /* that a routine has asked for */
	struct buffer unused;  /* for results that nobody wants */
	struct psm_accounting accounting;
	char numerals[PSM_ITEM_INFORMATION][24];
	int64_t progress_ms;
};

/* Returns NULL if there is no memory. */
struct stream *stream_create(struct job *job, uint32_t index);
void stream_destroy(struct stream *stream);

/* Runs it from START_STREAM to STOP_STREAM. */
void stream_run(struct stream *stream);

/* Makes a failure the job's, unless it has one already. */
void stream_fail(struct stream *stream, psm_status status);

/* Gives the message of the task in hand, if it has failed, and forgets the failure. */
void stream_report(struct stream *stream);

/* Runs the tasks of the catalog: the routines around each file, in their order. */
void execute_tasks(struct stream *stream);

/* The MAIN_INPUT step of a task. */
psm_status print_file(struct stream *stream);

#endif

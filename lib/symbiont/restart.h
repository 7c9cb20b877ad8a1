/* Keeping a job's place as the device takes its output, and going on from there. */
#ifndef SYMBIONT_RESTART_H
#define SYMBIONT_RESTART_H

#include "restart/checkpoint.h"

struct stream;

/* All zeros where there is no checkpoint file. */
struct restart {
	const char *path;
	struct checkpoint checkpoint;
	bool resumed;   /* the file was there */
	bool positions; /* the task in hand is the first to run, to which the positioning options apply */
	bool begun;
	bool by_page; /* else only whole files count */
	bool by_file;
	int64_t task;          /* how many tasks came before the one in hand */
	struct buffer waiting; /* places that the device has not passed yet */
	bool changed;
	int64_t saved_ms;
};

/* Reads the checkpoint file, if there is one, and refuses it if it is another job's. */
psm_status restart_open(struct stream *stream);

/* Counts a task. False if an earlier run has finished it. */
bool restart_begin_task(struct stream *stream);

/* The first page to print, and the nearest mark before it or NULL. */
uint32_t restart_target(const struct stream *stream);
const struct mark *restart_mark_before(const struct restart *restart, uint32_t page);

/* Notes a page that has opened. */
psm_status restart_note(struct stream *stream, const struct mark *mark);

/* Makes a page of the task in hand the place to go on from. */
void restart_set_page(struct restart *restart, uint32_t page);

/* Brings the file up to date with the device; unless now, only if that was not done just before. */
psm_status restart_save(struct stream *stream, bool now);

/* Removes the file if the job is finished. */
psm_status restart_close(struct stream *stream, bool finished);

#endif

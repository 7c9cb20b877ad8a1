/* A task is one copy of one file. These structures own no memory, so they are copied by assignment. */
#ifndef TASK_TASK_H
#define TASK_TASK_H

#include "base/escape.h"
#include "task/losses.h"
#include "task/settings.h"

enum { MESSAGE_LIMIT = NAME_LIMIT + 1024, ROOT_LIMIT = 1024, SHAPES = 32 };

/* Where the carriage-control type came from. */
enum basis { BASIS_NONE, BASIS_STATED, BASIS_ATTRIBUTES, BASIS_DETECTED, BASIS_UNSURE };

struct file {
	char name[NAME_LIMIT];
	const char *archive;       /* its name in the job's list, if this is a member */
	char root[ROOT_LIMIT];     /* a copy of that, which a pipe carries */
	char document[ITEM_LIMIT]; /* the name of the part that --split has cut from it, if any */
	char record_format[32];    /* empty if a user's routine reads the file */
	char encoding[64];
	uint32_t cc;
	uint32_t basis;
	int64_t time; /* of the last change; 0 if not known */
	int64_t size; /* 0 if not known */
	bool member;  /* of an archive */
	bool remote;  /* the name is a sender's, and not that of a file here */
	bool passall;
	bool is_postscript;
	bool has_sequences; /* its first bytes have a sure control sequence, so short ones before that are real too
	                     */
	bool is_named;      /* it is a member, and its operand stands for no other */
	bool binary;        /* not recoded */
	bool formatted;     /* it has been through the main format */
	bool line_buffered;
	bool endless;  /* it is what has come between two pauses, and a job of its own */
	bool unopened; /* the task failed before anything was read */

	/* What the marker and the decoder need. A pipe does not carry these, since its records are decoded. */
	bool padded; /* trailing blanks are padding */
	bool encoding_guessed;
	bool numbered;           /* VFC headers are line numbers */
	bool control_recoded;    /* a text transfer has recoded the machine or Siemens control bytes */
	bool of_lines;           /* so it may be a mix of several writers' */
	bool provisional;        /* detection has seen only what came before a pause */
	bool all_blank;          /* nearly every line that detection saw starts with a blank */
	uint32_t shapes[SHAPES]; /* of the lines in which detection has found a control; see guess/column.h */
};

struct outcome {
	psm_status status;
	bool salvaged;
	bool upstream; /* an earlier tool of the pipeline met the failure, and has said so */
	char message[MESSAGE_LIMIT];
	char information[NOTE_LIMIT];
};

struct task {
	struct file file;
	struct form form;
	bool is_length_stated; /* the user has given the form's length, even if that is the default */
	struct job_items job;
	uint32_t copy, copies;
	uint32_t job_copy, job_copies;
	struct outcome outcome;
	struct loss_count losses[LOSSES];
};

extern const struct keyword basis_names[];

/* Makes a task for the file of that name, of which nothing else is known. */
void task_clear(struct task *task, const char *name);

/* PSM_END_OK, PSM_END_SALVAGED or PSM_END_FAILED. */
uint32_t task_end(const struct task *task);

static inline struct escape file_escape(const struct file *file)
{
	return escape_for(file->encoding, file->cc == PSM_K_CC_INTERNAL);
}

static inline bool task_failed(const struct task *task)
{
	return task_end(task) == PSM_END_FAILED;
}

/* The file's name without its directories, Unix or VMS. */
const char *file_short_name(const struct file *file);

enum { FULL_NAME_LIMIT = 2 * NAME_LIMIT };

/* Its name, after that of the archive or tree on the command line if it is a member. */
void file_full_name(const struct file *file, char name[FULL_NAME_LIMIT]);

/* The failure that gives an exit status. */
psm_status status_of_exit(uint32_t exit_status);

#endif

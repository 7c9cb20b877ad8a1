/*
 * The main format. It takes records with vectors, and gives the bytes that a printer would get, in pieces, with a
 * mark at the start of each page. It is the only module that knows on which page, line and column the paper is.
 *
 * A page is opened when something is about to be printed on it, so a last form feed makes no empty page. Opening a
 * page runs the page setup and page header routines. Their records come back into this stage, which is therefore
 * entered again while it is at work. A page outside the wanted range is formatted and counted, and is not sent.
 *
 * formatter.c places text within a line, paper.c moves down the paper, sequence.c passes escape sequences on whole,
 * follower.c finds the moves and ejects that they make, and emit.c collects the output.
 */
#ifndef FORMAT_FORMATTER_H
#define FORMAT_FORMATTER_H

#include "base/escape.h"
#include "charset/unicode.h"
#include "format/library.h"
#include "printer/printer.h"
#include "task/reader.h"
#include "task/stage.h"

/* What is being formatted. The form's margins and options apply to the first two. */
enum section {
	SECTION_FILE,
	SECTION_HEADER,
	SECTION_SEPARATION, /* separation pages, and whatever else the routines around a file give */
	SECTION_ERRORS,
};

/* Where the paper is. A checkpoint keeps this. */
struct paper_state {
	uint32_t page;   /* how many pages of the file have opened */
	uint32_t line;   /* from 1 */
	uint32_t column; /* of the paper, from 0 */
	bool open;
	bool above;   /* the paper is above line 1, so a first line feed or form feed is dropped */
	bool filled;  /* the line count has just ended a page */
	bool counted; /* and no form feed has been sent since */
	struct escape escape;
};

/* A printer that follows what the file sends. follower.c says why. */
struct follower {
	struct printer printer;
	struct buffer setup; /* the modules that have been sent before the file */
	bool in_file;
	bool has_ejected;
	bool has_skipped; /* it has followed a page that was left out, since the modes were last sent */
	bool is_ignored;  /* the job has resumed from a checkpoint that did not count its ejects */
};

/* Runs PAGE_SETUP or PAGE_HEADER, which give their records to the formatter. */
struct page_routines {
	psm_status (*run)(void *self, uint32_t code);
	void *self;
};

struct formatter {
	struct stage stage;
	struct context *context;
	const struct format_settings *options;
	struct page_routines page_routines;
	bool only_counts; /* it sends nothing, includes no modules and gives no warnings */
	struct library library;
	struct unicode unicode;

	enum section section;
	uint32_t left;      /* the first column */
	uint32_t limit;     /* the column that wraps or is cut; UINT32_MAX if none does */
	uint32_t last_line; /* of a page */
	uint32_t first_page, last_page;
	bool stops_after_range;   /* the rest of the file is not read */
	bool is_outside_range;    /* the page is counted, and nothing of it is sent */
	bool is_opening_page;     /* the page routines are running */
	bool setup_has_printed;   /* so the page setup is given the line to itself */
	bool is_marked;           /* the open page has text on it, other than its header */
	bool has_header;          /* the page routines have printed on it */
	bool at_top;              /* nothing has been printed since the latest form feed */
	bool needs_passall_eject; /* --passall has sent something that does not end in a form feed */
	struct paper_state paper, remembered;
	uint64_t pages_sent; /* in this job, separation pages too */
	struct {
		struct stage *next;
		struct paper_state paper;
		bool at_top;
		uint64_t pages_sent;
	} before_trial;

	struct follower follower;

	struct buffer sequence;   /* the escape sequence in hand, until it is known what it is */
	struct buffer page_setup; /* PCL commands that have come between pages, and have not marked the next */
	bool in_long_string;      /* a device control string whose start has gone out */
	bool string_abandoned;    /* in this file */
	bool has_pending_return;  /* a CR that has come after a form feed, and is no reason to open a page */
	bool line_cut;
	uint64_t lines_cut;
	uint32_t first_cut_page;

	psm_status status; /* the first failure since the stage last returned */
	uint8_t *bytes;
	size_t length;
	size_t run; /* where the bytes start that are in no piece yet */
	enum record_kind run_kind;
	struct record pieces[BATCH];
	size_t count;
};

/* False if there is no memory. It must be closed all the same. */
bool formatter_init(struct formatter *formatter, struct context *context, const struct format_settings *options,
                    struct page_routines page_routines);

/* One that only moves the paper, to say where lines would print. Its pages have the built-in header's two lines. */
bool formatter_init_counter(struct formatter *formatter, struct context *context,
                            const struct format_settings *options);

/* Where such a formatter would print the next character. */
struct paper_state formatter_next_place(struct formatter *formatter);

/* With ignores_sequences, only line feeds and form feeds make pages. */
void formatter_begin_task(struct formatter *formatter, bool ignores_sequences);

/* Starts a file, to be printed from first_page to last_page; 0 is no bound. */
void formatter_begin_file(struct formatter *formatter, uint32_t first_page, uint32_t last_page);

/* Between these two the pages go to another stage. Afterwards the paper is where it was. */
psm_status formatter_begin_trial(struct formatter *formatter, struct stage *stage);
psm_status formatter_end_trial(struct formatter *formatter);

/* Gives the file's warnings, and returns to the separation section. */
psm_status formatter_end_file(struct formatter *formatter);

/* Starts what an input routine other than the main one and the page routines gives. */
void formatter_begin_section(struct formatter *formatter, enum section section);

/* Goes to the top of a page, unless the paper is there. */
psm_status formatter_eject(struct formatter *formatter);

/* Passes on all that is buffered. */
psm_status formatter_flush(void *self);

/* All zeros but for the formatter. Set code before each OPEN. */
struct default_input {
	struct formatter *formatter;
	uint32_t code;
	struct buffer text;
	struct record records[2];
	uint32_t count;
	struct buffer title; /* the page header up to its number; emptied for each task */
};

extern const struct reader_kind default_input_kind;

void default_input_close(struct default_input *input);

#endif

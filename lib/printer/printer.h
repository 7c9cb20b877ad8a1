/*
 * The one model of a printer: text, controls and sequences go in, and the lines that they leave on paper come out.
 *
 * The line in hand is kept as text for as long as nothing is struck over it, and as cells from then on. It goes to
 * the paper when the head leaves it. Once a file has moved the head by rows it may move it up again, so the lines
 * are then held until the page ends. On a PCL page the head has an exact position as well, which position.c keeps.
 */
#ifndef PRINTER_PRINTER_H
#define PRINTER_PRINTER_H

#include "base/escape.h"
#include "charset/charset.h"
#include "printer/line.h"
#include "printer/macro_store.h"
#include "task/record.h"

/* A line that has ended. It is text, with any tabs in it, unless something in it is struck over or has a style. */
struct printed_line {
	struct cursor text;
	const struct line *line; /* or NULL */
	bool continues;          /* this is only the front of a line of text */
};

enum orientation { ORIENTATION_ANY, ORIENTATION_PORTRAIT, ORIENTATION_LANDSCAPE };

/* What sequences have set, in UNITS. 0 is not set. */
struct layout {
	uint32_t pitch, spacing;
	uint32_t left, right, top;
	uint32_t length; /* from the top margin to the end of the page */
	uint32_t orientation, paper;
	uint32_t is_pcl; /* 1 if the page is laid out as a LaserJet's */
};

/* What else PCL sets. All zeros is what a reset gives, and it has no padding. Lengths are in UNITS. */
struct pcl_settings {
	uint32_t paper;               /* PCL's own number */
	uint32_t tray, duplex, media; /* each plus 1, or 0; only a printer needs them */
	uint32_t has_top, ignores_perforation, wraps;
	int32_t offset_across, offset_down;
	uint32_t unit, raster_step;
	uint32_t font_pitch, font_height, is_proportional, typeface;
	uint32_t rectangle_width, rectangle_height, shade;
	uint32_t macro;
};

/* From the left edge of PCL's logical page, and from the top of the sheet. */
struct point {
	int64_t across, down;
};

enum { POSITION_STACK = 20 };

/* Where the head is on a PCL page. */
struct position {
	struct point at; /* on the baseline */
	struct point stack[POSITION_STACK];
	size_t stacked;
	int64_t text_end; /* of the latest text on this line, if has_text */
	size_t text_end_column;
	int64_t raster_depth; /* of the picture that is being skipped */
	uint32_t feeds;       /* on this page */
	bool has_text;
	bool has_moved;      /* down this page */
	bool holds_pages;    /* the file may go back up a page */
	bool avoids_marks;   /* the next text must not be struck over what the line has */
	bool has_overflowed; /* the latest line feed has ejected the page */
	uint32_t overflows;  /* since the latest eject that the file asked for */
};

/* Its upper left corner is measured as a line's start and baseline are. */
struct rectangle {
	int64_t across, down, width, height;
	uint32_t shade; /* from 0 for white to 100 for black */
	bool is_pcl;
};

/* Follows the sequences of a stream, and keeps the one in hand in its 7-bit form. */
struct sequence_parser {
	struct escape escape;
	uint8_t bytes[160];
	size_t length;
	bool opening;    /* a device control string has not yet said what it is */
	bool is_of_file; /* it reads a device control string of the file, and not a module */
};

/* All zeros at the start of a job. */
struct pjl {
	const char *commands[2]; /* in PCL, for the paper and the orientation that it has set; or NULL */
	uint8_t line[32];        /* the front of the one in hand, without blanks */
	size_t length;
};

/* Which characters the codes stand for. */
struct sets {
	uint8_t designated[4]; /* the final byte for each of G0 to G3, or 0 */
	uint8_t shown, single; /* the one in use, and one for the next character if that is not 0 */
	const char *symbols;   /* the encoding that PCL has chosen for codes above 7F, or NULL */
};

/* The lines that the head can still go back to. */
struct held {
	struct line *lines;
	size_t count; /* 0 while each goes out as it ends */
	size_t at;
	bool wanted;
	bool was_out_of_reach;  /* the line that the latest move asked for had gone out */
	bool is_addressed;      /* a move has named a row of this sheet */
	uint64_t feeds;         /* the number of line feeds on this sheet */
	uint64_t rows_before;   /* the rows from the latest eject to the top of this sheet */
	uint64_t moves_to_rows; /* how many moves have named a row, in the whole file */
};

enum { MODES_PIECES = 5 };

/* What would set another printer up as this one is. */
struct modes {
	bool are_noted;                   /* see printer_note_modes() */
	struct buffer sequences;          /* each once */
	uint64_t state;                   /* a hash of what they have set */
	struct buffer copy[MODES_PIECES]; /* of the sequences and the macros, as they were at modes_copy() */
	uint64_t macros_version;          /* likewise */
};

/* What a renderer gives the printer to print on. */
struct paper_kind {
	psm_status (*put_line)(void *self, const struct printed_line *printed);
	/* The fast path for whole lines, or NULL. A line with no line feed is struck over by the next. */
	psm_status (*put_lines)(void *self, const struct plain_line *lines, size_t count);
	psm_status (*eject)(void *self);                                            /* or NULL */
	psm_status (*put_rectangle)(void *self, const struct rectangle *rectangle); /* or NULL */
	bool warns; /* it is the output, so it counts and reports what is not printed */
};

/* What a piece of a stream does. */
enum effect {
	EFFECT_TEXT, /* characters, tabs and backspaces */
	EFFECT_RETURN,
	EFFECT_FEED,
	EFFECT_EJECT,
	EFFECT_MOVE_DOWN,   /* a sequence that moves the head up or down */
	EFFECT_MOVE_ACROSS, /* one that moves it along its line */
	EFFECT_LINE_SIZE,   /* one that makes that line wide or high */
	EFFECT_MODE,        /* any other sequence, part of one, or a shift */
};

enum {
	PRINTER_STYLES = 1,  /* honour styles, pitch and margins */
	PRINTER_PASSES = 2,  /* leave overprint in the text, as CR and BS */
	PRINTER_READS = 4,   /* keep the text of each pass over a line, for printer/reading.h */
	PRINTER_HALVES = 8,  /* give both halves of a line of double height */
	PRINTER_PLACES = 16, /* give lines their exact places, in any order, and no empty lines to space them */
	PRINTER_UNPAGED =
	        32, /* the text has yet to be formatted, so macros do not run and no line or page is broken */
};

struct printer {
	struct line line;
	const struct paper_kind *paper;
	void *self;
	bool styles, keeps_passes, reads, keeps_halves, places, is_unpaged;
	uint32_t stated_length; /* the lines on a page, if the user has stated them; they win over PCL's text length
	                         */
	bool on_separation_page;
	bool overprints;    /* the file's carriage control may strike a line again after its CR */
	enum effect effect; /* of the latest sequence */

	struct buffer text; /* of a line that has needed no cells yet */
	bool struck;        /* the line is in cells */
	bool touched;       /* something, even a CR, has been sent to it */
	bool returned;
	bool spilled;     /* its front has gone out already */
	bool shown;       /* it has gone out as it stands, but for its end, since the input has paused */
	bool ended_early; /* the line before has gone out whole, for that reason or at the end of a task, ahead of
	                     its line feed */
	struct sequence_parser text_parser, module_parser;
	struct layout layout;
	struct pcl_settings pcl;
	struct pjl pjl;
	struct position position;
	struct macro_store macros;
	struct sets sets;
	struct charset own, symbols;
	struct buffer mapped;
	struct held held;
	size_t asked_column; /* plus 1, where a fine move could not go back over text; for a move down after it */
	uint64_t row;        /* from 0, on this page */
	int64_t height;      /* of the head, below the top margin */
	uint32_t unit;       /* that SSU has chosen */
	bool in_units;       /* DEC's moves are in that, not in cells */
	bool erases;         /* the file is for a screen, where a move up is to redraw */
	bool has_printed;
	bool has_secondary_font; /* PCL has given it a size or barcodes, which SO would select */
	bool has_sequences;      /* the file has shown that it has real ones */
	struct buffer shifted; /* the text after a shift to a set that has not been chosen, until its end is seen */
	struct modes modes;
	bool marked;       /* this page */
	uint64_t top_half; /* the hash of the line before, if it was one */
	uint8_t style;
	uint8_t cut[UTF8_MAX]; /* the start of a character that the last piece has cut */
	size_t cut_length;
	size_t last_run; /* bytes, for scan_stride() */
};

/* flags are PRINTER_ bits. */
void printer_init(struct printer *printer, struct context *context, const struct paper_kind *paper, void *self,
                  uint32_t flags);
/* From now on, notes the sequences of the text that change its modes. */
void printer_note_modes(struct printer *printer);
/* Brings the copy of those modes, and of the macros, up to date. Macros are copied only if they have changed. */
psm_status modes_copy(struct printer *printer);
/* Fills in the pieces of a formatted stream that send the copy, and returns how many there are. */
size_t modes_pieces(const struct printer *printer, struct record pieces[MODES_PIECES]);
void printer_begin(struct printer *printer);
/* Takes the pieces of a formatted stream, and passes over those that leave no mark. */
psm_status printer_put(struct printer *printer, const struct record *pieces, size_t count);
psm_status printer_put_lines(struct printer *printer, const struct plain_line *lines, size_t count);
/* Consumes a run of text, a control, or at most one character of a sequence, and says what that has done. */
psm_status printer_step(struct printer *printer, struct cursor *text, enum effect *effect);
/* How many rows the sheet has. A line feed that uses up the last of them starts the next sheet. */
uint32_t printer_sheet_rows(const struct printer *printer);
/* Whether plain text would print as it is, on a line that the head cannot come back to. */
bool printer_is_plain(const struct printer *printer);
/* Gives up the lines that are held, and returns the one in hand as it stands. */
psm_status printer_show(struct printer *printer, struct printed_line *printed);
/* Ends the line, if anything has been sent to it. */
psm_status printer_end_line(struct printer *printer);
/* Gives up what it can of the line in hand: all of it if the input is line-buffered. */
psm_status printer_flush(struct printer *printer);
/* Ends the line, and forgets what sequences have set. */
psm_status printer_end(struct printer *printer);
void printer_close(struct printer *printer);

/* How many rows count towards a full sheet. After a move to a numbered row, only line feeds count. */
static inline uint64_t printer_rows_used(const struct printer *printer)
{
	return printer->held.is_addressed ? min_count(printer->row, printer->held.feeds) : printer->row;
}

/* These two move the head for lines that are not given to it. The rows may be -1, to go back over an empty one. */
static inline void printer_pass_lines(struct printer *printer, int32_t rows, bool marked)
{
	printer->row += (uint64_t)(int64_t)rows;
	printer->height += (int64_t)rows * (printer->layout.spacing ? printer->layout.spacing : USUAL_SPACING);
	printer->marked |= marked;
	printer->has_printed |= marked;
}

static inline void printer_pass_eject(struct printer *printer)
{
	printer->row = 0;
	printer->height = 0;
	printer->marked = false;
	printer->top_half = 0;
	printer->held.is_addressed = false;
	printer->held.feeds = printer->held.rows_before = 0;
}

#endif

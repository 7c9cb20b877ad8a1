/*
 * The filters that work on printed lines.
 *
 * A record is not a line: it may hold many, or a part of one, or only an overprint. So a line filter runs its
 * records through a printer of its own, and cuts them into parts, each of which does one thing on one line of the
 * paper. When the printer has finished a line, the filter's editor gets that line's parts and what it reads as. It
 * may change the parts, or drop the line. What is left is joined into records again, and a line that is not changed
 * keeps its bytes and its records. lines.c cuts, joiner.c joins, and plain_lines.c is the fast path.
 */
#ifndef FILTER_LINES_H
#define FILTER_LINES_H

#include "filter/filter.h"
#include "printer/reading.h"

enum part_source { FROM_TEXT, FROM_LEAD, FROM_TRAIL, FROM_OTHER /* a whole record that is not text */ };

struct line_part {
	struct record record; /* that it is cut from, without its data. Only one part of a line has a place. */
	uint64_t serial;      /* of that record */
	size_t start, length; /* of its bytes, in the filter's buffer */
	size_t line;          /* among those that wait */
	size_t column, row;   /* of the head before it */
	enum part_source source;
	enum effect effect;
	bool is_dropped;      /* with its line, once that has been edited */
	bool depends_on_text; /* it is a move that would end elsewhere without the text before it */
	bool is_sequence;     /* that moves or ejects */
};

/* A line as an editor gets it. Its parts are among these; line_next_part() finds them. */
struct text_line {
	struct line_part *parts, *end;
	size_t number;
	struct cursor text, variants; /* as in struct reading, if the editor reads */
	bool hides;                   /* likewise */
	bool is_unfinished;           /* more of it may follow */
	bool continues; /* its front has been passed on already, since the input paused or it is very long */
};

/* The last leaves the line to the general path. */
enum verdict { VERDICT_KEEP, VERDICT_CHANGED, VERDICT_DROP, VERDICT_EDIT };

/* Any function may be NULL. Each gets the filter. */
struct line_editor {
	bool reads;
	/* Sees each part as it is cut. is_first says that it is the first of its line that is not only motion. */
	psm_status (*follow)(void *self, struct line_part *part, struct cursor bytes, bool is_first);
	/* Changes the parts of a line, or gives PSM_DROP. */
	psm_status (*edit)(void *self, struct text_line *line);
	/* The fast path, for a record of plain text that is a line by itself, or with an underline. */
	enum verdict (*judge_plain)(void *self, struct record *record, bool is_underlined);
	enum verdict without_match; /* for such a line that lacks a word which the filter's pattern needs */
	psm_status (*begin)(void *self);
	void (*close)(void *self);
};

struct joiner {
	struct record record; /* that is being put together */
	struct buffer text;
	uint64_t serial;
	bool is_open;           /* that record */
	bool has_moved;         /* its text has moved the head, so a line with a place must start another */
	struct buffer modes;    /* the sequences of dropped lines, which go before the text of the next one kept */
	bool skipped;           /* something has been dropped since the last line that was kept */
	bool has_pending_eject; /* among it was an eject */
	bool on_line;           /* what has been kept leaves the head on a line with something on it */
	bool kept_any;
	bool has_closed_up; /* lines have been dropped, so what is kept may be on other rows than it was */
	size_t row;         /* on which what has been kept leaves the head, counted from the latest eject */
};

struct line_filter {
	struct filter filter;
	struct pattern *pattern; /* which the filter's start function sets, or NULL */
	struct printer printer;
	struct buffer bytes, parts;
	struct buffer lines;            /* that the printer has finished */
	struct reading readings, front; /* of those, and of as much of a long line as the printer has given up */
	uint64_t serial;
	size_t column;
	uint64_t moves_to_rows;        /* that the printer had counted when lines were last passed on */
	size_t sequence;               /* the first part of the sequence in hand */
	bool leads;                    /* the records have their line feeds before their lines, not after them */
	bool has_marks;                /* the line in hand */
	bool is_unfinished, continues; /* as in struct text_line */
	struct record labelled;        /* whose place the next line is to get, if its line is not 0 */
	struct joiner joiner;
};

extern const struct stage_kind line_filter_stage;

/* The part of the line after that one, or after NULL its first. NULL after the last. */
struct line_part *line_next_part(const struct text_line *line, struct line_part *part);

static inline struct cursor part_bytes(const struct line_filter *filter, const struct line_part *part)
{
	return (struct cursor){buffer_cursor(&filter->bytes).at + part->start, part->length};
}

static inline bool is_motion(const struct line_part *part)
{
	return part->effect == EFFECT_FEED || part->effect == EFFECT_EJECT || part->effect == EFFECT_MOVE_DOWN;
}

/* Makes the contents of a buffer, which is then emptied, the bytes of a part. */
void part_rewrite(struct line_filter *filter, struct line_part *part, struct buffer *bytes);

/* The line's one part that has text, if it has no other and the head does not move across. Else NULL. */
struct line_part *line_only_text(const struct text_line *line);

/* Columns of the paper, from start up to end, and the text that takes their place. */
struct column_edit {
	size_t start, end;
	struct cursor text;
	uint32_t first;            /* the character that is read at start, or 0 */
	bool is_placed;            /* the text has been written */
	bool was_struck;           /* its first character has been met, so to meet it again is an overstrike */
	size_t new_start, new_end; /* where that is */
};

/*
 * Changes the columns of every pass over a line, and moves what follows them. The edits are in order and do not
 * overlap. Tabs and sequences that move across become blanks and backspaces, and all other sequences stay.
 */
psm_status line_replace_columns(struct line_filter *filter, const struct text_line *line, struct column_edit *edits,
                                size_t count);

/* Edits the finished lines, and passes them on. With may_wait, a last line that would be dropped waits instead. */
psm_status line_filter_settle(struct line_filter *filter, bool may_wait);

/* plain_lines.c: takes the plain lines at the front, and sets how many records they are. */
psm_status line_filter_put_plain(struct line_filter *filter, const struct record *records, size_t count,
                                 size_t *done);

/* joiner.c */
/* Follows the lead of a record that is kept. The main format drops the line feed before a file's first line. */
static inline void joiner_count_lead(struct joiner *joiner, uint8_t count, uint8_t character)
{
	if (character == '\f')
		joiner->row = 0;
	else if (character == '\n' || character == 0)
		joiner->row += count - (size_t)!joiner->kept_any;
	joiner->kept_any = true;
}

psm_status joiner_keep(struct line_filter *filter, const struct line_part *part);
psm_status joiner_drop(struct line_filter *filter, const struct line_part *part);
/* Leaves out only the text of dropped lines, so that every move does what it does in the whole file. */
psm_status joiner_keep_rows(struct line_filter *filter, struct line_part *part, const struct line_part *end);
/* Passes on the record that is being put together. */
psm_status joiner_flush(struct line_filter *filter);
psm_status joiner_end(struct line_filter *filter);

#endif

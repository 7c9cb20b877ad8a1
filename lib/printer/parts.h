/* What the files of the printer model offer each other. */
#ifndef PRINTER_PARTS_H
#define PRINTER_PARTS_H

#include "printer/printer.h"

/* No move goes further than these. */
enum { COLUMN_LIMIT = 1024, ROW_LIMIT = 256 };

static inline uint32_t pitch_of(const struct printer *printer)
{
	return printer->layout.pitch ? printer->layout.pitch : USUAL_PITCH;
}

static inline uint32_t spacing_of(const struct printer *printer)
{
	return printer->layout.spacing ? printer->layout.spacing : USUAL_SPACING;
}

/* A length in whole steps, to the nearest. */
static inline int64_t steps_in(int64_t length, uint32_t step)
{
	return (length + (length < 0 ? -(int64_t)step : step) / 2) / step;
}

static inline int64_t within(int64_t value, int64_t least, int64_t most)
{
	return value < least ? least : value > most ? most : value;
}

/* printer.c: takes text that has no cut character in it. */
psm_status printer_put_text(struct printer *printer, struct cursor text);

/* head.c: the line in hand, and the head's way about the page. */
psm_status head_strike(struct printer *printer, struct cursor text);
bool head_has_marks(const struct printer *printer);
/* Whether the line is short enough to move about in, and none of it has gone out. */
bool head_is_movable(const struct printer *printer);
psm_status head_use_cells(struct printer *printer);
/* For a line that is in cells. */
void head_go_to_column(struct printer *printer, size_t column);
/* Puts the line in hand among those that are held, and takes up another. */
psm_status head_take_held(struct printer *printer, size_t index);
psm_status head_give_text(struct printer *printer, bool continues);
psm_status head_end_line(struct printer *printer);
/* The same for a line feed, which may lead to a new sheet. */
psm_status head_feed(struct printer *printer);
/* Passes on the lines that are held, and leaves the head on the last of them. */
psm_status head_release(struct printer *printer);
psm_status head_eject(struct printer *printer);
psm_status head_clear_screen(struct printer *printer);
psm_status head_set_size(struct printer *printer, enum line_size size);
/* These take UNITS, from the head or from the edge of the page. A fine move is one that was not given in cells. */
psm_status head_across(struct printer *printer, int64_t length, bool relative, bool fine);
psm_status head_down(struct printer *printer, int64_t length, bool relative, bool fine);
void head_close(struct printer *printer);

/* position.c: the head on a PCL page. A fine move is one that was not given in rows or columns. */
/* Makes the page a PCL page, unless it is one. */
void position_begin(struct printer *printer);
void position_start_page(struct printer *printer);
/* The width of the logical page, and the height of the sheet. */
struct point position_page_size(const struct printer *printer);
int64_t position_top(const struct printer *printer);
struct point position_home(const struct printer *printer);
psm_status position_move(struct printer *printer, struct point to, bool fine);
void position_return(struct printer *printer);
psm_status position_feed(struct printer *printer);
psm_status position_eject(struct printer *printer);
psm_status position_strike(struct printer *printer, struct cursor text);
psm_status position_draw(struct printer *printer, int64_t width, int64_t height, uint32_t shade);

/* placing.c and nearest.c follow that position. */
psm_status placing_strike(struct printer *printer, struct cursor text, int64_t width);
psm_status placing_end_line(struct printer *printer);
psm_status nearest_row(struct printer *printer);
psm_status nearest_next_row(struct printer *printer);
psm_status nearest_column(struct printer *printer, bool fine);
psm_status nearest_strike(struct printer *printer, struct cursor text);

/* widths.c */
uint32_t font_height(const struct printer *printer);
uint32_t font_width(struct printer *printer, uint32_t c);

/* A smaller gap lies within a word. */
static inline int64_t word_gap(const struct printer *printer)
{
	return font_height(printer) / 6;
}

/* macros.c */
/* Adds to the definition in hand. */
psm_status macro_record(struct printer *printer, struct cursor bytes);
/* Stores that definition, and leaves the sequence that has ended it in the parser. */
psm_status macro_define(struct printer *printer, struct sequence_parser *parser, bool is_text);
psm_status macro_control(struct printer *printer, uint32_t control, bool is_text);
/* Runs the overlay, once for a page that has marks. */
psm_status macro_overlay(struct printer *printer);

/* sequences.c */
/* Sets *taken if the character is part of a sequence. One from a module sets the printer up, and moves nothing. */
psm_status sequences_take(struct printer *printer, struct sequence_parser *parser, uint32_t c, bool *taken);
psm_status sequences_reset(struct printer *printer, bool moves);
/* Only the printer of the output counts a loss, since the others see the same text. */
void sequences_note_loss(const struct printer *printer, enum loss loss);
/* The name is what follows ESC. */
void sequences_note_unfollowed(const struct printer *printer, struct cursor name);
void sequences_note_missing_macro(const struct printer *printer, uint32_t number);

/* dec.c and pcl.c: each gets a sequence without its ESC. */
psm_status dec_obey(struct printer *printer, struct cursor sequence, bool moves);
psm_status pcl_obey(struct printer *printer, struct cursor sequence, bool moves);

/* Takes a character of a PJL line. */
psm_status pjl_take(struct printer *printer, uint32_t c, bool moves);
/* Sets what those lines have set, after a reset. */
psm_status pjl_restore(struct printer *printer, bool moves);

/* modes.c */
/* With replaces, earlier values of the same PCL command are forgotten. */
void modes_note(struct printer *printer, struct cursor sequence, bool replaces);
void modes_close(struct modes *modes);

/* sets.c */
/* Two of PCL's symbol sets, which have no encoding. Only their ligatures and minus sign are known. */
#define PUBLISHING "6J"
#define DESKTOP "7J"

/* Whether these bytes, after ESC ( or the like, name a set that we know. */
bool sets_has(struct cursor name);

static inline bool sets_are_usual(const struct sets *sets)
{
	return !sets->designated[0] && !sets->shown && !sets->single && !sets->symbols;
}

/* Text as the sets in use show it. It lasts until the next call. is_closed says that an SI has come after it. */
struct cursor sets_map(struct printer *printer, struct cursor text, bool is_closed);

#endif

/* What the files of the main format offer each other: emit.c, paper.c, sequence.c and follower.c. */
#ifndef FORMAT_PARTS_H
#define FORMAT_PARTS_H

#include "format/formatter.h"

enum { EMIT_SIZE = 64 * 1024 };

/* Keeps a failure for the stage to return. */
static inline void emit_note(struct formatter *formatter, psm_status status)
{
	if (!psm_ok(status) && (psm_ok(formatter->status) || formatter->status == PSM_EOF))
		formatter->status = status;
}

void follower_begin_file(struct formatter *formatter, bool notes_modes);
void follower_put(struct formatter *formatter, enum record_kind kind, struct cursor bytes);
/* Whether what it has been given since the last call has ejected the open page. */
bool follower_has_ejected(struct formatter *formatter);
/* Whether it is on a PCL page that has no marks, and where the head has not moved. */
bool follower_is_at_top(const struct formatter *formatter);
/* Sends the modes that have been set on the pages which were left out. */
void follower_send_modes(struct formatter *formatter);
void follower_close(struct follower *follower);

static inline bool follower_is_on_pcl_page(const struct formatter *formatter)
{
	return formatter->follower.printer.layout.is_pcl && formatter->follower.in_file;
}

static inline bool follower_takes_text(const struct formatter *formatter)
{
	const struct follower *const follower = &formatter->follower;

	return (follower->printer.layout.is_pcl || follower->printer.held.wanted) && follower->in_file;
}

/* Whether the file has moved a DEC printer's head by rows, so that the follower knows where the paper is. */
static inline bool follower_counts_rows(const struct formatter *formatter)
{
	return follower_takes_text(formatter) && !formatter->follower.printer.layout.is_pcl &&
	       !formatter->follower.is_ignored;
}

/* These add nothing while the output is held back. */
void emit_unfollowed(struct formatter *formatter, enum record_kind kind, struct cursor bytes);
void emit_mark(struct formatter *formatter, enum record_kind kind, uint32_t page, uint8_t flags);

static inline void emit_bytes(struct formatter *formatter, enum record_kind kind, struct cursor bytes)
{
	if (follower_takes_text(formatter))
		follower_put(formatter, kind, bytes);
	emit_unfollowed(formatter, kind, bytes);
}

static inline void emit_byte(struct formatter *formatter, uint8_t byte)
{
	emit_bytes(formatter, RECORD_FORMATTED, (struct cursor){&byte, 1});
}

/* Plain lines, as they are if the next stage takes them so. */
void emit_lines(struct formatter *formatter, const struct plain_line *lines, size_t count);
/* emit_bytes() for library_include(). */
void emit_module(void *formatter, struct cursor bytes);

void emit_flush(struct formatter *formatter);

bool paper_remember(void *self);
void paper_save(void *self, struct buffer *to);
bool paper_restore(void *self, struct cursor items);
void paper_set_section(struct formatter *formatter, enum section section);
void paper_check_range(struct formatter *formatter, uint32_t page);
/* Goes to where a sequence has moved the head, or closes the page that it has ejected. */
void paper_follow(struct formatter *formatter);
void paper_eject(struct formatter *formatter);
void paper_advance(struct formatter *formatter);
void paper_need_page(struct formatter *formatter);
void paper_line_feed(struct formatter *formatter);
void paper_form_feed(struct formatter *formatter);
void paper_carriage_return(struct formatter *formatter);
void paper_vertical_tab(struct formatter *formatter);

/* Sends a sequence or a control, and closes the page if a printer would eject it for that. */
void sequence_send(struct formatter *formatter, enum record_kind kind, struct cursor bytes);
/* Sends the PCL commands that have waited for a page. */
void sequence_send_waiting(struct formatter *formatter, enum record_kind kind);
void sequence_include_modules(struct formatter *formatter, struct cursor names);
/*
 * Consumes what belongs to a sequence at the front of the text. If a control string turns out to have no end, what
 * it has taken in is moved to *swallowed, to be printed next.
 */
void sequence_put(struct formatter *formatter, struct cursor *text, struct buffer *swallowed);
/* Sends the start of a device control string that is held, since the device is wanted to have all so far. */
void sequence_flush(struct formatter *formatter);
/* At the end of what an input routine gives. */
void sequence_end(struct formatter *formatter, struct buffer *swallowed);

#endif

/* The evidence on what column 1 holds, and the rules that weigh it. */
#ifndef DETECT_COLUMN_H
#define DETECT_COLUMN_H

#include "charset/charset.h"
#include "record/trial.h"

/* How many of the sample's records are of each sort. */
struct column {
	size_t lines; /* that are not empty */
	size_t blank;
	size_t telling; /* a control as FORTRAN programs write it: 0 or 1 before a word or alone, or an overprint */
	size_t possible;       /* a control, or a level number or bullet */
	size_t numeric;        /* a number that starts with 0, 1, + or - */
	size_t numbered;       /* starts with a digit from 2 to 9 */
	size_t other;          /* starts with no control at all */
	size_t spacings;       /* of telling and possible, those with 0 or 1 */
	size_t bare;           /* of those, the ones with nothing after it */
	size_t tight[2];       /* and the ones with a letter straight after the 0, and after the 1 */
	size_t numbered_pages; /* starts with 1 and another digit */
	size_t tabbed;         /* starts with a tab, which may stand for blanks */
	size_t diff;           /* is the heading of a diff or a hunk */
	size_t asa_only;       /* starts with - or FF */
	size_t embedded;       /* holds its own line end */
	size_t headed;         /* starts with a PRN header */
	size_t machine;        /* starts with a machine code */
	size_t siemens;        /* starts with a Siemens feed control */
	size_t unlettered;     /* of either of those, the ones that text would not start with */
	size_t feed_only;      /* starts with an EBCDIC blank, or with C1 and then no small letter */
	size_t recoded_machine, recoded_siemens, recoded_unlettered;
};

/* cc is the stated type, or 0. skip is how many bytes come before the control. */
struct column column_gather(const struct sample *sample, struct record_layout layout, const struct charset *charset,
                            uint32_t cc, size_t skip);

struct verdict {
	uint32_t cc;
	bool unsure;
	bool all_blank;
	const char *reason;
};

struct verdict column_judge(const struct column *column, const struct record_format *format, bool ebcdic);

/* Whether control bytes of this type have been recoded along with the text. */
bool column_is_recoded(const struct column *column, uint32_t cc, const struct record_format *format, bool ebcdic);

#endif

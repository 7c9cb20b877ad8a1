/* Forms files, which psm-forms(5) describes. */
#ifndef OPTION_FORMS_H
#define OPTION_FORMS_H

#include "option/table.h"

/* Takes one option of a form, or says why not. value is as for an option's set function. */
struct form_taker {
	bool (*take)(void *self, const struct option *option, const char *value, struct buffer *why);
	void *self;
};

/* Reads a form from the text of a file. PSM_EOF if it is not there; for PSM_USAGE, why starts with a line number.
 */
psm_status form_read(struct cursor text, const char *name, struct form_taker taker, struct buffer *why);

/* Looks in the user's file, then the system's, then among our own. */
bool form_find(const char *name, struct form_taker taker, struct buffer *why);

#endif

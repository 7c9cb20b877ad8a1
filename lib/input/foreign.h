/* Files that are no print files. */
#ifndef INPUT_FOREIGN_H
#define INPUT_FOREIGN_H

#include "base/cursor.h"

struct foreign {
	const char *what;
	const char *advice;
};

/* What the first bytes say that the file is, or NULL. */
const struct foreign *foreign_by_signature(struct cursor head);

extern const struct foreign binary_data, lost_lengths, lost_counts, indexed_file, relative_file;

#endif

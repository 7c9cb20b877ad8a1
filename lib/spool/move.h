/* Moving a file, to another file system too. */
#ifndef SPOOL_MOVE_H
#define SPOOL_MOVE_H

#include "base/common.h"

/* False, with errno set, leaves the file where it was. */
bool move_file(const char *from, const char *to);

#endif

/* Remembers that a file has crashed a user's exit or module, so that it does not crash every later pass too. */
#ifndef SPOOL_CRASH_H
#define SPOOL_CRASH_H

/* From now on a crash leaves an empty file at the path, which must last. NULL ends that. A kill is no crash. */
void crash_leaves(const char *path);

#endif

/* The job controller's messages, which arrive as signals. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include "symbiont/symbiont.h"

/* A signal that the process was started to ignore stays ignored. Call it with NULL before the symbiont goes. */
void signals_catch(struct psm_symbiont *symbiont);

/* Whether a signal has asked for the process to end. */
bool signals_stopping(void);

/* Ends the process by that signal, or as a closed pipe would. Otherwise returns the exit status. */
int signals_exit(psm_status status);

#endif

/* --output-dir: a file for each input. */
#ifndef DEVICE_DIRECTORY_H
#define DEVICE_DIRECTORY_H

#include "task/settings.h"

/* The extension of each output type that has one, with its dot; NULL for the others. */
extern const char *const output_extensions[OUTPUT_FRAMES + 1];

#endif

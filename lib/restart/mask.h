/* --align=N,mask: a stage that prints the letters of the file's pages as X, and their digits as 9. */
#ifndef RESTART_MASK_H
#define RESTART_MASK_H

#include "charset/unicode.h"
#include "task/context.h"
#include "task/stage.h"

struct mask {
	struct stage stage;
	struct context *context;
	bool of_file; /* the page in hand */
	uint32_t escape;
	struct unicode unicode;
	struct buffer changed;
};

void mask_init(struct mask *mask, struct context *context);

#endif

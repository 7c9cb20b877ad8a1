/* A frame as a line of text. */
#ifndef FRAME_DUMP_H
#define FRAME_DUMP_H

#include "frame/frame.h"

void frame_dump(const struct frame *frame, struct buffer *to);

#endif

/* A renderer's bytes on their way to the device, buffered and, if they are text, encoded. */
#ifndef RENDER_OUTFLOW_H
#define RENDER_OUTFLOW_H

#include "charset/encoder.h"
#include "task/context.h"
#include "task/routine.h"

enum { OUTFLOW_SIZE = 256 * 1024 };

struct outflow {
	struct context *context;
	struct routine device;
	struct buffer bytes;
	struct encoder encoder;
	bool encodes;
	struct buffer encoded;
	uint64_t sent; /* to the device */
};

/* What is added from now on is UTF-8, to be sent in that encoding. With NULL, it is sent as it is. */
psm_status outflow_encode(struct outflow *outflow, const char *encoding, bool own);

/* Sends the buffer. Unless all, the start of a character at its end stays for the rest to join it. */
psm_status outflow_flush(struct outflow *outflow, bool all);

/* Sends the buffer if it is full. */
static inline psm_status outflow_ease(struct outflow *outflow)
{
	return outflow->bytes.length >= OUTFLOW_SIZE ? outflow_flush(outflow, false) : PSM_NORMAL;
}

/* Adds bytes that are not to be encoded. */
psm_status outflow_verbatim(struct outflow *outflow, struct cursor bytes);

/* Sends all, and warns of the characters that the encoding has lacked. */
psm_status outflow_end_text(struct outflow *outflow);

void outflow_close(struct outflow *outflow);

#endif

/* Compresses pages on other threads, and gives them back in order. */
#ifndef RENDER_PDF_DEFLATER_H
#define RENDER_PDF_DEFLATER_H

#include <libdeflate.h>
#include <pthread.h>

#include "base/buffer.h"

enum { DEFLATER_SLOTS = 32, DEFLATER_THREADS = 3 };

/* All zeros to begin with. The counts only grow; a page's slot is its count modulo the slots. */
struct deflater {
	struct {
		struct buffer plain, packed;
		bool done;
	} slots[DEFLATER_SLOTS];
	uint64_t submitted, started, collected;
	struct libdeflate_compressor *compressor;
	bool threaded, closing;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	pthread_t threads[DEFLATER_THREADS];
	size_t thread_count;
};

/* Makes the compressor on first use. to is marked as failed if from is, or if there is no memory. */
void deflate_buffer(struct libdeflate_compressor **compressor, const struct buffer *from, struct buffer *to);

static inline size_t deflater_pending(const struct deflater *deflater)
{
	return (size_t)(deflater->submitted - deflater->collected);
}

/* An empty buffer for the next page. Fewer than DEFLATER_SLOTS must be pending. */
struct buffer *deflater_slot(struct deflater *deflater);
void deflater_submit(struct deflater *deflater);

/* The oldest pending page, which lasts until the next deflater_submit(). */
const struct buffer *deflater_collect(struct deflater *deflater);
void deflater_close(struct deflater *deflater);

#endif

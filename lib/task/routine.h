/* Routines as the library calls them, and the private functions that only the built-in ones answer. */
#ifndef TASK_ROUTINE_H
#define TASK_ROUTINE_H

#include "task/record.h"

enum {
	/* READ and WRITE for *funcarg records: READ fills funcdesc's storage and sets the count; WRITE has its
	   data. */
	K_READ_RECORDS = 1001,
	K_WRITE_RECORDS,
	/* To a writer or device: a task begins, and is described in the context. To a writer: send what is
	   buffered. */
	K_BEGIN_TASK,
	K_FLUSH,
	/* To a writer or device: an earlier run has finished this task. A device is given its type in *funcarg. */
	K_SKIP_TASK,
	/* To a writer or device: fill in the struct delivery that is funcdesc's storage. */
	K_DELIVERY,
	/* To a device: a document of the output type in *funcarg begins; it is whole; it is not wanted. */
	K_BEGIN_DOCUMENT,
	K_COMMIT,
	K_DISCARD,
};

/* The control type of records that come with their vectors. */
enum { CC_VECTOR = 1001 };

/* Bits of the device status that only the built-in devices have. */
enum {
	DEVICE_PUBLIC = 0xFF,
	DEVICE_SCREEN = 0x100,    /* a person's terminal */
	DEVICE_PRINTS = 0x200,    /* on paper */
	DEVICE_TAKES_PDF = 0x400, /* by preference */
	DEVICE_COMMITS = 0x800,   /* a document appears whole or not at all */
	DEVICE_PER_FILE = 0x1000, /* each file is a document */
};

/* How far the output has got, in the device's bytes. */
struct delivery {
	uint64_t produced;
	uint64_t accepted;
};

struct routine {
	psm_routine *call;
	void *work;
};

static inline struct cursor descriptor_text(const struct psm_descriptor *descriptor)
{
	return (struct cursor){(const uint8_t *)(descriptor->data ? descriptor->data : ""),
	                       descriptor->data ? descriptor->length : 0};
}

static inline void describe(struct psm_descriptor *descriptor, struct cursor text)
{
	descriptor->data = (const char *)text.at;
	descriptor->length = text.left;
}

/* Calls a built-in routine, which needs no request, with text and a number that it only reads. */
static inline psm_status routine_send(struct routine routine, uint32_t func, struct cursor text, uint32_t argument)
{
	struct psm_descriptor descriptor = {(const char *)text.at, text.left, NULL};

	return routine.call(0, routine.work, func, &descriptor, &argument);
}

static inline psm_status routine_tell(struct routine routine, uint32_t func, uint32_t argument)
{
	return routine_send(routine, func, (struct cursor){(const uint8_t *)"", 0}, argument);
}

#endif

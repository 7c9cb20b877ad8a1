/* Users' routines as they were given, and the descriptors of the VMS calling convention. */
#ifndef ROUTINE_ROUTINE_H
#define ROUTINE_ROUTINE_H

#include "filter/filter.h"

/* A user's routine, or a built-in filter, which has its place among the users'. */
struct routine {
	uint32_t code;
	psm_routine *routine;
	psm_format_routine *filter;
	size_t owner; /* whose work area it gets: 0 is the program, and the modules follow */
	const char *argument;
	void *pointer; /* its owner's */
	const struct filter_kind *built_in;
};

/* In the order given. */
struct routines {
	const struct routine *all;
	size_t count;
};

/* The latest routine for a code that was given before another, or before NULL, which is after them all. */
static inline const struct routine *routine_before(struct routines routines, uint32_t code,
                                                   const struct routine *after)
{
	for (size_t i = after ? (size_t)(after - routines.all) : routines.count; i > 0; i--)
		if (routines.all[i - 1].code == code)
			return &routines.all[i - 1];
	return NULL;
}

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

#endif

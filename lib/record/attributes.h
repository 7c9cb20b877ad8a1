/* RMS record attributes, which survive off VMS only in an archive or an FDL file. */
#ifndef RECORD_ATTRIBUTES_H
#define RECORD_ATTRIBUTES_H

#include "record/record_format.h"

enum rms_format { RMS_UNDEFINED, RMS_FIXED, RMS_VARIABLE, RMS_VFC, RMS_STREAM, RMS_STREAM_LF, RMS_STREAM_CR };
enum rms_organization { RMS_SEQUENTIAL, RMS_RELATIVE, RMS_INDEXED };
enum { RMS_FORTRAN = 1, RMS_IMPLIED = 2, RMS_PRINT = 4, RMS_NO_SPAN = 8 };

struct attributes {
	bool known;
	uint32_t organization;
	uint32_t format;
	uint32_t bits;
	uint32_t record_size;
	uint32_t vfc_size; /* 0 means 2 */
	bool has_length;
	uint64_t length;

	/* From a tape's label, where those above are not known. */
	struct record_layout layout;
	uint32_t cc;
};

/* Reads the 32 bytes of a file header. On disk, the high half of a block number comes first. */
void attributes_read(struct cursor bytes, bool high_first, struct attributes *attributes);

/* Reads the text of an FDL file. Returns NULL, or what is wrong with it and, in *line, where. */
const char *attributes_from_fdl(struct cursor text, struct attributes *attributes, size_t *line);

/* Writes one of the names that the FDL file beside a file may have, from 0. False after the last. */
bool fdl_name(const char *name, size_t which, char *path, size_t size);

/* Writes the path of the FDL file that a transfer has left beside a file. False if there is none. */
bool fdl_beside(const char *name, char *path, size_t size);

/* A null format where the attributes name none that can be used. */
struct record_layout attributes_layout(const struct attributes *attributes);
uint32_t attributes_cc(const struct attributes *attributes);

/* From a VMS time, which counts 100 ns from 17 November 1858 on the local clock, to a Unix one; 0 for none. */
int64_t time_from_vms(uint64_t ticks);

#endif

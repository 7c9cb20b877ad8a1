/* A record format: how to recognise it, and how to cut the next record from it. */
#ifndef RECORD_RECORD_FORMAT_H
#define RECORD_RECORD_FORMAT_H

#include "base/scan.h"
#include "task/record.h"
#include "task/settings.h"

enum { VMS_BLOCK = 512 };

/* Where a cutter is. A key is this, and nothing else. */
struct place {
	uint64_t offset;
	uint64_t zeros;      /* var: empty records passed over, until it is known that they are not padding */
	uint32_t block_left; /* bdw */
	bool spanning;       /* rdw: within a spanned record */
};

struct cutter {
	struct record_layout layout;
	const struct scanner *scanner;
	bool ebcdic;
	bool exact;       /* the length comes from the file's attributes, so there is no padding */
	bool keeps_marks; /* the encoding has no byte-order mark */
	bool no_span;     /* fixed records do not cross a block */
	struct cursor input;
	bool last; /* input is all that is left */
	struct place place;
	struct buffer joined; /* the segments of a spanned record */
	bool handed_joined;   /* a record points into it, so the batch must end */
	const char *damage;
	size_t last_run; /* bytes, for scan_stride() */
};

enum cut {
	CUT_RECORD,
	CUT_SKIPPED, /* something was consumed that is no record */
	CUT_MORE,    /* more input is needed; at the end of the file, there are no more records */
	CUT_DAMAGED,
};

/* The front of a file, for a bid to look at. */
struct sample {
	struct cursor bytes;
	bool whole;
	bool paused;    /* it is all that a live writer has given so far */
	int64_t size;   /* of the file, if detection has come to its end, or 0 */
	size_t padding; /* how many of its last bytes a transfer may have added */
	bool ebcdic;
	bool exact; /* as for a cutter */
	const struct scanner *scanner;
};

/* How sure a bid is. The highest wins, and the earlier format of two that are equal. */
enum { BID_NONE = 0, BID_WEAK = 10, BID_TEXT = 40, BID_LIKELY = 60, BID_SURE = 80 };

enum family { FAMILY_STREAM, FAMILY_RMS, FAMILY_IBM, FAMILY_SIEMENS };

struct record_format {
	const char *name;
	const char *vms_names[2];
	enum family family;
	bool needs_size;
	uint32_t default_size; /* if not 0, a size may be given */
	uint32_t size_limit;
	bool padded;
	int highest_bid; /* if not 0, a costly bid is not asked for once another has reached this */
	/* The layout is this format with its default size, which the bid may change. */
	int (*bid)(const struct sample *sample, struct record_layout *layout);
	enum cut (*next)(struct cutter *cutter, struct record *record);
	/* A fast path, or NULL: cuts records as next does for as long as nothing is unusual, and returns how many.
	 */
	size_t (*run)(struct cutter *cutter, struct record *records, size_t room);
};

extern const struct record_format stream_text, stream_cr, stream_nel, stream_bytes, rms_variable, rms_vfc,
        plain_fixed, rms_fixed, ansi_d, ibm_rdw, ibm_bdw, zosmf_records, bs2000_variable, openft_variable;

/* Whether the records are lines, or bare bytes: a file that any number of programs may have written to. */
static inline bool is_lines(const struct record_format *format)
{
	return format->family == FAMILY_STREAM && !format->padded;
}

/* Whether most rows of that length end as fixed records do: in blanks, or in a sequence number. */
bool fixed_rows_are_padded(const struct sample *sample, size_t length);

/* Adds a record of up to 32767 bytes as rms_variable reads it. */
void add_variable_record(struct buffer *to, struct cursor record);

/* Ends with NULL. */
extern const struct record_format *const record_formats[];

/* Reads NAME or NAME:SIZE. "auto" gives a null format. */
bool layout_parse(struct cursor text, struct record_layout *layout);
void layout_name(struct record_layout layout, char *name, size_t size);

/* Cuts up to room records from the input. It stops early at damage, or for more input. */
size_t cutter_run(struct cutter *cutter, struct record *records, size_t room, bool general_only);

static inline struct cursor cutter_take(struct cutter *cutter, size_t size)
{
	const struct cursor taken = cursor_take(&cutter->input, size);

	cutter->place.offset += taken.left;
	return taken;
}

static inline enum cut cutter_damaged(struct cutter *cutter, const char *damage)
{
	cutter->damage = damage;
	return CUT_DAMAGED;
}

/* What a transfer may leave after the last record: NULs, Ctrl-Z, or a line end. */
bool is_padding(struct cursor rest);
/* How many bytes at the end are that. */
size_t count_padding(struct cursor bytes);

/* The input stops inside a record. */
static inline enum cut cutter_short(struct cutter *cutter)
{
	return cutter->last && cutter->input.left > 0 ? cutter_damaged(cutter, "the file ends inside a record")
	                                              : CUT_MORE;
}

/* Takes a record of size bytes in all, the first skip of them not being data. */
static inline enum cut cutter_record(struct cutter *cutter, size_t skip, size_t size, struct record *record)
{
	if (cutter->input.left < size)
		return cutter_short(cutter);
	*record = record_of(RECORD_TEXT, cursor_after(cutter_take(cutter, size), skip));
	return CUT_RECORD;
}

#endif

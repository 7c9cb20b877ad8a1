/* An archive format: how to recognise it, and how to go through its members. */
#ifndef ARCHIVE_ARCHIVE_H
#define ARCHIVE_ARCHIVE_H

#include "record/attributes.h"
#include "source/source.h"

struct member {
	char name[NAME_LIMIT];
	int64_t time;
	int64_t size;
	struct attributes attributes;
	bool absent;   /* only its header was saved */
	bool is_link;  /* that is because it is a link, a device or the like */
	bool is_alone; /* the archive is only this file, packed */
};

struct archive_format {
	const char *name;
	size_t size; /* of the format's own structure, which the functions below get as archive */
	bool (*bid)(struct source *source); /* consumes nothing */
	/* The structure starts as all zeros. A failure fails the task, and close is still called. */
	psm_status (*open)(void *archive, struct source *source);
	/* Gives PSM_EOF after the last member. A failure fails the task, and the call may be made again. */
	psm_status (*next)(void *archive, struct member *member);
	/* Gives the bytes of that member. The source has the archive as its self, and is closed before the next. */
	struct source_kind member;
	/* Reads another, small member by its name, before that one. False if it is not there. May be NULL. */
	bool (*fetch)(void *archive, const char *name, struct buffer *to);
	void (*close)(void *archive);
};

extern const struct archive_format zip_archive, backup_save_set, vms_library, tape_archive, unix_archive;

/* NULL if the file is no archive. */
const struct archive_format *archive_bid(struct source *source);

/* Returns NULL having failed the task. The format's close frees the result. */
void *archive_open(const struct archive_format *format, struct source *source);

enum { ARCHIVE_HEAD = 64 };

/* Decodes the escapes of ODS-5, and Latin-1. */
void name_from_vms(struct cursor name, char *to, size_t size);

/* Matches the full name or the file name, whatever their case, and any version if the pattern has none. */
bool member_matches(const char *pattern, const char *name);

/* Adds what one ZIP extra field says to a struct member. */
void zip_read_extra(uint32_t id, struct cursor field, void *self);

#endif

/* Goes through an archive with nothing behind it, which is far faster than printing it. */
#ifndef FUZZ_MEMBERS_H
#define FUZZ_MEMBERS_H

#include "archive/archive.h"
#include "fuzz.h"

static inline uint64_t hash_of_rest(struct source *source)
{
	uint64_t hash = HASH_START;

	for (struct cursor bytes = source_peek(source, 1); bytes.left > 0; bytes = source_peek(source, 1)) {
		hash = hash_bytes(hash, bytes.at, bytes.left);
		source_consume(source, bytes.left);
	}
	return hash;
}

/* A sound member gives the same bytes when it is read again. */
static inline void read_twice(struct source *source)
{
	require(source != NULL);
	const uint64_t hash = hash_of_rest(source);

	if (psm_ok(source->fault)) {
		source->window.length = source->start = 0;
		require(source_seek(source, 0) && hash_of_rest(source) == hash);
	}
	source_close(source);
}

static inline void read_members(const struct archive_format *format, struct cursor bytes)
{
	static struct context context;
	static struct member member;
	const int fd = memfd_create("input", 0);

	require(fd >= 0 && write_all(fd, bytes.at, bytes.left) && lseek(fd, 0, SEEK_SET) == 0);
	context_init(&context, (struct supervisor){0});
	struct source *const source = source_of_fd(&context, fd);
	void *const archive = source && format->bid(source) ? archive_open(format, source) : NULL;

	for (psm_status status = PSM_NORMAL; archive && status != PSM_EOF;) {
		task_clear(&context.task, "input");
		status = format->next(archive, &member);
		if (status == PSM_NORMAL)
			read_twice(source_create(&context, &format->member, archive));
		else
			require(status == PSM_EOF || !psm_ok(context.task.outcome.status));
	}
	if (archive)
		format->close(archive);
	source_close(source);
	require(close(fd) == 0);
}

#endif

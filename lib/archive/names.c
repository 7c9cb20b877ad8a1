/* The list of names that a job is given. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "archive/catalog.h"
#include "base/system.h"

static bool look_at(const char *name, struct stat *file)
{
	return (strcmp(name, "-") == 0 ? fstat(STDIN_FILENO, file) : stat(name, file)) == 0;
}

/* A name that cannot be opened is left for its task to report. */
static psm_status keep(struct context *context, const char *name, int *kept)
{
	const bool standard = strcmp(name, "-") == 0;
	struct stat file;

	if (!look_at(name, &file) || S_ISREG(file.st_mode) || S_ISDIR(file.st_mode))
		return PSM_NORMAL;
	int fd = standard ? -1 : open(name, O_RDONLY | O_NOCTTY | O_CLOEXEC);

	if (!standard && fd < 0)
		return context_attend(context);
	task_clear(&context->task, standard ? "stdin" : name);
	struct source *const source = source_of_fd(context, standard ? STDIN_FILENO : fd);

	*kept = source ? source_spool(source) : -1;
	source_close(source);
	discard_fd(&fd);
	return context->task.outcome.status;
}

psm_status names_prepare(struct names *names, struct context *context, bool keeps)
{
	const char *const fdl = context->settings->input.fdl;
	psm_status status = fdl ? read_fdl(context, fdl, &names->stated) : PSM_NORMAL;

	names->stdin_origin = keeps ? lseek(STDIN_FILENO, 0, SEEK_CUR) : -1;
	if (!keeps || !psm_ok(status))
		return status;
	names->kept = malloc(names->count * sizeof *names->kept);
	if (!names->kept)
		return out_of_memory(context);
	for (size_t i = 0; i < names->count; i++)
		names->kept[i] = -1;
	for (size_t i = 0; i < names->count && psm_ok(status); i++)
		status = keep(context, names->list[i], &names->kept[i]);
	return status;
}

static uint64_t hash_contents(uint64_t hash, int fd)
{
	uint8_t block[32 * 1024];
	off_t offset = 0;

	for (ssize_t got = 0; (got = pread(fd, block, sizeof block, offset)) > 0; offset += got)
		hash = hash_bytes(hash, block, (size_t)got);
	return hash;
}

/* As text, so that it is the same on any machine. A file is known by its name, size and time, and a pipe by its
 * bytes. */
uint64_t names_fingerprint(const struct names *names)
{
	uint64_t hash = HASH_START;

	for (size_t i = 0; i < names->count; i++) {
		char text[NAME_LIMIT + 64];
		struct stat file = {0};

		if (names->kept && names->kept[i] >= 0) {
			hash = hash_contents(hash, names->kept[i]);
			continue;
		}
		if (!look_at(names->list[i], &file))
			file = (struct stat){0};
		print_text(text, sizeof text, "%s/%lld/%lld.%ld/", base_name(names->list[i]),
		           (long long)file.st_size, (long long)file.st_mtime, modified_nanoseconds(&file));
		hash = hash_bytes(hash, text, strlen(text));
	}
	return hash;
}

void names_close(struct names *names)
{
	for (size_t i = 0; names->kept && i < names->count; i++)
		discard_fd(&names->kept[i]);
	free(names->kept);
}

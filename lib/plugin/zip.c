#include "plugin/zip.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zip.h>

#include "psm.h"

struct archive {
	zip_t *zip;
	zip_file_t *member;
};

static void *open_archive(int fd, char *error, size_t size)
{
	struct archive *const archive = calloc(1, sizeof *archive);
	int code = ZIP_ER_MEMORY;
	zip_error_t cause;

	if (archive && (archive->zip = zip_fdopen(fd, 0, &code)) != NULL)
		return archive;
	zip_error_init_with_code(&cause, code);
	if (snprintf(error, size, "%s", zip_error_strerror(&cause)) < 0)
		error[0] = '\0';
	zip_error_fini(&cause);
	(void)close(fd);
	free(archive);
	return NULL;
}

static uint64_t count_members(void *self)
{
	const zip_int64_t count = zip_get_num_entries(((struct archive *)self)->zip, 0);

	return count > 0 ? (uint64_t)count : 0;
}

static bool find_member(void *self, const char *name, uint64_t *index)
{
	const zip_int64_t found = zip_name_locate(((struct archive *)self)->zip, name, 0);

	*index = (uint64_t)found;
	return found >= 0;
}

static void end_member(struct archive *archive)
{
	/* Any fault of a member was reported by the read that met it. */
	if (archive->member)
		(void)zip_fclose(archive->member);
	archive->member = NULL;
}

static bool describe_member(void *self, uint64_t index, struct zip_entry *entry)
{
	zip_stat_t status;

	end_member(self);
	if (zip_stat_index(((struct archive *)self)->zip, index, 0, &status) != 0 || !status.name)
		return false;
	*entry = (struct zip_entry){status.name, (int64_t)status.mtime, status.size, status.comp_size};
	return true;
}

static void visit_extra_fields(void *self, uint64_t index, void (*visit)(uint32_t, struct cursor, void *),
                               void *argument)
{
	static const zip_flags_t headers[] = {ZIP_FL_CENTRAL, ZIP_FL_LOCAL};
	zip_t *const zip = ((struct archive *)self)->zip;

	for (size_t i = 0; i < COUNT(headers); i++) {
		const zip_int16_t count = zip_file_extra_fields_count(zip, index, headers[i]);

		for (zip_int16_t field = 0; field < count; field++) {
			zip_uint16_t id = 0;
			zip_uint16_t length = 0;
			const zip_uint8_t *const data =
			        zip_file_extra_field_get(zip, index, (zip_uint16_t)field, &id, &length, headers[i]);

			if (data)
				visit(id, (struct cursor){data, length}, argument);
		}
	}
}

static bool start_member(void *self, uint64_t index)
{
	struct archive *const archive = self;

	end_member(archive);
	archive->member = zip_fopen_index(archive->zip, index, 0);
	return archive->member != NULL;
}

static int64_t read_member(void *self, uint8_t *to, size_t size)
{
	return zip_fread(((struct archive *)self)->member, to, size);
}

static const char *last_error(void *self)
{
	const struct archive *const archive = self;

	return archive->member ? zip_file_strerror(archive->member) : zip_strerror(archive->zip);
}

static void close_archive(void *self)
{
	end_member(self);
	zip_discard(((struct archive *)self)->zip);
	free(self);
}

extern PSM_PUBLIC const struct zip_plugin psm_plugin;

const struct zip_plugin psm_plugin = {
        .open = open_archive,
        .count = count_members,
        .find = find_member,
        .describe = describe_member,
        .extra_fields = visit_extra_fields,
        .start = start_member,
        .read = read_member,
        .error = last_error,
        .close = close_archive,
};

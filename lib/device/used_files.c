#include "device/used_files.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"

/* Only hashes are kept. Two that are equal by chance would cost a numbered name or a refusal, never a file. */
static struct used_file *find(const struct used_files *files, uint64_t hash)
{
	size_t slot = (size_t)(hash ^ hash >> 32) & (files->size - 1);

	while (files->table[slot].hash != 0 && files->table[slot].hash != hash)
		slot = (slot + 1) & (files->size - 1);
	return &files->table[slot];
}

static bool grow(struct used_files *files)
{
	struct used_file *const old = files->table;
	const size_t old_size = files->size;
	const size_t size = max_size(64, old_size * 2);
	struct used_file *const table = calloc(size, sizeof *table);

	if (!table)
		return false;
	files->table = table;
	files->size = size;
	for (size_t i = 0; i < old_size; i++)
		if (old[i].hash != 0)
			*find(files, old[i].hash) = old[i];
	free(old);
	return true;
}

static uint32_t add(struct used_files *files, uint64_t hash)
{
	if (files->used * 2 >= files->size && !grow(files))
		return 0;
	struct used_file *const entry = find(files, hash);

	files->used += entry->hash == 0;
	entry->hash = hash;
	return ++entry->count;
}

uint32_t used_files_take(struct used_files *files, const char *name)
{
	pthread_mutex_lock(&files->lock);
	const uint32_t count = add(files, hash_bytes(HASH_START, name, strlen(name)) | 1U);

	pthread_mutex_unlock(&files->lock);
	return count;
}

static uint64_t hash_file(const struct stat *file)
{
	return hash_bytes(hash_bytes(HASH_START, &file->st_dev, sizeof file->st_dev), &file->st_ino,
	                  sizeof file->st_ino) |
	       1U;
}

static bool learn_inputs(struct used_files *files)
{
	struct stat file;

	for (const char *const *name = files->inputs; *name; name++)
		if ((strcmp(*name, "-") == 0 ? fstat(STDIN_FILENO, &file) : stat(*name, &file)) == 0 &&
		    add(files, hash_file(&file)) == 0)
			return false;
	return true;
}

bool used_files_has_input(struct used_files *files, const struct stat *file)
{
	pthread_mutex_lock(&files->lock);
	files->inputs_known = files->inputs_known || learn_inputs(files);
	const bool is_input = !files->inputs_known || (files->size > 0 && find(files, hash_file(file))->hash != 0);

	pthread_mutex_unlock(&files->lock);
	return is_input;
}

void used_files_close(struct used_files *files)
{
	free(files->table);
}

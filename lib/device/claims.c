#include "device/claims.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"

/* Only hashes are kept. Two that are equal by chance would cost a numbered name or a refusal, never a file. */
static struct claim *find(const struct claims *claims, uint64_t hash)
{
	size_t slot = (size_t)(hash ^ hash >> 32) & (claims->size - 1);

	while (claims->table[slot].hash != 0 && claims->table[slot].hash != hash)
		slot = (slot + 1) & (claims->size - 1);
	return &claims->table[slot];
}

static bool grow(struct claims *claims)
{
	struct claim *const old = claims->table;
	const size_t old_size = claims->size;
	const size_t size = max_size(64, old_size * 2);
	struct claim *const table = calloc(size, sizeof *table);

	if (!table)
		return false;
	claims->table = table;
	claims->size = size;
	for (size_t i = 0; i < old_size; i++)
		if (old[i].hash != 0)
			*find(claims, old[i].hash) = old[i];
	free(old);
	return true;
}

static uint32_t add(struct claims *claims, uint64_t hash)
{
	if (claims->used * 2 >= claims->size && !grow(claims))
		return 0;
	struct claim *const claim = find(claims, hash);

	claims->used += claim->hash == 0;
	claim->hash = hash;
	return ++claim->count;
}

uint32_t claims_take(struct claims *claims, const char *name)
{
	pthread_mutex_lock(&claims->lock);
	const uint32_t count = add(claims, hash_bytes(HASH_START, name, strlen(name)) | 1U);

	pthread_mutex_unlock(&claims->lock);
	return count;
}

static uint64_t hash_file(const struct stat *file)
{
	return hash_bytes(hash_bytes(HASH_START, &file->st_dev, sizeof file->st_dev), &file->st_ino,
	                  sizeof file->st_ino) |
	       1U;
}

static bool learn_inputs(struct claims *claims)
{
	struct stat file;

	for (const char *const *name = claims->inputs; *name; name++)
		if ((strcmp(*name, "-") == 0 ? fstat(STDIN_FILENO, &file) : stat(*name, &file)) == 0 &&
		    add(claims, hash_file(&file)) == 0)
			return false;
	return true;
}

bool claims_is_input(struct claims *claims, const struct stat *file)
{
	pthread_mutex_lock(&claims->lock);
	claims->inputs_known = claims->inputs_known || learn_inputs(claims);
	const bool is_input =
	        !claims->inputs_known || (claims->size > 0 && find(claims, hash_file(file))->hash != 0);

	pthread_mutex_unlock(&claims->lock);
	return is_input;
}

void claims_close(struct claims *claims)
{
	free(claims->table);
}

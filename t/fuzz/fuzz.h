/* What the fuzz targets share. Each runs in a scratch directory. */
#ifndef FUZZ_H
#define FUZZ_H

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/system.h"
#include "base/utf8.h"
#include "symbiont/symbiont.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds)
{
	if (!holds)
		abort();
}

/* Consumes a byte, and chooses by it. */
#define CHOOSE(bytes, ...)                                                                                         \
	((const char *const[]){                                                                                    \
	        __VA_ARGS__})[byte_at(cursor_take(bytes, 1), 0) % COUNT(((const char *const[]){__VA_ARGS__}))]

static inline void check_message(void *errors, enum psm_severity severity, const char *text)
{
	*(size_t *)errors += severity == PSM_SEVERITY_ERROR;
	for (struct cursor rest = text_cursor(text); rest.left > 0;)
		require(!is_control(utf8_take(&rest)));
}

/* Prints bytes with options, given as names and values. A failure must have its message, and no message a control.
 */
static inline void print_bytes(struct cursor bytes, const char *const *options)
{
	struct psm_symbiont *const symbiont = psm_create();
	const int fd = memfd_create("input", 0);
	size_t errors = 0;

	require(symbiont && fd >= 0 && write_all(fd, bytes.at, bytes.left) && lseek(fd, 0, SEEK_SET) == 0);
	require(dup2(fd, STDIN_FILENO) == STDIN_FILENO && close(fd) == 0);
	psm_on_message(symbiont, check_message, &errors);
	require(psm_ok(psm_set(symbiont, "output", "/dev/null")));
	for (; *options; options += 2)
		require(psm_ok(psm_set(symbiont, options[0], options[1])));
	const psm_status status = psm_print(symbiont, NULL, 0, 0, 0, 0);

	require(psm_ok(status) == (errors == 0));
	psm_destroy(symbiont);
}

#define PRINT(bytes, ...) print_bytes(bytes, (const char *const[]){__VA_ARGS__, NULL})

#endif

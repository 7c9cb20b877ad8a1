/* What the seeded tests share: running a job, and writing records in each format. */
#ifndef PRINTING_H
#define PRINTING_H

#include "random.h"
#include "symbiont/symbiont.h"

struct run {
	const char *file, *options[4], *to;
	const struct stages stages;
	bool general_only;
};

static inline psm_status run(struct run how, struct buffer *result)
{
	struct psm_symbiont *const symbiont = psm_create();

	if (!symbiont)
		abort();
	symbiont->stages = how.stages;
	symbiont->general_only = how.general_only;
	for (size_t i = 0; i < COUNT(how.options) && how.options[i]; i++)
		set_options(symbiont, how.options[i]);
	CHECK(psm_set(symbiont, result || !how.to || how.stages.frames_out ? "output" : "output-dir",
	              how.to ? how.to : "out") == PSM_NORMAL);
	const psm_status status = psm_print(symbiont, (const char *const[]){how.file, NULL}, 0, 0, 0, 0);

	if (!psm_ok(status))
		(void)fprintf(stderr, "%s\n", psm_error(symbiont));
	if (result)
		get_file(how.to ? how.to : "out", result);
	psm_destroy(symbiont);
	return status;
}

static inline void add_be16(struct buffer *to, size_t value, uint8_t spare)
{
	buffer_add(to, (uint8_t[]){(uint8_t)(value >> 8), (uint8_t)value, spare, 0}, 4);
}

static inline void add_spanned(struct buffer *to, struct cursor text, bool blocked)
{
	for (bool opening = true; opening || text.left > 0; opening = false) {
		const struct cursor part = cursor_take(&text, 1 + draw(100));

		if (blocked)
			add_be16(to, part.left + 8, 0);
		add_be16(to, part.left + 4, (uint8_t)((text.left > 0) | !opening << 1));
		buffer_add(to, part.at, part.left);
	}
}

static inline void add_record(struct buffer *to, const char *format, struct cursor text)
{
	const size_t counted = text.left + (strcmp(format, "vfc:3") == 0 ? 3 : 0);
	const bool rms = format[0] == 'v';

	if (strcmp(format, "rdw") == 0 || strcmp(format, "bdw") == 0) {
		add_spanned(to, text, format[0] == 'b');
		return;
	}
	if (rms)
		buffer_add(to, (uint8_t[]){(uint8_t)counted, 0, 1, 2, 3}, 2 + counted - text.left);
	if (strcmp(format, "ansi-d") == 0)
		buffer_printf(to, "%04zu", text.left + 4);
	if (strcmp(format, "bs2000") == 0)
		add_be16(to, text.left + 4, 0x40);
	if (strcmp(format, "zosmf") == 0)
		buffer_add(to, (uint8_t[]){0, 0, 0, (uint8_t)text.left}, 4);
	if (strcmp(format, "openft") == 0)
		buffer_add(to, (uint8_t[]){0, (uint8_t)(text.left + 2)}, 2);
	buffer_add(to, text.at, text.left);
	buffer_fill(to, ' ', strstr(format, "fixed") ? 101 - text.left : 0);
	buffer_fill(to, '?', (rms && counted % 2) || format[0] == 'r');
	buffer_text(to, strcmp(format, "text") == 0       ? PICK("\n", "\r\n", "\n\r")
	                : strcmp(format, "text-nel") == 0 ? "\xC2\x85"
	                : strcmp(format, "text-cr") == 0  ? "\r"
	                                                  : "");
}

static const char *const format_names[] = {"text",          "text-cr", "var",     "vfc:3", "fixed:101",
                                           "rms-fixed:101", "ansi-d",  "rdw",     "bdw",   "bs2000",
                                           "openft",        "zosmf",   "text-nel"};

#endif

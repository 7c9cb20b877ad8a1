/* The built-in input routines around a file: setup and reset modules, page headers, separation pages and ejects. */
#ifndef FORMAT_DEFAULT_INPUT_H
#define FORMAT_DEFAULT_INPUT_H

#include "format/formatter.h"
#include "task/reader.h"

/* All zeros but for the formatter. Set code before each OPEN. */
struct default_input {
	struct formatter *formatter;
	uint32_t code;
	struct buffer text;
	struct record records[2];
	uint32_t count;
	struct buffer title; /* the page header up to its number; emptied for each task */
};

extern const struct reader_kind default_input_kind;

void default_input_close(struct default_input *defaults);

#endif

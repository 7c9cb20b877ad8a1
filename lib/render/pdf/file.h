/* The structure of a PDF file, written front to back: objects, streams, strings and the cross-reference table. */
#ifndef RENDER_PDF_FILE_H
#define RENDER_PDF_FILE_H

#include "render/output_buffer.h"

/* All zeros but for out. */
struct pdf_file {
	struct output_buffer *out;
	struct buffer offsets; /* of uint64_t, for each object */
	struct libdeflate_compressor *compressor;
	struct buffer packed;
	uint64_t identity; /* half of the file's identifier; with 0 it has none */
	bool failed;       /* for want of memory */
};

static inline struct buffer *pdf_out(const struct pdf_file *file)
{
	return &file->out->bytes;
}

void pdf_begin(struct pdf_file *file);

/* A number for an object that is written later. */
uint32_t pdf_reserve(struct pdf_file *file);
/* Begins the object of that number as a dictionary, whose entries the caller adds. Returns the number. */
uint32_t pdf_open_dictionary(struct pdf_file *file, uint32_t number);
void pdf_close_dictionary(struct pdf_file *file);

#define PDF_FLATE "/Filter/FlateDecode"

/* Writes a stream as it is, with further entries for its dictionary, and returns its number. */
uint32_t pdf_packed_stream(struct pdf_file *file, const char *entries, const char *filter, struct cursor packed);

/* The same, for contents that it deflates and then frees. */
uint32_t pdf_stream(struct pdf_file *file, const char *entries, struct buffer *contents);

/* Adds any text as a string, for a title. */
void pdf_add_text(struct buffer *to, struct cursor text);

/* Adds a character as hexadecimal UTF-16. */
void pdf_add_utf16(struct buffer *to, uint32_t c);

/* For what each page has, where buffer_printf() is too slow. */
void pdf_add_integer(struct buffer *to, const char *before, uint64_t number, const char *after);

/* Adds numbers, with a blank after each, whatever the locale's decimal point. */
void pdf_add_numbers(struct buffer *to, const double *values, size_t count);
#define PDF_NUMBERS(to, ...)                                                                                       \
	pdf_add_numbers(to, (const double[]){__VA_ARGS__}, COUNT(((const double[]){__VA_ARGS__})))

psm_status pdf_end(struct pdf_file *file, uint32_t root, uint32_t information);
void pdf_close(struct pdf_file *file);

#endif

#include "render/pdf/file.h"

#include <inttypes.h>

#include "render/pdf/deflater.h"

/* Of an entry of the cross-reference table. */
enum { OFFSET_DIGITS = 10 };
#define OFFSET_LIMIT UINT64_C(9999999999)

static uint64_t position(const struct pdf_file *file)
{
	return file->out->sent + file->out->bytes.length;
}

static uint32_t count_objects(const struct pdf_file *file)
{
	return (uint32_t)(file->offsets.length / sizeof(uint64_t));
}

static void add_digits(struct buffer *to, uint64_t number, size_t least)
{
	char digits[20];
	size_t start = sizeof digits;

	for (; number > 0 || sizeof digits - start < least; number /= 10)
		digits[--start] = (char)('0' + number % 10);
	buffer_add(to, digits + start, sizeof digits - start);
}

void pdf_add_integer(struct buffer *to, const char *before, uint64_t number, const char *after)
{
	buffer_text(to, before);
	add_digits(to, number, 1);
	buffer_text(to, after);
}

void pdf_begin(struct pdf_file *file)
{
	buffer_text(pdf_out(file), "%PDF-1.6\n%\xE2\xE3\xCF\xD3\n");
}

uint32_t pdf_reserve(struct pdf_file *file)
{
	buffer_fill(&file->offsets, 0, sizeof(uint64_t));
	return count_objects(file);
}

uint32_t pdf_open_dictionary(struct pdf_file *file, uint32_t number)
{
	const uint64_t offset = position(file);

	if (!file->offsets.failed)
		memcpy(file->offsets.data + (number - 1) * sizeof offset, &offset, sizeof offset);
	pdf_add_integer(pdf_out(file), "", number, " 0 obj\n<<");
	return number;
}

void pdf_close_dictionary(struct pdf_file *file)
{
	buffer_text(pdf_out(file), ">>\nendobj\n");
}

uint32_t pdf_packed_stream(struct pdf_file *file, const char *entries, const char *filter, struct cursor packed)
{
	const uint32_t number = pdf_open_dictionary(file, pdf_reserve(file));

	buffer_text(pdf_out(file), entries);
	buffer_text(pdf_out(file), filter);
	pdf_add_integer(pdf_out(file), "/Length ", packed.left, ">>stream\n");
	buffer_add(pdf_out(file), packed.at, packed.left);
	buffer_text(pdf_out(file), "\nendstream\nendobj\n");
	return number;
}

uint32_t pdf_stream(struct pdf_file *file, const char *entries, struct buffer *contents)
{
	deflate_buffer(&file->compressor, contents, &file->packed);
	file->failed |= file->packed.failed;
	buffer_free(contents);
	return pdf_packed_stream(file, entries, PDF_FLATE, buffer_cursor(&file->packed));
}

void pdf_add_utf16(struct buffer *to, uint32_t c)
{
	if (c > 0xFFFF)
		buffer_printf(to, "%04" PRIX32, 0xD800 + ((c - 0x10000) >> 10));
	buffer_printf(to, "%04" PRIX32, c > 0xFFFF ? 0xDC00 + (c & 0x3FF) : c);
}

void pdf_add_text(struct buffer *to, struct cursor text)
{
	buffer_text(to, "<FEFF");
	while (text.left > 0) {
		const uint32_t c = shown(utf8_take(&text));

		pdf_add_utf16(to, is_control(c) ? ' ' : c);
	}
	buffer_byte(to, '>');
}

void pdf_add_numbers(struct buffer *to, const double *values, size_t count)
{
	enum { PLACES = 4, SCALE = 10000 };

	for (size_t i = 0; i < count; i++) {
		const uint64_t scaled = (uint64_t)((values[i] < 0 ? -values[i] : values[i]) * (double)SCALE + 0.5);
		uint64_t fraction = scaled % SCALE;
		size_t places = PLACES;

		if (values[i] < 0)
			buffer_byte(to, '-');
		add_digits(to, scaled / SCALE, 1);
		for (; fraction > 0 && fraction % 10 == 0; fraction /= 10)
			places--;
		if (fraction > 0) {
			buffer_byte(to, '.');
			add_digits(to, fraction, places);
		}
		buffer_byte(to, ' ');
	}
}

psm_status pdf_end(struct pdf_file *file, uint32_t root, uint32_t information)
{
	const uint64_t start = position(file);
	const uint32_t count = count_objects(file);
	const uint64_t layout =
	        file->identity ? hash_bytes(HASH_START, file->offsets.data, file->offsets.length) : 0;
	psm_status status = file->failed || file->offsets.failed ? out_of_memory(file->out->context) : PSM_NORMAL;

	if (start > OFFSET_LIMIT)
		return job_fail(file->out->context, PSM_IOERROR,
		                "a PDF cannot be over 10 GB; --pages takes a part of a file");
	buffer_printf(pdf_out(file), "xref\n0 %" PRIu32 "\n0000000000 65535 f \n", count + 1);
	for (uint32_t i = 0; i < count && psm_ok(status); i++) {
		uint64_t offset = 0;

		memcpy(&offset, file->offsets.data + i * sizeof offset, sizeof offset);
		add_digits(pdf_out(file), offset, OFFSET_DIGITS);
		buffer_text(pdf_out(file), " 00000 n \n");
		status = output_buffer_send_if_full(file->out);
	}
	buffer_printf(pdf_out(file), "trailer\n<</Size %" PRIu32 "/Root %" PRIu32 " 0 R/Info %" PRIu32 " 0 R",
	              count + 1, root, information);
	if (file->identity)
		buffer_printf(pdf_out(file), "/ID[<%016" PRIX64 "%016" PRIX64 "><%016" PRIX64 "%016" PRIX64 ">]",
		              file->identity, layout, file->identity, layout);
	buffer_printf(pdf_out(file), ">>\nstartxref\n%" PRIu64 "\n%%%%EOF\n", start);
	return status;
}

void pdf_close(struct pdf_file *file)
{
	buffer_free(&file->offsets);
	buffer_free(&file->packed);
	libdeflate_free_compressor(file->compressor);
}

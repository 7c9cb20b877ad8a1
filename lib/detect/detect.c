#include "detect/detect.h"

#include "detect/column.h"

enum { FOREIGN_RUN = 5 };

/* UTF-16 with no mark: nearly every other byte is zero, and the rest are lines of text. */
static bool is_bare_utf16(struct cursor head, size_t low)
{
	const size_t units = min_size(head.left, 512) / 2;
	size_t ends = 0;
	size_t beyond = 0;

	for (size_t i = 0; i < units; i++) {
		const uint8_t c = head.at[2 * i + low];

		if (head.at[2 * i + 1 - low] != 0)
			beyond++;
		else if (c == 0 || (c < ' ' && !strchr("\t\n\f\r", c)))
			return false;
		else
			ends += c == '\n';
	}
	return units >= 4 && beyond * 8 <= units && (ends > 0 || units > 64);
}

const char *detect_mark(struct cursor head, size_t *length)
{
	static const struct {
		const char *bytes;
		size_t length;
		const char *encoding;
	} marks[] = {
	        {"\xEF\xBB\xBF", 3, "UTF-8"}, {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
	        {"\xFF\xFE", 2, "UTF-16LE"},  {"\xFE\xFF", 2, "UTF-16BE"},
	};

	for (size_t i = 0; i < COUNT(marks); i++) {
		*length = marks[i].length;
		if (head.left >= *length && memcmp(head.at, marks[i].bytes, *length) == 0)
			return marks[i].encoding;
	}
	*length = 0;
	return is_bare_utf16(head, 0) ? "UTF-16LE" : is_bare_utf16(head, 1) ? "UTF-16BE" : NULL;
}

static bool is_ebcdic_word_byte(uint8_t byte)
{
	const uint8_t row = byte >> 4;
	const uint8_t column = byte & 0x0F;

	if (row == 0xF)
		return column <= 9;
	return row >= 0x8 && row != 0xB && column >= 1 && column <= 9;
}

/* EBCDIC has its blank at 40 and its letters and digits above 80, and its text is never valid UTF-8. */
static bool looks_ebcdic(const struct sample *sample)
{
	const struct cursor text = {
	        sample->bytes.at,
	        utf8_whole((struct cursor){sample->bytes.at, min_size(sample->bytes.left, 8192)})};
	size_t ebcdic = 0;
	size_t ascii = 0;
	size_t neither = 0;
	size_t blanks[2] = {0};

	if (is_utf8(sample->scanner, text))
		return false;
	for (size_t i = 0; i < text.left; i++) {
		const uint8_t byte = text.at[i];
		const bool upper_half = byte > ASCII_DEL;

		blanks[0] += byte == ' ';
		blanks[1] += byte == EBCDIC_BLANK || byte == 0x15 || byte == 0x25;
		ebcdic += byte == EBCDIC_BLANK || is_ebcdic_word_byte(byte);
		ascii += byte == ' ' || is_digit(byte) || is_letter(byte);
		neither += upper_half && !is_ebcdic_word_byte(byte);
	}
	/* Punctuation in EBCDIC is letters in ASCII, so blanks decide where there are enough of them. */
	if (blanks[1] > 8 && blanks[1] > blanks[0] * 4 && ebcdic > neither * 4)
		return true;
	return ebcdic > ascii && ebcdic > neither * 4 && (blanks[1] >= blanks[0] || memchr(text.at, 0, text.left));
}

struct record_layout detect_layout(struct context *context, const struct sample *sample)
{
	struct record_layout best = {0};
	int highest = BID_NONE;

	for (const struct record_format *const *row = record_formats; *row; row++) {
		struct record_layout layout = {*row, 0};
		const bool beaten = (*row)->highest_bid > 0 && highest >= (*row)->highest_bid;
		const int bid = (*row)->bid && !beaten ? (*row)->bid(sample, &layout.size) : BID_NONE;

		if (bid > BID_NONE)
			task_detail(context, "record format %s bids %d", (*row)->name, bid);
		if (bid > highest) {
			highest = bid;
			best = layout;
		}
	}
	return best;
}

struct contents {
	const struct scanner *scanner;
	size_t runs;           /* of bytes beyond ASCII that are longer than any in a Western word */
	size_t valid, invalid; /* characters beyond ASCII, read as UTF-8 */
};

static void weigh_contents(void *self, const struct record *record)
{
	struct contents *const seen = self;
	struct cursor text = record_text(record);

	if (record->flags & RECORD_PLAIN)
		return;
	for (size_t i = 0, run = 0; i < text.left; i++) {
		run = text.at[i] >= 0xA1 ? run + 1 : 0;
		seen->runs += run == FOREIGN_RUN;
	}
	while (text.left > 0) {
		cursor_take(&text, seen->scanner->plain(text.at, text.left));
		const uint32_t c = text.left > 0 ? utf8_take(&text) : ' ';

		seen->invalid += is_stray(c);
		seen->valid += c > ASCII_DEL && !is_stray(c);
	}
}

/* One damaged character does not make UTF-8 text into something else. */
static const char *likely_encoding(const struct contents *seen, const struct record_format *format, bool ebcdic)
{
	if (ebcdic)
		return format->family == FAMILY_SIEMENS ? SIEMENS_EBCDIC : IBM_EBCDIC;
	if (seen->valid > seen->invalid * 4)
		return "UTF-8";
	if (format->family == FAMILY_RMS)
		return "DEC-MCS";
	return seen->invalid > 0 ? "WINDOWS-1252" : "UTF-8";
}

static struct trial weigh_sample(struct sample sample, struct record_layout layout, struct contents *seen)
{
	/* A line longer than the sample is evidence too. */
	if (layout.format->family == FAMILY_STREAM && !layout.format->padded && !sample.whole) {
		sample.bytes.left = utf8_whole(sample.bytes);
		sample.whole = true;
	}
	return trial_run(&sample, layout, weigh_contents, seen);
}

/* Random bytes are about 8 in 100 odd. AFP fields and printer graphics are binary among text, and are let by. */
static bool is_binary(const struct trial *trial, struct record_layout layout)
{
	return (trial->odd_bytes >= 4 && trial->odd_bytes * 32 > trial->bytes) ||
	       (trial->nuls >= 16 && trial->nuls * 3 > trial->bytes &&
	        (trial->odd_bytes > 0 || layout.format->family != FAMILY_STREAM));
}

/* One line that fills the sample, and is laid out in columns, is many lines that have lost their ends. */
static bool has_lost_lengths(const struct sample *sample)
{
	enum { SHORTEST = 2048, GAPS = 16 };
	struct cursor rest = sample->bytes;
	size_t gaps = 0;

	if (rest.left < SHORTEST || memchr(rest.at, '\n', rest.left) || memchr(rest.at, '\r', rest.left))
		return false;
	for (size_t i = 3; i < rest.left && gaps < GAPS; i++)
		gaps += rest.at[i] != ' ' && memcmp(rest.at + i - 3, "   ", 3) == 0;
	return gaps == GAPS;
}

/* The counts of variable records leave a NUL, and often a control, every few dozen bytes. */
static void doubt_text(struct context *context, const struct trial *trial, bool foreign_page)
{
	if (trial->nuls >= 4 && trial->nuls * 200 > trial->bytes && trial->odd_bytes * 1000 > trial->bytes)
		task_warn(context, "it is read as text, but looks like variable records that are damaged; "
		                   "--record-format=text says that it is text");
	else if (foreign_page)
		task_warn(context,
		          "it is read as Windows-1252, but looks like another code page; --encoding names one");
}

static void show_column(struct context *context, const struct column *column, const char *reason)
{
	task_detail(context,
	            "column 1 of %zu lines: %zu blank, %zu telling controls, %zu possible controls, %zu numbers, "
	            "%zu other",
	            column->lines, column->blank, column->telling, column->possible,
	            column->numeric + column->numbered, column->other);
	task_detail(context, "%zu lines start with a machine code, %zu with a Siemens control; %zu hold a line end",
	            column->machine, column->siemens, column->embedded);
	task_detail(context, "carriage control %s: %s", keyword_name(cc_names, context->task.file.cc), reason);
}

static void detect_control(struct context *context, const struct sample *sample, struct record_layout layout,
                           const struct charset *charset)
{
	struct file *const file = &context->task.file;
	const uint32_t stated = file->cc;

	if (!stated && layout.format == &stream_bytes)
		file->cc = PSM_K_CC_INTERNAL;
	else if (!stated && layout.format == &rms_vfc && layout.size == 2)
		file->cc = vfc_control(sample, layout) == PSM_K_CC_IMPLIED ? PSM_K_CC_IMPLIED : PSM_K_CC_PRINT;
	if (file->cc && file->cc != PSM_K_CC_MACHINE && file->cc != PSM_K_CC_SIEMENS)
		return;
	const struct column column =
	        column_gather(sample, layout, charset, stated, context->settings->exit.control_position - 1);

	if (!stated) {
		const struct verdict verdict = column_judge(&column, layout.format, charset->ebcdic);

		file->cc = verdict.cc;
		file->all_blank = verdict.all_blank && !sample->whole;
		file->numbers_rare = column.numbered_pages <= 1;
		file->basis = verdict.unsure ? BASIS_UNSURE : BASIS_DETECTED;
		show_column(context, &column, verdict.reason);
	}
	file->control_recoded = column_is_recoded(&column, file->cc, layout.format, charset->ebcdic);
}

/* Settles the record format, or that the file is no print file. */
static void identify_layout(struct context *context, const struct sample *sample,
                            const struct attributes *attributes, struct identity *identity)
{
	const struct input_settings *const options = &context->settings->input;
	struct record_layout nel = {&stream_nel, 0};

	identity->layout = options->layout;
	if (identity->layout.format == &stream_text && stream_nel.bid(sample, &nel.size) > BID_NONE)
		identity->layout = nel;
	if (identity->layout.format)
		return;
	identity->foreign = foreign_by_attributes(attributes);
	if (!identity->foreign)
		identity->foreign = foreign_by_signature(sample->bytes);
	identity->layout = attributes_layout(attributes);
	if (identity->foreign || identity->layout.format)
		return;
	identity->layout = detect_layout(context, sample);
	if (options->cc == PSM_K_CC_PRINT && identity->layout.format == &rms_variable)
		identity->layout = (struct record_layout){&rms_vfc, rms_vfc.default_size};
	if (!identity->layout.format)
		identity->foreign = sample->ebcdic ? &lost_lengths : &binary_data;
	else if (identity->layout.format == &stream_text && !sample->ebcdic && has_lost_lengths(sample))
		identity->foreign = &lost_counts;
}

psm_status detect(struct context *context, struct sample sample, const struct attributes *attributes,
                  const char *encoding, struct charset *charset, struct identity *identity)
{
	const struct input_settings *const options = &context->settings->input;
	struct file *const file = &context->task.file;
	const bool from_vms =
	        attributes->known || (options->layout.format && options->layout.format->family == FAMILY_RMS);
	struct contents seen = {.scanner = context->scanner};

	if (encoding && !psm_ok(open_encoding(context, charset, encoding)))
		return PSM_USAGE;
	sample.ebcdic = encoding ? charset->ebcdic : !from_vms && looks_ebcdic(&sample);
	*identity = (struct identity){.ebcdic = sample.ebcdic};
	identify_layout(context, &sample, attributes, identity);
	if (identity->foreign)
		return PSM_NORMAL;
	const struct record_format *const format = identity->layout.format;
	const struct trial trial = weigh_sample(sample, identity->layout, &seen);
	const bool binary = encoding && charset->kind == CHARSET_BINARY;

	if (!options->layout.format && !binary && is_binary(&trial, identity->layout)) {
		identity->foreign = &binary_data;
		return PSM_NORMAL;
	}
	const bool guessed = !encoding;

	if (guessed)
		encoding = likely_encoding(&seen, format, sample.ebcdic);
	if (format == &stream_text && !options->layout.format && !binary && !options->passall)
		doubt_text(context, &trial, guessed && seen.runs > 0 && strcmp(encoding, "WINDOWS-1252") == 0);
	if (!psm_ok(open_encoding(context, charset, encoding)))
		return PSM_USAGE;
	copy_text(file->encoding, sizeof file->encoding, text_cursor(encoding));
	file->binary = binary;
	file->cc = options->cc                                    ? options->cc
	           : attributes->known && format != &stream_bytes ? attributes_cc(attributes)
	                                                          : 0;
	file->basis = options->cc ? BASIS_STATED : attributes->known ? BASIS_ATTRIBUTES : BASIS_DETECTED;
	detect_control(context, &sample, identity->layout, charset);
	/* Lines that still have their PRN headers come from VMS. */
	if (guessed && format == &stream_text && file->cc == PSM_K_CC_PRINT)
		copy_text(file->encoding, sizeof file->encoding, text_cursor("DEC-MCS"));
	file->numbered = format == &rms_vfc && identity->layout.size == 2 && file->cc == PSM_K_CC_IMPLIED;
	file->padded = format->padded;
	return PSM_NORMAL;
}

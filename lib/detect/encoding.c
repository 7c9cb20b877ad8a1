#include "detect/encoding.h"

#include "charset/charset.h"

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
bool looks_ebcdic(const struct sample *sample)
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

/*
 * DOS has its accented letters at 80 to A5, where Windows has punctuation or nothing, and its lines at B0 to DF.
 * Windows's apostrophe and dashes stand inside words too, so they say nothing for DOS.
 */
static void weigh_byte(struct contents *seen, uint8_t before, uint8_t byte, uint8_t after)
{
	static const char unassigned[] = "\x81\x8D\x8F\x90\x9D";
	static const char letters[] = "\x82\x83\x84\x86\x87\x88\x89\x8B\x98\xA1\xA2\xA4";
	static const char quoting[] = "\x93\x94\x95\x99\xA0\xA3";
	static const char lines[] = "\xB0\xB1\xB2\xC4\xCD\xDB\xDC\xDF";
	const bool in_word = is_letter(before) && is_letter(after);

	if (strchr(unassigned, byte) || (strchr(letters, byte) && is_letter(before)) ||
	    (strchr(quoting, byte) && byte != 0xA0 && in_word) ||
	    (strchr(lines, byte) && before == byte && after == byte))
		seen->dos++;
	else
		seen->windows += (byte >= 0xE0 && byte != 0xE1 && (is_lower(before) || is_lower(after))) ||
		                 (byte >= 0x91 && byte <= 0x93);
}

static bool is_control_sequence(struct cursor text)
{
	size_t at = 1;

	while (is_digit(byte_at(text, at)) || byte_at(text, at) == ';' || byte_at(text, at) == '?')
		at++;
	return text.at[0] == 0x9B && at > 1 && byte_at(text, at) != 0 && strchr("mwztsrhl`ade", text.at[at]);
}

void contents_add(void *self, const struct record *record)
{
	struct contents *const seen = self;
	struct cursor text = record_text(record);

	if (record->flags & RECORD_PLAIN)
		return;
	for (size_t i = 0, run = 0; i < text.left; i++) {
		run = text.at[i] >= 0xA1 ? run + 1 : 0;
		seen->runs += run == FOREIGN_RUN;
		seen->sequences += text.at[i] == 0x9B && is_control_sequence(cursor_after(text, i));
		if (text.at[i] > ASCII_DEL)
			weigh_byte(seen, byte_at(text, i - 1), text.at[i], byte_at(text, i + 1));
	}
	while (text.left > 0) {
		cursor_take(&text, seen->scanner->plain(text.at, text.left));
		const uint32_t c = text.left > 0 ? utf8_take(&text) : ' ';

		seen->invalid += is_stray(c);
		seen->valid += c > ASCII_DEL && !is_stray(c);
	}
}

/* One damaged character does not make UTF-8 text into something else. */
const char *likely_encoding(const struct contents *seen, const struct record_format *format, bool ebcdic,
                            bool *doubtful)
{
	*doubtful = false;
	if (ebcdic)
		return format->family == FAMILY_SIEMENS ? SIEMENS_EBCDIC : IBM_EBCDIC;
	if (seen->valid > seen->invalid * 4)
		return "UTF-8";
	if (format->family == FAMILY_RMS)
		return "DEC-MCS";
	if (seen->invalid == 0)
		return "UTF-8";
	if (seen->sequences > 1 && seen->sequences > seen->dos + seen->windows)
		return "DEC-MCS";
	*doubtful = seen->runs > 0 || seen->dos * 4 > seen->windows;
	return seen->dos > seen->windows ? "CP437" : "WINDOWS-1252";
}

/* Gathers the evidence on column 1. verdict.c weighs it. */
#include "detect/column.h"

#include "carriage/carriage.h"

enum { LOOKED_AT = 160, PRN_RETURN = 0x8D };

struct gathering {
	struct column column;
	const struct charset *charset;
	size_t skip;
	struct charset ibm, siemens; /* open if control bytes may have been recoded */
	uint8_t previous[LOOKED_AT];
	size_t previous_length;
};

static size_t count_blanks(struct cursor text)
{
	size_t count = 0;

	while (byte_at(text, count) == ' ')
		count++;
	return count;
}

static size_t count_hex(struct cursor text)
{
	size_t hex = 0;

	while (is_digit(byte_at(text, hex)) ||
	       (to_upper(byte_at(text, hex)) >= 'A' && to_upper(byte_at(text, hex)) <= 'F'))
		hex++;
	return hex;
}

/* 0A3F, 0A:, 0a 1b */
static bool is_hexadecimal(struct cursor line)
{
	const size_t hex = count_hex(line);
	const uint8_t after = byte_at(line, hex);

	if (hex == 2 && after == ' ')
		return count_hex(cursor_after(line, 3)) == 2 && !is_letter(byte_at(line, 5));
	return hex >= 8 || (hex >= 2 && after == ':') ||
	       (hex >= 4 && !is_letter(after) && !is_letter(byte_at(line, 2)));
}

/* A statement of FORTRAN source, whose label is in column 1. */
static bool is_labelled(struct cursor line)
{
	static const char *const statements[] = {"CONTINUE", "FORMAT", "CALL", "WRITE", "READ",   "PRINT",
	                                         "IF",       "DO",     "GO",   "GOTO",  "RETURN", "STOP"};
	struct cursor rest = cursor_after(line, 1 + count_blanks(cursor_after(line, 1)));
	size_t length = 0;

	if (line.left - rest.left != 6)
		return false;
	while (is_letter(byte_at(rest, length)))
		length++;
	for (size_t i = 0; i < COUNT(statements); i++)
		if (same_word((struct cursor){rest.at, length}, statements[i]))
			return true;
	return memchr(rest.at, '=', min_size(rest.left, length + 2)) != NULL;
}

/* 10, 0.5, 1,000, 1/2, 1-3, 1-JAN-1990, 1), 1st, 1$:, 0x1F, 1e5 */
static bool goes_on_as_number(struct cursor line)
{
	static const char *const endings[] = {"st ", "$:", "x", "X0", "e+", "e-", "E+", "E-"};
	const struct cursor rest = cursor_after(line, 1);
	const uint8_t next = byte_at(rest, 0);

	if (is_digit(next) || is_hexadecimal(line) || is_labelled(line))
		return true;
	if (next != 0 && strchr(".,:;)\t|", next))
		return byte_at(rest, 1) != next;
	if (next == '/' || next == '-')
		return is_digit(byte_at(rest, 1)) || (is_letter(byte_at(rest, 1)) && byte_at(rest, 4) == '-');
	for (size_t i = 0; i < COUNT(endings); i++)
		if (starts_with(rest, endings[i]))
			return true;
	return false;
}

/* An overprint underlines the line before, repeats it, or fills its gaps. A line of a diff does none of these. */
static bool overprints(const struct gathering *seen, struct cursor line)
{
	size_t marks = 0;
	size_t underscores = 0;

	for (size_t i = 1; i < line.left; i++) {
		const uint8_t under = i < seen->previous_length ? seen->previous[i] : ' ';

		if (line.at[i] == ' ')
			continue;
		if (line.at[i] != '_' && line.at[i] != under)
			return false;
		marks += line.at[i] == '_' || is_letter(line.at[i]) || is_digit(line.at[i]) ||
		         line.at[i] > ASCII_DEL;
		underscores += line.at[i] == '_';
	}
	return marks > 0 && seen->previous_length > 1 && (underscores > 0 || !strchr("+-", seen->previous[0]));
}

static void weigh_spacing(struct column *column, struct cursor line)
{
	const struct cursor rest = cursor_after(line, 1);
	const size_t blanks = count_blanks(rest);
	const uint8_t next = byte_at(rest, blanks);
	/* "1 TOPIC" is a help level or a list, and "0   2.5" may be a row of a table. */
	const bool doubtful = blanks < rest.left &&
	                      ((blanks == 1 && line.at[0] == '1') ||
	                       (blanks > 0 && blanks < 12 && (is_digit(next) || next == '-' || next == '.')));

	column->numbered_pages += line.at[0] == '1' && is_digit(byte_at(line, 1));
	if (goes_on_as_number(line)) {
		column->numeric++;
		return;
	}
	column->spacings++;
	column->bare += rest.left == 0;
	column->tight[line.at[0] - '0'] += is_letter(byte_at(rest, 0));
	if (doubtful || (rest.left == 0 && column->blank == 0 && column->lines > 1))
		column->possible++;
	else
		column->telling++;
}

static void weigh_fortran(struct gathering *seen, struct cursor line)
{
	struct column *const column = &seen->column;
	const uint8_t first = line.at[0];

	column->asa_only += first == '-' || first == '\f';
	column->diff += starts_with(line, "@@ -") || starts_with(line, "+++ ") || starts_with(line, "diff -");
	if (first == ' ')
		column->blank++;
	else if (first == '\t')
		column->tabbed++;
	else if (first == '0' || first == '1')
		weigh_spacing(column, line);
	else if (first == '+' && overprints(seen, line))
		column->telling++;
	else if ((first == '+' || first == '-') && (is_digit(byte_at(line, 1)) || byte_at(line, 1) == '.'))
		column->numeric++;
	else if (fortran_control(PSM_K_CC_ASA, first))
		column->possible++;
	else if (is_digit(first))
		column->numbered++;
	else
		column->other++;
}

/* Whether a line of text would not start with this EBCDIC byte. */
static bool is_unlettered(uint8_t byte)
{
	return (byte < 0x4A && byte != EBCDIC_BLANK && byte != 0x05 && byte != 0x0C) || byte == 0x8B;
}

static void weigh_commands(struct gathering *seen, struct cursor record)
{
	struct column *const column = &seen->column;
	const uint8_t byte = record.at[0];
	const bool machine = printer_command(PSM_K_CC_MACHINE, byte).known || byte == AFP_INTRODUCER;
	const bool siemens = printer_command(PSM_K_CC_SIEMENS, byte).known;
	struct cursor text = record;

	column->machine += machine;
	column->siemens += siemens;
	column->feed_only +=
	        byte == EBCDIC_BLANK || (byte == 0xC1 && !is_lower(seen->charset->table[byte_at(record, 1)]));
	column->unlettered += (machine || siemens) && is_unlettered(byte);
	if (seen->siemens.kind != CHARSET_NONE)
		column->recoded_siemens +=
		        printer_command(PSM_K_CC_SIEMENS,
		                        take_recoded_control(seen->charset, &seen->siemens, &text))
		                .known;
	if (seen->ibm.kind != CHARSET_NONE) {
		const uint8_t original = take_recoded_control(seen->charset, &seen->ibm, &record);
		const bool known = printer_command(PSM_K_CC_MACHINE, original).known;

		column->recoded_machine += known;
		column->recoded_unlettered += known && is_unlettered(original);
	}
}

static void weigh_record(void *self, const struct record *whole)
{
	struct gathering *const seen = self;
	const struct record shifted = record_of(RECORD_TEXT, cursor_after(record_text(whole), seen->skip));
	const struct record *const record = &shifted;
	const uint32_t *const table = seen->charset->table;
	uint8_t line[LOOKED_AT];
	size_t length = min_size(record->length, LOOKED_AT);

	if (length == 0 || (length == 1 && record->data[0] == '\r' && !seen->charset->ebcdic)) {
		seen->previous_length = 0;
		return;
	}
	if ((whole->flags & RECORD_PLAIN) && seen->charset->transparent)
		memcpy(line, record->data, length);
	else
		for (size_t i = 0; i < length; i++)
			line[i] = table[record->data[i]] <= ASCII_DEL ? (uint8_t)table[record->data[i]] : 'z';
	while (length > 1 && (line[length - 1] == ' ' || line[length - 1] == '\r'))
		length--;
	seen->column.lines++;
	seen->column.embedded += table[record->data[record->length - 1]] == '\n' || line[0] == '\n' ||
	                         (line[0] == '\r' && length > 1 && line[1] == '\n');
	seen->column.headed += byte_at(record_text(record), 1) == PRN_RETURN && !is_plain(record->data[0]) &&
	                       !seen->charset->ebcdic;
	weigh_fortran(seen, (struct cursor){line, length});
	weigh_commands(seen, record_text(record));
	memcpy(seen->previous, line, length);
	seen->previous_length = length;
}

/* A text transfer turns the commonest machine codes, 09, 01, 0B and 8B, into these. Only then is iconv needed. */
static bool starts_recoded(const struct sample *sample)
{
	const uint8_t first = byte_at(sample->bytes, 0);

	return sample->bytes.left > 0 &&
	       (first > ASCII_DEL || first == 'i' || (first < ' ' && first != '\n' && first != '\r'));
}

struct column column_gather(const struct sample *sample, struct record_layout layout, const struct charset *charset,
                            uint32_t cc, size_t skip)
{
	struct gathering seen = {.charset = charset, .skip = skip};

	if (!charset->ebcdic && (cc == PSM_K_CC_MACHINE || (cc == 0 && starts_recoded(sample))))
		charset_open(&seen.ibm, IBM_EBCDIC);
	if (!charset->ebcdic && cc == PSM_K_CC_SIEMENS)
		charset_open(&seen.siemens, SIEMENS_EBCDIC);
	trial_run(sample, layout, weigh_record, &seen);
	charset_close(&seen.ibm);
	charset_close(&seen.siemens);
	return seen.column;
}

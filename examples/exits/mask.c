/* Masks account numbers in place: of 8 or more digits in a row, only the last 4 stay. */
#include <ex090.h>

enum { SHORTEST = 8, KEPT = 4 };

/* The digits are F0-F9 in every EBCDIC page and 30-39 in ASCII, so the exit needs no --recode. */
static bool is_ebcdic(const char *encoding)
{
	return strstr(encoding, "EBCDIC") || strncmp(encoding, "IBM", 3) == 0;
}

void ex090(struct ex090_parameters *parameters)
{
	const bool ebcdic = is_ebcdic(parameters->control_block->encoding);
	const uint8_t zero = ebcdic ? 0xF0 : '0';
	uint8_t *const record = parameters->record;
	size_t digits = 0;

	if (parameters->call_type != EX090_CALL_RECORD)
		return;
	/* The control byte may be a digit too, so the search starts after it. */
	for (size_t at = parameters->control_block->control_char_pos; at <= parameters->record_length; at++) {
		if (at < parameters->record_length && record[at] >= zero && record[at] <= zero + 9) {
			digits++;
			continue;
		}
		if (digits >= SHORTEST)
			memset(record + at - digits, ebcdic ? 0x5C : '*', digits - KEPT);
		digits = 0;
	}
	parameters->block = record;
	parameters->block_length = parameters->record_length;
}

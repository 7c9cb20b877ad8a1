/*
 * Adds a subtotal at each control break. A detail line is a key and then, last, a whole number. The last call
 * cannot add a record, so the last group needs a line after it, as a report's closing line is. EBCDIC needs
 * --recode.
 */
#include <ex090.h>
#include <stdio.h>
#include <stdlib.h>

static char group[32];
static long long sum;
static char line[EX090_RECORD_MAX + 1];
static uint8_t block[2 * (EX090_RECORD_MAX + EX090_LENGTH_FIELD)];

/* Leaves the key empty for any other line. */
static long long read_detail(const char *text, char *key)
{
	const char *const last = strrchr(text, ' ');
	char *end = NULL;
	const long long amount = last ? strtoll(last, &end, 10) : 0;

	if (!last || end == last || *end || llabs(amount) > INT32_MAX || sscanf(text, "%31s", key) != 1)
		key[0] = '\0';
	return amount;
}

/* Its control byte is one that spaces once. */
static bool add_subtotal(struct ex090_parameters *parameters)
{
	const struct ex090_control_block *const spool = parameters->control_block;
	const int control = spool->line_spacing == EX090_BY_EBCDIC_CONTROL ? 0x40
	                    : spool->line_spacing == EX090_BY_IBM_CONTROL  ? 0x09
	                                                                   : ' ';
	char total[96];
	const int length = snprintf(total, sizeof total, "%cTOTAL %s %lld", control, group, sum);
	const size_t skipped = spool->control_char_pos == 0;

	return length > 0 &&
	       ex090_append(parameters, block, sizeof block, total + skipped, (size_t)length - skipped);
}

void ex090(struct ex090_parameters *parameters)
{
	const size_t control = parameters->control_block->control_char_pos;
	size_t length = parameters->record_length > control ? parameters->record_length - control : 0;
	char key[sizeof group];

	if (parameters->call_type != EX090_CALL_RECORD) {
		group[0] = '\0';
		sum = 0;
		return;
	}
	while (length > 0 && parameters->record[control + length - 1] == ' ')
		length--;
	memcpy(line, parameters->record + control, length);
	line[length] = '\0';
	const long long amount = read_detail(line, key);

	/* The record that was read is printed only if it is in the block too. */
	if (group[0] && strcmp(key, group) != 0 &&
	    !(add_subtotal(parameters) &&
	      ex090_append(parameters, block, sizeof block, parameters->record, parameters->record_length)))
		parameters->header.maincode1 = UINT8_MAX;
	sum = amount + (strcmp(key, group) == 0 && key[0] ? sum : 0);
	memcpy(group, key, sizeof group);
}

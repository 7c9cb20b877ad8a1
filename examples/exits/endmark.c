/* Stops at the first record that starts with a marker: the exit's argument, or else END. EBCDIC needs --recode. */
#include <ex090.h>

void ex090(struct ex090_parameters *parameters)
{
	const struct ex090_control_block *const spool = parameters->control_block;
	const char *const marker = spool->argument[0] ? spool->argument : "END";

	if (parameters->call_type == EX090_CALL_RECORD &&
	    parameters->record_length >= spool->control_char_pos + strlen(marker) &&
	    memcmp(parameters->record + spool->control_char_pos, marker, strlen(marker)) == 0)
		parameters->header.maincode1 = EX090_EOF;
}

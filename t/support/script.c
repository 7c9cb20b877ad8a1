/*
 * An exit that does what a word in each record says. With an argument, it logs its calls there: F for the first,
 * the record in brackets, and L with the base return code for the last.
 */
#include <ex090.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void log_call(const struct ex090_parameters *p)
{
	FILE *const log = *p->control_block->argument ? fopen(p->control_block->argument, "a") : NULL;

	if (!log)
		return;
	if (p->header.maincode1 || p->return_code || p->block || p->block_length ||
	    (p->call_type != EX090_CALL_RECORD && p->record))
		(void)fputs("NOT-CLEARED", log);
	if (p->call_type == EX090_CALL_RECORD)
		(void)fprintf(log, "[%.*s]", (int)p->record_length, (const char *)p->record);
	else
		(void)fprintf(log, p->call_type == EX090_CALL_FIRST ? "F" : "L%d ", p->base_code);
	if (fclose(log) != 0)
		abort();
}

static bool says(const struct ex090_parameters *p, const char *word)
{
	return memmem(p->record, p->record_length, word, strlen(word)) != NULL;
}

static void give(struct ex090_parameters *p, uint8_t code, const void *block, size_t length)
{
	p->header.maincode1 = code;
	p->block = block;
	p->block_length = (uint32_t)length;
}

static void describe(struct ex090_parameters *p)
{
	static char text[512];
	const struct ex090_control_block *const c = p->control_block;
	const int length = snprintf(
	        text, sizeof text,
	        " %s %s spacing=%u at=%u part=%u-%u range=%u-%u copies=%u type=%d,%d device=%d,%d form=%ux%u",
	        c->file_name, c->encoding, c->line_spacing, c->control_char_pos, c->first_character,
	        c->last_character, c->from_record, c->to_record, c->additional_copies, p->printer_type,
	        p->printer->printer_type, p->device_type, p->printer->device_type, p->printer->lines,
	        p->printer->columns);

	give(p, EX090_ACCEPT, text, (size_t)length);
}

void ex090(struct ex090_parameters *p)
{
	static uint8_t block[64];

	log_call(p);
	if (p->call_type != EX090_CALL_RECORD) {
		p->header.maincode1 = 99;
	} else if (says(p, "skip")) {
		give(p, EX090_DELETE, NULL, 0);
	} else if (says(p, "stop")) {
		p->return_code = EX090_EOF;
	} else if (says(p, "both")) {
		p->return_code = EX090_EOF;
		give(p, EX090_DELETE, NULL, 0);
	} else if (says(p, "poke")) {
		p->record[p->record_length - 1] = '!';
		p->record = NULL;
		p->record_length = 1;
	} else if (says(p, "shorten")) {
		give(p, EX090_ACCEPT, p->record, p->record_length - 2);
	} else if (says(p, "grow")) {
		give(p, EX090_ACCEPT, " much longer \xA4", 14);
	} else if (says(p, "add")) {
		ex090_append(p, block, sizeof block, p->record, p->record_length);
		ex090_append(p, block, sizeof block, " skip", 5);
		ex090_append(p, block, sizeof block, " ab", 3);
	} else if (says(p, "unknown")) {
		give(p, 16, NULL, 0);
	} else if (says(p, "torn")) {
		give(p, EX090_ADD, "\0\11\0\0 a", 6);
	} else if (says(p, "blockless")) {
		give(p, EX090_ADD, NULL, 0);
	} else if (says(p, "crash")) {
		(void)raise(SIGKILL);
	} else if (says(p, "abort")) {
		abort();
	} else if (says(p, "print")) {
		/* NOLINTNEXTLINE(cert-env33-c): running a command is what is tested */
		give(p, system("echo inner | psm-print -o inner.txt") == 0 ? EX090_ACCEPT : 99, NULL, 0);
	} else if (says(p, "describe")) {
		describe(p);
	}
}

#include "control/codes.h"

static const struct fortran_control fortran_controls[] = {
        {' ', false, {1, '\n', 1, '\r'}}, {'0', false, {2, '\n', 1, '\r'}}, {'1', false, {1, '\f', 1, '\r'}},
        {'+', false, {0, 0, 1, '\r'}},    {'$', false, {1, '\n', 0, 0}},    {'\0', false, {0, 0, 0, 0}},
        {'-', true, {3, '\n', 1, '\r'}},  {'\f', true, {1, '\f', 1, '\r'}},
};

const struct fortran_control *fortran_control(uint32_t cc, uint32_t c)
{
	for (size_t i = 0; i < COUNT(fortran_controls); i++)
		if (fortran_controls[i].character == c && (cc == PSM_K_CC_ASA || !fortran_controls[i].asa_only))
			return &fortran_controls[i];
	return NULL;
}

uint32_t asa_channel(uint32_t c)
{
	if (c >= '2' && c <= '9')
		return c - '0';
	return c >= 'A' && c <= 'C' ? c - 'A' + 10 : 0;
}

static const struct command unknown = {.prints = true, .after = {.lines = 1}};

/* These load buffers, set modes or sense, and what follows them is not text. */
static const uint8_t other_commands[] = {0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x0A, 0x12, 0x23,
                                         0x43, 0x63, 0x6B, 0x73, 0x7B, 0xEB, 0xF3, 0xFB};

/* 01 + 8n prints and spaces, 81 + 8c prints and skips; 2 more moves without printing. */
static struct command machine_command(uint8_t byte)
{
	const uint8_t number = (byte >> 3) & 0x0F;
	const bool skips = byte >= 0x80;

	if (memchr(other_commands, byte, sizeof other_commands))
		return (struct command){.known = true};
	if ((byte & 5) != 1 || (skips ? number < 1 || number > 12 : number > 3))
		return unknown;
	return (struct command){
	        .known = true,
	        .prints = (byte & 2) == 0,
	        .after = {.lines = skips ? 0 : number, .channel = skips ? number : 0},
	};
}

static struct command siemens_command(uint8_t byte)
{
	const uint8_t number = byte & 0x0F;
	const bool skips = (byte & 0x80) != 0;
	const struct motion motion = {.lines = skips ? 0 : number, .channel = skips ? number : 0};

	if ((byte & 0x30) != 0 || (skips && (number < 1 || number > 11)))
		return unknown;
	if (byte & 0x40)
		return (struct command){.known = true, .prints = true, .before = motion, .after = {.lines = 1}};
	return (struct command){.known = true, .prints = true, .after = motion};
}

struct command printer_command(uint32_t cc, uint8_t byte)
{
	return cc == PSM_K_CC_MACHINE ? machine_command(byte) : siemens_command(byte);
}

uint8_t take_recoded_control(const struct charset *charset, const struct charset *home, struct cursor *text)
{
	const uint8_t first = text->at[0];
	const uint32_t c =
	        charset->kind == CHARSET_UTF8 ? utf8_take(text) : charset->table[cursor_take(text, 1).at[0]];
	int byte = charset_byte(home, is_stray(c) ? (uint8_t)c : c);

	/* Windows-1252 was only a guess at what the transfer wrote, which was Latin-1. */
	if (byte < 0)
		byte = charset_byte(home, first);
	return byte < 0 ? 0xFF : (uint8_t)byte;
}

struct prtctl prtctl_read(const struct charset *charset, struct cursor record)
{
	uint32_t line = 0;
	size_t digits = 0;
	size_t blanks = 0;
	uint32_t c = 0;

	for (size_t i = 0; i < PRTCTL_SIZE; i++) {
		c = i < record.left ? charset->table[record.at[i]] : ' ';
		if (i + 1 < PRTCTL_SIZE && is_digit(c))
			line = line * 10 + c - '0';
		digits += i + 1 < PRTCTL_SIZE && is_digit(c);
		blanks += i + 1 < PRTCTL_SIZE && c == ' ';
	}
	const bool spaces = c >= '0' && c <= '3';

	return (struct prtctl){(digits == 3 || blanks == 3) && line <= UINT8_MAX && (spaces || c == ' '), spaces,
	                       (uint8_t)line, (uint8_t)(spaces ? c - '0' : 0)};
}

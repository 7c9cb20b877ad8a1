#include "carriage/codes.h"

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

/* The sources disagree on A0-FF. The V4.3 symbiont takes them as 80-9F. */
static void prn_half(uint8_t byte, uint8_t *count, uint8_t *character)
{
	const uint8_t control = byte & 0x1F;

	*count = byte < 0x80 ? byte : 1;
	*character = byte == 0 ? 0 : byte < 0x80 || control == 0 ? '\n' : control;
}

struct psm_vector prn_vector(uint32_t header)
{
	struct psm_vector vector;

	prn_half((uint8_t)header, &vector.lead_count, &vector.lead_char);
	prn_half((uint8_t)(header >> 8), &vector.trail_count, &vector.trail_char);
	return vector;
}

static const struct command unknown = {.prints = true, .after = {.lines = 1}};

/* 01 + 8n prints and spaces, 81 + 8c prints and skips; 2 more moves without printing. */
static struct command machine_command(uint8_t byte)
{
	const uint8_t number = (byte >> 3) & 0x0F;
	const bool skips = byte >= 0x80;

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

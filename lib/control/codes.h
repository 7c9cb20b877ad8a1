/* What each carriage-control byte means. */
#ifndef CONTROL_CODES_H
#define CONTROL_CODES_H

#include "charset/charset.h"
#include "task/record.h"

/* A FORTRAN or ASA control character. */
struct fortran_control {
	uint8_t character;
	bool asa_only;
	struct psm_vector vector;
};

/* NULL if the type has no such control; channel skips are apart. */
const struct fortran_control *fortran_control(uint32_t cc, uint32_t c);

/* The channel, 2 to 12, that an ASA character skips to, or 0. */
uint32_t asa_channel(uint32_t c);

/* A PRN byte is a count of line feeds, or from 80 up a control character in its low five bits. */
static inline uint8_t prn_character(uint8_t byte)
{
	if (byte >= 0x80 && (byte & 0x1F) != 0)
		return byte & 0x1F;
	return byte == 0 ? 0 : '\n';
}

/* The vector of a PRN header, whose first byte is the lowest. */
static inline struct psm_vector prn_vector(uint32_t header)
{
	const uint8_t lead = (uint8_t)header;
	const uint8_t trail = (uint8_t)(header >> 8);

	return (struct psm_vector){lead < 0x80 ? lead : 1, prn_character(lead), trail < 0x80 ? trail : 1,
	                           prn_character(trail)};
}

/* A movement of the paper: so many lines, or to a channel if that is not 0. */
struct motion {
	uint8_t lines;
	uint8_t channel;
};

/* An IBM machine code or a Siemens feed control. */
struct command {
	bool known;
	bool prints;
	struct motion before, after;
};

/* The four characters before a line from IBM i. */
enum { PRTCTL_SIZE = 4 };

struct prtctl {
	bool valid;
	bool spaces;
	uint8_t line; /* to skip to, or 0 */
	uint8_t lines;
};

/* A record that is shorter has lost its blanks. */
struct prtctl prtctl_read(const struct charset *charset, struct cursor record);

enum { AFP_INTRODUCER = 0x5A };

struct command printer_command(uint32_t cc, uint8_t byte);

/* The machine or Siemens byte that a record starts with, consumed, where a text transfer has recoded it. */
uint8_t take_recoded_control(const struct charset *charset, const struct charset *home, struct cursor *text);

#endif

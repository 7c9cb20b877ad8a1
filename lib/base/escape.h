/* Where a DEC or PCL sequence ends. The main format and the printer model must agree on it. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include "base/utf8.h"

/* Those from ESCAPE_BINARY on take controls too. */
enum escape_state {
	ESCAPE_NONE,
	ESCAPE_START,        /* after ESC */
	ESCAPE_INTERMEDIATE, /* ends at a byte 30-7E */
	ESCAPE_CONTROL,      /* ESC [ ends at a byte 40-7E */
	ESCAPE_EITHER,       /* after ESC and one of & * ( ) %, which both dialects have */
	ESCAPE_DIGIT,        /* ESC ( 0 is whole for DEC, and the start of ESC ( 0 U for PCL */
	ESCAPE_VALUES,       /* PCL's numbers and letters end at a capital */
	ESCAPE_BINARY,       /* the bytes that a PCL command has counted */
	ESCAPE_PLOTTER,      /* the commands of HP-GL/2, up to the next ESC */
	ESCAPE_MACRO,        /* the definition of a PCL macro, with the sequence that ends it */
	ESCAPE_PJL,          /* after a job boundary, at the start of a line */
	ESCAPE_PJL_LINE,
	ESCAPE_STRING, /* ESC ], ESC ^ and ESC _ end at ESC \ or BEL, on their line */
	ESCAPE_DEVICE, /* ESC P ends at ESC \, however many lines on */
	ESCAPE_DEVICE_END,
};

enum dialect { DIALECT_UNKNOWN, DIALECT_DEC, DIALECT_PCL };

/* All zeros is outside any sequence, in 7 bits. */
struct escape {
	uint8_t state;
	uint8_t dialect;     /* of the latest sequence that only one of them has */
	bool eight_bit;      /* 80 to 9F are controls */
	bool is_utf8;        /* a character of binary data stands for as many bytes as it has in UTF-8 */
	bool is_exact;       /* no line end in binary data has been changed on its way here */
	uint8_t family;      /* the byte after ESC */
	uint8_t group;       /* the one after that, or the one that names the kind of a device control string */
	bool returned;       /* the latest byte of binary data is a CR */
	bool goes_on;        /* the command does, after its data */
	bool defines;        /* a macro's definition has begun */
	bool replays;        /* this is the text of a macro that is being run */
	bool has_symbol_set; /* PCL has chosen one, so the file says what its own codes mean */
	uint8_t inner;       /* the state of the sequences within a definition */
	uint32_t line_ends;  /* in the binary data so far */
	uint32_t number;
};

/* For the start of a file. is_exact says that its line ends are passed on as they are. */
struct escape escape_for(const char *encoding, bool is_exact);

/* Whether what comes is the data of a PCL command, which may be long and has no lines. */
static inline bool escape_is_in_data(const struct escape *escape)
{
	return escape->state >= ESCAPE_BINARY && escape->state <= ESCAPE_MACRO;
}

/* Unlike other strings, a sixel picture ends at any ESC or CAN. */
static inline bool escape_ends_sixel(const struct escape *escape, uint32_t c)
{
	return escape->state == ESCAPE_DEVICE && escape->group == 'q' && (c == ASCII_ESC || c == 0x18);
}

/* The byte that follows ESC in the 7-bit form of a character, if it is an 8-bit control here; else 0. */
uint8_t escape_final(const struct escape *escape, uint32_t c);

/* No character that starts with a lower byte in UTF-8 is an 8-bit control here. */
static inline uint32_t escape_high_limit(const struct escape *escape)
{
	return escape->eight_bit ? 0xC2 : 0x100;
}

static inline bool starts_string(uint32_t c)
{
	return c == 'P' || c == ']' || c == '^' || c == '_';
}

/*
 * Whether a character shows that the string in hand has no end. Only a device control string, and one that asks for
 * modules, may go over a line end. in_string says that a string has begun, which ESC may be about to close.
 */
bool escape_breaks_string(const struct escape *escape, bool in_string, bool asks_for_modules, uint32_t c);

/* Whether a character is part of a sequence. One that cannot be, such as a line end, abandons the sequence. */
bool escape_takes(struct escape *escape, uint32_t c);

/* Whether the text after ESC [ starts with a control sequence of a form that is unlikely to occur by chance. */
bool escape_is_sure_control(struct cursor text);

/* Whether the text has such a sequence, or a cursor key that another sequence follows at once. */
bool escape_finds_control(struct cursor text);

/* Consumes the text up to the next binary data of a PCL command and the data too, and returns that text. */
struct cursor escape_skip_data(struct escape *escape, struct cursor *text, struct cursor *data);

#endif

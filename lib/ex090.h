/* BS2000 SPOOL exit 090. ex090(3) is the guide to this header. An exit needs no library. */
#ifndef EX090_H
#define EX090_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Return codes, for header.maincode1 or return_code. */
enum {
	EX090_ACCEPT = 0, /* IACCPT */
	EX090_ADD = 4,    /* IADD: replace the record by those in the block */
	EX090_DELETE = 8, /* IDEL: skip the record */
	EX090_EOF = 12,   /* IEOF: skip it and the rest of the file */
};

enum {
	EX090_CALL_RECORD = 1, /* ICLREC */
	EX090_CALL_FIRST = 2,  /* ICLFST */
	EX090_CALL_LAST = 3,   /* ICLLST */
};

enum {
	EX090_LINE_PRINTER = 32,          /* ILINES */
	EX090_PAGE_PRINTER = 33,          /* IPAGES */
	EX090_LOADABLE_LINE_PRINTER = 34, /* ILOADL */
	EX090_RBP_PRINTER = 35,           /* IRBP */
	EX090_PUBLIC_RSO_PRINTER = 36,    /* IRSOPB */
	EX090_PRIVATE_RSO_PRINTER = 37,   /* IRSOPR */
	EX090_APA_PRINTER = 38,           /* IAPAPR */
	EX090_PUNCH = 48,                 /* IPUNCH */
};

/* Base return codes. */
enum {
	EX090_BASE_OK = 0,               /* IBRCOK */
	EX090_BASE_NOT_EXISTENT = 4,     /* INEXS */
	EX090_BASE_NOT_ACTIVE = 8,       /* INACT */
	EX090_BASE_PARAMETER_ERROR = 12, /* IPARER */
};

/* LINE-SPACING. 1, 2 and 3 stand for themselves. */
enum {
	EX090_BY_EBCDIC_CONTROL = 16,
	EX090_BY_IBM_CONTROL = 17,
	EX090_BY_ASA_CONTROL = 18,
	EX090_BY_VECTOR = 19, /* the spacing is not in the record */
};

enum {
	EX090_VERSION = 1, /* of the header, the control block and the printer information */
	EX090_RECORD_MAX = 32767,
	EX090_LENGTH_FIELD = 4, /* before each record of an output block */
};

/* IFHE, the standard header, of IFHL bytes. */
struct ex090_header {
	uint16_t function_unit; /* IFCTU */
	uint8_t function;       /* IFCT: 90 */
	uint8_t version;        /* IFCTV */
	uint8_t subcode2;       /* ISR2 */
	uint8_t subcode1;       /* ISR1 */
	uint8_t maincode2;      /* IMR2 */
	uint8_t maincode1;      /* IMR1 */
};

/* The SPOOL control block. An operand that was not given is 0. Later versions only add to its end. */
struct ex090_control_block {
	const char *file_name;
	const char *user;
	const char *encoding; /* of the records as the exit sees them */
	const char *argument; /* what followed the colon in --exit=FILE:ARGUMENT */
	uint32_t line_spacing;
	uint32_t control_char_pos; /* from 1; 0 if the records have no control byte */
	uint32_t first_character, last_character;
	uint32_t from_record, to_record, last_records;
	uint32_t additional_copies;
	uint32_t sample;
	uint32_t respool;
};

/* The printer information record. */
struct ex090_printer {
	const char *name;
	uint8_t printer_type;
	uint8_t device_type;
	uint32_t lines, columns; /* of its form */
};

struct ex090_parameters {
	struct ex090_header header;

	uint8_t *record;                                 /* IREC@ */
	const struct ex090_control_block *control_block; /* ISCB@ */
	uint32_t record_length;                          /* IRCLEN */
	uint8_t printer_type;                            /* IPRTYP */
	uint8_t call_type;                               /* ICLTYP */
	uint8_t reserved1[4];

	const void *block;     /* IBLK@ */
	uint32_t block_length; /* IBLKLE */
	uint8_t return_code;   /* IEXRC */
	uint8_t base_code;     /* IBEXRC */
	uint8_t reserved2[8];

	const struct ex090_printer *printer; /* IPIR */
	uint8_t device_type;                 /* IDVTYP */
	uint8_t reserved3[11];
};

#define EX090_HEADER_LENGTH sizeof(struct ex090_header)         /* IFHL */
#define EX090_PARAMETERS_LENGTH sizeof(struct ex090_parameters) /* ILEN */

/* What an exit exports. */
#if defined(__GNUC__)
__attribute__((visibility("default")))
#endif
void ex090(struct ex090_parameters *parameters);

/*
 * Appends a record to the output block, which is in the exit's own buffer of size bytes, and sets the return code
 * EX090_ADD. Returns false, and changes nothing, if the record does not fit.
 */
static inline bool ex090_append(struct ex090_parameters *parameters, void *buffer, size_t size, const void *record,
                                size_t length)
{
	const size_t used = parameters->block == buffer ? parameters->block_length : 0;
	const size_t whole = length + EX090_LENGTH_FIELD;

	if (length > EX090_RECORD_MAX || used > size || whole > size - used)
		return false;
	uint8_t *const field = (uint8_t *)buffer + used;

	field[0] = (uint8_t)(whole >> 8);
	field[1] = (uint8_t)whole;
	field[2] = field[3] = 0;
	if (length > 0)
		memcpy(field + EX090_LENGTH_FIELD, record, length);
	parameters->block = buffer;
	parameters->block_length = (uint32_t)(used + whole);
	parameters->header.maincode1 = EX090_ADD;
	return true;
}

#ifdef __cplusplus
}
#endif

#endif

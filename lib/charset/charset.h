/* From a file's encoding to UTF-8. */
#ifndef CHARSET_CHARSET_H
#define CHARSET_CHARSET_H

#include <iconv.h>

#include "base/scan.h"
#include "base/utf8.h"
#include "task/context.h"

#define IBM_EBCDIC "IBM1047"
#define SIEMENS_EBCDIC "OSD_EBCDIC_DF04_1"

enum charset_kind {
	CHARSET_NONE,
	CHARSET_UTF8,
	CHARSET_BINARY,
	CHARSET_TABLE,     /* one byte a character */
	CHARSET_MULTIBYTE, /* line ends and controls are still single bytes */
	CHARSET_WIDE,      /* UTF-16 and the like, which must be recoded before lines can be found */
};

/* All zeros is a closed one. */
struct charset {
	char name[64];
	enum charset_kind kind;
	bool ebcdic;
	bool transparent;    /* plain text is the same in UTF-8 */
	uint32_t table[256]; /* the character of each byte on its own */
	uint8_t plain[256];  /* the same where that is plain text, else 0 */
	iconv_t converter;   /* for the last two kinds */
	struct buffer held;  /* the start of a character that the last piece cut */
};

/* False if the name is unknown. Opening the encoding that is open already costs nothing. */
bool charset_open(struct charset *charset, const char *name);

/* The same, but fails the task. */
psm_status open_encoding(struct context *context, struct charset *charset, const char *encoding);
void charset_close(struct charset *charset);

/* Adds text as UTF-8. With more, the next call goes on where this one stops. Returns whether all of it is plain. */
bool charset_decode(struct charset *charset, const struct scanner *scanner, struct cursor text, bool more,
                    struct buffer *to);

/* The byte for a character in a single-byte page, or -1. */
int charset_byte(const struct charset *charset, uint32_t c);

/* Whether text is UTF-8 that needs no decoding. */
bool is_utf8(const struct scanner *scanner, struct cursor text);

/* iconv_open(), with its odd way of failing put right. */
bool converter_open(iconv_t *converter, const char *to, const char *from);

/* Converts as much as it can, consuming it, and returns 0, EILSEQ or EINVAL. With NULL, ends a shift state. */
int converter_run(iconv_t converter, struct cursor *text, struct buffer *to);

/* Fills in the character of each byte, a stray where the page has none. False if no page has that name. */
bool own_page(const char *name, uint32_t table[256]);

#endif

/* The BS2000 code pages, which iconv lacks. */
#ifndef CHARSET_BS2000_H
#define CHARSET_BS2000_H

#include "base/common.h"

/* Fills in the character of each byte, a stray where the page has none. False if no page has that name. */
bool bs2000_page(const char *name, uint32_t table[256]);

#endif

/* The code pages that we hold ourselves: those that detection can choose, and those that some iconv lacks. */
#ifndef CHARSET_PAGES_H
#define CHARSET_PAGES_H

#include "base/common.h"

/* Fills in the character of each byte, a stray where the page has none. False if no page has that name. */
bool own_page(const char *name, uint32_t table[256]);

#endif

/* What PDF/A-2b asks of a document beside embedded fonts: its metadata as XMP, and the meaning of its colours. */
#ifndef RENDER_PDF_ARCHIVAL_H
#define RENDER_PDF_ARCHIVAL_H

#include <time.h>

#include "render/pdf/file.h"

enum { ARCHIVAL_ENTRIES = 256 };

/* Writes them, and gives the entries for the catalog. */
void archival_write(struct pdf_file *file, const char *title, const char *author, const struct tm *now,
                    char entries[ARCHIVAL_ENTRIES]);

#endif

#include "render/pdf/archival.h"

#include <inttypes.h>

static void add_xml(struct buffer *to, const char *before, const char *text, const char *after)
{
	buffer_text(to, before);
	for (struct cursor rest = text_cursor(text); rest.left > 0;) {
		const uint32_t c = shown(utf8_take(&rest));

		if (c == '<' || c == '>' || c == '&')
			buffer_printf(to, "&#%" PRIu32 ";", c);
		else
			utf8_add(to, is_control(c) || c == 0xFFFE || c == 0xFFFF ? ' ' : c);
	}
	buffer_text(to, after);
}

static uint32_t write_metadata(struct pdf_file *file, const char *title, const char *author, const struct tm *now)
{
	struct buffer xmp = {0};
	char date[32];

	buffer_text(&xmp, "<?xpacket begin='\xEF\xBB\xBF' id='W5M0MpCehiHzreSzNTczkc9d'?>\n"
	                  "<x:xmpmeta xmlns:x='adobe:ns:meta/'>\n"
	                  "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\n"
	                  "<rdf:Description rdf:about='' xmlns:pdfaid='http://www.aiim.org/pdfa/ns/id/'\n"
	                  " xmlns:dc='http://purl.org/dc/elements/1.1/' xmlns:pdf='http://ns.adobe.com/pdf/1.3/'\n"
	                  " xmlns:xmp='http://ns.adobe.com/xap/1.0/'>\n"
	                  "<pdfaid:part>2</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>\n"
	                  "<pdf:Producer>psmtools " PSM_VERSION "</pdf:Producer>\n");
	add_xml(&xmp, "<dc:title><rdf:Alt><rdf:li xml:lang='x-default'>", title,
	        "</rdf:li></rdf:Alt></dc:title>\n");
	if (*author)
		add_xml(&xmp, "<dc:creator><rdf:Seq><rdf:li>", author, "</rdf:li></rdf:Seq></dc:creator>\n");
	if (strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", now) > 0)
		add_xml(&xmp, "<xmp:CreateDate>", date, "</xmp:CreateDate>\n");
	buffer_text(&xmp, "</rdf:Description></rdf:RDF></x:xmpmeta>\n<?xpacket end='w'?>");
	const uint32_t number = pdf_packed_stream(file, "/Type/Metadata/Subtype/XML", "", buffer_cursor(&xmp));

	file->identity = hash_bytes(HASH_START, xmp.data, xmp.length) | 1;
	file->failed |= xmp.failed;
	buffer_free(&xmp);
	return number;
}

static void add_be32(struct buffer *to, size_t value)
{
	for (int shift = 24; shift >= 0; shift -= 8)
		buffer_byte(to, (uint8_t)(value >> shift));
}

static void add_xyz(struct buffer *to, const double xyz[3])
{
	for (size_t i = 0; i < 3; i++)
		add_be32(to, (size_t)(xyz[i] * 65536 + 0.5));
}

/* An ICC profile of version 2, for a display with the primaries of sRGB, adapted to D50, and a gamma of 2.2. */
static const struct tag {
	char name[5], type[5];
	double xyz[3];
	const char *text;
} tags[] = {
        {"wtpt", "XYZ ", .xyz = {0.9642, 1, 0.82491}},
        {"rXYZ", "XYZ ", .xyz = {0.43607, 0.22249, 0.01392}},
        {"gXYZ", "XYZ ", .xyz = {0.38515, 0.71687, 0.09708}},
        {"bXYZ", "XYZ ", .xyz = {0.14307, 0.06061, 0.7141}},
        {"rTRC", .type = "curv"},
        {"gTRC", .type = "curv"},
        {"bTRC", .type = "curv"},
        {"desc", "desc", .text = "RGB, gamma 2.2"},
        {"cprt", "text", .text = "No copyright"},
};

static void add_tag(struct buffer *to, const struct tag *tag)
{
	enum { GAMMA = 563 << 16, OTHER_SCRIPTS = 78 };
	const bool described = tag->type[0] == 'd';

	buffer_text(to, tag->type);
	add_be32(to, 0);
	if (tag->text) {
		if (described)
			add_be32(to, strlen(tag->text) + 1);
		buffer_add(to, tag->text, strlen(tag->text) + 1);
		buffer_fill(to, 0, described ? OTHER_SCRIPTS : 0);
	} else if (tag->type[0] == 'X') {
		add_xyz(to, tag->xyz);
	} else {
		add_be32(to, 1);
		add_be32(to, GAMMA);
	}
	buffer_fill(to, 0, (4 - to->length % 4) % 4);
}

static uint32_t write_profile(struct pdf_file *file)
{
	enum { HEADER = 128, WHITE_AT = 68, DATA_AT = HEADER + 4 + 12 * COUNT(tags) };
	static const char front[] = "\0\0\0\0\2\x10\0\0mntrRGB XYZ \7\xEA\0\1\0\1\0\0\0\0\0\0acsp";
	struct buffer table = {0};
	struct buffer data = {0};
	struct buffer profile = {0};

	add_be32(&table, COUNT(tags));
	for (size_t i = 0; i < COUNT(tags); i++) {
		const size_t start = data.length;

		add_tag(&data, &tags[i]);
		buffer_text(&table, tags[i].name);
		add_be32(&table, DATA_AT + start);
		add_be32(&table, data.length - start);
	}
	add_be32(&profile, DATA_AT + data.length);
	buffer_add(&profile, front, sizeof front - 1);
	buffer_fill(&profile, 0, WHITE_AT - profile.length);
	add_xyz(&profile, tags[0].xyz);
	buffer_fill(&profile, 0, HEADER - profile.length);
	buffer_add(&profile, table.data, table.length);
	buffer_add(&profile, data.data, data.length);
	profile.failed |= table.failed || data.failed;
	buffer_free(&table);
	buffer_free(&data);
	return pdf_stream(file, "/N 3", &profile);
}

void archival_write(struct pdf_file *file, const char *title, const char *author, const struct tm *now,
                    char entries[ARCHIVAL_ENTRIES])
{
	const uint32_t metadata = write_metadata(file, title, author, now);

	print_text(entries, ARCHIVAL_ENTRIES,
	           "/Metadata %" PRIu32 " 0 R/OutputIntents[<</Type/OutputIntent/S/GTS_PDFA1"
	           "/OutputConditionIdentifier(Custom)/Info(RGB, gamma 2.2)/DestOutputProfile %" PRIu32 " 0 R>>]",
	           metadata, write_profile(file));
}

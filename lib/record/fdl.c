/* The File Definition Language: sections named by a keyword, and in them statements of a keyword and a value. */
#include <unistd.h>

#include "record/attributes.h"

enum section { SECTION_OTHER, SECTION_FILE, SECTION_RECORD };

static const struct keyword sections[] = {
        {"FILE", SECTION_FILE},
        {"RECORD", SECTION_RECORD},
        {"ACCESS", SECTION_OTHER},
        {"ACL", SECTION_OTHER},
        {"ANALYSIS_OF_AREA", SECTION_OTHER},
        {"ANALYSIS_OF_KEY", SECTION_OTHER},
        {"AREA", SECTION_OTHER},
        {"CONNECT", SECTION_OTHER},
        {"DATE", SECTION_OTHER},
        {"IDENT", SECTION_OTHER},
        {"JOURNAL", SECTION_OTHER},
        {"KEY", SECTION_OTHER},
        {"NETWORK", SECTION_OTHER},
        {"SHARING", SECTION_OTHER},
        {"SYSTEM", SECTION_OTHER},
        {"TITLE", SECTION_OTHER},
        {NULL, 0},
};

static const struct keyword formats[] = {
        {"fixed", RMS_FIXED},
        {"variable", RMS_VARIABLE},
        {"vfc", RMS_VFC},
        {"stream", RMS_STREAM},
        {"stream_lf", RMS_STREAM_LF},
        {"stream_cr", RMS_STREAM_CR},
        {"undefined", RMS_UNDEFINED},
        {NULL, 0},
};

static const struct keyword controls[] = {
        {"carriage_return", RMS_IMPLIED}, {"fortran", RMS_FORTRAN}, {"print", RMS_PRINT}, {"none", 0}, {NULL, 0}};

static const struct keyword organizations[] = {
        {"sequential", RMS_SEQUENTIAL}, {"relative", RMS_RELATIVE}, {"indexed", RMS_INDEXED}, {NULL, 0}};

static const struct keyword spanning[] = {
        {"yes", 0}, {"true", 0}, {"no", RMS_NO_SPAN}, {"false", RMS_NO_SPAN}, {NULL, 0}};

/* A statement sets the bits of mask in a member. With no keywords, its value is a number up to mask. */
static const struct statement {
	enum section section;
	uint32_t mask;
	const char *name;
	size_t member;
	const struct keyword *keywords;
} statements[] = {
        {SECTION_FILE, 0x0F, "ORGANIZATION", offsetof(struct attributes, organization), organizations},
        {SECTION_RECORD, 0x0F, "FORMAT", offsetof(struct attributes, format), formats},
        {SECTION_RECORD, 0x07, "CARRIAGE_CONTROL", offsetof(struct attributes, bits), controls},
        {SECTION_RECORD, RMS_NO_SPAN, "BLOCK_SPAN", offsetof(struct attributes, bits), spanning},
        {SECTION_RECORD, 0x7FFF, "SIZE", offsetof(struct attributes, record_size), NULL},
        {SECTION_RECORD, 0xFF, "CONTROL_FIELD_SIZE", offsetof(struct attributes, vfc_size), NULL},
};

static bool shortens(struct cursor word, const char *name)
{
	char front[32];

	copy_text(front, min_size(sizeof front, word.left + 1),
	          (struct cursor){(const uint8_t *)name, strlen(name)});
	return word.left > 0 && same_word(word, front);
}

static const struct keyword *find_shortened(const struct keyword *table, struct cursor word)
{
	while (table->name && !shortens(word, table->name))
		table++;
	return table->name ? table : NULL;
}

static struct cursor take_word(struct cursor *text)
{
	size_t length = 0;

	*text = trimmed(*text);
	while (length < text->left && text->at[length] > ' ')
		length++;
	return cursor_take(text, length);
}

/* Consumes up to a semicolon or the end of the line; a comment is consumed and not returned. */
static struct cursor take_statement(struct cursor *line)
{
	bool quoted = false;
	size_t length = 0;

	for (; length < line->left && (quoted || (line->at[length] != ';' && line->at[length] != '!')); length++)
		quoted ^= line->at[length] == '"';
	const struct cursor statement = cursor_take(line, length);

	cursor_take(line, byte_at(*line, 0) == '!' ? line->left : 1);
	return statement;
}

static bool apply(const struct statement *statement, struct cursor value, struct attributes *attributes)
{
	uint32_t *const member = (void *)((uint8_t *)attributes + statement->member);
	const struct keyword *const keyword =
	        statement->keywords ? find_shortened(statement->keywords, value) : NULL;
	uint64_t number = keyword ? keyword->value : 0;

	if (!keyword && (statement->keywords || !parse_number(value, statement->mask, &number)))
		return false;
	*member = (*member & ~statement->mask) | (uint32_t)number;
	return true;
}

static bool read_statement(struct cursor text, enum section *section, struct attributes *attributes)
{
	const struct cursor word = take_word(&text);
	const struct cursor value = take_word(&text);

	for (size_t i = 0; i < COUNT(statements); i++)
		if (statements[i].section == *section && value.left > 0 && shortens(word, statements[i].name))
			return apply(&statements[i], value, attributes);
	const struct keyword *const opened = find_shortened(sections, word);

	/* RECORD and FILE take no value; a word like them that has one is a statement of another section. */
	if (opened && (opened->value == SECTION_OTHER || value.left == 0)) {
		*section = (enum section)opened->value;
		attributes->known |= *section != SECTION_OTHER;
	}
	return true;
}

const char *attributes_from_fdl(struct cursor text, struct attributes *attributes, size_t *line)
{
	enum section section = SECTION_OTHER;

	*attributes = (struct attributes){.format = RMS_VARIABLE, .bits = RMS_IMPLIED};
	for (*line = 1; text.left > 0; ++*line)
		for (struct cursor rest = take_field(&text, '\n'); rest.left > 0;)
			if (!read_statement(take_statement(&rest), &section, attributes))
				return "a value is not one that FDL has";
	*line = 0;
	if (!attributes->known)
		return "it has no FILE or RECORD section";
	return attributes->format == RMS_FIXED && attributes->record_size == 0 ? "fixed records need a SIZE" : NULL;
}

bool fdl_name(const char *name, size_t which, char *path, size_t size)
{
	static const char *const endings[] = {"FDL", "fdl", ".fdl", ".FDL"};
	const char *const version = strrchr(base_name(name), ';');
	const size_t stem = version && which >= COUNT(endings) ? (size_t)(version - name) : strlen(name);

	print_text(path, size, "%.*s%s%s", (int)stem, name, endings[which % COUNT(endings)], name + stem);
	return which < COUNT(endings) * (version ? 2 : 1) && strlen(path) > strlen(name);
}

bool fdl_beside(const char *name, char *path, size_t size)
{
	for (size_t i = 0; fdl_name(name, i, path, size); i++)
		if (access(path, F_OK) == 0)
			return true;
	return false;
}

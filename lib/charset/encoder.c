#include "charset/encoder.h"

bool encoder_open(struct encoder *encoder, const char *name, bool own)
{
	encoder->own = own;
	encoder->lacking = 0;
	/* Left open, a converter writes its byte-order mark once, however many files follow. */
	if (encoder->charset.kind != CHARSET_NONE && strcmp(encoder->charset.name, name) == 0)
		return true;
	encoder_close(encoder);
	if (!charset_open(&encoder->charset, name))
		return false;
	for (uint32_t c = 0; c < 256 && encoder->charset.kind == CHARSET_TABLE; c++)
		encoder->low[c] = (int16_t)charset_byte(&encoder->charset, c);
	if (encoder->charset.kind < CHARSET_MULTIBYTE)
		return true;
	encoder->converting = converter_open(&encoder->converter, name, "UTF-8");
	if (!encoder->converting)
		charset_close(&encoder->charset);
	return encoder->converting;
}

void encoder_close(struct encoder *encoder)
{
	if (encoder->converting)
		iconv_close(encoder->converter);
	encoder->converting = false;
	charset_close(&encoder->charset);
}

static bool convert_character(struct encoder *encoder, uint32_t c, struct buffer *to)
{
	uint8_t bytes[UTF8_MAX];
	struct cursor text = {bytes, (size_t)(utf8_put(bytes, c) - bytes)};

	return converter_run(encoder->converter, &text, to) == 0;
}

static bool encode_character(struct encoder *encoder, uint32_t c, struct buffer *to)
{
	if (encoder->converting)
		return convert_character(encoder, c, to);
	if (encoder->charset.kind != CHARSET_TABLE) {
		utf8_add(to, c);
		return true;
	}
	const int byte = c < 256 ? encoder->low[c] : charset_byte(&encoder->charset, c);

	if (byte >= 0)
		buffer_byte(to, (uint8_t)byte);
	return byte >= 0;
}

/* How many bytes at the front need no encoding: ASCII, and for UTF-8 output the characters of two bytes. */
static size_t count_unchanged(const struct encoder *encoder, const struct scanner *scanner, struct cursor text)
{
	size_t at = 0;

	if (!encoder_keeps_ascii(encoder))
		return 0;
	for (size_t ascii_end = SIZE_MAX; at != ascii_end;) {
		ascii_end = at += scanner->ascii(text.at + at, text.left - at);
		while (encoder->charset.kind == CHARSET_UTF8 && at + 2 <= text.left && text.at[at] >= 0xC2 &&
		       text.at[at] < 0xE0 && (text.at[at + 1] & 0xC0) == 0x80)
			at += 2;
	}
	return at;
}

struct cursor encoder_run(struct encoder *encoder, const struct scanner *scanner, struct cursor text,
                          struct buffer *scratch)
{
	const bool own = encoder->own || encoder->charset.kind == CHARSET_BINARY;

	scratch->length = 0;
	while (text.left > 0) {
		const struct cursor same = cursor_take(&text, count_unchanged(encoder, scanner, text));

		buffer_add(scratch, same.at, same.left);
		if (text.left == 0)
			break;
		const uint32_t c = utf8_take(&text);

		if (own && is_stray(c)) {
			buffer_byte(scratch, (uint8_t)c);
		} else if (!encode_character(encoder, shown(c), scratch)) {
			if (encoder->lacking++ == 0)
				encoder->first_lacking = shown(c);
			encode_character(encoder, '?', scratch);
		}
	}
	if (encoder->converting && encoder->charset.kind != CHARSET_WIDE)
		converter_run(encoder->converter, NULL, scratch);
	return buffer_cursor(scratch);
}

#include "base/escape.h"

static enum escape_state after_escape(uint32_t c)
{
	if (starts_string(c))
		return c == 'P' ? ESCAPE_DEVICE : ESCAPE_STRING;
	return c == '[' ? ESCAPE_CONTROL : c < '0' ? ESCAPE_INTERMEDIATE : ESCAPE_NONE;
}

/* A setup module wraps its PCL in a device control string, so there only the start of another string ends it. */
static enum escape_state in_device_string(uint32_t state, uint32_t c)
{
	if (state == ESCAPE_DEVICE_END && (c == '\\' || starts_string(c)))
		return after_escape(c);
	return c == ASCII_ESC ? ESCAPE_DEVICE_END : ESCAPE_DEVICE;
}

bool escape_takes(uint32_t *state, uint32_t c)
{
	const uint32_t before = *state;
	const bool fits = before == ESCAPE_STRING ? c < '\n' || c > '\r' : before != ESCAPE_NONE && is_plain(c);

	if (before >= ESCAPE_DEVICE)
		*state = in_device_string(before, c);
	else if (c == ASCII_ESC)
		*state = ESCAPE_START;
	else if (fits && before == ESCAPE_START)
		*state = after_escape(c);
	else if (!fits || (before == ESCAPE_STRING ? c == '\a' : c >= (before == ESCAPE_CONTROL ? '@' : '0')))
		*state = ESCAPE_NONE;
	return fits || c == ASCII_ESC || before >= ESCAPE_DEVICE;
}

/* Formats with no lengths in them: lines of text, and bare bytes. */
#include "base/escape.h"
#include "record/trial.h"

#define UTF8_MARK "\xEF\xBB\xBF"

enum { EBCDIC_NL = 0x15, EBCDIC_LF = 0x25, NEL = 0x85 };

static size_t find_byte(struct cursor text, uint8_t byte)
{
	const uint8_t *const found = memchr(text.at, byte, text.left);

	return found ? (size_t)(found - text.at) : text.left;
}

/* A transfer that adds line ends without recoding gives EBCDIC the ASCII ones. */
static size_t find_line_end(struct cursor text, bool ebcdic)
{
	size_t at = 0;

	if (!ebcdic)
		return find_byte(text, '\n');
	while (at < text.left && text.at[at] != EBCDIC_NL && text.at[at] != EBCDIC_LF && text.at[at] != '\n')
		at++;
	return at;
}

/* A line of RECORD_LIMIT bytes may still have CR LF after it. */
static struct cursor reach(const struct cutter *cutter)
{
	return (struct cursor){cutter->input.at, min_size(cutter->input.left, RECORD_LIMIT + 2)};
}

static enum cut cut_piece(struct cutter *cutter, struct record *record)
{
	*record = record_of(RECORD_TEXT, cutter_take(cutter, RECORD_LIMIT));
	record->flags = RECORD_CONTINUED;
	cutter->place.spanning = true;
	return CUT_RECORD;
}

static enum cut cut_line(struct cutter *cutter, size_t length, size_t with_end, struct record *record)
{
	if (length > RECORD_LIMIT)
		return cut_piece(cutter, record);
	*record = record_of(RECORD_TEXT, (struct cursor){cutter_take(cutter, with_end).at, length});
	cutter->place.spanning = false;
	return CUT_RECORD;
}

/* No line end is in reach. A last line counts without one, but the Ctrl-Z and NULs that pad a file do not. */
static enum cut cut_unended(struct cutter *cutter, bool padded, struct record *record)
{
	const struct cursor rest = cutter->input;
	size_t length = rest.left;

	if (rest.left >= RECORD_LIMIT + 2)
		return cut_piece(cutter, record);
	if (!cutter->last || (rest.left == 0 && !cutter->place.spanning))
		return CUT_MORE;
	while (padded && length > 0 && (rest.at[length - 1] == 0 || rest.at[length - 1] == ASCII_SUB))
		length--;
	if (length > 0 || cutter->place.spanning)
		return cut_line(cutter, length, rest.left, record);
	cutter_take(cutter, rest.left);
	return CUT_SKIPPED;
}

/* What comes between lines: the CR of LF CR, and the Ctrl-Z and byte-order mark where Windows files were joined. */
static size_t count_between(const struct cutter *cutter)
{
	const uint8_t first = byte_at(cutter->input, 0);

	if (cutter->ebcdic || cutter->place.spanning)
		return 0;
	if (first == '\r' || first == ASCII_SUB)
		return 1;
	return !cutter->keeps_marks && starts_with(cutter->input, UTF8_MARK) ? strlen(UTF8_MARK) : 0;
}

static enum cut next_text(struct cutter *cutter, struct record *record)
{
	if (cutter_take(cutter, count_between(cutter)).left > 0)
		return CUT_SKIPPED;
	const struct cursor text = reach(cutter);
	const size_t end = find_line_end(text, cutter->ebcdic);
	const size_t joint = cutter->keeps_marks || cutter->ebcdic
	                             ? end
	                             : find_text((struct cursor){text.at, end}, "\x1A" UTF8_MARK);

	if (joint < end)
		return cut_line(cutter, joint, joint, record);
	if (end == text.left)
		return cut_unended(cutter, true, record);
	return cut_line(cutter, end > 0 && text.at[end - 1] == '\r' ? end - 1 : end, end + 1, record);
}

/*
 * One scan both finds the end of a line and shows whether any later stage need look at its bytes. It stops at what
 * may come between lines.
 */
static size_t run_text(struct cutter *cutter, struct record *records, size_t room)
{
	const struct cursor text = {cutter->input.at, min_size(cutter->input.left, RECORD_LIMIT)};
	uint32_t stops[STOPS + STOPS_SLACK];
	uint32_t start = 0;
	uint8_t flags = RECORD_PLAIN;
	size_t count = 0;

	if (cutter->ebcdic || cutter->place.spanning)
		return 0;
	const size_t found =
	        cutter->scanner->stops(text.at, min_size(text.left, scan_stride(cutter->last_run)), stops);

	for (size_t i = 0; i < found && count < room; i++) {
		const uint32_t end = stops[i];

		if (text.at[end] == '\r' && i + 1 < found && text.at[end + 1] == '\n')
			i++;
		if (text.at[stops[i]] == '\n') {
			records[count++] =
			        (struct record){.data = text.at + start, .length = end - start, .flags = flags};
			start = stops[i] + 1;
			flags = RECORD_PLAIN;
		} else if (text.at[end] == ASCII_SUB || (end == start && is_among(text.at[end], "\r\xEF"))) {
			break;
		} else {
			flags = 0;
		}
	}
	cutter->last_run = start;
	cutter_take(cutter, start);
	return count;
}

/* A banner that another program has put in front may end its lines in LF or CR LF. */
static enum cut next_cr(struct cutter *cutter, struct record *record)
{
	const struct cursor text = reach(cutter);
	size_t end = 0;

	while (end < text.left && text.at[end] != '\r' && text.at[end] != '\n')
		end++;
	if (end == text.left)
		return cut_unended(cutter, true, record);
	if (end + 1 == cutter->input.left && !cutter->last)
		return CUT_MORE;
	return cut_line(cutter, end, end + (starts_with(cursor_after(cutter->input, end), "\r\n") ? 2 : 1), record);
}

/* NEL is one byte in ISO 8859, and two in UTF-8. */
static const char *nel_of_size(uint32_t size)
{
	return size == 1 ? "\x85" : "\xC2\x85";
}

static enum cut next_nel(struct cutter *cutter, struct record *record)
{
	const struct cursor text = reach(cutter);
	const size_t end = find_text(text, nel_of_size(cutter->layout.size));

	if (end == text.left)
		return is_padding(cutter->input) && !cutter->place.spanning ? CUT_MORE
		                                                            : cut_unended(cutter, true, record);
	return cut_line(cutter, end, end + cutter->layout.size, record);
}

/* Bytes have no records, but a filter's patterns want lines, so they are cut after each LF. */
static enum cut next_bytes(struct cutter *cutter, struct record *record)
{
	const struct cursor text = reach(cutter);
	const size_t end = find_byte(text, '\n');

	return end == text.left ? cut_unended(cutter, false, record) : cut_line(cutter, end + 1, end + 1, record);
}

size_t count_line_ends(struct cursor text, bool ebcdic, size_t enough)
{
	size_t count = 0;

	for (size_t end = 0; count < enough && (end = find_line_end(text, ebcdic)) < text.left; count++)
		cursor_take(&text, end + 1);
	return count;
}

/* Text with hardly a line end may be fixed records, and bids low enough to let them win. */
static int bid_text(const struct sample *sample, struct record_layout *layout)
{
	enum { SPARSE = 2048, EBCDIC_LINE = 256 };
	const size_t enough = sample->bytes.left / SPARSE + 1;

	(void)layout;
	if (count_odd(sample->scanner, sample->bytes, sample->ebcdic) * 8 > sample->bytes.left)
		return BID_WEAK - 1;
	if (count_line_ends(sample->bytes, sample->ebcdic, enough) == enough)
		return BID_TEXT;
	return sample->ebcdic && sample->bytes.left > EBCDIC_LINE ? BID_NONE : BID_WEAK - 1;
}

/* A few CRs in a line are overprint. They are line ends where one stretch with no LF has nearly all of them. */
static int bid_cr(const struct sample *sample, struct record_layout *layout)
{
	enum { MOST_PASSES = 16 };
	const struct cursor text = sample->bytes;
	size_t returns = 0;
	size_t stretch = 0;
	size_t longest = 0;

	(void)layout;
	for (size_t at = find_byte(text, '\r'); at < text.left; at++) {
		const bool bare = text.at[at] == '\r' && byte_at(text, at + 1) != '\n' &&
		                  (at == 0 || text.at[at - 1] != '\n');

		returns += bare;
		stretch = text.at[at] == '\n' ? 0 : stretch + bare;
		longest = max_size(longest, stretch);
	}
	const size_t feeds = returns > 0 ? count_line_ends(text, sample->ebcdic, longest) : 0;
	const bool closes = returns > 0 && text.at[text.left - 1] == '\r';

	if (feeds == 0)
		return returns > 1 || closes ? BID_TEXT - 1 : BID_NONE;
	if (sample->ebcdic || longest * 4 < returns * 3)
		return BID_NONE;
	return (longest > MOST_PASSES && feeds < longest) || (closes && stretch > 1) ? BID_TEXT + 1 : BID_NONE;
}

/* The same byte is an ellipsis in Windows-1252, and part of many characters in UTF-8. */
static int bid_nel(const struct sample *sample, struct record_layout *layout)
{
	struct cursor text = sample->bytes;

	if (sample->ebcdic || find_byte(text, '\n') + 1 < text.left || find_byte(text, '\r') + 2 < text.left ||
	    find_byte(text, NEL) == text.left)
		return BID_NONE;
	text = (struct cursor){text.at, utf8_whole(text) - (text.at[text.left - 1] == '\n')};
	for (struct cursor rest = text; rest.left > 0 && layout->size == 2;)
		layout->size = is_stray(utf8_take(&rest)) ? 1 : 2;
	const size_t first = find_text(text, nel_of_size(layout->size));
	const struct cursor rest = cursor_after(text, first + layout->size);

	if (first == text.left || find_byte(text, 0) < first ||
	    count_odd(sample->scanner, text, false) * 32 > text.left)
		return BID_NONE;
	return rest.left == 0 || find_text(rest, nel_of_size(layout->size)) < rest.left ? BID_TEXT + 1 : BID_NONE;
}

static bool is_ready_for_laserjet(struct cursor text)
{
	const size_t line_end = find_byte(text, '\n');

	return (starts_with(text, "\033E") || starts_with(text, "\033%-12345X") || starts_with(text, "\033&l")) &&
	       line_end < text.left && text.at[line_end - 1] == '\r';
}

/*
 * A file that is ready for a PCL printer must reach it unchanged. It starts with a command, and has CR LF for line
 * ends or else binary data. The counts of such data hold where each run of it is followed by another command.
 */
static int bid_bytes(const struct sample *sample, struct record_layout *layout)
{
	struct escape escape = {0};
	struct cursor data;
	size_t runs = 0;

	(void)layout;
	if (byte_at(sample->bytes, 0) != ASCII_ESC || !is_plain(byte_at(sample->bytes, 1)))
		return BID_NONE;
	for (struct cursor rest = sample->bytes; rest.left > 0;) {
		escape_skip_data(&escape, &rest, &data);
		if (data.left > 0 && rest.left > 0 && escape.state == ESCAPE_NONE && rest.at[0] != ASCII_ESC)
			return runs > 2 ? BID_SURE + 1 : BID_NONE;
		runs += data.left > 0;
	}
	return runs > 0 ? BID_SURE + 1 : is_ready_for_laserjet(sample->bytes) ? BID_TEXT + 1 : BID_NONE;
}

const struct record_format stream_text = {
        .name = "text",
        .vms_names = {"stream_lf", "stream"},
        .bid = bid_text,
        .next = next_text,
        .run = run_text,
};

const struct record_format stream_cr = {
        .name = "text-cr",
        .vms_names = {"stream_cr"},
        .bid = bid_cr,
        .next = next_cr,
};

const struct record_format stream_nel = {
        .name = "text-nel",
        .default_size = 2,
        .size_limit = 2,
        .bid = bid_nel,
        .next = next_nel,
};

const struct record_format stream_bytes = {
        .name = "bytes",
        .vms_names = {"undefined"},
        .bid = bid_bytes,
        .next = next_bytes,
};

#include "detect/evidence.h"

#include "control/codes.h"
#include "control/mix.h"
#include "record/trial.h"

enum { PRN_RETURN = 0x8D, PROSE_LINES = 8, MUCH_PROSE = 100 };

/* How many records start with a byte that is such a command, and with one that text would not start with. */
struct commands {
	size_t known, unlettered;
};

struct gathering {
	struct evidence evidence;
	const struct charset *charset;
	const struct scanner *scanner;
	size_t skip;
	struct line_start lines[2];     /* the one in hand, and the one before it, in turn */
	struct line_start letters;      /* the last of kind LINE_LETTERS */
	enum line_kind before, waiting; /* a line is counted once the one after it is known */
	size_t skips, spaces;           /* as IBM i writes them, on every line so far */
	size_t prose, headed, ended, feed_only;
	struct commands machine, siemens, recoded_machine, recoded_siemens;
	struct charset ibm, bs2000; /* open if control bytes may have been recoded */
};

/* An overprint underlines the line before, repeats it, or fills its gaps. A line of a diff does none of these. */
static bool overprints(const struct line_start *line, const struct line_start *previous)
{
	size_t marks = 0;
	size_t underscores = 0;

	for (size_t i = 1; i < line->length; i++) {
		const uint8_t c = line->bytes[i];

		if (c != ' ' && c != '_' && (i >= previous->length || c != previous->bytes[i]))
			return false;
		marks += c == '_' || is_letter(c) || is_digit(c);
		underscores += c == '_';
	}
	return marks > 0 && previous->length > 1 && (underscores > 0 || !strchr("+-", previous->bytes[0]));
}

static bool has_word(struct cursor line)
{
	size_t run = 0;

	for (size_t i = 0; i < line.left && run < 3; i++)
		run = is_letter(line.at[i]) ? run + 1 : 0;
	return run == 3;
}

static bool is_figures(struct cursor line)
{
	bool digits = line.left == 0;

	for (size_t i = 0; i < line.left; i++)
		digits |= is_digit(line.at[i]);
	return digits && !has_word(line);
}

static bool is_foreign(enum line_kind kind)
{
	return is_data(kind) && kind != LINE_TABBED;
}

/*
 * A digit tells only among lines that have a control too, and so does a number that speaks against it: a block of
 * echoed input has many, and is one piece of evidence. At the end of the file, next is LINE_EMPTY.
 */
static void count_waiting(struct gathering *seen, enum line_kind next, struct cursor text)
{
	const enum line_kind kind = seen->waiting;
	const bool lone = kind == LINE_LONE_ONE || kind == LINE_LONE_ZERO;
	const bool by_blank = next == LINE_BLANK || (seen->before == LINE_BLANK && !is_foreign(next));
	const bool clear = !is_foreign(seen->before) && !is_foreign(next);
	size_t *const counts = seen->evidence.counts;

	if (is_data(kind))
		counts[kind] += next == LINE_BLANK;
	else if (lone && by_blank && is_figures(text))
		counts[CLUE_BEFORE_FIGURES]++;
	else if (kind == LINE_BLANK || by_blank ||
	         (clear && (kind == LINE_WORD || kind == LINE_SMALL_WORD || kind == LINE_HEADING)))
		counts[kind]++;
	else if (kind == LINE_WORD || kind == LINE_LETTERS || kind == LINE_MARK || kind == LINE_SPACED)
		counts[CLUE_ASTRAY]++;
	counts[CLUE_FOREIGN_RUN] += is_foreign(kind) && !is_foreign(seen->before);
	seen->before = kind;
	seen->waiting = next;
}

/* A keyword such as 1SCF recurs letter for letter, and is no more evidence the second time. */
static bool repeats_letters(struct gathering *seen, const struct line_start *line)
{
	const bool same = seen->letters.length > 0 &&
	                  memcmp(seen->letters.bytes, line->bytes, min_size(line->length, 4)) == 0;

	seen->letters = *line;
	return same;
}

static bool is_source(struct cursor line)
{
	static const char *const starts[] = {"import ",  "class ", "def ",  "#include ", "```",
	                                     "\\begin{", "<html",  "<HTML", "<!DOCTYPE", "<TITLE",
	                                     "<title",   "<pre",   "<PRE",  "/*REXX",    "/* REXX"};

	for (size_t i = 0; i < COUNT(starts); i++)
		if (starts_with(line, starts[i]))
			return true;
	return false;
}

static void weigh_fortran(struct gathering *seen, const struct line_start *line, const struct line_start *previous)
{
	struct evidence *const evidence = &seen->evidence;
	const struct cursor text = {line->bytes, line->length};
	enum line_kind kind = line->kind;

	if (kind == LINE_LETTERS && repeats_letters(seen, line))
		kind = LINE_MARK;
	/* Most programs begin with an eject, so there a title need not be so far to the right. */
	if (kind == LINE_INDENTED && evidence->lines == 1 && starts_with(text, "1        "))
		kind = LINE_CENTRED;
	count_waiting(seen, kind, text);
	seen->prose += kind == LINE_BLANK && seen->prose < MUCH_PROSE && has_word(text);
	evidence->foreign += is_foreign(kind);
	evidence->asa_only |= text.at[0] == '-' || text.at[0] == '\f';
	evidence->counts[CLUE_UNDERLINE] +=
	        text.at[0] == '+' && !is_foreign(seen->before) && overprints(line, previous);
	evidence->counts[CLUE_SOURCE] += kind == LINE_FOREIGN && is_source(text);
	evidence->counts[CLUE_DIFF] +=
	        starts_with(text, "@@ -") || starts_with(text, "+++ ") || starts_with(text, "<?xml");
}

/* Whether a line of text would not start with this EBCDIC byte. */
static bool is_unlettered(uint8_t byte)
{
	return (byte < 0x4A && byte != EBCDIC_BLANK && byte != 0x05 && byte != 0x0C) || byte == 0x8B;
}

static void count_command(struct commands *commands, uint32_t cc, uint8_t byte)
{
	const bool known = printer_command(cc, byte).known || (cc == PSM_K_CC_MACHINE && byte == AFP_INTRODUCER);

	commands->known += known;
	commands->unlettered += known && is_unlettered(byte);
}

static void weigh_commands(struct gathering *seen, struct cursor record)
{
	const uint8_t byte = record.at[0];
	struct cursor text = record;

	count_command(&seen->machine, PSM_K_CC_MACHINE, byte);
	count_command(&seen->siemens, PSM_K_CC_SIEMENS, byte);
	seen->feed_only +=
	        byte == EBCDIC_BLANK || (byte == 0xC1 && !is_lower(seen->charset->table[byte_at(record, 1)]));
	if (seen->bs2000.kind != CHARSET_NONE)
		count_command(&seen->recoded_siemens, PSM_K_CC_SIEMENS,
		              take_recoded_control(seen->charset, &seen->bs2000, &text));
	if (seen->ibm.kind != CHARSET_NONE)
		count_command(&seen->recoded_machine, PSM_K_CC_MACHINE,
		              take_recoded_control(seen->charset, &seen->ibm, &record));
}

/* A table that is numbered 001, 002 and so on has no spaces. */
static void weigh_prtctl(struct gathering *seen, struct cursor record)
{
	const struct prtctl control = prtctl_read(seen->charset, record);

	seen->skips +=
	        control.valid && control.line > 0 && !control.spaces && (seen->skips > 0 || control.line < 100);
	seen->spaces += control.valid && control.line == 0 && control.spaces && seen->skips > 0 &&
	                seen->charset->table[record.at[0]] == ' ';
}

static void weigh_record(void *self, const struct record *record)
{
	struct gathering *const seen = self;
	const struct cursor text = cursor_after(record_text(record), seen->skip);
	const uint32_t *const table = seen->charset->table;
	struct line_start *const line = &seen->lines[seen->evidence.lines % 2];
	struct line_start *const previous = &seen->lines[(seen->evidence.lines + 1) % 2];

	line_start_read(line, seen->charset, seen->scanner, text);
	if (text.left == 0 || (line->length == 0 && !seen->charset->ebcdic)) {
		previous->length = 0;
		return;
	}
	if (seen->skips + seen->spaces == seen->evidence.lines)
		weigh_prtctl(seen, text);
	seen->evidence.lines++;
	seen->ended += table[text.at[text.left - 1]] == '\n' || table[text.at[0]] == '\n' ||
	               (table[text.at[0]] == '\r' && table[byte_at(text, 1)] == '\n');
	seen->headed += byte_at(text, 1) == PRN_RETURN && !is_plain(text.at[0]) && !seen->charset->ebcdic;
	if (line->length > 0)
		weigh_fortran(seen, line, previous);
	weigh_commands(seen, text);
}

/* In fiftieths of the records, rounded so that two in a hundred are none. */
static size_t count_missing(struct commands commands, size_t lines)
{
	return commands.known < lines ? ((lines - commands.known) * 50 - 1) / lines : 0;
}

/* Machine and Siemens bytes mean nothing in ASCII, unless a text transfer has recoded them. */
static void sum_commands(struct gathering *seen, const struct record_format *format)
{
	const size_t lines = seen->evidence.lines;
	const struct commands recoded = seen->recoded_machine;
	size_t *const counts = seen->evidence.counts;

	if (!seen->charset->ebcdic) {
		counts[CLUE_MACHINE] = recoded.unlettered * 2 > lines && lines > 2 ? recoded.unlettered : 0;
		counts[CLUE_NOT_MACHINE] = counts[CLUE_MACHINE] ? count_missing(recoded, lines) : 0;
		return;
	}
	counts[CLUE_MACHINE] = seen->machine.unlettered;
	counts[CLUE_NOT_MACHINE] = counts[CLUE_MACHINE] ? count_missing(seen->machine, lines) : 0;
	counts[CLUE_SIEMENS] = seen->siemens.unlettered;
	counts[CLUE_NOT_SIEMENS] = counts[CLUE_SIEMENS] ? count_missing(seen->siemens, lines) : 0;
	/* Text that is indented but for a few lines that start with A is Siemens control only on BS2000. */
	if (format->family == FAMILY_SIEMENS && counts[LINE_BLANK] * 2 >= lines && seen->feed_only == lines)
		counts[CLUE_SIEMENS_EJECT] = lines - counts[LINE_BLANK];
}

static bool is_recoded(struct commands recoded, struct commands as_they_are, const struct record_format *format)
{
	return recoded.known > as_they_are.known ||
	       (recoded.known == as_they_are.known && recoded.known > 0 && format == &stream_text);
}

static void sum_up(struct gathering *seen, const struct record_format *format)
{
	struct evidence *const evidence = &seen->evidence;
	size_t *const counts = evidence->counts;

	count_waiting(seen, LINE_EMPTY, (struct cursor){0});
	/* Below a page's title, a table of figures will do for words. */
	const size_t prose = counts[LINE_LONE_ONE] + counts[LINE_CENTRED] > 0 ? counts[LINE_BLANK] : seen->prose;

	counts[CLUE_PROSE] = prose >= PROSE_LINES && evidence->foreign == 0 ? counts[LINE_BLANK] : 0;
	counts[CLUE_MUCH_PROSE] =
	        seen->prose == MUCH_PROSE && evidence->foreign * 5 < evidence->lines ? counts[LINE_BLANK] : 0;
	/* A long listing has some strays, so only what is beyond that counts. */
	counts[CLUE_FOREIGN_RUN] -= min_size(counts[CLUE_FOREIGN_RUN], counts[LINE_BLANK] / 30);
	counts[CLUE_FOREIGN_FIFTY] = (evidence->foreign - min_size(evidence->foreign, counts[LINE_BLANK] / 4)) / 50;
	counts[CLUE_PRN] = format == &stream_text && seen->headed * 10 >= evidence->lines * 9 ? seen->headed : 0;
	counts[CLUE_PRTCTL] =
	        seen->skips + seen->spaces == evidence->lines && seen->spaces > 1 ? evidence->lines : 0;
	counts[CLUE_LINE_ENDS] =
	        format->family != FAMILY_STREAM && seen->ended * 2 > evidence->lines ? seen->ended : 0;
	evidence->machine_recoded = is_recoded(seen->recoded_machine, seen->machine, format);
	evidence->siemens_recoded = is_recoded(seen->recoded_siemens, seen->siemens, format);
	sum_commands(seen, format);
}

/* A text transfer turns the commonest machine codes, 09, 01, 0B and 8B, into these. */
static bool starts_recoded(const struct sample *sample)
{
	const uint8_t first = byte_at(sample->bytes, 0);

	return sample->bytes.left > 0 &&
	       (first > ASCII_DEL || first == 'i' || (first < ' ' && first != '\n' && first != '\r'));
}

struct evidence evidence_gather(const struct sample *sample, struct record_layout layout,
                                const struct charset *charset, uint32_t cc, size_t skip)
{
	struct gathering seen = {.charset = charset, .scanner = sample->scanner, .skip = skip};

	if (!charset->ebcdic && (cc == PSM_K_CC_MACHINE || (cc == 0 && starts_recoded(sample))))
		charset_open(&seen.ibm, IBM_EBCDIC);
	if (!charset->ebcdic && cc == PSM_K_CC_SIEMENS)
		charset_open(&seen.bs2000, SIEMENS_EBCDIC);
	trial_run(sample, layout, weigh_record, &seen);
	sum_up(&seen, layout.format);
	seen.evidence.counts[CLUE_PAUSE] =
	        sample->paused && seen.evidence.foreign + seen.evidence.counts[LINE_BLANK] == 0;
	charset_close(&seen.ibm);
	charset_close(&seen.bs2000);
	return seen.evidence;
}

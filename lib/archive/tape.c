/*
 * The files of a tape, with ANSI labels, IBM's or none. A file is given as its blocks joined.
 *
 * tape_image.c turns an image into a series of blocks and tape marks, and this reader always holds the next one of
 * them. A labelled file is header labels, a mark, its data, a mark, trailer labels and a mark. The headers give the
 * name and the record format. The trailer gives the number of blocks, so whether a file is whole is known only when
 * it has been read. On a tape without labels, a file is the blocks between two marks.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "archive/archive.h"
#include "archive/tape_image.h"
#include "archive/tape_vms.h"
#include "charset/charset.h"

enum { LABEL = 80, WORD = 4, LONGEST_LINE = 255, COUNT_MODULUS = 1000000, CLOSING_MARKS = 2 };

struct tape_file {
	uint64_t start; /* of its first block, in the image */
	bool labelled, ibm;
	bool undefined; /* nothing says how it is cut into records */
	bool as_lines;  /* each block is a record, and is given with a descriptor word */
	bool spanned;
	bool began_elsewhere; /* its first part is on another volume */
	bool from_vms;
	uint32_t version;             /* VMS: 0 if the label has none */
	enum rms_format converted_to; /* VMS: the format in which its records are given, if not as on tape */
	size_t prefix;                /* ANSI: bytes before the records of each block */
	size_t padded;                /* ANSI: the size of a record of circumflexes that fills a block */
};

struct tape_reader {
	struct tape_image image;
	enum tape_item item;  /* in hand */
	uint64_t offset;      /* of that */
	uint64_t marks;       /* how many tape marks in a row come just before it */
	uint32_t ebcdic[256]; /* the character of each byte of an IBM label */
	char label[LABEL + 1];
	uint32_t files;
	struct tape_file file;
	bool in_file, finished;
	bool damage_in_file; /* the damage in hand has been given to a file as its fault */
	uint64_t blocks;
	const char *block_damage; /* what is wrong with the rest of the block in hand, or NULL */
};

static void advance(struct tape_reader *tape)
{
	tape->marks = tape->item == TAPE_MARK ? tape->marks + 1 : 0;
	tape->offset = tape->image.source->offset;
	tape->item = tape->image.next(&tape->image);
	if (tape->item >= TAPE_END && !psm_ok(tape->image.source->fault)) {
		tape->item = TAPE_DAMAGE;
		tape->image.damage = tape->image.source->cause;
		tape->image.status = tape->image.source->fault;
	}
}

static bool is_label(const struct tape_reader *tape, const char *kind)
{
	return strncmp(tape->label, kind, strlen(kind)) == 0;
}

/* Whether the block in hand is a label. */
static bool read_label(struct tape_reader *tape)
{
	static const char *const kinds[] = {"VOL", "UVL", "HDR", "UHL", "EOF", "EOV", "UTL"};
	const struct cursor block = buffer_cursor(&tape->image.block);

	if (tape->item != TAPE_BLOCK || block.left < LABEL || block.left > LABEL + 4)
		return false;
	tape->file.ibm = block.at[0] > ASCII_DEL;
	for (size_t i = 0; i < LABEL; i++) {
		const uint32_t c = tape->file.ibm ? tape->ebcdic[block.at[i]] : block.at[i];

		tape->label[i] = (char)(is_plain(c) && c != '/' ? c : '_');
	}
	for (size_t i = 0; i < COUNT(kinds); i++)
		if (is_label(tape, kinds[i]))
			return is_digit((uint8_t)tape->label[3]) || kinds[i][0] == 'U';
	return false;
}

static struct cursor label_text(const struct tape_reader *tape, size_t offset, size_t size)
{
	return trimmed((struct cursor){(const uint8_t *)tape->label + offset, size});
}

static uint32_t label_number(const struct tape_reader *tape, size_t offset, size_t size)
{
	uint64_t number = 0;

	return parse_number(label_text(tape, offset, size), UINT32_MAX, &number) ? (uint32_t)number : 0;
}

/* VMS spreads a file's version over the generation number and the generation's version number. */
static uint32_t vms_version(const struct tape_reader *tape)
{
	const uint32_t generation = label_number(tape, 35, 4);

	return generation > 0 ? (generation - 1) * 100 + label_number(tape, 39, 2) + 1 : 0;
}

static void take_first_header(struct tape_reader *tape, struct member *member)
{
	struct tm date = {.tm_year = (int)label_number(tape, 42, 2) + (tape->label[41] == '0' ? 100 : 0),
	                  .tm_mday = (int)label_number(tape, 44, 3),
	                  .tm_isdst = -1};

	copy_text(member->name, sizeof member->name, label_text(tape, 4, 17));
	member->time = date.tm_mday > 0 ? (int64_t)mktime(&date) : 0;
	/* ANSI numbers the sections of a file. IBM numbers volumes, and only a volume's first file can continue. */
	tape->file.began_elsewhere = label_number(tape, 27, 4) > 1 && (!tape->file.ibm || tape->files == 0);
	tape->file.from_vms = starts_with(label_text(tape, 60, 13), "DECFILE11");
	tape->file.version = tape->file.from_vms ? vms_version(tape) : 0;
}

/* M is machine code to IBM, and to ANSI says that the data holds its own control. */
static void take_second_header(struct tape_reader *tape, struct attributes *attributes)
{
	struct tape_file *const file = &tape->file;
	const char format = tape->label[4];
	const char control = tape->label[36];
	const uint32_t size = label_number(tape, 10, 5);

	if (format == 'F' && size > 0)
		attributes->layout = (struct record_layout){&plain_fixed, size};
	else if (format == 'V' || format == 'D')
		attributes->layout.format = format == 'V' ? &ibm_bdw : &ansi_d;
	file->undefined = !attributes->layout.format;
	file->spanned = format == 'S';
	file->prefix = file->ibm ? 0 : label_number(tape, 50, 2);
	file->padded = !file->ibm && format == 'F' ? size : 0;
	if (control == 'A')
		attributes->cc = PSM_K_CC_ASA;
	else if (control == 'M')
		attributes->cc = file->ibm ? PSM_K_CC_MACHINE : PSM_K_CC_INTERNAL;
	else if (!file->undefined)
		attributes->cc = PSM_K_CC_IMPLIED;
}

static void take_third_header(struct tape_reader *tape, struct attributes *attributes)
{
	if (vms_tape_attributes(label_text(tape, 4, 64), attributes))
		tape->file.converted_to = (enum rms_format)attributes->format;
}

/* HDR4 has what a name has beyond the 17 characters of HDR1. */
static void take_fourth_header(const struct tape_reader *tape, struct member *member)
{
	const size_t length = strlen(member->name);

	copy_text(member->name + length, sizeof member->name - length, label_text(tape, 5, 62));
}

/* Goes past the mark that ends them. */
static void take_headers(struct tape_reader *tape, struct member *member)
{
	for (; read_label(tape) && !(tape->file.labelled && is_label(tape, "HDR1")); advance(tape)) {
		if (is_label(tape, "HDR1"))
			take_first_header(tape, member);
		else if (is_label(tape, "HDR2"))
			take_second_header(tape, &member->attributes);
		else if (is_label(tape, "HDR3") && tape->file.from_vms)
			take_third_header(tape, &member->attributes);
		else if (is_label(tape, "HDR4") && tape->file.from_vms)
			take_fourth_header(tape, member);
		tape->file.labelled |= is_label(tape, "HDR1");
	}
	if (tape->file.labelled && tape->item == TAPE_MARK)
		advance(tape);
}

/* What is wrong with a file if no trailer label follows its data, or NULL. The item in hand ends the data. */
static const char *fault_without_trailer(const struct tape_reader *tape)
{
	if (tape->file.labelled)
		return "the tape ends before the file's trailer label";
	return tape->item == TAPE_END && !tape->image.end_of_medium ? "the tape ends before the file's tape mark"
	                                                            : NULL;
}

/* Goes from the mark after a file's data past its trailer. Returns NULL, or what is wrong with the file. */
static const char *end_file(struct tape_reader *tape)
{
	const char *fault = fault_without_trailer(tape);

	tape->in_file = false;
	if (tape->item == TAPE_MARK)
		advance(tape);
	/* The two marks around an empty file do not close the tape. */
	if (tape->file.labelled)
		tape->marks = 0;
	for (; tape->file.labelled && read_label(tape); advance(tape)) {
		const uint32_t count = label_number(tape, 54, 6);

		if (is_label(tape, "EOV1"))
			fault = "the file goes on on another tape";
		else if (is_label(tape, "EOF1"))
			fault = count == 0 || count == tape->blocks % COUNT_MODULUS
			                ? NULL
			                : "the file has not as many blocks as its label says";
	}
	if (tape->file.labelled && tape->item == TAPE_MARK) {
		advance(tape);
		/* What follows two marks is left over from earlier use. */
		tape->finished = tape->item == TAPE_MARK;
	}
	return !fault && tape->file.began_elsewhere ? "the file began on another tape" : fault;
}

static void begin_data(struct tape_reader *tape)
{
	tape->in_file = true;
	tape->finished = tape->damage_in_file = false;
	tape->blocks = 0;
	tape->block_damage = NULL;
}

static void complete_name(const struct tape_reader *tape, struct member *member)
{
	const size_t length = strlen(member->name);

	if (length == 0)
		print_text(member->name, sizeof member->name, "FILE%04" PRIu32, tape->files);
	else if (tape->file.version > 0)
		print_text(member->name + length, sizeof member->name - length, ";%" PRIu32, tape->file.version);
}

/* A print tape has a line to a block. */
static void begin_file(struct tape_reader *tape, struct member *member)
{
	struct tape_file *const file = &tape->file;
	const struct cursor first = buffer_cursor(&tape->image.block);
	const bool spaced = member->attributes.cc == PSM_K_CC_ASA || member->attributes.cc == PSM_K_CC_MACHINE;

	tape->files++;
	complete_name(tape, member);
	file->start = tape->offset;
	file->as_lines =
	        file->undefined && (spaced || (first.left <= LONGEST_LINE && !memchr(first.at, '\n', first.left)));
	if (file->as_lines)
		member->attributes.layout.format = &ibm_rdw;
	begin_data(tape);
}

/*
 * Reports an end other than two tape marks. It does so even if the last file has been given a fault, because the
 * fault of a file that is skipped is never shown.
 */
static psm_status end_tape(struct tape_reader *tape)
{
	struct context *const context = tape->image.source->context;
	const bool bad_data = tape->item == TAPE_DAMAGE && tape->image.status == PSM_BADDATA;

	tape->finished = true;
	if (tape->item == TAPE_END && tape->marks < CLOSING_MARKS)
		task_warn(context, "the tape does not end with two tape marks, so it may have been cut");
	else if (bad_data && tape->damage_in_file)
		task_warn(context, "the tape cannot be read beyond byte offset %" PRIu64, tape->offset);
	/* Bytes that do not chain after two marks are left over from earlier use. */
	if (tape->item == TAPE_END || tape->damage_in_file || (bad_data && tape->marks >= CLOSING_MARKS))
		return PSM_EOF;
	return task_fail(context, tape->image.status, "byte offset %" PRIu64 ": %s", tape->offset,
	                 tape->image.damage);
}

/* Goes past the next file's headers, or to the end of the tape. A volume label alone begins no file. */
static void find_file(struct tape_reader *tape, struct member *member)
{
	*member = (struct member){0};
	tape->file = (struct tape_file){.undefined = true};
	do {
		while (tape->item == TAPE_MARK)
			advance(tape);
		take_headers(tape, member);
	} while (!tape->file.labelled && tape->item == TAPE_MARK);
}

/* A tape that has only been initialised has one header, with a name of zeros or blanks, and no data. */
static bool is_only_initialised(const struct tape_reader *tape, const struct member *member)
{
	return tape->files == 0 && tape->item != TAPE_BLOCK && tape->marks > 0 &&
	       !member->name[strspn(member->name, "0")];
}

static psm_status next_tape(void *archive, struct member *member)
{
	struct tape_reader *const tape = archive;

	while (tape->in_file && tape->item == TAPE_BLOCK)
		advance(tape);
	if (tape->in_file)
		end_file(tape);
	if (tape->finished)
		return PSM_EOF;
	find_file(tape, member);
	if (tape->file.labelled && is_only_initialised(tape, member))
		return PSM_EOF;
	if (!tape->file.labelled && tape->item != TAPE_BLOCK)
		return end_tape(tape);
	begin_file(tape, member);
	return PSM_NORMAL;
}

/* Adds the block's records as they are stored on disk. Those before any damage are still given, for --salvage. */
static void add_block(struct tape_reader *tape, struct buffer *to)
{
	const size_t padded = tape->file.padded;
	struct cursor data = cursor_after(buffer_cursor(&tape->image.block), tape->file.prefix);
	size_t end = data.left;

	while (padded > 0 && end > 0 && data.at[end - 1] == '^')
		end--;
	data = cursor_take(&data, padded > 0 ? (end + padded - 1) / padded * padded : end);
	const uint8_t word[WORD] = {(uint8_t)((data.left + WORD) >> 8), (uint8_t)(data.left + WORD)};

	if (tape->file.as_lines)
		buffer_add(to, word, WORD);
	if (tape->file.converted_to == RMS_UNDEFINED)
		buffer_add(to, data.at, data.left);
	else if (!vms_tape_convert(data, tape->file.converted_to, to))
		tape->block_damage = "a record's length is not four digits, or does not fit its block";
}

/* Goes to the file's next block. False at the end of the file, or for a fault. */
static bool take_block(struct source *source, struct tape_reader *tape)
{
	const char *fault = NULL;

	if (tape->blocks > 0 && !tape->block_damage && tape->item == TAPE_BLOCK)
		advance(tape);
	const uint64_t offset = tape->offset;

	tape->damage_in_file = tape->item == TAPE_DAMAGE;
	if (tape->item != TAPE_BLOCK)
		fault = tape->damage_in_file ? tape->image.damage : end_file(tape);
	else if (tape->block_damage)
		fault = tape->block_damage;
	else if (tape->image.bad)
		fault = "the drive has marked a block as bad";
	else if (tape->file.spanned)
		fault = "ANSI's spanned records cannot be read";
	else if (tape->file.as_lines && tape->image.block.length > INT16_MAX)
		fault = "a block is too long to be a line";
	if (fault)
		source_fault(source, tape->item == TAPE_DAMAGE ? tape->image.status : PSM_BADDATA,
		             "byte offset %" PRIu64 " of the tape: %s", offset, fault);
	tape->in_file &= !tape->damage_in_file;
	if (fault || !tape->in_file)
		return false;
	tape->blocks++;
	return true;
}

static bool read_data(struct source *source, struct buffer *window, size_t size)
{
	struct tape_reader *const tape = source->self;
	const size_t start = window->length;

	while (window->length - start < size && tape->in_file && take_block(source, tape))
		add_block(tape, window);
	return window->length > start;
}

static bool restart_data(void *archive)
{
	struct tape_reader *const tape = archive;

	if (!source_seek(tape->image.source, tape->file.start))
		return false;
	advance(tape);
	begin_data(tape);
	return true;
}

static void close_tape(void *archive)
{
	struct tape_reader *const tape = archive;

	buffer_free(&tape->image.block);
	buffer_free(&tape->image.packed);
	free(tape);
}

static psm_status open_tape(void *archive, struct source *source)
{
	struct tape_reader *const tape = archive;

	own_page("IBM037", tape->ebcdic);
	tape->image = (struct tape_image){source, .next = is_aws_image(source) ? aws_next : simh_next};
	advance(tape);
	return PSM_NORMAL;
}

static bool bid_tape(struct source *source)
{
	return is_aws_image(source) || is_simh_image(source);
}

const struct archive_format tape_archive = {
        .name = "tape",
        .size = sizeof(struct tape_reader),
        .bid = bid_tape,
        .open = open_tape,
        .next = next_tape,
        .member = {.read = read_data, .rewind = restart_data},
        .close = close_tape,
};

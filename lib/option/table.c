#include "option/table.h"

#include "charset/charset.h"
#include "ex090.h"
#include "record/record_format.h"
#include "render/output_type.h"
#include "split/boundary.h"

/* clang-format off */
static const struct keyword encodings[] = {
	{"auto", 0}, {"binary", 1}, {"UTF-8", 2}, {"DEC-MCS", 3}, {"ISO-8859-1", 4}, {"WINDOWS-1252", 5}, {"IBM037", 6},
	{IBM_EBCDIC, 7}, {SIEMENS_EBCDIC, 8}, {"OSD_EBCDIC_DF04_15", 9}, {"OSD_EBCDIC_DF03_IRV", 10},
	{"OSD_EBCDIC_DF03_DRV", 11}, {0}};
static const struct keyword overprints[] = {
	{"cr", OVERPRINT_CR}, {"merge", OVERPRINT_MERGE}, {"backspace", OVERPRINT_BACKSPACE}, {"ansi", OVERPRINT_ANSI}, {0}};
static const struct keyword if_exists[] = {
	{"replace", EXISTS_REPLACE}, {"skip", EXISTS_SKIP}, {"number", EXISTS_NUMBER}, {"fail", EXISTS_FAIL}, {0}};
static const struct keyword unmatched[] = {{"keep", 0}, {"fail", 1}, {0}};
static const struct keyword papers[] = {
	{"letter", PAPER_LETTER}, {"a4", PAPER_A4}, {"legal", PAPER_LEGAL}, {"a3", PAPER_A3}, {"fanfold", PAPER_FANFOLD}, {0}};
static const struct keyword bars[] = {
	{"green", BARS_GREEN}, {"blue", BARS_BLUE}, {"grey", BARS_GREY}, {"none", BARS_NONE}, {"gray", BARS_GREY}, {0}};
static const struct keyword sides[] = {{"top", 0}, {"bottom", 1}, {"left", 2}, {"right", 3}, {0}};
static const struct keyword job_pages[] = {
	{"flag", PSM_SEPARATE_JOB_FLAG}, {"burst", PSM_SEPARATE_JOB_BURST}, {"trailer", PSM_SEPARATE_JOB_TRAILER},
	{"none", 0}, {0}};
static const struct keyword spacings[] = {
	{"1", SPACING_FIXED + 1}, {"2", SPACING_FIXED + 2}, {"3", SPACING_FIXED + 3},
	{"by-ebcdic-control", PSM_K_CC_SIEMENS}, {"by-ibm-control", PSM_K_CC_MACHINE}, {"by-asa-control", PSM_K_CC_ASA},
	{"*by-ebcdic-control", PSM_K_CC_SIEMENS}, {"*by-ibm-control", PSM_K_CC_MACHINE}, {"*by-asa-control", PSM_K_CC_ASA},
	{0}};
static const struct keyword printer_types[] = {
	{"line", EX090_LINE_PRINTER}, {"page", EX090_PAGE_PRINTER}, {"loadable", EX090_LOADABLE_LINE_PRINTER},
	{"rbp", EX090_RBP_PRINTER}, {"rso-public", EX090_PUBLIC_RSO_PRINTER}, {"rso-private", EX090_PRIVATE_RSO_PRINTER},
	{"apa", EX090_APA_PRINTER}, {"punch", EX090_PUNCH}, {0}};

#define AT(member) offsetof(struct settings, member)
#define SWITCH(member) .set = set_switch, .offset = AT(member)
#define TEXT(member) .set = set_text, .offset = AT(member)
#define ITEM(member, size) .set = set_item, .offset = AT(member), .most = (size)
#define NUMBER(member, from, to) .set = set_number, .offset = AT(member), .least = (from), .most = (to)
#define KEYWORD(member, table) .set = set_keyword, .offset = AT(member), .keywords = (table)
#define FILTER(kind) .set = check_filter, .filter = &(kind)

const struct option option_table[] = {
	{"record-format", 'r', GROUP_INPUT, "FORMAT", "how the file is cut into records", .set = set_layout},
	{"cc", 'c', GROUP_INPUT, "TYPE", "the carriage control", KEYWORD(input.cc, cc_names)},
	{"encoding", 'e', GROUP_INPUT, "NAME", "any iconv encoding, a BS2000 code page, or binary",
	 .set = set_encoding, .offset = AT(input.encoding), .keywords = encodings},
	{"channels", 0, GROUP_INPUT, "LENGTH:L1,...", "the line of each carriage-tape channel", .set = set_channels, .most = 255},
	{"fdl", 0, GROUP_INPUT, "FILE", "take the attributes from an FDL file", TEXT(input.fdl)},
	{"recursive", 'R', GROUP_INPUT, NULL, "take the print files below each directory", SWITCH(input.recursive)},
	{"member", 0, GROUP_INPUT, "GLOB", "which files of an archive", .set = add_text, .offset = AT(input.members)},
	{"passall", 0, GROUP_INPUT, NULL, "no recoding, no formatting, raw output", SWITCH(input.passall)},
	{"salvage", 0, GROUP_INPUT, NULL, "keep what is readable of a damaged file", SWITCH(input.salvage)},
	{"identify", 0, GROUP_IDENTIFY, NULL, "say what each file is, and do no more", SWITCH(identify)},
	{"identify-all", 0, GROUP_IDENTIFY, NULL, "the same, and list what is skipped, with the reason", SWITCH(lists_skipped)},

	{"exit", 0, GROUP_EXIT, "FILE[:ARGUMENT]", "run the exit in this shared object", TEXT(exit.exit)},
	{"recode", 0, GROUP_EXIT, NULL, "show it the records as ISO-8859-15", SWITCH(exit.recode), .needs = NEEDS_EXIT},
	{"printer-type", 0, GROUP_EXIT, "TYPE", "its IPRTYP",
	 .set = set_printer_type, .offset = AT(exit.printer_type), .keywords = printer_types},
	{"device-type", 0, GROUP_EXIT, "N", "its IDVTYP", NUMBER(exit.device_type, 0, 255)},

	{"line-spacing", 0, GROUP_OPERANDS, "SPACING", "how lines are spaced",
	 .set = set_spacing, .offset = AT(exit.line_spacing), .keywords = spacings},
	{"control-char-pos", 0, GROUP_OPERANDS, "N", "where the control byte is", .set = set_control_position,
	 .offset = AT(exit.control_position), .least = 1, .most = EX090_RECORD_MAX},
	{"first-character", 0, GROUP_OPERANDS, "N", "print each record from this byte", NUMBER(exit.first_character, 1, EX090_RECORD_MAX)},
	{"last-character", 0, GROUP_OPERANDS, "N", "print each record up to this byte", NUMBER(exit.last_character, 1, EX090_RECORD_MAX)},
	{"from-record", 0, GROUP_OPERANDS, "N", "print from this record", NUMBER(exit.from_record, 1, INT32_MAX)},
	{"to-record", 0, GROUP_OPERANDS, "N", "print up to this record", NUMBER(exit.to_record, 1, INT32_MAX)},
	{"last-records", 0, GROUP_OPERANDS, "N", "print the last N records", NUMBER(exit.last_records, 1, INT32_MAX)},
	{"additional-copies", 0, GROUP_OPERANDS, "N", "print each file N more times",
	 .set = set_additional_copies, .offset = AT(format.copies), .most = 255},
	{"sample", 0, GROUP_OPERANDS, "N", "print the first page N times before the file", NUMBER(exit.sample, 0, 255)},
	{"respool", 0, GROUP_OPERANDS, "N", "resume at this record", NUMBER(exit.respool, 1, INT32_MAX)},

	{"grep", 0, GROUP_FILTER, "RE", "keep the lines that match", FILTER(grep_filter), .warns_with_unpage = true},
	{"drop", 0, GROUP_FILTER, "RE", "drop the lines that match", FILTER(drop_filter)},
	{"substitute", 0, GROUP_FILTER, "/RE/TEXT/", "replace every match", FILTER(substitute_filter)},
	{"columns", 0, GROUP_FILTER, "A-B,...", "keep these columns, with a tab between ranges", FILTER(columns_filter)},
	{"trim", 0, GROUP_FILTER, NULL, "remove trailing blanks", FILTER(trim_filter)},
	{"upcase", 0, GROUP_FILTER, NULL, "change to capitals", FILTER(upcase_filter)},
	{"number", 0, GROUP_FILTER, NULL, "put PAGE:LINE: of the unfiltered file before each line", SWITCH(number)},
	{"exec", 0, GROUP_FILTER, "COMMAND", "pass the lines through a shell command", FILTER(exec_filter)},

	{"form", 0, GROUP_FORM, "NAME", "a named set of format and output options; default is the VMS form",
	 ITEM(format.form.name, sizeof default_settings.format.form.name)},

	{"length", 0, GROUP_FORMAT, "N", "lines on a page (66)", NUMBER(format.form.length, 1, FORM_LIMIT),
	 .stated = AT(output.length_stated)},
	{"width", 0, GROUP_FORMAT, "N", "columns on a page (132)", NUMBER(format.form.width, 1, FORM_LIMIT)},
	{"margin", 0, GROUP_FORMAT, "SIDE=N,...", "margins", .set = set_margins, .keywords = sides},
	{"wrap", 0, GROUP_FORMAT, NULL, "fold long lines at the right margin", SWITCH(format.wrap), .opposite = AT(format.truncate)},
	{"truncate", 0, GROUP_FORMAT, NULL, "cut long lines at the right margin", SWITCH(format.truncate), .opposite = AT(format.wrap)},
	{"feed", 0, GROUP_FORMAT, NULL, "start a new page at the bottom margin", SWITCH(format.feed)},
	{"header", 0, GROUP_FORMAT, NULL, "head each page with name, time and number", SWITCH(format.header)},
	{"space", 0, GROUP_FORMAT, NULL, "double the spacing", SWITCH(format.space)},
	{"pages", 0, GROUP_FORMAT, "A-B,...", "print these pages of each file", .set = set_pages},
	{"copies", 0, GROUP_FORMAT, "N", "print each file N times", NUMBER(format.copies, 1, 255), .stated = AT(format.copies_stated)},
	{"job-count", 0, GROUP_FORMAT, "N", "print the whole job N times", NUMBER(format.job_count, 1, 255)},
	{"flag", 0, GROUP_FORMAT, NULL, "a flag page before each file", SWITCH(format.flag)},
	{"burst", 0, GROUP_FORMAT, NULL, "a flag and a burst page before each file", SWITCH(format.burst)},
	{"trailer", 0, GROUP_FORMAT, NULL, "a trailer page after each file", SWITCH(format.trailer)},
	{"separate", 0, GROUP_FORMAT, "PAGE,...", "pages around the job",
	 .set = set_keywords, .offset = AT(format.separate), .keywords = job_pages},
	{"library", 0, GROUP_FORMAT, "FILE", "the directory or .TLB file of device control modules", TEXT(format.library)},
	{"setup", 0, GROUP_FORMAT, "MODULE,...", "send these before each file", TEXT(format.setup)},
	{"form-setup", 0, GROUP_FORMAT, "MODULE,...", "send these before those", TEXT(format.form_setup)},
	{"page-setup", 0, GROUP_FORMAT, "MODULE,...", "send these before each page", TEXT(format.page_setup)},
	{"reset", 0, GROUP_FORMAT, "MODULE,...", "send these before and after the job", TEXT(format.reset)},
	{"name", 0, GROUP_FORMAT, "TEXT", "the job's name", ITEM(format.job.name, ITEM_LIMIT)},
	{"user", 0, GROUP_FORMAT, "TEXT", "whom the job is for", ITEM(format.job.user, ITEM_LIMIT)},
	{"account", 0, GROUP_FORMAT, "TEXT", "the job's account", ITEM(format.job.account, ITEM_LIMIT)},
	{"note", 0, GROUP_FORMAT, "TEXT", "a note for the flag page", ITEM(format.job.note, NOTE_LIMIT)},
	{"parameter", 0, GROUP_FORMAT, "TEXT,...", "up to 8 values for user routines", .set = set_parameters},

	{"grep-page", 0, GROUP_SPLIT, "RE", "keep the whole pages that match", .set = set_pattern, .offset = AT(split.page_pattern)},
	{"split", 0, GROUP_SPLIT, "RE", "start a document at each page where the groups of the first match change",
	 .set = set_pattern, .offset = AT(split.pattern)},
	{"split-jobs", 0, GROUP_SPLIT, "SYSTEM", "the same, by separator pages", KEYWORD(split.system, job_systems)},
	{"split-name", 0, GROUP_SPLIT, "TEMPLATE", "name each from {1} to {9}, named groups, {file} and {n}", TEXT(split.name),
	 .needs = NEEDS_SPLIT},
	{"split-unmatched", 0, GROUP_SPLIT, "ACTION", "what a page that --split does not match does to its document (keep)",
	 KEYWORD(split.refuses_unmatched, unmatched), .needs = NEEDS_SPLIT_PATTERN},

	{"to", 't', GROUP_OUTPUT, "TYPE", "the type of output", .set = set_output_type, .needs = NEEDS_WRITER},
	{"output", 'o', GROUP_OUTPUT, "FILE", "write this file, whole or not at all", TEXT(output.file)},
	{"output-dir", 'O', GROUP_OUTPUT, "DIR", "write a file here for each input", TEXT(output.directory)},
	{"if-exists", 0, GROUP_OUTPUT, "ACTION", "where that file is there already (replace)", KEYWORD(output.if_exists, if_exists),
	 .stated = AT(output.if_exists_stated), .needs = NEEDS_FILE},
	{"keep-time", 0, GROUP_OUTPUT, NULL, "give an output, and a PDF's date, the time of its input", SWITCH(output.keeps_time)},
	{"field", 0, GROUP_OUTPUT, "RE", "take the named groups as fields, from the lines that match",
	 .set = add_field_pattern, .offset = AT(output.fields)},
	{"output-name", 0, GROUP_OUTPUT, "TEMPLATE", "the path below -O, from fields, {file}, {job}, {user}, {queue}, {n} and {date:FORMAT}",
	 TEXT(output.name_template), .needs = NEEDS_DIRECTORY},
	{"log", 0, GROUP_OUTPUT, "FILE", "append a line of JSON for each document, and each input that gave none", TEXT(output.log)},
	{"after", 0, GROUP_OUTPUT, "COMMAND", "run this for each file that is committed, whose path is $1", TEXT(output.after),
	 .needs = NEEDS_COMMIT},
	{"device", 'd', GROUP_OUTPUT, "URI", "print on cups:QUEUE, ipp://..., socket://HOST, lpd://HOST/QUEUE or a device file",
	 TEXT(output.device)},
	{"timeout", 0, GROUP_OUTPUT, "SECONDS", "how long to wait for a printer (60)", NUMBER(output.timeout, 0, 86400)},
	{"retry", 0, GROUP_OUTPUT, "N", "further tries for one that is off or busy", NUMBER(output.retries, 0, 1000000),
	 .needs = NEEDS_PRINTER},
	{"job-option", 0, GROUP_OUTPUT, "NAME=VALUE", "a CUPS or IPP option, such as sides=two-sided-long-edge",
	 .set = add_job_option, .offset = AT(output.job_options), .needs = NEEDS_IPP},
	{"overprint", 0, GROUP_OUTPUT, "MODE", "overprint in text", KEYWORD(output.overprint, overprints),
	 .needs = NEEDS_TEXT},
	{"unpage", 0, GROUP_OUTPUT, "TOP[,BOTTOM]", "leave out the page breaks, and so many lines of each page", .set = set_unpage,
	 .needs = NEEDS_TEXT, .implied = "0"},
	{"row", 0, GROUP_OUTPUT, "RE", "each line that matches is a row, and its named groups are cells", .set = set_pattern,
	 .offset = AT(output.rows.pattern), .needs = NEEDS_ROWS},
	{"cells", 0, GROUP_OUTPUT, "NAME:A-B,...", "cut a row's cells by column", .set = set_cells, .offset = AT(output.rows.cells),
	 .needs = NEEDS_ROWS},
	{"fill", 0, GROUP_OUTPUT, "NAME,...", "an empty cell takes the value of the row before", TEXT(output.rows.fill), .needs = NEEDS_ROWS},
	{"numbers", 0, GROUP_OUTPUT, "NAME,...", "write these cells as plain numbers", TEXT(output.rows.numbers), .needs = NEEDS_ROWS},
	{"decimal-comma", 0, GROUP_OUTPUT, NULL, "those numbers are printed as 1.034,20", SWITCH(output.rows.decimal_comma), .needs = NEEDS_ROWS},
	{"output-encoding", 0, GROUP_OUTPUT, "NAME", "the encoding of text and raw output",
	 .set = set_encoding, .offset = AT(output.encoding), .keywords = encodings, .needs = NEEDS_CHARACTERS},
	{"paper", 0, GROUP_OUTPUT, "SIZE", "PDF paper, as WxHin or WxHmm, or", .set = set_paper, .offset = AT(output.paper),
	 .keywords = papers, .needs = NEEDS_PDF},
	{"cpi", 0, GROUP_OUTPUT, "N", "exactly so many characters an inch", .set = set_fraction, .offset = AT(output.cpi),
	 .least = 1, .most = 48, .needs = NEEDS_PDF},
	{"lpi", 0, GROUP_OUTPUT, "N", "exactly so many lines an inch", .set = set_fraction, .offset = AT(output.lpi),
	 .least = 1, .most = 48, .needs = NEEDS_PDF},
	{"origin", 0, GROUP_OUTPUT, "X,Y", "where line 1, column 1 is, as 0.5in,12mm", .set = set_origin, .needs = NEEDS_PDF},
	{"landscape", 0, GROUP_OUTPUT, NULL, "PDF pages wider than they are high", SWITCH(output.landscape), .opposite = AT(output.portrait),
	 .needs = NEEDS_PDF},
	{"portrait", 0, GROUP_OUTPUT, NULL, "PDF pages higher than they are wide", SWITCH(output.portrait), .opposite = AT(output.landscape),
	 .needs = NEEDS_PDF},
	{"bars", 0, GROUP_OUTPUT, "COLOUR", "bands on PDF pages", KEYWORD(output.bars, bars), .needs = NEEDS_PDF},
	{"underlay", 0, GROUP_OUTPUT, "FILE", "a PNG or JPEG under each PDF page", TEXT(output.underlay), .needs = NEEDS_PDF},
	{"underlay-rest", 0, GROUP_OUTPUT, "FILE", "the underlay for the pages after the first, or none", TEXT(output.underlay_rest),
	 .needs = NEEDS_PDF},
	{"watermark", 0, GROUP_OUTPUT, "TEXT", "pale words across each PDF page", TEXT(output.watermark), .needs = NEEDS_PDF},
	{"pdfa", 0, GROUP_OUTPUT, NULL, "PDF/A-2b, for archives", SWITCH(output.pdfa), .needs = NEEDS_PDF},
	{"font", 0, GROUP_OUTPUT, "FONT", "embed this font, by name or file, in the PDF", TEXT(output.font),
	 .needs = NEEDS_PDF},
	{"barcode", 0, GROUP_OUTPUT, "TYPE:RE", "draw each match as a barcode of type code128, code39 or qr", .set = add_barcode,
	 .offset = AT(output.barcodes), .needs = NEEDS_PDF},
	{"bookmark", 0, GROUP_OUTPUT, "RE", "a PDF bookmark for each line that matches", .set = set_pattern, .offset = AT(output.bookmark),
	 .needs = NEEDS_PDF},

	{"streams", 0, GROUP_CONTROL, "N", "share the files among N threads", NUMBER(control.streams, 1, STREAM_LIMIT)},
	{"extract", 0, GROUP_CONTROL, NULL, "with -O, write each file or member as it is, print file or not", .set = set_extract},
	{"checkpoint", 0, GROUP_CONTROL, "FILE", "keep the job's place here, and resume from it", TEXT(control.checkpoint)},
	{"top-of-file", 0, GROUP_CONTROL, NULL, "resume at the top of the current file", SWITCH(control.top_of_file),
	 .needs = NEEDS_CHECKPOINT},
	{"forward", 0, GROUP_CONTROL, "N", "start N pages later", NUMBER(control.forward, 0, INT32_MAX)},
	{"backward", 0, GROUP_CONTROL, "N", "start N pages earlier", NUMBER(control.backward, 0, INT32_MAX)},
	{"search", 0, GROUP_CONTROL, "TEXT", "start at the next page that holds the text", TEXT(control.search)},
	{"align", 0, GROUP_CONTROL, "N[,mask]", "print N pages to align the paper, and stop", .set = set_alignment, .most = 20},

	{"with-filename", 'H', GROUP_NAMES, NULL, "put the whole name of its file before each line", SWITCH(output.with_filename),
	 .needs = NEEDS_TEXT},

	{"match", 0, GROUP_SPOOL, "GLOB", "take only the files of such a name", TEXT(spool.match)},
	{"settle", 0, GROUP_SPOOL, "SECONDS", "leave files that changed this recently (10)", NUMBER(spool.settle, 0, INT32_MAX)},
	{"done", 0, GROUP_SPOOL, "DIR", "where printed files go (DIR/done)", TEXT(spool.done)},
	{"failed", 0, GROUP_SPOOL, "DIR", "where bad files go (DIR/failed)", TEXT(spool.failed)},
	{"max-tries", 0, GROUP_SPOOL, "N", "move a job to failed after so many tries", NUMBER(spool.max_tries, 1, INT32_MAX)},
	{"check", 0, GROUP_SPOOL, NULL, "only check the queues file and the forms files", SWITCH(spool.check)},
	{"watch", 0, GROUP_SPOOL, NULL, "keep running, and take files as they settle", SWITCH(spool.watch), .opposite = AT(spool.dry_run)},
	{"dry-run", 0, GROUP_SPOOL, NULL, "list the files that would be taken", SWITCH(spool.dry_run), .opposite = AT(spool.watch)},

	{"lpd", 0, GROUP_LISTEN, "[ADDRESS:]PORT", "receive LPD jobs here", .set = add_endpoint, .offset = AT(listen.lpd)},
	{"raw", 0, GROUP_LISTEN, "[ADDRESS:]PORT[/QUEUE]", "receive raw jobs here", .set = add_raw_endpoint, .offset = AT(listen.raw)},
	{"allow", 0, GROUP_LISTEN, "NETWORK", "take jobs only from these addresses", .set = add_network, .offset = AT(listen.allow)},
	{"max-size", 0, GROUP_LISTEN, "MIB", "the largest job (1024)", NUMBER(listen.max_size, 1, 900000)},
	{"max-connections", 0, GROUP_LISTEN, "N", "how many clients at once (64)", NUMBER(listen.max_connections, 1, 10000)},
	{"silence", 0, GROUP_LISTEN, "SECONDS", "how long a client may send nothing (300)", NUMBER(listen.silence, 1, 86400)},
	{"telnet", 0, GROUP_LISTEN, NULL, "every raw job is Telnet, in which FF hex is doubled", SWITCH(listen.telnet)},

	{"queues", 0, GROUP_QUEUES, "FILE", "serve the queues of this file, each in a subdirectory", TEXT(spool.queues)},

	{"directory", 'D', GROUP_OPERATOR, "DIR", "the spool directory ($PSM_SPOOL, or /var/spool/psm)", TEXT(queue.directory)},
	{"json", 0, GROUP_OPERATOR, NULL, "list: write a line of JSON for each job", SWITCH(queue.json)},
	{"all", 0, GROUP_OPERATOR, NULL, "list: include the jobs that are done", SWITCH(queue.all)},
	{"hold", 0, GROUP_OPERATOR, NULL, "submit: keep the job until it is released", SWITCH(queue.hold)},
	{"copies", 0, GROUP_OPERATOR, "N", "submit: print it N times", NUMBER(queue.copies, 1, 255)},
	{"form", 0, GROUP_OPERATOR, "NAME", "submit: print it with this form", ITEM(queue.form, FORM_NAME_LIMIT)},
	{"name", 0, GROUP_OPERATOR, "TEXT", "submit: the job's name", ITEM(queue.name, ITEM_LIMIT)},
	{"pages", 0, GROUP_OPERATOR, "A-B,...", "reprint: only these pages", .set = set_page_list, .offset = AT(queue.pages), .most = ITEM_LIMIT},

	{"line-buffered", 0, GROUP_LIVE, NULL, "pass each line on as it comes; the default on a terminal",
	 SWITCH(live.line_buffered), .stated = AT(live.line_buffered_stated)},

	{"idle", 0, GROUP_IDLE, "SECONDS", "a pause this long in the input ends the document", .set = set_fraction,
	 .offset = AT(input.idle), .most = 86400},

	{"module", 0, GROUP_MODULE, "FILE[:ARGUMENT]", "load user routines from a shared object", TEXT(module)},

	{"verbose", 'v', GROUP_GENERAL, NULL, "say what is found and done", SWITCH(verbose), .opposite = AT(quiet)},
	{"quiet", 'q', GROUP_GENERAL, NULL, "give no warnings and show no progress", SWITCH(quiet), .opposite = AT(verbose)},
	{"help", 0, GROUP_GENERAL, NULL, "show this help", SWITCH(help)},
	{"version", 0, GROUP_GENERAL, NULL, "show the version", SWITCH(version)},
	{0},
};
/* clang-format on */

bool option_has_negation(const struct option *option)
{
	return option->set == set_switch && option->group != GROUP_GENERAL && option->group != GROUP_IDENTIFY &&
	       option->group != GROUP_OPERATOR;
}

const struct option *option_find(const char *name, bool *negated)
{
	const bool no = strncmp(name, "no-", 3) == 0;

	for (const struct option *option = option_table; option->name; option++) {
		*negated = no && option_has_negation(option) && strcmp(option->name, name + 3) == 0;
		if (*negated || strcmp(option->name, name) == 0)
			return option;
	}
	return NULL;
}

void option_list_values(const struct option *option, const char *separator, struct buffer *to)
{
	if (option->keywords)
		keyword_list(to, option->keywords, separator);
	for (const struct output_type *type = output_types; option->set == set_output_type && type->name; type++)
		buffer_printf(to, "%s%s", type == output_types ? "" : separator, type->name);
	if (option->set != set_layout)
		return;
	buffer_text(to, "auto");
	for (const struct record_format *const *row = record_formats; *row; row++)
		buffer_printf(to, "%s%s%s", separator, (*row)->name,
		              (*row)->needs_size     ? ":N"
		              : (*row)->default_size ? "[:N]"
		                                     : "");
}

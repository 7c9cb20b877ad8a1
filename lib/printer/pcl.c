/*
 * The commands of HP's PCL that a line printer can follow, and those that would change the page and are reported.
 *
 * One sequence can combine several commands, as ESC &l1o8D does. pcl_obey() takes it apart, and looks each command
 * up in the table near the end of this file. A row either sets a mode or acts on the page. Its flags say whether
 * the command shows that the page is laid out by PCL, and whether it lasts and must be sent again when pages are
 * left out. A command that is not in the table has no effect on the text, and is ignored.
 */
#include "printer/parts.h"

enum {
	VALUE_LIMIT = 32767,
	SMALLEST_STEP = UNITS / 48,
	LARGEST_STEP = UNITS,
	LENGTH_LIMIT = 200 * UNITS,
	DECIPOINT = UNITS / 720,
	BLACK = 100,
};

struct command {
	struct printer *printer;
	char name[4]; /* the two bytes before the value, and the capital after it */
	struct cursor digits;
	double value;
	bool relative; /* it has a sign */
	bool moves;    /* it is not from a module */
};

static uint32_t extent(const struct command *command, uint32_t step)
{
	const double length = command->value * step + 0.5;

	return length < 0 ? 0 : length > (double)LENGTH_LIMIT ? LENGTH_LIMIT : (uint32_t)length;
}

static uint32_t number_of(const struct command *command)
{
	return command->value < 0 ? 0 : (uint32_t)command->value;
}

static uint32_t unit_of(const struct printer *printer)
{
	return printer->pcl.unit ? printer->pcl.unit : UNITS / 300;
}

static void set_step(uint32_t *step, double length)
{
	if (length >= (double)SMALLEST_STEP && length <= (double)LARGEST_STEP)
		*step = (uint32_t)(length + 0.5);
}

static void set_style(const struct command *command, uint8_t style, bool on)
{
	command->printer->style = (uint8_t)((command->printer->style & ~style) | (on ? style : 0));
}

static void report(const struct command *command)
{
	char name[sizeof command->name + 1];

	print_text(name, sizeof name, "%.2s#%c", command->name, command->name[2]);
	sequences_note_unfollowed(command->printer, text_cursor(name));
}

static void report_unless_zero(const struct command *command)
{
	if (command->value != 0)
		report(command);
}

/* Until the head has moved, it follows the first line of the page. */
static void follow_home(struct printer *printer)
{
	if (!printer->position.has_moved && !printer->marked)
		printer->position.at.down = position_home(printer).down;
}

static void set_spacing(const struct command *command)
{
	const double lines_an_inch = command->name[2] == 'C' ? 0 : command->value > 0 ? command->value : 12;

	set_step(&command->printer->layout.spacing,
	         lines_an_inch > 0 ? (double)UNITS / lines_an_inch : command->value * (double)UNITS / 48);
	follow_home(command->printer);
}

static void set_text_length(const struct command *command)
{
	struct printer *const printer = command->printer;
	const uint32_t length = number_of(command) * spacing_of(printer);

	if (position_top(printer) + length <= position_page_size(printer).down)
		printer->layout.length = length;
}

static void set_top(const struct command *command)
{
	struct printer *const printer = command->printer;
	const uint32_t top = number_of(command) * spacing_of(printer);

	if (top > position_page_size(printer).down)
		return;
	printer->layout.top = top;
	printer->layout.length = 0;
	printer->pcl.has_top = 1;
	follow_home(printer);
}

static void set_left(const struct command *command)
{
	struct printer *const printer = command->printer;
	const uint32_t left = number_of(command) * pitch_of(printer);

	if (left >= (printer->layout.right > 0 ? printer->layout.right : position_page_size(printer).across))
		return;
	printer->layout.left = left;
	printer->position.at.across = within(printer->position.at.across, left, INT32_MAX);
}

static void set_right(const struct command *command)
{
	struct layout *const layout = &command->printer->layout;
	const uint32_t right = (number_of(command) + 1) * pitch_of(command->printer);

	layout->right = right > layout->left ? right : layout->right;
}

static void set_offset(const struct command *command)
{
	struct pcl_settings *const settings = &command->printer->pcl;

	*(command->name[2] == 'U' ? &settings->offset_across : &settings->offset_down) =
	        (int32_t)within((int64_t)(command->value * (double)DECIPOINT), -UNITS, UNITS);
}

static void set_perforation_skip(const struct command *command)
{
	command->printer->pcl.ignores_perforation = number_of(command) == 0;
}

static void set_wrap(const struct command *command)
{
	command->printer->pcl.wraps = number_of(command) == 0;
}

static void set_resolution(const struct command *command)
{
	struct pcl_settings *const settings = &command->printer->pcl;

	*(command->name[2] == 'D' ? &settings->unit : &settings->raster_step) =
	        UNITS / (uint32_t)within(number_of(command), 75, UNITS);
}

/* Choosing a font undoes a column width that was set by itself. */
static void set_font(const struct command *command)
{
	struct pcl_settings *const settings = &command->printer->pcl;
	const uint32_t number = number_of(command);

	if (command->name[0] == '&')
		set_step(&settings->font_pitch, (double)UNITS / (number == 2 ? 16.67 : number == 4 ? 12 : 10));
	else if (command->name[2] == 'H' && command->value > 0)
		set_step(&settings->font_pitch, (double)UNITS / command->value);
	else if (command->name[2] == 'V')
		set_step(&settings->font_height, command->value * (double)UNITS / 72);
	else if (command->name[2] == 'P')
		settings->is_proportional = number == 1;
	else if (command->name[2] == 'T')
		settings->typeface = number;
	else if (command->name[2] == 'B')
		set_style(command, STYLE_BOLD, command->value > 0);
	else if (command->name[2] == 'S')
		set_style(command, STYLE_ITALIC, number % 4 > 0);
	command->printer->layout.pitch = settings->font_pitch;
}

static void set_column_width(const struct command *command)
{
	set_step(&command->printer->layout.pitch, command->value * (double)UNITS / 120);
}

static void set_underline(const struct command *command)
{
	set_style(command, STYLE_UNDERLINE, command->name[2] == 'D');
}

static void set_pattern(const struct command *command)
{
	set_style(command, STYLE_WHITE, number_of(command) == 1);
}

static void set_rectangle(const struct command *command)
{
	struct pcl_settings *const settings = &command->printer->pcl;
	const uint8_t letter = (uint8_t)command->name[2];

	*(is_among(letter, "AH") ? &settings->rectangle_width : &settings->rectangle_height) =
	        extent(command, is_among(letter, "AB") ? unit_of(command->printer) : DECIPOINT);
}

static void set_shade(const struct command *command)
{
	command->printer->pcl.shade = (uint32_t)min_size(number_of(command), BLACK);
}

static void set_macro(const struct command *command)
{
	command->printer->pcl.macro = number_of(command);
}

static void note_secondary_font(const struct command *command)
{
	command->printer->has_secondary_font = true;
}

static void skip_font(const struct command *command)
{
	if (command->value > 0)
		sequences_note_loss(command->printer, LOSS_PICTURE);
}

static psm_status start_sheet(const struct command *command)
{
	struct printer *const printer = command->printer;

	return command->moves && printer->marked ? position_eject(printer) : PSM_NORMAL;
}

/* Tray 0 only ejects the page. */
static psm_status choose_stock(const struct command *command)
{
	struct pcl_settings *const settings = &command->printer->pcl;

	if (command->name[2] == 'H' && number_of(command) > 0)
		settings->tray = number_of(command) + 1;
	else if (command->name[2] != 'H')
		*(command->name[2] == 'S' ? &settings->duplex : &settings->media) = number_of(command) + 1;
	return start_sheet(command);
}

/* A new paper or orientation clears the margins and the overlay. */
static void clear_page(struct printer *printer)
{
	struct layout *const layout = &printer->layout;

	layout->left = layout->right = layout->top = layout->length = printer->pcl.has_top = 0;
	printer->macros.has_overlay &= printer->macros.is_overlaying;
	if (!printer->marked)
		position_start_page(printer);
}

static psm_status set_orientation(const struct command *command)
{
	struct layout *const layout = &command->printer->layout;
	const uint32_t orientation = number_of(command) % 2 ? ORIENTATION_LANDSCAPE : ORIENTATION_PORTRAIT;
	const bool turns = (orientation == ORIENTATION_LANDSCAPE) != (layout->orientation == ORIENTATION_LANDSCAPE);
	const psm_status status = turns ? start_sheet(command) : PSM_NORMAL;

	layout->orientation = orientation;
	if (turns) {
		layout->spacing = 0;
		layout->pitch = command->printer->pcl.font_pitch;
		clear_page(command->printer);
	}
	return status;
}

static uint32_t paper_numbered(uint32_t number)
{
	static const uint8_t papers[] = {[2] = PAPER_LETTER, [3] = PAPER_LEGAL, [26] = PAPER_A4, [27] = PAPER_A3};

	return number < COUNT(papers) ? papers[number] : PAPER_AUTO;
}

static psm_status choose_paper(const struct command *command, uint32_t number)
{
	const psm_status status = start_sheet(command);

	command->printer->pcl.paper = number;
	command->printer->layout.paper = paper_numbered(number);
	clear_page(command->printer);
	return status;
}

static psm_status set_paper(const struct command *command)
{
	if (command->printer->places && paper_numbered(number_of(command)) == PAPER_AUTO)
		report_unless_zero(command);
	return choose_paper(command, number_of(command));
}

/* The length of the page, in lines, chooses the paper that is long enough. */
static psm_status set_page_length(const struct command *command)
{
	const uint32_t length = number_of(command) * spacing_of(command->printer);

	return choose_paper(command, length > 12 * UNITS   ? 3
	                             : length > 11 * UNITS ? 26
	                                                   : command->printer->pcl.paper);
}

static psm_status control_macro(const struct command *command)
{
	return macro_control(command->printer, number_of(command), command->moves);
}

static psm_status move_across(const struct command *command)
{
	struct printer *const printer = command->printer;
	const bool in_columns = command->name[2] == 'C';
	const uint32_t unit = in_columns                ? font_width(printer, ' ')
	                      : command->name[2] == 'H' ? DECIPOINT
	                                                : unit_of(printer);
	struct point to = printer->position.at;

	to.across = (command->relative ? to.across : 0) + (int64_t)(command->value * unit);
	return position_move(printer, to, !in_columns);
}

/* Rows count from the first line, and other lengths from the top margin. */
static psm_status move_down(const struct command *command)
{
	struct printer *const printer = command->printer;
	const bool in_rows = command->name[2] == 'R';
	const uint32_t unit = in_rows                   ? spacing_of(printer)
	                      : command->name[2] == 'V' ? DECIPOINT
	                                                : unit_of(printer);
	struct point to = printer->position.at;

	to.down = command->relative ? to.down : in_rows ? position_home(printer).down : position_top(printer);
	to.down += (int64_t)(command->value * unit);
	return position_move(printer, to, !in_rows);
}

static psm_status push_or_pop(const struct command *command)
{
	struct position *const position = &command->printer->position;

	if (number_of(command) == 0 && position->stacked < POSITION_STACK)
		position->stack[position->stacked++] = position->at;
	if (number_of(command) != 1 || position->stacked == 0)
		return PSM_NORMAL;
	return position_move(command->printer, position->stack[--position->stacked], true);
}

/* Channels 0 and 1 are the top of the form. Where the others are depends on the printer, so they space once. */
static psm_status skip_to_channel(const struct command *command)
{
	struct printer *const printer = command->printer;

	if (number_of(command) <= 1)
		return printer->marked || printer->position.has_moved ? position_eject(printer) : PSM_NORMAL;
	report(command);
	printer->effect = EFFECT_MOVE_DOWN;
	return position_feed(printer);
}

/* Any pattern is drawn as a light grey. */
static psm_status draw_rectangle(const struct command *command)
{
	enum { PATTERN_SHADE = 25 };
	const struct pcl_settings *const settings = &command->printer->pcl;
	const uint32_t shades[] = {BLACK,           0,
	                           settings->shade, PATTERN_SHADE,
	                           PATTERN_SHADE,   command->printer->style & STYLE_WHITE ? 0 : BLACK};

	if (!command->moves)
		report(command);
	if (!command->moves || number_of(command) >= COUNT(shades))
		return PSM_NORMAL;
	return position_draw(command->printer, settings->rectangle_width, settings->rectangle_height,
	                     shades[number_of(command)]);
}

/* A picture is skipped, but it marks its page, and the head ends below it. */
static psm_status skip_raster(const struct command *command)
{
	struct printer *const printer = command->printer;
	const uint32_t rows = command->name[2] == 'Y' ? number_of(command) : command->name[2] == 'W';

	if (command->name[2] != 'Y' && command->value > 0)
		sequences_note_loss(printer, LOSS_PICTURE);
	if (!command->moves)
		return PSM_NORMAL;
	printer->position.raster_depth +=
	        (int64_t)rows * (printer->pcl.raster_step ? printer->pcl.raster_step : UNITS / 75);
	return printer->marked ? PSM_NORMAL : position_draw(printer, 0, 0, 0);
}

static psm_status end_raster(const struct command *command)
{
	struct position *const position = &command->printer->position;
	const struct point below = {position->at.across, position->at.down + position->raster_depth};

	position->raster_depth = 0;
	return below.down != position->at.down ? position_move(command->printer, below, true) : PSM_NORMAL;
}

enum {
	LAYS_OUT = 1, /* it shows that the file was written for a LaserJet's page, as a change of font does not */
	MOVES = 2,    /* a module does not do it */
	LASTS = 4,    /* it changes a setting that later pages need */
	REPLACES = 8, /* and nothing depends on the value that it had before */
};

static const struct row {
	const char *prefix, *letters;
	uint8_t flags;
	void (*set)(const struct command *command);
	psm_status (*act)(const struct command *command);
} commands[] = {
        {"&l", "O", LAYS_OUT | LASTS, .act = set_orientation},
        {"&l", "A", LAYS_OUT | LASTS, .act = set_paper},
        {"&l", "P", LAYS_OUT | LASTS, .act = set_page_length},
        {"&l", "HSM", LAYS_OUT | LASTS | REPLACES, .act = choose_stock},
        {"&a", "G", LAYS_OUT, .act = start_sheet},
        {"&l", "CD", LAYS_OUT | LASTS, .set = set_spacing},
        {"&l", "F", LAYS_OUT | LASTS, .set = set_text_length},
        {"&l", "E", LAYS_OUT | LASTS, .set = set_top},
        {"&l", "L", LAYS_OUT | LASTS | REPLACES, .set = set_perforation_skip},
        {"&l", "UZ", LAYS_OUT | LASTS | REPLACES, .set = set_offset},
        {"&l", "V", LAYS_OUT | MOVES, .act = skip_to_channel},
        {"&a", "L", LAYS_OUT | LASTS, .set = set_left},
        {"&a", "M", LAYS_OUT | LASTS, .set = set_right},
        {"&s", "C", LAYS_OUT | LASTS | REPLACES, .set = set_wrap},
        {"&u", "D", LASTS, .set = set_resolution},
        {"*t", "R", LASTS | REPLACES, .set = set_resolution},
        {"(s", "PHVSBT", LASTS, .set = set_font},
        {"&k", "S", LASTS, .set = set_font},
        {"&k", "H", LASTS, .set = set_column_width},
        {"&d", "D@", LASTS, .set = set_underline},
        {"*v", "T", LASTS | REPLACES, .set = set_pattern},
        {"&a", "CH", LAYS_OUT | MOVES, .act = move_across},
        {"*p", "X", LAYS_OUT | MOVES, .act = move_across},
        {"&a", "RV", LAYS_OUT | MOVES, .act = move_down},
        {"*p", "Y", LAYS_OUT | MOVES, .act = move_down},
        {"&f", "S", LAYS_OUT | MOVES, .act = push_or_pop},
        {"*c", "ABHV", LASTS | REPLACES, .set = set_rectangle},
        {"*c", "G", LASTS | REPLACES, .set = set_shade},
        {"*c", "P", LAYS_OUT, .act = draw_rectangle},
        {"&f", "Y", LAYS_OUT, .set = set_macro},
        {"&f", "X", LAYS_OUT, .act = control_macro},
        {"*b", "WVY", LAYS_OUT, .act = skip_raster},
        {"*r", "BC", MOVES, .act = end_raster},
        {"(s", "W", .set = skip_font},
        {")s", "W", .set = skip_font},
        {")s", "HV", .set = note_secondary_font},
        {"&a", "P", .set = report_unless_zero},
        {"&c", "T", .set = report_unless_zero},
};

static psm_status obey_row(const struct command *command, const struct row *row)
{
	struct printer *const printer = command->printer;
	psm_status status = PSM_NORMAL;
	char alone[48];

	if (row->flags & LAYS_OUT)
		position_begin(printer);
	if (row->set)
		row->set(command);
	else if (command->moves || !(row->flags & MOVES))
		status = row->act(command);
	if (!printer->modes.are_noted || !command->moves || !(row->flags & LASTS))
		return status;
	print_text(alone, sizeof alone, "\033%s%.*s%c", row->prefix, (int)min_size(command->digits.left, 32),
	           (const char *)command->digits.at, command->name[2]);
	modes_note(printer, text_cursor(alone), row->flags & REPLACES);
	return status;
}

static psm_status obey_command(const struct command *command)
{
	for (const struct row *row = commands; row < commands + COUNT(commands); row++)
		if (memcmp(command->name, row->prefix, 2) == 0 && is_among((uint8_t)command->name[2], row->letters))
			return obey_row(command, row);
	return PSM_NORMAL;
}

static void take_value(struct command *command, struct cursor *text)
{
	const bool negative = byte_at(*text, 0) == '-';
	double place = 0;

	command->relative = negative || byte_at(*text, 0) == '+';
	command->digits = (struct cursor){text->at, 0};
	command->value = 0;
	for (; text->left > 0 && text->at[0] < '@'; cursor_take(text, 1), command->digits.left++) {
		const uint8_t c = text->at[0];

		place = c == '.' ? 1 : place / 10;
		if (is_digit(c))
			command->value =
			        place > 0 ? command->value + (c - '0') * place : command->value * 10 + (c - '0');
		command->value = command->value < (double)VALUE_LIMIT ? command->value : (double)VALUE_LIMIT;
	}
	command->value *= negative ? -1 : 1;
}

static void select_symbols(struct printer *printer, struct cursor name)
{
	static const struct {
		const char *name, *encoding;
		uint8_t national;
	} symbol_sets[] = {
	        {"8U", "HP-ROMAN8", 0}, {"0N", "ISO-8859-1", 0},    {"9N", "ISO-8859-15", 0}, {"10U", "CP437", 0},
	        {"12U", "CP850", 0},    {"19U", "WINDOWS-1252", 0}, {"1E", NULL, 'A'},        {"1G", NULL, 'K'},
	        {"6J", PUBLISHING, 0},  {"7J", DESKTOP, 0},
	};

	printer->sets = (struct sets){0};
	for (size_t i = 0; i < COUNT(symbol_sets); i++)
		if (same_word(name, symbol_sets[i].name))
			printer->sets =
			        (struct sets){{symbol_sets[i].national}, .symbols = symbol_sets[i].encoding};
	printer->style = (uint8_t)((printer->style & ~STYLE_CODE_39) | (same_word(name, "0Y") ? STYLE_CODE_39 : 0));
}

static psm_status obey_short(struct printer *printer, uint8_t letter, bool moves)
{
	struct point below = printer->position.at;

	if (letter == '9')
		printer->layout.left = printer->layout.right = 0;
	if (letter == 'Y')
		sequences_note_unfollowed(printer, text_cursor("Y"));
	below.down += spacing_of(printer) / 2;
	return letter == '=' && moves && printer->layout.is_pcl ? position_move(printer, below, true) : PSM_NORMAL;
}

psm_status pcl_obey(struct printer *printer, struct cursor sequence, bool moves)
{
	struct command command = {printer, {(char)sequence.at[0], (char)byte_at(sequence, 1)}, .moves = moves};
	psm_status status = PSM_NORMAL;

	if (sequence.left == 1)
		return obey_short(printer, sequence.at[0], moves);
	if (sequence.at[0] == '(' && is_digit(sequence.at[1]))
		select_symbols(printer, cursor_after(sequence, 1));
	printer->has_secondary_font |= same_word(sequence, ")0Y");
	/* The secondary font is what SO selects, and it is no line drawing. */
	printer->sets.designated[1] = 'B';
	for (cursor_take(&sequence, 2);
	     sequence.left > 0 && psm_ok(status) && is_lower((uint8_t)command.name[1]);) {
		take_value(&command, &sequence);
		command.name[2] = (char)(byte_at(cursor_take(&sequence, 1), 0) & 0x5F);
		status = obey_command(&command);
	}
	return status;
}

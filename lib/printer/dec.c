/* The sequences of DEC's printers and terminals. Any other is passed over. */
#include "printer/parts.h"

enum {
	NUMBERS = 16,
	NUMBER_LIMIT = 100000,
	DECIPOINT = UNITS / 720,
	PIXEL = UNITS / 300,
	LENGTH_LIMIT = 200 * UNITS
};

struct control {
	struct printer *printer;
	uint32_t numbers[NUMBERS];
	bool private[NUMBERS];
	size_t count;
};

/* So many columns or lines, or size units. */
static int64_t length_of(const struct control *control, int64_t number, uint32_t cell)
{
	const struct printer *const printer = control->printer;

	return number * (!printer->in_units ? cell : printer->unit ? printer->unit : DECIPOINT);
}

static uint32_t extent(const struct control *control, uint32_t number, uint32_t cell)
{
	return (uint32_t)min_size((size_t)length_of(control, number, cell), LENGTH_LIMIT);
}

/* A count or a position, where 0 stands for 1. */
static int64_t ordinal(const struct control *control, size_t which)
{
	return control->numbers[which] > 0 ? control->numbers[which] : 1;
}

/* 38, 48 and 58 choose a colour, with further numbers that are not attributes. */
static void select_rendition(const struct control *control)
{
	enum { LEVELS = STYLE_RAISED | STYLE_LOWERED };
	static const struct {
		uint8_t number;
		bool private;
		uint8_t off, on;
	} renditions[] = {
	        {0, false, UINT8_MAX, 0},         {1, false, 0, STYLE_BOLD},       {22, false, STYLE_BOLD, 0},
	        {3, false, 0, STYLE_ITALIC},      {23, false, STYLE_ITALIC, 0},    {4, false, 0, STYLE_UNDERLINE},
	        {21, false, 0, STYLE_UNDERLINE},  {24, false, STYLE_UNDERLINE, 0}, {4, true, LEVELS, STYLE_RAISED},
	        {5, true, LEVELS, STYLE_LOWERED}, {24, true, LEVELS, 0},           {0, true, LEVELS, 0},
	};
	uint8_t *const style = &control->printer->style;

	for (size_t at = 0; at < control->count; at++) {
		const uint32_t number = control->numbers[at];

		for (size_t i = 0; i < COUNT(renditions); i++)
			if (renditions[i].number == number && renditions[i].private == control->private[at])
				*style = (uint8_t)((*style & ~renditions[i].off) | renditions[i].on);
		if (number == 38 || number == 48 || number == 58)
			at += at + 1 < control->count && control->numbers[at + 1] == 2 ? 4 : 2;
	}
}

static void set_pitch(const struct control *control)
{
	/* In hundredths of a character an inch. */
	static const uint16_t pitches[] = {1000, 1000, 1200, 1320, 1650, 500,  600, 660,
	                                   825,  1500, 1277, 1710, 855,  1800, 900, 1000};
	struct layout *const layout = &control->printer->layout;

	if (control->numbers[0] < COUNT(pitches))
		layout->pitch = (uint32_t)steps_in(100 * (int64_t)UNITS, pitches[control->numbers[0]]);
	layout->left = layout->right = 0;
}

static void set_spacing(const struct control *control)
{
	static const uint8_t lines_an_inch[] = {6, 6, 8, 12, 2, 3, 4};
	static const uint8_t lines_a_centimetre[] = {4, 2, 1};
	const uint32_t number = control->numbers[0];
	uint32_t *const spacing = &control->printer->layout.spacing;

	if (number < 20 && number % 10 < COUNT(lines_an_inch))
		*spacing = UNITS / lines_an_inch[number % 10];
	else if (number > 20 && number - 21 < COUNT(lines_a_centimetre))
		*spacing = UNITS * 100U / 254 / lines_a_centimetre[number - 21];
}

static void set_length(const struct control *control)
{
	struct layout *const layout = &control->printer->layout;

	/* With more numbers it is a terminal's order to its window. */
	if (control->count > 1)
		return;
	layout->length = extent(control, control->numbers[0], spacing_of(control->printer));
	layout->top = 0;
}

static void set_sides(const struct control *control)
{
	struct layout *const layout = &control->printer->layout;
	const uint32_t pitch = pitch_of(control->printer);

	if (control->numbers[1] > 0 && control->numbers[0] > control->numbers[1])
		return;
	layout->left = control->numbers[0] > 0 ? extent(control, control->numbers[0] - 1, pitch) : layout->left;
	layout->right = control->numbers[1] > 0 ? extent(control, control->numbers[1], pitch) : layout->right;
}

static void set_top(const struct control *control)
{
	struct layout *const layout = &control->printer->layout;
	const uint32_t spacing = spacing_of(control->printer);
	const uint32_t top =
	        control->numbers[0] > 0 ? extent(control, control->numbers[0] - 1, spacing) : layout->top;
	const uint32_t bottom = control->numbers[1] > 0 ? extent(control, control->numbers[1], spacing)
	                        : layout->length > 0    ? layout->top + layout->length
	                                                : 0;

	if (bottom > 0 && bottom <= top)
		return;
	layout->top = top;
	layout->length = bottom > 0 ? bottom - top : 0;
}

static void set_mode(const struct control *control, bool on)
{
	for (size_t at = 0; at < control->count; at++)
		if (control->numbers[at] == 11 && !control->private[at])
			control->printer->in_units = on;
}

static void mode_on(const struct control *control)
{
	set_mode(control, true);
}

static void mode_off(const struct control *control)
{
	set_mode(control, false);
}

static void set_unit(const struct control *control)
{
	control->printer->unit = control->numbers[0] == 7 ? PIXEL : DECIPOINT;
}

static void set_format(const struct control *control)
{
	const uint32_t number = control->numbers[0];
	struct layout *const layout = &control->printer->layout;

	if (control->private[0] ? number < 20 || number > 23 : number > 7)
		return;
	layout->orientation = number % 2 ? ORIENTATION_LANDSCAPE : ORIENTATION_PORTRAIT;
	layout->paper = number < 2 ? PAPER_AUTO : number % 4 >= 2 ? PAPER_A4 : PAPER_LETTER;
	layout->left = layout->right = layout->top = layout->length = 0;
}

static void note_erasing(const struct control *control)
{
	control->printer->erases = true;
}

static const struct {
	char name[3]; /* any intermediate byte, and the final one */
	void (*set)(const struct control *control);
} settings[] = {
        {"m", select_rendition}, {"w", set_pitch},   {"z", set_spacing},  {"t", set_length},
        {"s", set_sides},        {"r", set_top},     {"h", mode_on},      {"l", mode_off},
        {" I", set_unit},        {" J", set_format}, {"K", note_erasing},
};

static const struct motion {
	char name;
	bool down;
	int8_t sign; /* 0 for a move to a position */
	uint8_t number;
} motions[] = {
        {'`', false, 0, 0},  {'G', false, 0, 0}, {'a', false, 1, 0}, {'C', false, 1, 0}, {'D', false, -1, 0},
        {'j', false, -1, 0}, {'d', true, 0, 0},  {'e', true, 1, 0},  {'B', true, 1, 0},  {'A', true, -1, 0},
        {'k', true, -1, 0},  {'H', true, 0, 0},  {'H', false, 0, 1}, {'f', true, 0, 0},  {'f', false, 0, 1},
};

static psm_status move(const struct control *control, const struct motion *motion)
{
	struct printer *const printer = control->printer;
	const int64_t number = ordinal(control, motion->number);
	const int64_t length = length_of(control, motion->sign ? number * motion->sign : number - 1,
	                                 motion->down ? spacing_of(printer) : pitch_of(printer));

	if (motion->name == 'A' && printer->erases)
		return PSM_NORMAL;
	return (motion->down ? head_down : head_across)(printer, length, motion->sign != 0, printer->in_units);
}

/* DECVEC is measured in size units, whether or not moves are. */
static psm_status draw_vector(const struct control *control)
{
	struct printer *const printer = control->printer;
	const int64_t unit = printer->unit ? printer->unit : DECIPOINT;
	const int64_t length = ordinal(control, 3) * unit;
	const int64_t width = ordinal(control, 4) * unit;
	const bool is_upright = control->numbers[0] % 2;
	const struct rectangle rule = {control->numbers[1] * unit, control->numbers[2] * unit - printer->layout.top,
	                               is_upright ? width : length, is_upright ? length : width, .shade = 100};

	printer->marked = printer->has_printed = true;
	return printer->paper->put_rectangle ? printer->paper->put_rectangle(printer->self, &rule) : PSM_NORMAL;
}

/* ED clears the whole screen if it says so, or if the head has gone back to the first line. */
static bool clears_screen(const struct control *control)
{
	const struct printer *const printer = control->printer;
	const bool is_back_at_top = printer->height == 0 && (printer->row > 0 || printer->held.count > 1);

	return !control->private[0] && (control->numbers[0] == 2 || (control->numbers[0] == 0 && is_back_at_top));
}

/* These repeat a character, move by tabs or lines, or set tabs, spacing or justification. */
static void report_unfollowed(const struct control *control, struct cursor name)
{
	static const char *const names[] = {"b", "E", "F", "I", "Z", "u", "v", " F", " G", " K", " L", " h"};
	char whole[8];

	for (size_t i = 0; i < COUNT(names); i++) {
		if (!starts_with(name, names[i]) || control->numbers[0] == 0 || control->private[0] ||
		    control->printer->erases)
			continue;
		print_text(whole, sizeof whole, "[#%s", names[i]);
		sequences_note_unfollowed(control->printer, text_cursor(whole));
	}
}

static void take_numbers(struct control *control, struct cursor *text)
{
	bool private = false;

	for (control->count = 1; text->left > 0 && text->at[0] >= '0' && text->at[0] <= '?'; cursor_take(text, 1)) {
		const uint8_t c = text->at[0];
		uint32_t *const number = &control->numbers[control->count - 1];

		private |= c > ';';
		if (is_digit(c))
			*number = (uint32_t)min_size(*number * 10 + c - '0', NUMBER_LIMIT);
		else if (c <= ';' && control->count < NUMBERS)
			control->count++;
		control->private[control->count - 1] = private;
	}
}

static psm_status obey_control(struct printer *printer, struct cursor text, bool moves)
{
	struct control control = {.printer = printer};
	psm_status status = PSM_NORMAL;

	take_numbers(&control, &text);
	if (starts_with(text, "!p"))
		return sequences_reset(printer, moves);
	if (byte_at(text, 0) != 'm')
		printer->layout.is_pcl = 0;
	if (starts_with(text, "!|") && moves && control.numbers[0] < 2)
		return draw_vector(&control);
	if (starts_with(text, "!|"))
		sequences_note_unfollowed(printer, text_cursor("[#!|"));
	if (starts_with(text, "J") && moves && clears_screen(&control))
		return head_clear_screen(printer);
	report_unfollowed(&control, text);
	for (size_t i = 0; i < COUNT(settings); i++)
		if (starts_with(text, settings[i].name) && (!control.private[0] || strchr("m ", text.at[0])))
			settings[i].set(&control);
	for (size_t i = 0; i < COUNT(motions) && moves && psm_ok(status); i++)
		if (byte_at(text, 0) == (uint8_t)motions[i].name && !control.private[0])
			status = move(&control, &motions[i]);
	return status;
}

/* PLU and PLD pair off. */
static void shift_level(uint8_t *style, uint8_t towards, uint8_t from)
{
	*style = (uint8_t)(*style & from ? *style & ~from : *style | towards);
}

static void choose_set(struct sets *sets, struct cursor sequence)
{
	const uint8_t first = sequence.at[0];
	const uint8_t last = sequence.at[sequence.left - 1];

	if (first >= '(' && first <= '+' && last >= '0')
		sets->designated[first - '('] = sequence.left == 2 ? last : last == '5' ? '<' : 'B';
	if (first == '(' && last == 'B')
		sets->designated[0] = 0;
	if (first == 'n' || first == 'o')
		sets->shown = first == 'n' ? 2 : 3;
	if (first == 'N' || first == 'O')
		sets->single = first == 'N' ? 2 : 3;
}

psm_status dec_obey(struct printer *printer, struct cursor sequence, bool moves)
{
	static const enum line_size sizes[] = {SIZE_TOP_HALF, SIZE_BOTTOM_HALF, SIZE_SINGLE, SIZE_WIDE};
	const uint8_t first = sequence.at[0];
	const uint8_t last = sequence.at[sequence.left - 1];

	if (first == '[')
		return obey_control(printer, cursor_after(sequence, 1), moves);
	if (first == 'c')
		return sequences_reset(printer, moves);
	choose_set(&printer->sets, sequence);
	if (first == 'K' || first == 'L')
		shift_level(&printer->style, first == 'L' ? STYLE_RAISED : STYLE_LOWERED,
		            first == 'L' ? STYLE_LOWERED : STYLE_RAISED);
	if (first == 'M' && !printer->erases)
		sequences_note_unfollowed(printer, sequence);
	if (printer->layout.is_pcl)
		return PSM_NORMAL;
	if (moves && first == '#' && last >= '3' && last <= '6')
		return head_set_size(printer, sizes[last - '3']);
	if (moves && first == 'D')
		return head_down(printer, spacing_of(printer), true, false);
	if (!moves || first != 'E')
		return PSM_NORMAL;
	printer->effect = EFFECT_MOVE_DOWN;
	return head_end_line(printer);
}

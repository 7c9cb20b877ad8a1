#include "render/pdf/stationery.h"

#include <stdlib.h>

#include "render/pdf/file.h"

#define INCH 72.0
#define FULL_PITCH (INCH / 6)
#define SMALLEST_SIZE 4.5
#define STRIP (INCH / 2) /* with the tractor holes */

enum { BAND_LINES = 3 };

/* Fanfold has room for 132 columns at 10 an inch, and like a line printer uses all of its height. */
static const struct {
	double shorter, longer, side, top;
} papers[] = {
        [PAPER_LETTER] = {612, 792, 28, 28},    [PAPER_A4] = {595.28, 841.89, 28, 28},
        [PAPER_LEGAL] = {612, 1008, 28, 28},    [PAPER_A3] = {841.89, 1190.55, 28, 28},
        [PAPER_FANFOLD] = {792, 1071, 60.3, 0},
};

/* Read from the locale's name, which says it even where that locale is not installed. */
enum paper usual_paper(void)
{
	static const char *const variables[] = {"LC_ALL", "LC_PAPER", "LANG"};
	static const char *const letter_countries[] = {"_US", "_CA", "_MX", "_PH", "_PR", "_CL", "_CO",
	                                               "_VE", "_CR", "_GT", "_NI", "_PA", "_SV"};
	const char *locale = "";

	for (size_t i = 0; i < COUNT(variables) && !*locale; i++) {
		const char *const value = getenv(variables[i]);

		locale = value ? value : "";
	}
	for (size_t i = 0; i < COUNT(letter_countries); i++)
		if (strstr(locale, letter_countries[i]))
			return PAPER_LETTER;
	return PAPER_A4;
}

struct stationery stationery_for(enum paper paper, bool landscape, uint32_t length)
{
	struct stationery sheet = {
	        .width = landscape ? papers[paper].longer : papers[paper].shorter,
	        .height = landscape ? papers[paper].shorter : papers[paper].longer,
	        .side = papers[paper].side,
	        .perforated = paper == PAPER_FANFOLD,
	};
	const double room = sheet.height - 2 * papers[paper].top;

	sheet.top = sheet.height - papers[paper].top;
	sheet.lines = (uint32_t)min_size(length, (size_t)(room / SMALLEST_SIZE));
	sheet.pitch = room / sheet.lines < FULL_PITCH ? room / sheet.lines : FULL_PITCH;
	sheet.columns = (uint32_t)((sheet.width - 2 * sheet.side) / (CELL_WIDTH * SMALLEST_SIZE));
	return sheet;
}

double stationery_type_size(const struct stationery *stationery, size_t columns)
{
	const double fitting =
	        (stationery->width - 2 * stationery->side) / (CELL_WIDTH * (double)max_size(columns, 1));

	return fitting < stationery->pitch ? fitting : stationery->pitch;
}

static void draw_bars(const struct stationery *sheet, enum bars bars, struct buffer *to)
{
	static const char *const colours[] = {[BARS_GREEN] = "0.85 0.95 0.85 rg\n",
	                                      [BARS_BLUE] = "0.86 0.92 0.99 rg\n",
	                                      [BARS_GREY] = "0.92 g\n"};
	const double left = sheet->perforated ? STRIP : sheet->side - 6;

	buffer_text(to, colours[bars]);
	for (uint32_t line = 0; line < sheet->lines; line += 2 * BAND_LINES) {
		const double lines = (double)min_size(BAND_LINES, sheet->lines - line);

		PDF_NUMBERS(to, left, sheet->top - (line + lines) * sheet->pitch, sheet->width - 2 * left,
		            lines * sheet->pitch);
		buffer_text(to, "re f\n");
	}
}

/* A hole is a round dot: a line of no length with round ends. They are 5/32 inch across, half an inch apart. */
static void draw_holes(const struct stationery *sheet, const char *pen, struct buffer *to)
{
	buffer_text(to, pen);
	for (int hole = 0; hole < (int)(sheet->height / STRIP) * 2; hole++) {
		const int row = hole / 2;
		const double x = hole % 2 ? sheet->width - STRIP / 2 : STRIP / 2;
		const double y = sheet->height - (row + 0.5) * STRIP;

		PDF_NUMBERS(to, x, y);
		buffer_text(to, "m ");
		PDF_NUMBERS(to, x + 0.01, y);
		buffer_text(to, "l S\n");
	}
}

void stationery_draw(const struct stationery *stationery, enum bars bars, struct buffer *to)
{
	if (bars != BARS_NONE)
		draw_bars(stationery, bars, to);
	if (!stationery->perforated)
		return;
	draw_holes(stationery, "1 J 0.6 G 12 w\n", to);
	draw_holes(stationery, "0.88 G 10.8 w\n", to);
	buffer_text(to, "0 J 0.7 G 0.4 w [2 2] 0 d\n");
	for (int side = 0; side < 2; side++) {
		const double x = side ? stationery->width - STRIP : STRIP;

		PDF_NUMBERS(to, x, 0);
		buffer_text(to, "m ");
		PDF_NUMBERS(to, x, stationery->height);
		buffer_text(to, "l S\n");
	}
}

/* The main format's movement down the paper: lines, pages, and what a page gets as it opens. */
#include "base/fields.h"
#include "format/parts.h"

static bool in_form(const struct formatter *formatter)
{
	return formatter->section <= SECTION_HEADER;
}

void paper_set_section(struct formatter *formatter, enum section section)
{
	const struct format_settings *const options = formatter->options;
	const struct form *const form = &options->form;

	formatter->section = section;
	formatter->left = in_form(formatter) ? form->left : 0;
	formatter->limit =
	        in_form(formatter) && (options->wrap || options->truncate) ? form->width - form->right : UINT32_MAX;
	formatter->last_line = form->length - (in_form(formatter) && options->feed ? form->bottom : 0);
}

static bool is_listed(const struct format_settings *options, uint32_t page)
{
	for (size_t i = 0; i < options->range_count; i++)
		if (page >= options->ranges[i][0] && (options->ranges[i][1] == 0 || page <= options->ranges[i][1]))
			return true;
	return options->range_count == 0;
}

void paper_check_range(struct formatter *formatter, uint32_t page)
{
	formatter->is_outside_range = formatter->only_counts || page < formatter->first_page ||
	                              (formatter->last_page > 0 && page > formatter->last_page) ||
	                              !is_listed(formatter->options, page);
}

static void close_page(struct formatter *formatter, bool filled, bool counted)
{
	struct paper_state *const paper = &formatter->paper;

	paper->open = false;
	paper->filled = filled;
	paper->counted = counted;
	paper->column = 0;
	if (!in_form(formatter))
		return;
	paper_check_range(formatter, paper->page + 1);
	if (formatter->stops_after_range && paper->page >= formatter->last_page)
		emit_note(formatter, PSM_EOF);
}

void paper_eject(struct formatter *formatter)
{
	emit_byte(formatter, '\f');
	formatter->follower.has_ejected = false;
	formatter->at_top |= !formatter->is_outside_range;
}

/* A real printer does not eject for a clear of the screen, so a DEC file's last form feed is still sent. */
void paper_follow(struct formatter *formatter)
{
	const struct printer *const printer = &formatter->follower.printer;
	struct paper_state *const paper = &formatter->paper;
	const bool has_cleared = printer->effect == EFFECT_EJECT && !formatter->follower.is_ignored;

	if (follower_has_ejected(formatter)) {
		formatter->at_top |= !formatter->is_outside_range && follower_is_on_pcl_page(formatter);
		close_page(formatter, false, false);
	} else if (paper->open &&
	           (has_cleared || (follower_counts_rows(formatter) && printer->effect == EFFECT_MOVE_DOWN))) {
		paper->line = (uint32_t)min_count(printer->row + 1, UINT16_MAX);
		paper->column = (uint32_t)max_size(printer->returned ? 0 : printer->line.column,
		                                   min_size(paper->column, formatter->left));
		formatter->line_cut = false;
	}
}

/* Unless the form is stated or fed, a page that sequences lay out has as many lines as a printer would give it. */
static bool is_on_last_line(const struct formatter *formatter)
{
	const struct follower *const follower = &formatter->follower;
	const struct printer *const printer = &follower->printer;
	const uint64_t line =
	        follower_counts_rows(formatter) ? printer_rows_used(printer) + 1 : formatter->paper.line;
	uint32_t last = formatter->last_line;

	if (follower->in_file && !follower->is_ignored && !formatter->options->feed && !printer->stated_length)
		last = printer->layout.is_pcl ? UINT32_MAX : printer_sheet_rows(printer);
	return line >= last && !formatter->is_opening_page;
}

/* The next line of an open page. What a page routine gives stays on its page, however much it is. */
void paper_advance(struct formatter *formatter)
{
	struct paper_state *const paper = &formatter->paper;
	const bool full = is_on_last_line(formatter);
	const bool feeds = full && in_form(formatter) && formatter->options->feed;

	formatter->line_cut = false;
	if (feeds)
		paper_eject(formatter);
	else
		emit_byte(formatter, '\n');
	paper->line++;
	paper->column = 0;
	if (follower_has_ejected(formatter) || full)
		close_page(formatter, true, !feeds);
}

static void run_page_routine(struct formatter *formatter, uint32_t code, enum section section)
{
	const enum section outer = formatter->section;
	const psm_status before = formatter->status;

	formatter->status = PSM_NORMAL;
	formatter->paper.above = true;
	paper_set_section(formatter, section);
	const psm_status status = formatter->page_routines.run(formatter->page_routines.self, code);

	paper_set_section(formatter, outer);
	formatter->status = psm_ok(before) ? status : before;
}

static void open_page(struct formatter *formatter)
{
	static const uint8_t kinds[] = {
	        [SECTION_SEPARATION] = PSM_PAGE_SEPARATION,
	        [SECTION_ERRORS] = PSM_PAGE_SEPARATION | PSM_PAGE_ERROR,
	};
	const struct format_settings *const options = formatter->options;
	struct paper_state *const paper = &formatter->paper;
	const bool of_file = formatter->section == SECTION_FILE;

	paper->page += of_file && paper->page < UINT32_MAX;
	emit_mark(formatter, RECORD_PAGE, of_file ? paper->page : 0,
	          (uint8_t)(kinds[formatter->section] | (paper->counted ? PSM_PAGE_COUNTED : 0)));
	*paper = (struct paper_state){.page = paper->page, .line = 1, .open = true, .escape = paper->escape};
	formatter->at_top &= formatter->is_outside_range;
	formatter->pages_sent += !formatter->is_outside_range;
	if (of_file && !formatter->is_outside_range && follower_is_on_pcl_page(formatter))
		follower_send_modes(formatter);
	sequence_send_waiting(formatter, RECORD_FORMATTED);
	formatter->follower.printer.held.is_addressed = false;
	formatter->is_opening_page = true;
	formatter->setup_has_printed = formatter->is_marked = formatter->has_header = false;
	run_page_routine(formatter, PSM_K_PAGE_SETUP, SECTION_SEPARATION);
	if (formatter->setup_has_printed)
		paper_advance(formatter);
	for (uint32_t i = 0; of_file && i < options->form.top; i++)
		paper_advance(formatter);
	if (of_file && options->header) {
		run_page_routine(formatter, PSM_K_PAGE_HEADER, SECTION_HEADER);
		if (!paper->above)
			paper_advance(formatter);
	}
	formatter->has_header = formatter->is_marked;
	formatter->is_opening_page = formatter->is_marked = paper->above = false;
	if (of_file && !formatter->is_outside_range)
		follower_send_modes(formatter);
	if (formatter->has_pending_return)
		emit_byte(formatter, '\r');
	formatter->has_pending_return = false;
}

void paper_need_page(struct formatter *formatter)
{
	if (!formatter->paper.open)
		open_page(formatter);
	formatter->paper.above = false;
}

void paper_line_feed(struct formatter *formatter)
{
	paper_need_page(formatter);
	paper_advance(formatter);
	if (formatter->section == SECTION_FILE && formatter->options->space && formatter->paper.open)
		paper_advance(formatter);
}

void paper_form_feed(struct formatter *formatter)
{
	const struct paper_state before = formatter->paper;

	formatter->line_cut = formatter->paper.above = false;
	if (formatter->is_opening_page || before.above || (before.page == 0 && formatter->page_setup.length > 0))
		return;
	if (!before.open && before.filled) {
		if (before.counted && !formatter->at_top)
			paper_eject(formatter);
		formatter->paper.filled = formatter->paper.counted = false;
		formatter->paper.column = 0;
		return;
	}
	paper_need_page(formatter);
	paper_eject(formatter);
	close_page(formatter, false, false);
}

/*
 * The return at the end of an empty line must not make a page of its own where the last one is just full, nor after
 * a file's last eject.
 */
void paper_carriage_return(struct formatter *formatter)
{
	const struct paper_state *const paper = &formatter->paper;

	if (formatter->section == SECTION_FILE && !paper->open && !paper->filled &&
	    (paper->page > 0 || formatter->page_setup.length > 0)) {
		formatter->has_pending_return = true;
		return;
	}
	if (formatter->section == SECTION_FILE && !paper->filled)
		paper_need_page(formatter);
	emit_byte(formatter, '\r');
	formatter->paper.column = 0;
}

void paper_vertical_tab(struct formatter *formatter)
{
	paper_need_page(formatter);
	if (formatter->paper.line + VT_LINES <= formatter->last_line && !follower_is_on_pcl_page(formatter)) {
		emit_byte(formatter, '\v');
		formatter->paper.line += VT_LINES;
		formatter->paper.column = 0;
		return;
	}
	for (int i = 0; i < VT_LINES; i++) {
		paper_need_page(formatter);
		paper_advance(formatter);
	}
}

#define STATE(name, type, member) FIELD(name, type, struct paper_state, member, NULL)

static const struct field state_fields[] = {
        STATE("on-page", FIELD_NUMBER, page),  STATE("line", FIELD_NUMBER, line),
        STATE("column", FIELD_NUMBER, column), STATE("open", FIELD_FLAG, open),
        STATE("above", FIELD_FLAG, above),     STATE("filled", FIELD_FLAG, filled),
        STATE("counted", FIELD_FLAG, counted), {0},
};

bool paper_remember(void *self)
{
	struct formatter *const formatter = self;

	formatter->remembered = formatter->paper;
	/* A file with sequences is read again from its top, since their modes and macros decide where pages end. */
	return formatter->paper.escape.state == ESCAPE_NONE && !formatter->follower.printer.has_sequences;
}

void paper_save(void *self, struct buffer *to)
{
	fields_write(to, state_fields, &((const struct formatter *)self)->remembered, ' ');
}

bool paper_restore(void *self, struct cursor items)
{
	struct formatter *const formatter = self;
	struct paper_state paper = {.escape = formatter->paper.escape};

	if (!fields_read(items, state_fields, &paper, ' ') || paper.page >= formatter->first_page ||
	    paper.line > 2 * FORM_LIMIT || paper.column > INT32_MAX)
		return false;
	formatter->paper = paper;
	paper_check_range(formatter, paper.page + !paper.open);
	return true;
}

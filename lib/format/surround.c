#include "format/surround.h"

#include <inttypes.h>

#include "format/separation.h"
#include "format/sheet.h"

enum { PAGE_WORD_COLUMNS = 10, GAP = 2 };

/* The modules that the routine of a code sends, or NULL. */
static const char *surround_modules(const struct format_settings *options, uint32_t code)
{
	const char *const lists[] = {
	        [PSM_K_PAGE_SETUP] = options->page_setup, [PSM_K_JOB_SETUP] = options->reset,
	        [PSM_K_FORM_SETUP] = options->form_setup, [PSM_K_FILE_SETUP] = options->setup,
	        [PSM_K_JOB_RESET] = options->reset,
	};

	return code < COUNT(lists) ? lists[code] : NULL;
}

static void give(struct surround *surround, enum record_kind kind, struct cursor text, struct psm_vector vector)
{
	surround->records[surround->count] = record_of(kind, text);
	surround->records[surround->count++].vector = vector;
}

static size_t header_width(const struct context *context)
{
	const struct form *const form = &context->settings->format.form;

	return form->width - form->left - form->right;
}

/* On a narrow form the name loses its directories first, then the time goes, and then the end of the name. */
static void make_title(struct surround *surround)
{
	const struct context *const context = surround->formatter->context;
	const struct file *const file = &context->task.file;
	const size_t width = header_width(context);
	const size_t room = width > PAGE_WORD_COLUMNS + GAP ? width - PAGE_WORD_COLUMNS - GAP : 0;
	struct buffer *const text = &surround->text;

	if (file->time != 0)
		add_vms_time(text, file->time);
	const size_t dated = text->length;
	const char *const name = strlen(file->name) + dated + GAP <= room ? file->name : file_short_name(file);
	const size_t time = strlen(name) + dated + GAP <= room ? dated : 0;
	size_t columns = room - time;

	utf8_add_harmless(text, text_cursor(room > 0 ? name : ""));
	struct cursor rest = cursor_after(buffer_cursor(text), dated);
	const struct cursor kept = take_columns(&surround->formatter->unicode, &rest, &columns);

	buffer_add(&surround->title, kept.at, kept.left);
	buffer_fill(&surround->title, ' ', columns + time < room ? room - columns - time : 0);
	buffer_add(&surround->title, text->data, time);
	buffer_fill(&surround->title, ' ', room > 0 ? GAP + PAGE_WORD_COLUMNS : width);
	text->length = 0;
}

/* The number goes over the blanks at the end of the title. This runs for each page, so it is done by hand. */
static void give_header(struct surround *surround)
{
	char word[24];
	size_t start = sizeof word;

	if (surround->title.length == 0)
		make_title(surround);
	for (uint32_t page = surround->formatter->paper.page; page > 0; page /= 10)
		word[--start] = (char)('0' + page % 10);
	for (const char *letter = " egaP"; *letter; letter++)
		word[--start] = *letter;
	const size_t length = min_size(sizeof word - start, header_width(surround->formatter->context));

	surround->text.failed |= surround->title.failed;
	buffer_add(&surround->text, surround->title.data,
	           surround->title.length - min_size(length, surround->title.length));
	buffer_add(&surround->text, word + sizeof word - length, length);
	give(surround, RECORD_TEXT, buffer_cursor(&surround->text), NEXT_LINE);
	give(surround, RECORD_TEXT, text_cursor(""), NEXT_LINE);
}

static void give_eject(struct surround *surround)
{
	if (!surround->formatter->at_top)
		give(surround, RECORD_TEXT, text_cursor("\f"), NO_MOTION);
}

static void give_page(struct surround *surround)
{
	struct formatter *const formatter = surround->formatter;

	separation_page(formatter->context, &formatter->unicode, surround->code, formatter->paper.page,
	                &surround->text);
	give(surround, RECORD_TEXT, buffer_cursor(&surround->text), NO_MOTION);
}

static psm_status open_surround(struct surround *surround)
{
	struct context *const context = surround->formatter->context;
	const char *const modules = surround_modules(&context->settings->format, surround->code);

	surround->count = 0;
	surround->text.length = 0;
	switch (surround->code) {
	case PSM_K_PAGE_SETUP:
	case PSM_K_JOB_SETUP:
	case PSM_K_FORM_SETUP:
	case PSM_K_FILE_SETUP:
	case PSM_K_JOB_RESET:
		if (modules)
			give(surround, RECORD_MODULES, text_cursor(modules), NO_MOTION);
		break;
	case PSM_K_PAGE_HEADER:
		give_header(surround);
		break;
	case PSM_K_FILE_SETUP_2:
	case PSM_K_JOB_COMPLETION:
		give_eject(surround);
		break;
	default:
		give_page(surround);
	}
	return check_buffer(context, &surround->text);
}

psm_status surround_routine(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                            uint32_t *funcarg)
{
	struct surround *const surround = work_area;

	(void)request;
	if (func == PSM_K_OPEN) {
		*funcarg = CC_VECTOR;
		return open_surround(surround);
	}
	if (func != K_READ_RECORDS)
		return func == PSM_K_CLOSE ? PSM_NORMAL : PSM_FUNNOTSUP;
	memcpy(funcdesc->storage, surround->records, surround->count * sizeof *surround->records);
	*funcarg = surround->count;
	surround->count = 0;
	return *funcarg > 0 ? PSM_NORMAL : PSM_EOF;
}

void surround_close(struct surround *surround)
{
	buffer_free(&surround->text);
	buffer_free(&surround->title);
}

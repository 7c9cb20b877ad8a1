/*
 * PCL macros. A definition is stored as the text that it came in. To run a macro, that text is given to the printer
 * again, with a parser of its own. A call gives the settings back afterwards, and an overlay starts from the
 * default settings as well. As on a LaserJet, a macro that is running can only call or execute others.
 */
#include "printer/parts.h"

enum { RUN_LIMIT = 4 * MACRO_SIZE_LIMIT };

enum macro_control {
	CONTROL_EXECUTE = 2,
	CONTROL_CALL,
	CONTROL_OVERLAY,
	CONTROL_NO_OVERLAY,
	CONTROL_DELETE_ALL,
	CONTROL_DELETE_TEMPORARY,
	CONTROL_DELETE,
	CONTROL_TEMPORARY,
	CONTROL_PERMANENT,
};

static psm_status refuse_size(const struct printer *printer)
{
	return task_fail(printer->line.context, PSM_BADDATA,
	                 "its PCL macros pass the limit of %d macros or %d MiB; --to=raw sends them to a printer",
	                 MACRO_COUNT_LIMIT, MACRO_SIZE_LIMIT >> 20);
}

psm_status macro_record(struct printer *printer, struct cursor bytes)
{
	struct macro_store *const store = &printer->macros;

	if (store->size + store->draft.length + bytes.left > MACRO_SIZE_LIMIT)
		return printer->paper->warns ? refuse_size(printer) : PSM_NORMAL;
	buffer_add(&store->draft, bytes.at, bytes.left);
	return check_buffer(printer->line.context, &store->draft);
}

psm_status macro_define(struct printer *printer, struct sequence_parser *parser, bool is_text)
{
	struct macro_store *const store = &printer->macros;
	const struct cursor draft = buffer_cursor(&store->draft);
	struct macro macro = {printer->pcl.macro, .origin = is_text                ? MACRO_FROM_TEXT
	                                                    : printer->has_printed ? MACRO_FROM_MODULE
	                                                                           : MACRO_FROM_SETUP};
	size_t end = draft.left;

	while (end > 0 && draft.at[--end] != ASCII_ESC)
		continue;
	parser->length = min_size(draft.left - end, sizeof parser->bytes);
	memcpy(parser->bytes, draft.at + end, parser->length);
	store->draft.length = 0;
	macros_delete(store, MACROS_ONE, macro.number);
	if (macros_count(store) == MACRO_COUNT_LIMIT)
		return printer->paper->warns ? refuse_size(printer) : PSM_NORMAL;
	buffer_add(&macro.text, draft.at, end);
	printer->position.holds_pages = true;
	return macro_add(store, &macro) ? PSM_NORMAL : out_of_memory(printer->line.context);
}

static psm_status execute(struct printer *printer, uint32_t number)
{
	struct macro_store *const store = &printer->macros;
	const struct macro *const macro = macro_find(store, number);
	const struct sequence_parser outer = printer->text_parser;

	if (!macro)
		sequences_note_missing_macro(printer, number);
	if (!macro || printer->is_unpaged || store->depth == MACRO_DEPTH_LIMIT)
		return PSM_NORMAL;
	store->bytes_run = (store->depth > 0 ? store->bytes_run : 0) + macro->text.length;
	if (store->bytes_run > RUN_LIMIT)
		return printer->paper->warns ? refuse_size(printer) : PSM_NORMAL;
	printer->text_parser = (struct sequence_parser){
	        .escape = macro->origin == MACRO_FROM_TEXT ? file_escape(&printer->line.context->task.file)
	                                                   : escape_for("UTF-8", true)};
	printer->text_parser.escape.dialect = DIALECT_PCL;
	printer->text_parser.escape.replays = true;
	store->depth++;
	const psm_status status = printer_put_text(printer, buffer_cursor(&macro->text));

	store->depth--;
	printer->text_parser = outer;
	return status;
}

static psm_status call(struct printer *printer, uint32_t number, bool is_overlay)
{
	const struct layout layout = printer->layout;
	const struct pcl_settings settings = printer->pcl;
	const struct sets sets = printer->sets;
	const uint8_t style = printer->style;
	const bool notes_modes = printer->modes.are_noted;
	psm_status status = PSM_NORMAL;

	printer->modes.are_noted = false;
	if (is_overlay) {
		printer->layout =
		        (struct layout){.orientation = layout.orientation, .paper = layout.paper, .is_pcl = 1};
		printer->pcl = (struct pcl_settings){settings.paper, .offset_across = settings.offset_across,
		                                     .offset_down = settings.offset_down};
		printer->sets = (struct sets){0};
		printer->style = 0;
		status = position_move(printer, position_home(printer), true);
	}
	if (psm_ok(status))
		status = execute(printer, number);
	printer->layout = layout;
	printer->pcl = settings;
	printer->sets = sets;
	printer->style = style;
	printer->modes.are_noted = notes_modes;
	return status;
}

psm_status macro_overlay(struct printer *printer)
{
	struct macro_store *const store = &printer->macros;

	if (!store->has_overlay || store->is_overlaying || store->has_overlaid || !printer->marked ||
	    printer->is_unpaged || printer->on_separation_page || !printer->layout.is_pcl)
		return PSM_NORMAL;
	const uint32_t depth = store->depth;

	store->is_overlaying = store->has_overlaid = true;
	store->depth = 0;
	const psm_status status = call(printer, store->overlay, true);

	store->depth = depth;
	store->is_overlaying = false;
	return status;
}

psm_status macro_control(struct printer *printer, uint32_t control, bool is_text)
{
	struct macro_store *const store = &printer->macros;
	const uint32_t number = printer->pcl.macro;
	struct macro *const macro = macro_find(store, number);

	if (control == CONTROL_EXECUTE || control == CONTROL_CALL)
		return control == CONTROL_CALL ? call(printer, number, false) : execute(printer, number);
	if (store->depth > 0)
		return PSM_NORMAL;
	if (control == CONTROL_OVERLAY || control == CONTROL_NO_OVERLAY) {
		store->has_overlay = control == CONTROL_OVERLAY;
		store->is_overlay_new = is_text;
		store->overlay = number;
	} else if (control >= CONTROL_DELETE_ALL && control <= CONTROL_DELETE) {
		macros_delete(store, (enum macro_choice)(control - CONTROL_DELETE_ALL), number);
	} else if (macro && (control == CONTROL_TEMPORARY || control == CONTROL_PERMANENT)) {
		macro->is_permanent = control == CONTROL_PERMANENT;
		store->version++;
	}
	return PSM_NORMAL;
}

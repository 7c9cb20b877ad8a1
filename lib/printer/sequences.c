/* Gathers each sequence, and hands it to its dialect. */
#include <inttypes.h>

#include "printer/parts.h"

void sequences_note_loss(const struct printer *printer, enum loss loss)
{
	if (printer->paper->warns)
		loss_note(printer->line.context, loss, 0);
}

static struct loss_place *first_loss(const struct printer *printer, enum loss loss)
{
	return printer->paper->warns ? loss_add(printer->line.context, loss, 1) : NULL;
}

void sequences_note_unfollowed(const struct printer *printer, struct cursor name)
{
	struct loss_place *const first = first_loss(printer, LOSS_UNFOLLOWED);

	if (first)
		print_text(first->what, sizeof first->what, "ESC %.*s", (int)name.left, (const char *)name.at);
}

void sequences_note_missing_macro(const struct printer *printer, uint32_t number)
{
	struct loss_place *const first = first_loss(printer, LOSS_MISSING_MACRO);

	if (first)
		print_text(first->what, sizeof first->what, "%" PRIu32, number);
}

psm_status sequences_reset(struct printer *printer, bool moves)
{
	const psm_status status = !moves || !printer->marked ? PSM_NORMAL
	                          : printer->layout.is_pcl   ? position_eject(printer)
	                                                     : head_eject(printer);

	printer->layout = (struct layout){0};
	printer->pcl = (struct pcl_settings){0};
	printer->macros.has_overlay = printer->macros.has_overlaid = false;
	printer->sets = (struct sets){0};
	printer->style = 0;
	printer->unit = 0;
	printer->in_units = printer->has_secondary_font = false;
	return status;
}

/* The empty lines that have come before a reset are not on the page that it starts. */
static psm_status reset_pcl(struct printer *printer, bool moves)
{
	if (printer->macros.depth > 0)
		return PSM_NORMAL;
	const psm_status status = sequences_reset(printer, moves);

	macros_delete(&printer->macros, MACROS_TEMPORARY, 0);
	printer->has_sequences = true;
	if (!printer->marked && printer->held.count == 0)
		printer->row = 0;
	position_begin(printer);
	return status;
}

/* Whether it has a form that text after a lone ESC is unlikely to have. */
static bool is_evidence(const struct printer *printer, struct cursor sequence)
{
	const uint8_t first = byte_at(sequence, 0);
	const uint8_t second = byte_at(sequence, 1);
	const uint8_t last = byte_at(sequence, sequence.left - 1);

	if (first == '[')
		return escape_is_sure_control(cursor_after(sequence, 1));
	if (is_among(first, "&*()%") && sequence.left > 2 && last >= '@' && last <= 'Z')
		return is_lower(second) ? is_among(first, "&*") || is_digit(sequence.at[2])
		                        : is_digit(sequence.at[sequence.left - 2]);
	if (first == '#')
		return second >= '3' && second <= '6';
	if (is_among(first, "()"))
		return sets_has(cursor_after(sequence, 1)) && (first == '(' || is_among(second, "0<"));
	return is_among(first, "Ec") && !printer->has_printed;
}

/* A lone ESC is common in text, above all from the PDP-10. Until there is evidence, what follows one is text. */
static bool is_sequence(struct printer *printer, struct cursor sequence)
{
	const uint8_t first = byte_at(sequence, 0);

	if (first != '[' && (is_among(first, "!\"',") || is_among(byte_at(sequence, 1), " !\"'),")))
		return false;
	printer->has_sequences |= is_evidence(printer, sequence);
	if (is_among(first, "KL") && !printer->has_sequences)
		sequences_note_loss(printer, LOSS_HALF_LINE);
	if (first == '@' && !printer->has_printed)
		sequences_note_loss(printer, LOSS_EPSON);
	if (starts_string(first) || is_among(first, "KL\\"))
		return true;
	return printer->has_sequences &&
	       ((sequence.left > 1 && (first != ' ' || is_among(sequence.at[1], "FG"))) ||
	        is_among(first, printer->layout.is_pcl ? "789=>cnoDEHMNOYZ" : "789<=>cnoDEHMNO"));
}

static bool is_pcl_command(const struct printer *printer, uint8_t dialect, struct cursor sequence)
{
	if (sequence.left == 1)
		return (dialect == DIALECT_PCL || printer->layout.is_pcl) && is_among(sequence.at[0], "9=YZ");
	return dialect == DIALECT_PCL && sequence.left > 2 && is_among(sequence.at[0], "&*()");
}

/* ESC E is PCL's reset and DEC's next line. In a module, or before anything is printed, it can only be the first.
 */
static psm_status obey_sequence(struct printer *printer, struct sequence_parser *parser, struct cursor sequence)
{
	const bool moves = parser == &printer->text_parser;
	const uint8_t dialect = parser->escape.dialect;

	if (sequence.at[0] == 'E' &&
	    (dialect == DIALECT_PCL || printer->layout.is_pcl || !moves || !printer->marked))
		return dialect == DIALECT_DEC && moves && !printer->layout.is_pcl
		               ? dec_obey(printer, sequence, moves)
		               : reset_pcl(printer, moves);
	if (parser->escape.state == ESCAPE_PJL)
		return reset_pcl(printer, moves);
	if (parser->escape.state == ESCAPE_PLOTTER)
		sequences_note_loss(printer, LOSS_PICTURE);
	if (!moves && dialect != DIALECT_UNKNOWN)
		printer->text_parser.escape.dialect = dialect;
	printer->has_sequences |= !moves;
	if (is_pcl_command(printer, dialect, sequence))
		return pcl_obey(printer, sequence, moves);
	return printer->macros.depth > 0 ? PSM_NORMAL : dec_obey(printer, sequence, moves);
}

/* One that is cut short before its final character is no sequence. */
static psm_status obey(struct printer *printer, struct sequence_parser *parser, bool is_cut)
{
	const struct cursor bytes = {parser->bytes, parser->length};
	const struct cursor sequence = cursor_after(bytes, 1);
	const bool of_text = parser == &printer->text_parser;
	const bool whole = parser->length < sizeof parser->bytes && parser->bytes[0] == ASCII_ESC;

	parser->length = 0;
	if (whole && of_text && (is_cut || !is_sequence(printer, sequence))) {
		printer->effect = EFFECT_TEXT;
		parser->escape.dialect = printer->has_sequences ? parser->escape.dialect : DIALECT_UNKNOWN;
		return sequence.left == 0       ? PSM_NORMAL
		       : printer->layout.is_pcl ? position_strike(printer, sequence)
		                                : head_strike(printer, sequence);
	}
	printer->position.has_overflowed &= !of_text;
	const psm_status status =
	        whole && sequence.left > 0 ? obey_sequence(printer, parser, sequence) : PSM_NORMAL;

	if (of_text)
		sequences_note_loss(printer, LOSS_SEQUENCE);
	/* pcl_obey() notes each command of a combined sequence by itself. */
	if (of_text && printer->modes.are_noted && printer->has_sequences && printer->effect == EFFECT_MODE &&
	    !(parser->escape.dialect == DIALECT_PCL && is_lower(byte_at(sequence, 1))))
		modes_note(printer, parser->escape.state == ESCAPE_PJL ? text_cursor("\033E") : bytes, false);
	if (parser->escape.state == ESCAPE_PJL)
		printer->pjl = (struct pjl){0};
	return psm_ok(status) && same_word(sequence, "E") && printer->layout.is_pcl && printer->macros.depth == 0
	               ? pjl_restore(printer, of_text)
	               : status;
}

/* Sixel, ReGIS and font loads say so after their numbers. PCL that is wrapped in the string is obeyed. */
static void open_device_string(struct printer *printer, struct sequence_parser *parser, uint32_t c)
{
	if (parser->opening && !is_digit(c) && c != ';') {
		parser->opening = false;
		if (c == 'q' || c == 'p' || c == '{' || c == 'y')
			sequences_note_loss(printer, LOSS_PICTURE);
	}
	if (c == ASCII_ESC && parser == &printer->module_parser)
		parser->escape.state = ESCAPE_NONE;
}

static void keep(struct sequence_parser *parser, uint32_t c)
{
	if (parser->length < sizeof parser->bytes)
		parser->bytes[parser->length++] = (uint8_t)c;
}

/* The sequence that has ended it is obeyed once it is whole. */
static psm_status end_definition(struct printer *printer, struct sequence_parser *parser)
{
	const psm_status status =
	        macro_define(printer, parser, parser == &printer->text_parser || parser->is_of_file);

	return psm_ok(status) && parser->escape.state != ESCAPE_VALUES ? obey(printer, parser, false) : status;
}

psm_status sequences_take(struct printer *printer, struct sequence_parser *parser, uint32_t c, bool *taken)
{
	struct escape *const escape = &parser->escape;

	if (escape->state == ESCAPE_DEVICE)
		open_device_string(printer, parser, c);
	const uint8_t before = escape->state;
	const bool in_data = escape->state >= ESCAPE_BINARY;
	const uint8_t final = in_data ? 0 : escape_final(escape, c);

	*taken = escape_takes(escape, c);
	if (before == ESCAPE_MACRO)
		return escape->state == ESCAPE_MACRO ? PSM_NORMAL : end_definition(printer, parser);
	if (*taken && (before == ESCAPE_PJL || before == ESCAPE_PJL_LINE) && c != ASCII_ESC)
		return pjl_take(printer, c, parser == &printer->text_parser);
	const bool starts = final || (c == ASCII_ESC && escape->state == ESCAPE_START);
	psm_status status = (starts || !*taken) && parser->length > 0
	                            ? obey(printer, parser, before <= ESCAPE_EITHER)
	                            : PSM_NORMAL;

	if (starts)
		keep(parser, ASCII_ESC);
	if (*taken && !in_data && c != ASCII_ESC)
		keep(parser, final ? final : c);
	parser->opening |= !in_data && escape->state == ESCAPE_DEVICE;
	if (parser->length > 0 && (escape->state == ESCAPE_NONE || escape->state >= ESCAPE_BINARY))
		status = first_failure(status, obey(printer, parser, false));
	return status;
}

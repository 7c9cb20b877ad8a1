/*
 * A page that is printed without those before it still needs the modes that their sequences have set. Only a
 * sequence that has changed something in our own printer is noted, so none that would leave a mark is ever sent
 * again. Macros are not noted as they come, but written out as they stand.
 */
#include <inttypes.h>

#include "printer/parts.h"

enum { MODES_LIMIT = 4096 };

static uint64_t hash_modes(const struct printer *printer)
{
	const struct sets *const sets = &printer->sets;
	const uint32_t others[] = {printer->style,
	                           printer->unit,
	                           printer->in_units,
	                           printer->erases,
	                           printer->has_sequences,
	                           sets->shown,
	                           printer->text_parser.escape.dialect};
	uint64_t hash = hash_bytes(HASH_START, &printer->layout, sizeof printer->layout);

	hash = hash_bytes(hash, &printer->pcl, offsetof(struct pcl_settings, macro));
	hash = hash_bytes(hash_bytes(hash, others, sizeof others), sets->designated, sizeof sets->designated);
	return sets->symbols ? hash_bytes(hash, sets->symbols, strlen(sets->symbols)) : hash;
}

/* Where the same sequence is, or with any_value the same PCL command. Its length is put in *length. */
static uint8_t *find_sequence(const struct buffer *kept, struct cursor sequence, bool any_value, size_t *length)
{
	const size_t front = any_value ? strlen("\033*c") : sequence.left;

	for (size_t at = 0; at < kept->length; at++) {
		uint8_t *const found = memmem(kept->data + at, kept->length - at, sequence.at, front);

		if (!found)
			break;
		at = (size_t)(found - kept->data);
		for (*length = front; any_value && at + *length < kept->length && found[(*length)++] < '@';)
			continue;
		if (found[*length - 1] == sequence.at[sequence.left - 1])
			return found;
	}
	return NULL;
}

/* A sequence that comes again moves to the end, so the order in which they last came is kept. */
void modes_note(struct printer *printer, struct cursor sequence, bool replaces)
{
	struct modes *const modes = &printer->modes;
	struct buffer *const kept = &modes->sequences;
	const uint64_t state = hash_modes(printer);
	const uint8_t escape = printer->text_parser.escape.state;
	size_t length = 0;

	if (state == modes->state || (escape >= ESCAPE_STRING && !printer->macros.depth))
		return;
	modes->state = state;
	uint8_t *const old = find_sequence(kept, sequence, replaces, &length);

	if (old) {
		kept->length -= length;
		memmove(old, old + length, kept->length - (size_t)(old - kept->data));
	}
	if (kept->length < MODES_LIMIT)
		buffer_add(kept, sequence.at, sequence.left);
}

enum { PIECE_MOVE, PIECE_SEQUENCES, PIECE_MODULE_MACROS, PIECE_TEXT_MACROS, PIECE_OVERLAY };

psm_status modes_copy(struct printer *printer)
{
	const struct macro_store *const store = &printer->macros;
	struct modes *const modes = &printer->modes;
	struct buffer *const pieces = modes->copy;
	psm_status status = check_buffer(printer->line.context, &modes->sequences);

	pieces[PIECE_MOVE].length = pieces[PIECE_SEQUENCES].length = pieces[PIECE_OVERLAY].length = 0;
	/* A move down and up again leaves no mark, and makes the other printer hold its lines as this one does. */
	if (printer->held.wanted && !printer->layout.is_pcl && !printer->in_units)
		buffer_text(&pieces[PIECE_MOVE], "\033[1e\033[1k");
	buffer_add(&pieces[PIECE_SEQUENCES], modes->sequences.data, modes->sequences.length);
	if (modes->macros_version != store->version) {
		pieces[PIECE_MODULE_MACROS].length = pieces[PIECE_TEXT_MACROS].length = 0;
		macros_write(store, MACRO_FROM_MODULE, &pieces[PIECE_MODULE_MACROS]);
		macros_write(store, MACRO_FROM_TEXT, &pieces[PIECE_TEXT_MACROS]);
		modes->macros_version = store->version;
	}
	if (store->has_overlay)
		buffer_printf(&pieces[PIECE_OVERLAY], "\033&f%" PRIu32 "y4X", store->overlay);
	if (store->has_overlay || macros_count(store) > 0 || printer->pcl.macro > 0)
		buffer_printf(&pieces[PIECE_OVERLAY], "\033&f%s%" PRIu32 "Y", store->has_overlay ? "" : "5x",
		              printer->pcl.macro);
	for (size_t i = 0; i < MODES_PIECES; i++)
		status = first_failure(status, check_buffer(printer->line.context, &pieces[i]));
	return status;
}

size_t modes_pieces(const struct printer *printer, struct record pieces[MODES_PIECES])
{
	static const enum record_kind kinds[MODES_PIECES] = {[PIECE_MOVE] = RECORD_FORMATTED,
	                                                     [PIECE_SEQUENCES] = RECORD_UNFORMATTED,
	                                                     [PIECE_MODULE_MACROS] = RECORD_UNFORMATTED,
	                                                     [PIECE_TEXT_MACROS] = RECORD_STRING,
	                                                     [PIECE_OVERLAY] = RECORD_UNFORMATTED};
	size_t count = 0;

	for (size_t i = 0; i < MODES_PIECES; i++)
		if (printer->modes.copy[i].length > 0)
			pieces[count++] = record_of(kinds[i], buffer_cursor(&printer->modes.copy[i]));
	return count;
}

void modes_close(struct modes *modes)
{
	buffer_free(&modes->sequences);
	for (size_t i = 0; i < MODES_PIECES; i++)
		buffer_free(&modes->copy[i]);
}

void printer_note_modes(struct printer *printer)
{
	printer->modes.are_noted = true;
	printer->modes.sequences.length = 0;
	printer->modes.state = hash_modes(printer);
}

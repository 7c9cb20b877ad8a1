#include "carriage/carriage.h"

#include <inttypes.h>

/* The records that one record becomes. */
struct result {
	struct record *records;
	size_t count;
	struct record *text;
};

static void note(const struct carriage *carriage, enum loss loss)
{
	loss_note(carriage->context, loss, carriage->state.record);
}

static void note_byte(const struct carriage *carriage, enum loss loss, uint32_t byte)
{
	struct loss_place *const first = loss_add(carriage->context, loss, 1);
	const bool fortran = carriage->cc == PSM_K_CC_FORTRAN || carriage->cc == PSM_K_CC_ASA;

	if (!first)
		return;
	first->record = carriage->state.record;
	if (loss == LOSS_CHANNEL_SKIP)
		print_text(first->what, sizeof first->what, "%" PRIu32, byte);
	else if (fortran && is_plain(byte))
		print_text(first->what, sizeof first->what, "'%c'", (int)byte);
	else
		print_text(first->what, sizeof first->what, "hex %02X", (unsigned)(uint8_t)byte);
	first->advice = fortran && byte == '-' ? "--cc=asa takes it as triple spacing"
	                : fortran && asa_channel(byte)
	                        ? "--cc=asa with --channels takes it as a skip, and --cc=implied keeps column 1"
	                        : "--cc=implied keeps column 1";
}

static void add_text(struct result *result, struct record record, struct psm_vector vector)
{
	record.vector = vector;
	result->text = &result->records[result->count++];
	*result->text = record;
}

static void remove_bytes(struct record *record, size_t count)
{
	count = min_size(count, record->length);
	record->data += count;
	record->length -= (uint32_t)count;
}

static void fill_usual(struct carriage *carriage, bool simple)
{
	const bool fortran = carriage->cc == PSM_K_CC_FORTRAN || carriage->cc == PSM_K_CC_ASA;

	for (size_t byte = 0; byte <= EMPTY_RECORD; byte++) {
		const uint32_t c = byte == EMPTY_RECORD ? ' ' : carriage->charset->table[byte];
		const struct fortran_control *const control =
		        fortran && c <= '1' ? fortran_control(carriage->cc, c) : NULL;
		const bool implied = carriage->cc == PSM_K_CC_IMPLIED && c != '\f';

		carriage->usual[byte].vector = control ? control->vector : implied ? NEXT_LINE : NO_MOTION;
		if (simple && (control || implied || carriage->cc == PSM_K_CC_INTERNAL))
			carriage->usual[byte].removed = control && byte != EMPTY_RECORD ? 1 : 0;
		else
			carriage->usual[byte].removed = UNUSUAL;
	}
}

void carriage_begin(struct carriage *carriage, const struct charset *charset, uint32_t cc, const struct file *file)
{
	const bool prints_first = cc == PSM_K_CC_MACHINE || cc == PSM_K_CC_SIEMENS;

	carriage->charset = charset;
	carriage->cc = cc;
	carriage->keeps_unknown = file && file->basis == BASIS_DETECTED;
	carriage->recoded = file && file->control_recoded && prints_first &&
	                    charset_open(&carriage->home, cc == PSM_K_CC_MACHINE ? IBM_EBCDIC : SIEMENS_EBCDIC);
	/* The paper starts above line 1, and these types expect to be on it. */
	carriage->state = (struct carriage_state){.line = prints_first, .pending_lines = prints_first};
	for (size_t byte = 0; prints_first && byte < COUNT(carriage->commands); byte++)
		carriage->commands[byte] = printer_command(cc, (uint8_t)byte);
	fill_usual(carriage, cc != PSM_K_CC_ASA || carriage->tape->length == 0);
}

void carriage_change(struct carriage *carriage, uint32_t cc)
{
	carriage->cc = cc;
	carriage->keeps_unknown = true;
	fill_usual(carriage, carriage->tape->length == 0);
}

void carriage_close(struct carriage *carriage)
{
	charset_close(&carriage->home);
}

/* Returns the pending movement as a vector. Where that is an eject and then lines, the eject gets its own record.
 */
static struct psm_vector take_pending(struct carriage_state *state, struct result *result)
{
	struct psm_vector vector = {(uint8_t)state->pending_lines, state->pending_lines ? '\n' : 0, 0, 0};

	if (state->pending_eject && state->pending_lines > 0) {
		result->records[result->count] = record_of(RECORD_TEXT, (struct cursor){0});
		result->records[result->count++].vector = (struct psm_vector){1, '\f', 0, 0};
	} else if (state->pending_eject) {
		vector = (struct psm_vector){1, '\f', 0, 0};
	}
	state->pending_eject = false;
	state->pending_lines = 0;
	return vector;
}

static void emit_pending(struct carriage_state *state, struct result *result)
{
	const struct psm_vector vector = take_pending(state, result);

	result->records[result->count] = record_of(RECORD_TEXT, (struct cursor){0});
	result->records[result->count++].vector = vector;
}

static void space(struct carriage *carriage, uint32_t lines, struct result *result)
{
	struct carriage_state *const state = &carriage->state;
	const uint32_t length = carriage->tape->length;

	if (state->pending_lines + lines > UINT8_MAX)
		emit_pending(state, result);
	state->pending_lines += lines;
	if (length > 0 && lines > 0)
		state->line = (state->line + lines - 1) % length + 1;
}

static void eject(struct carriage_state *state, struct result *result)
{
	/* An eject ends the line, so a single line feed before it is not needed. */
	if (state->pending_eject || state->pending_lines > 1)
		emit_pending(state, result);
	state->pending_eject = true;
	state->pending_lines = 0;
	state->line = 1;
}

static void move(struct carriage *carriage, struct motion motion, struct result *result)
{
	struct carriage_state *const state = &carriage->state;
	const uint32_t target = motion.channel > 1 ? carriage->tape->lines[motion.channel - 1] : 0;

	/* A machine skip does not move paper that is at the top of a page, with nothing printed there. */
	if (motion.channel == 0) {
		space(carriage, motion.lines, result);
	} else if (motion.channel == 1) {
		if (carriage->cc != PSM_K_CC_MACHINE || !state->pending_eject || state->pending_lines > 0)
			eject(state, result);
	} else if (target == 0) {
		note_byte(carriage, LOSS_CHANNEL_SKIP, motion.channel);
		space(carriage, 1, result);
	} else {
		/* Paper that has just arrived at the channel's line, with nothing printed there, stays. */
		if (target < state->line ||
		    (target == state->line && state->pending_lines == 0 && !state->pending_eject))
			eject(state, result);
		space(carriage, target - state->line, result);
	}
}

static void print(struct carriage *carriage, struct record record, struct result *result)
{
	struct psm_vector vector = take_pending(&carriage->state, result);

	vector.trail_count = 1;
	vector.trail_char = '\r';
	add_text(result, record, vector);
}

static void decode_command(struct carriage *carriage, struct record record, struct result *result)
{
	struct cursor text = record_text(&record);
	uint8_t byte = carriage->cc == PSM_K_CC_MACHINE ? 0x09 : EBCDIC_BLANK;

	if (text.left > 0)
		byte = carriage->recoded ? take_recoded_control(carriage->charset, &carriage->home, &text)
		                         : cursor_take(&text, 1).at[0];
	const struct command command = carriage->commands[byte];

	if (carriage->cc == PSM_K_CC_MACHINE && byte == AFP_INTRODUCER) {
		note(carriage, LOSS_AFP_FIELD);
		return;
	}
	if (!command.known && !carriage->keeps_unknown)
		note_byte(carriage, LOSS_UNKNOWN_CONTROL, byte);
	if (command.known || !carriage->keeps_unknown)
		remove_bytes(&record, record.length - text.left);
	if (!command.prints && command.after.lines + command.after.channel == 0 && byte != 0x03 &&
	    carriage->keeps_unknown)
		note_byte(carriage, LOSS_PRINTER_COMMAND, byte);
	move(carriage, command.before, result);
	if (command.prints)
		print(carriage, record, result);
	move(carriage, command.after, result);
}

/* A record with no such control is kept whole. It spaces once, as does one whose control is blank. */
static void decode_prtctl(struct carriage *carriage, struct record record, struct result *result)
{
	struct carriage_state *const state = &carriage->state;
	const struct prtctl read = prtctl_read(carriage->charset, record_text(&record));
	const struct prtctl control = read.valid && (read.line || read.spaces) ? read : (struct prtctl){.lines = 1};

	if (control.line > 0 && control.line < state->line)
		eject(state, result);
	const uint32_t skipped = control.line > 0 ? control.line - state->line : 0;
	const uint32_t line = state->line + skipped + control.lines;

	space(carriage, skipped, result);
	space(carriage, control.lines, result);
	state->line = (uint32_t)min_size(line, FORM_LIMIT);
	remove_bytes(&record, read.valid ? PRTCTL_SIZE : 0);
	print(carriage, record, result);
}

/* A structured field has a length and then the class D3, which tells it from a line that starts with ! or Z. */
static bool is_afp(const struct carriage *carriage, struct cursor text)
{
	return byte_at(text, 0) == AFP_INTRODUCER &&
	       (byte_at(text, 3) == 0xD3 || (carriage->charset->ebcdic && !carriage->keeps_unknown));
}

static void decode_fortran(struct carriage *carriage, struct record record, struct result *result)
{
	struct cursor text = record_text(&record);
	const bool asa = carriage->cc == PSM_K_CC_ASA;
	const uint32_t c = text.left > 0 ? carriage->charset->table[text.at[0]] : ' ';
	const struct fortran_control *const control =
	        record.flags & RECORD_NO_CONTROL ? NULL : fortran_control(carriage->cc, c);
	const uint32_t channel = asa && carriage->tape->length > 0 ? asa_channel(c) : 0;

	if (asa && is_afp(carriage, text)) {
		note(carriage, LOSS_AFP_FIELD);
		return;
	}
	const struct psm_vector vector = control ? control->vector : NEXT_LINE;

	if (!control && !channel && !carriage->keeps_unknown)
		note_byte(carriage, LOSS_UNKNOWN_CONTROL, c);
	if (is_stray(c) && carriage->charset->kind == CHARSET_UTF8)
		utf8_take(&text);
	else
		cursor_take(&text, 1);
	if (control || channel || !carriage->keeps_unknown)
		remove_bytes(&record, record.length - text.left);
	if (vector.lead_char == '\f')
		move(carriage, (struct motion){.channel = 1}, result);
	else
		move(carriage, (struct motion){vector.lead_count, (uint8_t)channel}, result);
	print(carriage, record, result);
	result->text->vector.trail_count = vector.trail_count;
	result->text->vector.trail_char = vector.trail_char;
}

/* The V4.3 symbiont gives no line feed before a form feed, nor after one that is a record by itself. */
static void decode_implied(struct carriage *carriage, struct record record, struct result *result)
{
	const bool ejects = record.length > 0 && carriage->charset->table[record.data[0]] == '\f';
	struct psm_vector vector = NEXT_LINE;

	if (ejects || carriage->state.no_lead)
		vector.lead_count = vector.lead_char = 0;
	carriage->state.no_lead = ejects && record.length == 1;
	add_text(result, record, carriage->state.no_lead ? NO_MOTION : vector);
}

/* A format with no VFC header has the two bytes at the front of its data. */
static void decode_print(struct record record, struct result *result)
{
	if (!(record.flags & RECORD_HEADED)) {
		record.header = le16_at(record_text(&record), 0);
		remove_bytes(&record, record.length < 2 ? 0 : 2);
	}
	add_text(result, record, prn_vector(record.header));
}

size_t carriage_decode(struct carriage *carriage, struct record record, struct record out[CARRIAGE_FANOUT],
                       struct record **text)
{
	struct result result = {.records = out};

	if (carriage->cc == PSM_K_CC_FORTRAN || carriage->cc == PSM_K_CC_ASA)
		decode_fortran(carriage, record, &result);
	else if (carriage->cc == PSM_K_CC_MACHINE || carriage->cc == PSM_K_CC_SIEMENS)
		decode_command(carriage, record, &result);
	else if (carriage->cc == PSM_K_CC_PRTCTL)
		decode_prtctl(carriage, record, &result);
	else if (carriage->cc == PSM_K_CC_IMPLIED)
		decode_implied(carriage, record, &result);
	else if (carriage->cc == PSM_K_CC_PRINT)
		decode_print(record, &result);
	else
		add_text(&result, record, carriage->cc == CC_VECTOR ? record.vector : NO_MOTION);
	*text = result.text;
	return result.count;
}

size_t carriage_decode_spacing(struct carriage *carriage, const struct record *records, size_t count,
                               struct record *out, size_t *written)
{
	uint32_t pending = carriage->state.pending_lines;
	size_t taken = 0;

	*written = 0;
	if (carriage->recoded || carriage->tape->length > 0 || carriage->state.pending_eject)
		return 0;
	for (; taken < count && records[taken].kind == RECORD_TEXT && records[taken].length > 0; taken++) {
		const struct record *const record = &records[taken];
		const struct command *const command = &carriage->commands[record->data[0]];

		if ((record->flags & RECORD_CONTINUED) || !command->known || command->before.channel ||
		    command->after.channel || (!command->prints && command->after.lines == 0) ||
		    pending + command->before.lines + command->after.lines > UINT8_MAX)
			break;
		pending += command->before.lines;
		if (command->prints)
			out[(*written)++] = (struct record){record->data + 1,
			                                    record->length - 1,
			                                    {(uint8_t)pending, pending ? '\n' : 0, 1, '\r'},
			                                    record->header,
			                                    .flags = record->flags};
		pending = (command->prints ? 0 : pending) + command->after.lines;
	}
	carriage->state.pending_lines = pending;
	return taken;
}

size_t carriage_finish(struct carriage *carriage, struct record out[CARRIAGE_FANOUT])
{
	struct result result = {.records = out};

	/* One line feed only ends the last line, which the end of the task does too. */
	if (carriage->state.pending_eject || carriage->state.pending_lines > 1)
		emit_pending(&carriage->state, &result);
	return result.count;
}

#include "carriage/decoder.h"

#include "base/fields.h"

/* No byte of any encoding grows to more than this in UTF-8: TSCII has bytes that are four characters. */
enum { GROWTH = 12, SLACK = 64, TEXT_SIZE = 64 * 1024 };

psm_status decoder_expect(struct decoder *decoder, uint32_t cc, const struct file *file)
{
	struct context *const context = decoder->context;
	const char *const encoding = file && file->encoding[0] && cc != CC_VECTOR ? file->encoding : "UTF-8";

	/* A wide encoding has been recoded already, since its lines could not be found otherwise. */
	if (!psm_ok(open_encoding(context, &decoder->charset, encoding)) ||
	    (decoder->charset.kind == CHARSET_WIDE && !psm_ok(open_encoding(context, &decoder->charset, "UTF-8"))))
		return PSM_USAGE;
	decoder->recodes = cc != CC_VECTOR && !(file && file->binary);
	decoder->trims = file && file->padded && !file->passall && cc != PSM_K_CC_INTERNAL;
	decoder->numbers = file && file->numbered && decoder->recodes;
	decoder->checks_encoding = decoder->recodes && file && file->encoding_guessed && !decoder->charset.ebcdic;
	decoder->contents = (struct contents){.scanner = context->scanner};
	decoder->in_line = false;
	decoder->is_provisional = file && file->provisional && cc == PSM_K_CC_IMPLIED;
	decoder->count = decoder->text.length = 0;
	carriage_begin(&decoder->carriage, &decoder->charset, cc, file);
	return buffer_reserve(&decoder->text, TEXT_SIZE) ? PSM_NORMAL : out_of_memory(context);
}

static void close_decoder(void *self)
{
	struct decoder *const decoder = self;

	carriage_close(&decoder->carriage);
	charset_close(&decoder->charset);
	buffer_free(&decoder->text);
}

static psm_status pass_on(struct decoder *decoder)
{
	const size_t count = decoder->count;

	decoder->count = decoder->text.length = 0;
	return decoder->text.failed ? out_of_memory(decoder->context)
	                            : stage_put(decoder->stage.next, decoder->batch, count);
}

/* The batch points into the buffer, which must not move while it does. */
static bool has_room(const struct decoder *decoder, size_t length)
{
	return decoder->count < BATCH && (decoder->text.length == 0 ||
	                                  length * GROWTH + SLACK < decoder->text.capacity - decoder->text.length);
}

/* In UTF-8 a control above ASCII starts with C2. */
static bool may_have_control(const struct decoder *decoder, struct cursor text)
{
	if (scan_text(decoder->context->scanner, text.at, text.left, 0, 0x100) < text.left)
		return true;
	for (take_field(&text, 0xC2); text.left > 0; take_field(&text, 0xC2))
		if (text.at[0] < 0xA0)
			return true;
	return false;
}

/* A mainframe's printer leaves a blank for a byte that it cannot print, so what follows stays in its columns. */
static void blank_unprintable(struct decoder *decoder, size_t start)
{
	struct buffer *const text = &decoder->text;
	struct cursor rest = cursor_after(buffer_cursor(text), start);

	if (memchr(rest.at, ASCII_ESC, rest.left))
		return;
	for (text->length = start; rest.left > 0;) {
		const uint8_t *const from = rest.at;
		const uint32_t c = utf8_take(&rest);
		const bool is_blanked = is_control(c) && (c < ASCII_BS || c > 0x0F);
		const size_t length = is_blanked ? 1 : (size_t)(rest.at - from);

		memmove(text->data + text->length, is_blanked ? (const uint8_t *)" " : from, length);
		text->length += length;
		if (is_blanked && c != 0)
			loss_note_unprintable(decoder->context, c);
	}
	if (decoder->trims)
		text->length =
		        start + decoder->context->scanner->trim(text->data + start, text->length - start, ' ');
}

static void rewrite(struct decoder *decoder, struct record *record, bool numbered)
{
	struct buffer *const text = &decoder->text;
	const size_t start = text->length;

	if (numbered)
		buffer_printf(text, "%5u   ", (unsigned)record->header);
	const bool plain = charset_decode(&decoder->charset, decoder->context->scanner, record_text(record),
	                                  record->flags & RECORD_CONTINUED, text);

	if (decoder->checks_encoding)
		contents_add(&decoder->contents, record);
	if (!plain && decoder->charset.ebcdic && decoder->carriage.cc != PSM_K_CC_INTERNAL &&
	    may_have_control(decoder, cursor_after(buffer_cursor(text), start)))
		blank_unprintable(decoder, start);
	record->data = text->data + start;
	record->length = (uint32_t)(text->length - start);
	record->flags = (uint8_t)((record->flags & RECORD_CONTINUED) | (plain ? RECORD_PLAIN : 0));
}

static inline void recode(struct decoder *decoder, struct record *record)
{
	const struct charset *const charset = &decoder->charset;
	const struct scanner *const scanner = decoder->context->scanner;

	if (!charset->transparent) {
		rewrite(decoder, record, false);
	} else if (!(record->flags & RECORD_PLAIN)) {
		if (scanner->plain(record->data, record->length) == record->length)
			record->flags |= RECORD_PLAIN;
		else if (charset->kind != CHARSET_UTF8 || !is_utf8(scanner, record_text(record)))
			rewrite(decoder, record, false);
	}
}

static inline void trim(const struct decoder *decoder, struct record *record)
{
	const uint8_t blank = decoder->charset.ebcdic ? EBCDIC_BLANK : ' ';

	record->length = (uint32_t)decoder->context->scanner->trim(record->data, record->length, blank);
}

/* The first piece of a long line has the lead, and the last one the trail. */
static struct record *decode_piece(struct decoder *decoder, const struct record *record)
{
	struct record *text = &decoder->batch[decoder->count];

	if (decoder->in_line && decoder->carriage.cc != CC_VECTOR) {
		*text = *record;
		text->vector = decoder->tail;
		decoder->count++;
	} else {
		decoder->carriage.state.record++;
		decoder->count += carriage_decode(&decoder->carriage, *record, text, &text);
	}
	decoder->in_line = text && (record->flags & RECORD_CONTINUED);
	if (text && decoder->in_line) {
		decoder->tail = (struct psm_vector){0, 0, text->vector.trail_count, text->vector.trail_char};
		text->vector.trail_count = text->vector.trail_char = 0;
	}
	return text;
}

static void decode(struct decoder *decoder, struct record record)
{
	const uint32_t cc = decoder->carriage.cc;
	const bool in_line = decoder->in_line;

	record.line = 0;
	if (record.kind == RECORD_CONTROL && decoder->is_provisional)
		carriage_change(&decoder->carriage, record.header);
	if (record.kind != RECORD_TEXT) {
		decoder->batch[decoder->count++] = record;
		return;
	}
	/* Trimmed first, so that a form feed and its padding is one form feed; but a control byte may be a blank.
	 */
	if (decoder->trims && cc == PSM_K_CC_IMPLIED)
		trim(decoder, &record);
	struct record *const text = decode_piece(decoder, &record);

	if (!text)
		return;
	text->flags &= (uint8_t)~RECORD_NO_CONTROL;
	if (decoder->trims && cc != PSM_K_CC_IMPLIED)
		trim(decoder, text);
	if (decoder->numbers && text->vector.trail_count > 0 && !(text->length > 0 && text->data[0] == '\f'))
		rewrite(decoder, text, true);
	else if (decoder->recodes && (in_line || decoder->in_line))
		rewrite(decoder, text, false);
	else if (decoder->recodes)
		recode(decoder, text);
}

/* Written field by field: copying a structure that has just been changed stalls the processor. */
static size_t take_usual_controls(const struct carriage *carriage, const struct record *restrict records,
                                  size_t count, struct record *restrict batch, uint8_t *common_flags)
{
	const uint8_t headed = carriage->cc == PSM_K_CC_PRINT ? RECORD_HEADED : 0;
	uint8_t common = UINT8_MAX;
	uint32_t header = 0;
	struct psm_vector vector = prn_vector(header);
	size_t done = 0;

	for (; done < count; done++) {
		const struct record *const in = &records[done];
		uint32_t removed = 0;

		if (in->kind != RECORD_TEXT || (in->flags & RECORD_CONTINUED))
			break;
		if ((in->flags & headed) && in->header != header)
			vector = prn_vector(header = in->header);
		const size_t first = in->length > 0 ? in->data[0] : EMPTY_RECORD;

		if (in->flags & headed)
			batch[done].vector = vector;
		else if (in->flags & RECORD_NO_CONTROL && carriage->tape->length == 0 && first != AFP_INTRODUCER)
			batch[done].vector = NEXT_LINE;
		else if ((removed = carriage->usual[first].removed) != UNUSUAL)
			batch[done].vector = carriage->usual[first].vector;
		else
			break;
		batch[done].data = in->data + removed;
		batch[done].length = in->length - removed;
		batch[done].flags = in->flags & (uint8_t)~RECORD_NO_CONTROL;
		batch[done].kind = RECORD_TEXT;
		batch[done].line = 0;
		common &= in->flags;
	}
	*common_flags = common;
	return done;
}

/* EBCDIC that comes out as plain text. Returns how many records that has been. */
static size_t translate_plain(struct decoder *decoder, struct record *batch, size_t count)
{
	const struct scanner scanner = *decoder->context->scanner;
	struct buffer *const text = &decoder->text;
	size_t done = 0;

	for (; done < count && batch[done].length < text->capacity - text->length; done++) {
		struct record *const record = &batch[done];
		uint8_t *const to = text->data + text->length;
		const size_t length =
		        decoder->trims ? scanner.trim(record->data, record->length, EBCDIC_BLANK) : record->length;

		if (!scanner.translate(to, record->data, length, decoder->charset.plain))
			break;
		record->data = to;
		record->length = (uint32_t)length;
		record->flags = RECORD_PLAIN;
		text->length += length;
	}
	return done;
}

/* For an encoding that keeps ASCII: marks the records at the front that are plain, and returns how many. */
static size_t mark_plain(const struct scanner *scanner, struct record *batch, size_t count)
{
	struct record *record = batch;

	for (; record < batch + count &&
	       ((record->flags & RECORD_PLAIN) || scanner->plain(record->data, record->length) == record->length);
	     record++)
		record->flags |= RECORD_PLAIN;
	return (size_t)(record - batch);
}

/* Returns how many of the records there has been room for. */
static size_t recode_usual(struct decoder *decoder, struct record *batch, size_t count)
{
	const bool translates = decoder->charset.ebcdic && decoder->charset.kind == CHARSET_TABLE;
	const bool keeps_plain = decoder->charset.transparent && !decoder->trims;
	size_t done = 0;

	for (; done < count; done++) {
		if (translates && (done += translate_plain(decoder, batch + done, count - done)) == count)
			break;
		if (keeps_plain &&
		    (done += mark_plain(decoder->context->scanner, batch + done, count - done)) == count)
			break;
		if (!has_room(decoder, batch[done].length))
			break;
		if (decoder->trims)
			trim(decoder, &batch[done]);
		recode(decoder, &batch[done]);
	}
	return done;
}

/* What one record leaves for the next cannot be undone, so only as many are taken as there is sure to be room for.
 */
static size_t decode_commands(struct decoder *decoder, const struct record *records, size_t count)
{
	struct record *const batch = decoder->batch + decoder->count;
	size_t fitting = 0;
	size_t written = 0;

	for (size_t size = decoder->text.length + SLACK; fitting < count; fitting++)
		if ((size += (size_t)records[fitting].length * GROWTH) >= decoder->text.capacity)
			break;
	const size_t taken = carriage_decode_spacing(&decoder->carriage, records, fitting, batch, &written);

	decoder->count += recode_usual(decoder, batch, written);
	decoder->carriage.state.record += taken;
	return taken;
}

/* The fast path: does what decode() does for a run of records with nothing unusual, and returns how many. */
static size_t decode_usual(struct decoder *decoder, const struct record *records, size_t count)
{
	struct carriage *const carriage = &decoder->carriage;
	struct record *const batch = decoder->batch + decoder->count;
	uint8_t flags = 0;

	if (decoder->in_line || decoder->numbers || !decoder->recodes || carriage->state.no_lead)
		return 0;
	count = min_size(count, BATCH - decoder->count);
	if (carriage->cc == PSM_K_CC_MACHINE || carriage->cc == PSM_K_CC_SIEMENS)
		return decode_commands(decoder, records, count);
	size_t done = take_usual_controls(carriage, records, count, batch, &flags);

	if (done > 0 && (!(flags & RECORD_PLAIN) || !decoder->charset.transparent || decoder->trims))
		done = recode_usual(decoder, batch, done);
	decoder->count += done;
	carriage->state.record += done;
	return done;
}

static psm_status put_decoder(void *self, const struct record *records, size_t count)
{
	struct decoder *const decoder = self;
	psm_status status = PSM_NORMAL;

	for (size_t i = 0; i < count && psm_ok(status);) {
		if (!has_room(decoder, records[i].length) && !psm_ok(status = pass_on(decoder)))
			break;
		const size_t done =
		        decoder->context->general_only ? 0 : decode_usual(decoder, records + i, count - i);

		if (done == 0)
			decode(decoder, records[i]);
		i += max_size(done, 1);
	}
	return psm_ok(status) ? pass_on(decoder) : status;
}

static psm_status end_decoder(void *self, bool drains)
{
	struct decoder *const decoder = self;

	if (!drains)
		return PSM_NORMAL;
	if (decoder->checks_encoding)
		doubt_encoding(decoder->context, &decoder->contents, decoder->charset.name);
	losses_report(decoder->context, LOSSES_OF_INPUT);
	decoder->count = carriage_finish(&decoder->carriage, decoder->batch);
	return pass_on(decoder);
}

#define STATE(name, type, member) FIELD(name, type, struct carriage_state, member, NULL)

static const struct field state_fields[] = {
        STATE("record", FIELD_WIDE, record),
        STATE("tape-line", FIELD_NUMBER, line),
        STATE("owed-lines", FIELD_NUMBER, pending_lines),
        STATE("owed-eject", FIELD_FLAG, pending_eject),
        STATE("no-lead", FIELD_FLAG, no_lead),
        {0},
};

static bool remember_decoder(void *self)
{
	struct decoder *const decoder = self;

	decoder->remembered = decoder->carriage.state;
	return !decoder->in_line;
}

static void save_decoder(void *self, struct buffer *to)
{
	fields_write(to, state_fields, &((const struct decoder *)self)->remembered, ' ');
}

static bool restore_decoder(void *self, struct cursor items)
{
	struct decoder *const decoder = self;
	struct carriage_state state = {0};

	if (!fields_read(items, state_fields, &state, ' ') || state.record > INT64_MAX ||
	    state.pending_lines > UINT8_MAX || state.line > FORM_LIMIT)
		return false;
	decoder->carriage.state = state;
	return true;
}

void decoder_init(struct decoder *decoder, struct context *context, const struct tape *tape, struct stage *next)
{
	static const struct stage_kind kind = {.put = put_decoder,
	                                       .end = end_decoder,
	                                       .close = close_decoder,
	                                       .remember = remember_decoder,
	                                       .save = save_decoder,
	                                       .restore = restore_decoder};

	*decoder =
	        (struct decoder){{&kind, decoder, next}, context, .carriage = {.context = context, .tape = tape}};
}

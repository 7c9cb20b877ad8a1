#include "detect/file_reader.h"

#include <inttypes.h>

#include "base/fields.h"
#include "base/system.h"
#include "record/trial.h"

/* Keys are kept in checkpoints, so these names stay. */
static const struct field key_fields[] = {
        FIELD("offset", FIELD_WIDE, struct place, offset, NULL),
        FIELD("zeros", FIELD_WIDE, struct place, zeros, NULL),
        FIELD("block", FIELD_NUMBER, struct place, block_left, NULL),
        FIELD("spanning", FIELD_FLAG, struct place, spanning, NULL),
        {0},
};

static struct sample take_sample(const struct file_reader *reader)
{
	const struct input_settings *const options = reader->options;
	const bool all_stated = options->layout.format && options->encoding && options->cc &&
	                        options->cc != PSM_K_CC_MACHINE && options->cc != PSM_K_CC_SIEMENS;
	/* With nothing to detect, a live pipe need not fill the prefix before its first line is printed. */
	struct sample sample = {0};

	sample_take(&sample, reader->source, all_stated ? 0 : PREFIX_LIMIT);
	return sample;
}

/* Passes over a byte-order mark, and recodes wide text. *encoding becomes what the bytes are after that. */
static psm_status prepare_text(struct file_reader *reader, const struct attributes *attributes,
                               const char **encoding, const char **original)
{
	const struct input_settings *const options = reader->options;
	const struct record_layout layout =
	        options->layout.format ? options->layout : attributes_layout(attributes);
	const bool lines = !layout.format || is_lines(layout.format);
	size_t length = 0;
	const char *const marked = detect_mark(source_glance(reader->source, *encoding ? 4 : 512), &length);

	if (*encoding && !charset_open(&reader->charset, *encoding))
		return PSM_NORMAL;
	const enum charset_kind stated = *encoding ? reader->charset.kind : CHARSET_NONE;

	if (marked && lines &&
	    (!*encoding || (length > 0 && stated == (length == 3 ? CHARSET_UTF8 : CHARSET_WIDE)))) {
		source_consume(reader->source, length);
		*encoding = marked;
	}
	if (!*encoding || !charset_open(&reader->charset, *encoding) || reader->charset.kind != CHARSET_WIDE)
		return PSM_NORMAL;
	if (!lines)
		return task_fail(reader->context, PSM_USAGE, "%s is for text, not for %s records", *encoding,
		                 layout.format->name);
	reader->source = reader->recoded = source_of_wide_text(reader->source, *encoding);
	*original = *encoding;
	*encoding = "UTF-8";
	return reader->source ? PSM_NORMAL : PSM_NOMEMORY;
}

/* Under --passall, only records are taken apart; anything else goes out byte for byte. */
static void pass_all(struct file_reader *reader, struct identity *identity)
{
	struct file *const file = &reader->context->task.file;
	const bool stated = reader->options->layout.format != NULL;
	bool whole = identity->foreign || is_lines(identity->layout.format);

	/* A guess at the records is not good enough to change the bytes for, unless it is a strong one. */
	if (!whole && !stated && file->basis != BASIS_ATTRIBUTES) {
		const struct sample sample = take_sample(reader);
		const struct trial trial = trial_run(&sample, identity->layout, NULL, NULL);

		whole = (trial.damaged && trial.filled < 3) ||
		        (identity->layout.format->padded && !identity->ebcdic);
	}
	file->passall = file->binary = true;
	if (!whole)
		return;
	*identity = (struct identity){.layout = {&stream_bytes, 0}};
	file->cc = PSM_K_CC_INTERNAL;
	file->basis = BASIS_STATED;
	file->padded = file->numbered = file->all_blank = false;
	copy_text(file->encoding, sizeof file->encoding, text_cursor("binary"));
}

/* For --extract nothing is guessed. Only attributes can say that a file has records, and that they are lines. */
static psm_status load_as_stored(struct file_reader *reader, const struct attributes *attributes)
{
	struct file *const file = &reader->context->task.file;
	const struct record_layout layout = attributes_layout(attributes);
	const bool is_text = attributes->known ? attributes->bits & (RMS_FORTRAN | RMS_IMPLIED | RMS_PRINT)
	                                       : attributes->cc != PSM_K_CC_INTERNAL;
	const bool has_records =
	        layout.format && !is_lines(layout.format) && (is_text || attributes->format != RMS_FIXED);

	file->passall = file->binary = true;
	file->cc = PSM_K_CC_INTERNAL;
	file->basis = BASIS_STATED;
	copy_text(file->encoding, sizeof file->encoding, text_cursor("binary"));
	reader->origin = reader->source->offset;
	reader->cutter.layout = layout;
	if (!has_records || file_reader_starts_impossibly(reader))
		reader->cutter.layout = (struct record_layout){&stream_bytes, 0};
	reader->ends_lines = is_text && reader->cutter.layout.format != &stream_bytes;
	layout_name(reader->cutter.layout, file->record_format, sizeof file->record_format);
	return PSM_NORMAL;
}

bool file_reader_starts_impossibly(const struct file_reader *reader)
{
	if (reader->options->layout.format || reader->cutter.layout.format == &stream_bytes)
		return false;
	const struct sample sample = take_sample(reader);
	const struct trial trial = trial_run(&sample, reader->cutter.layout, NULL, NULL);

	return trial.damaged && trial.filled == 0 && memchr(sample.bytes.at, 0, sample.bytes.left);
}

void file_reader_init(struct file_reader *reader, struct context *context, const struct input_settings *options)
{
	*reader = (struct file_reader){.context = context, .options = options};
}

psm_status file_reader_load(struct file_reader *reader, struct source *source, const struct attributes *attributes,
                            const struct foreign **foreign)
{
	struct context *const context = source->context;
	struct file *const file = &context->task.file;
	const bool passall = reader->options->passall;
	const char *encoding = reader->options->encoding;
	const char *original = NULL;
	struct identity identity;

	file_reader_unload(reader);
	reader->source = source;
	reader->cutter = (struct cutter){.scanner = context->scanner,
	                                 .exact = attributes->has_length,
	                                 .no_span = attributes->known && (attributes->bits & RMS_NO_SPAN)};
	*foreign = NULL;
	if (reader->options->extract)
		return load_as_stored(reader, attributes);
	psm_status status = passall ? PSM_NORMAL : prepare_text(reader, attributes, &encoding, &original);

	if (!psm_ok(status))
		return status;
	const struct sample sample = take_sample(reader);

	/* Damage may still leave something to print; any other fault does not. */
	if (!psm_ok(reader->source->fault) &&
	    (reader->source->fault != PSM_BADDATA || source_window(reader->source).left == 0))
		return source_check(reader->source);
	status = detect(reader->options, reader->source, sample, attributes, encoding, &reader->charset, &identity);
	if (psm_ok(status) && passall)
		pass_all(reader, &identity);
	*foreign = psm_ok(status) ? identity.foreign : NULL;
	if (!psm_ok(status) || *foreign)
		return status;
	file->is_postscript = !reader->options->layout.format && is_postscript(source_window(reader->source));
	struct cursor front = source_window(reader->source);

	file->has_sequences = !passall && escape_finds_control(cursor_take(&front, sample.bytes.left));
	if (original)
		copy_text(file->encoding, sizeof file->encoding, text_cursor(original));
	layout_name(identity.layout, file->record_format, sizeof file->record_format);
	reader->origin = reader->source->offset;
	reader->cutter.layout = identity.layout;
	reader->cutter.ebcdic = identity.ebcdic;
	reader->cutter.keeps_marks = reader->charset.kind != CHARSET_UTF8 && reader->options->encoding && !original;
	return PSM_NORMAL;
}

void file_reader_unload(struct file_reader *reader)
{
	source_close(reader->recoded);
	reader->source = reader->recoded = NULL;
	buffer_free(&reader->cutter.joined);
}

void file_reader_close(struct file_reader *reader)
{
	file_reader_unload(reader);
	charset_close(&reader->charset);
	buffer_free(&reader->key);
}

static psm_status go_to(struct file_reader *reader, struct place place)
{
	reader->cutter.place = reader->latest = place;
	reader->cutter.damage = NULL;
	reader->cutter.joined.length = 0;
	if (source_seek(reader->source, place.offset))
		return PSM_NORMAL;
	return source_damage(reader->source, place.offset, "the file has no record there");
}

/* Puts a line feed after each record, as a record of its own. There must be room for those. */
static size_t end_lines(struct record *records, size_t count)
{
	for (size_t i = count; i-- > 0;) {
		records[2 * i] = records[i];
		records[2 * i + 1] =
		        record_of(RECORD_TEXT, text_cursor(records[2 * i].flags & RECORD_CONTINUED ? "" : "\n"));
	}
	return 2 * count;
}

static psm_status read_records(void *self, struct record *records, size_t *count)
{
	struct file_reader *const reader = self;
	struct cutter *const cutter = &reader->cutter;
	struct source *const source = reader->source;
	const size_t room = reader->ends_lines ? *count / 2 : *count;

	if (room == 0)
		return task_fail(reader->context, PSM_USAGE,
		                 "--extract cannot go with an exit, a checkpoint or a user's routine");
	reader->latest = cutter->place;
	for (cutter->input = source_window(source);; cutter->input = source_peek(source, cutter->input.left + 1)) {
		/* Being stopped is no end of the file, and must not make half a line into a last one. */
		if (!psm_ok(source->fault) && source->fault != PSM_BADDATA)
			return source_check(source);
		cutter->last = source->ended;
		*count = cutter_run(cutter, records, room, reader->context->general_only);
		source_consume(source, (size_t)(cutter->place.offset - source->offset));
		reader->context->accounting.reads += *count;
		*count = reader->ends_lines ? end_lines(records, *count) : *count;
		if (*count > 0)
			return PSM_NORMAL;
		if (cutter->damage && cutter->place.offset == reader->origin && psm_ok(source->fault))
			return task_fail(reader->context, PSM_BADDATA,
			                 "byte offset %" PRIu64
			                 ": %s; if it is not %s, --record-format says what it is",
			                 reader->origin, cutter->damage, reader->context->task.file.record_format);
		if (cutter->damage)
			return source_damage(source, cutter->place.offset, cutter->damage);
		if (cutter->last)
			return psm_ok(source->fault) ? PSM_EOF : source_check(source);
	}
}

static psm_status get_key(void *self, struct cursor *key)
{
	struct file_reader *const reader = self;

	reader->key.length = 0;
	buffer_text(&reader->key, "key,");
	fields_write(&reader->key, key_fields, &reader->latest, ',');
	*key = buffer_cursor(&reader->key);
	return check_buffer(reader->context, &reader->key);
}

static psm_status position_to_key(void *self, struct cursor key)
{
	struct file_reader *const reader = self;
	struct place place = {0};

	if (!starts_with(key, "key,") || !fields_read(key, key_fields, &place, ',') || place.zeros > place.offset)
		return task_fail(reader->context, PSM_BADDATA, "the key is not one that this reader gave");
	return go_to(reader, place);
}

static psm_status rewind_file(void *self)
{
	return go_to(self, (struct place){.offset = ((struct file_reader *)self)->origin});
}

/* The source stays open for the next copy, until the reader is unloaded. */
static psm_status open_file(void *self, uint32_t *cc)
{
	*cc = ((struct file_reader *)self)->context->task.file.cc;
	return rewind_file(self);
}

const struct reader_kind file_reader_kind = {.open = open_file,
                                             .read = read_records,
                                             .key = get_key,
                                             .position = position_to_key,
                                             .rewind = rewind_file,
                                             .salvages = true};

static void add_line(void *self, const struct record *record)
{
	buffer_add(self, record->data, record->length);
	buffer_byte(self, '\n');
}

static bool read_as_text(struct context *context, struct cursor bytes, struct buffer *text)
{
	struct charset charset = {0};
	struct buffer decoded = {0};
	const bool muted = context->muted;
	size_t length = 0;
	const char *const marked = detect_mark(bytes, &length);
	struct sample sample = {.bytes = bytes, .whole = true, .scanner = context->scanner};
	struct record_layout layout;

	if (marked && charset_open(&charset, marked)) {
		charset_decode(&charset, context->scanner, cursor_after(sample.bytes, length), false, &decoded);
		sample.bytes = buffer_cursor(&decoded);
	}
	context->muted = true;
	detect_layout(context, &sample, &layout);
	context->muted = muted;
	trial_run(&sample, layout.format ? layout : (struct record_layout){&stream_text, 0}, add_line, text);
	const bool done = !decoded.failed && !text->failed;

	charset_close(&charset);
	buffer_free(&decoded);
	return done;
}

psm_status take_fdl(struct context *context, const char *name, struct cursor bytes, struct attributes *attributes)
{
	struct buffer text = {0};
	size_t line = 0;
	const bool read = read_as_text(context, bytes, &text);
	const char *const fault = read ? attributes_from_fdl(buffer_cursor(&text), attributes, &line) : NULL;

	buffer_free(&text);
	if (!read)
		return out_of_memory(context);
	return fault ? task_fail(context, PSM_BADDATA, "FDL file %s, line %zu: %s", name, line, fault) : PSM_NORMAL;
}

psm_status read_fdl(struct context *context, const char *path, struct attributes *attributes)
{
	struct buffer bytes = {0};
	const psm_status status = read_file(path, SMALL_FILE_LIMIT, &bytes)
	                                  ? take_fdl(context, path, buffer_cursor(&bytes), attributes)
	                                  : task_fail(context, PSM_NOINPUT, "cannot read the FDL file %s: %s", path,
	                                              read_fault(SMALL_FILE_LIMIT));

	buffer_free(&bytes);
	return status;
}

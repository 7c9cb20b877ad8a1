#include "detect/detect.h"

#include "detect/evidence.h"
#include "record/trial.h"

void sample_take(struct sample *sample, struct source *source, size_t limit)
{
	const struct cursor window = source_glance(source, limit > 0 ? limit + 1 : 0);

	sample->bytes = (struct cursor){window.at, min_size(window.left, limit)};
	sample->whole = source->ended && window.left <= limit;
	sample->paused = !source->ended && window.left <= limit && limit > 0;
	sample->size = sample->whole ? (int64_t)window.left : 0;
	sample->padding = sample->whole ? count_padding(window) : 0;
	sample->scanner = source->context->scanner;
}

/* The costly bids come in a second round, so that they are seldom needed. */
int detect_layout(struct context *context, const struct sample *sample, struct record_layout *best)
{
	int highest = BID_NONE;

	*best = (struct record_layout){0};
	for (int round = 0; round < 2; round++) {
		for (const struct record_format *const *row = record_formats; *row; row++) {
			struct record_layout layout = {*row, (*row)->default_size};
			const bool is_asked = round == 0 ? (*row)->highest_bid == 0 : highest < (*row)->highest_bid;
			const int bid = is_asked ? (*row)->bid(sample, &layout) : BID_NONE;

			if (bid > BID_NONE)
				task_detail(context, "record format %s bids %d", (*row)->name, bid);
			if (bid > highest) {
				highest = bid;
				*best = layout;
			}
		}
	}
	return highest;
}

static struct trial weigh_sample(struct sample sample, struct record_layout layout, struct contents *seen)
{
	/* A line longer than the sample is evidence too. */
	if (is_lines(layout.format) && !sample.whole) {
		sample.bytes.left = utf8_whole(sample.bytes);
		sample.whole = true;
	}
	struct trial trial = trial_run(&sample, layout, contents_add, seen);

	trial.odd_bytes -= sample.ebcdic ? 0 : min_size(trial.odd_bytes, seen->odd_data);
	trial.nuls -= sample.ebcdic ? 0 : min_size(trial.nuls, seen->nul_data);
	return trial;
}

/* Random bytes are about 8 in 100 odd. AFP fields and printer graphics are binary among text, and are let by. */
static bool is_binary(const struct trial *trial, struct record_layout layout)
{
	return (trial->odd_bytes >= 4 && trial->odd_bytes * 32 > trial->bytes) ||
	       (trial->nuls >= 16 && trial->nuls * 3 > trial->bytes &&
	        (trial->odd_bytes > 0 || layout.format->family != FAMILY_STREAM));
}

/* One line that fills the sample, and is laid out in columns, is many lines that have lost their ends. */
static bool has_lost_lengths(const struct sample *sample)
{
	enum { SHORTEST = 2048, GAPS = 16 };
	struct cursor rest = sample->bytes;
	size_t gaps = 0;

	if (rest.left < SHORTEST || memchr(rest.at, '\n', rest.left) || memchr(rest.at, '\r', rest.left))
		return false;
	for (size_t i = 3; i < rest.left && gaps < GAPS; i++)
		gaps += rest.at[i] != ' ' && memcmp(rest.at + i - 3, "   ", 3) == 0;
	return gaps == GAPS;
}

/* JSON, XML and the like are often one line, whose blanks may have any period. */
static bool is_structured_line(const struct sample *sample)
{
	const struct cursor text = sample->bytes;
	const uint8_t second = byte_at(trimmed(cursor_after(text, 1)), 0);
	const bool opens = byte_at(text, 0) == '<' ? is_letter(second) || is_among(second, "?!")
	                                           : is_among(byte_at(text, 0), "{[") &&
	                                                     (is_among(second, "\"{[-") || is_digit(second));

	return opens && sample->scanner->plain(text.at, text.left) >= min_size(text.left - 2, 512) &&
	       is_utf8(sample->scanner, (struct cursor){text.at, utf8_whole(text)});
}

/* The counts of variable records leave a NUL, and often a control, every few dozen bytes. */
static bool seems_damaged_records(const struct trial *trial)
{
	return trial->nuls >= 4 && trial->nuls * 200 > trial->bytes && trial->odd_bytes * 1000 > trial->bytes;
}

/* Whether there was more to look at. */
static bool read_on(struct source *source, struct sample *sample, size_t limit)
{
	const size_t before = sample->bytes.left;

	if (sample->whole || sample->paused || before >= limit)
		return false;
	sample_take(sample, source, limit);
	return sample->bytes.left > before || sample->whole;
}

/* The sample grows fourfold each time, so it is weighed about once in all. */
static void detect_control(const struct input_settings *options, struct source *source, struct sample *sample,
                           struct record_layout layout, const struct charset *charset)
{
	struct context *const context = source->context;
	struct file *const file = &context->task.file;
	const uint32_t stated = file->cc;
	struct evidence evidence;
	struct verdict verdict;

	if (!stated && layout.format == &stream_bytes)
		file->cc = PSM_K_CC_INTERNAL;
	else if (!stated && layout.format == &rms_vfc && layout.size == 2)
		file->cc = vfc_control(sample, layout) == PSM_K_CC_IMPLIED ? PSM_K_CC_IMPLIED : PSM_K_CC_PRINT;
	if (file->cc && file->cc != PSM_K_CC_MACHINE && file->cc != PSM_K_CC_SIEMENS)
		return;
	do {
		evidence = evidence_gather(sample, layout, charset, stated, options->control_position - 1);
		verdict = evidence_weigh(&evidence, layout.format, NULL);
	} while (!stated && verdict.open &&
	         read_on(source, sample, min_size(4 * sample->bytes.left, DETECTION_LIMIT)));
	if (!stated) {
		file->cc = verdict.cc;
		file->all_blank = verdict.all_blank && !sample->whole;
		file->provisional = sample->paused;
		file->basis = verdict.unsure ? BASIS_UNSURE : BASIS_DETECTED;
		memcpy(file->shapes, evidence.column.state.shapes, sizeof file->shapes);
		if (context->verbose)
			evidence_weigh(&evidence, layout.format, context);
		task_detail(context, "carriage control %s%s", keyword_name(cc_names, file->cc),
		            verdict.unsure ? ", for want of more evidence" : "");
	}
	file->control_recoded = file->cc == PSM_K_CC_MACHINE ? evidence.machine_recoded : evidence.siemens_recoded;
}

/*
 * Only the size of the file is learnt by reading on, which bears a doubtful record length out or rules it out.
 * Cutting ASCII into records puts line ends into what may be one line, so where they are not padded the user is
 * told.
 */
static struct record_layout find_layout(struct source *source, struct sample *sample)
{
	struct record_layout layout;
	struct sample all = *sample;
	const int bid = detect_layout(source->context, sample, &layout);

	if ((!layout.format || (bid < BID_TEXT && layout.format->padded)) &&
	    read_on(source, &all, DETECTION_LIMIT)) {
		sample->bytes.at = all.bytes.at;
		sample->size = all.size;
		sample->padding = all.padding;
		if (all.whole)
			detect_layout(source->context, sample, &layout);
	}
	const bool is_weak =
	        layout.format == &plain_fixed && !sample->ebcdic && !fixed_rows_are_padded(sample, layout.size);
	struct loss_place *const first = is_weak ? loss_add(source->context, LOSS_RECORD_LENGTH, 1) : NULL;

	if (first)
		layout_name(layout, first->what, sizeof first->what);
	return layout;
}

/* Settles the record format, or that the file is no print file. */
static void identify_layout(const struct input_settings *options, struct source *source, struct sample *sample,
                            const struct attributes *attributes, struct identity *identity)
{
	struct record_layout nel = {&stream_nel, stream_nel.default_size};

	identity->layout = options->layout;
	if (identity->layout.format == &stream_text && stream_nel.bid(sample, &nel) > BID_NONE)
		identity->layout = nel;
	if (identity->layout.format)
		return;
	identity->foreign = foreign_by_attributes(attributes);
	if (!identity->foreign)
		identity->foreign = foreign_by_signature(sample->bytes);
	identity->layout = attributes_layout(attributes);
	if (identity->foreign || identity->layout.format)
		return;
	if (is_structured_line(sample)) {
		identity->layout = (struct record_layout){&stream_text, 0};
		return;
	}
	identity->layout = find_layout(source, sample);
	if (options->cc == PSM_K_CC_PRINT && identity->layout.format == &rms_variable)
		identity->layout = (struct record_layout){&rms_vfc, rms_vfc.default_size};
	if (options->cc && options->cc != PSM_K_CC_INTERNAL && identity->layout.format == &stream_bytes)
		identity->layout = (struct record_layout){&stream_text, 0};
	if (!identity->layout.format)
		identity->foreign = sample->ebcdic ? &lost_lengths : &binary_data;
	else if (identity->layout.format == &stream_text && !sample->ebcdic && has_lost_lengths(sample))
		identity->foreign = &lost_counts;
}

static void take_stated_control(const struct input_settings *options, struct context *context,
                                const struct attributes *attributes, const struct record_format *format)
{
	struct file *const file = &context->task.file;

	file->cc = options->cc                                    ? options->cc
	           : attributes->known && format != &stream_bytes ? attributes_cc(attributes)
	                                                          : attributes->cc;
	file->basis = options->cc                           ? BASIS_STATED
	              : attributes->known || attributes->cc ? BASIS_ATTRIBUTES
	                                                    : BASIS_DETECTED;
}

/* The search for carriage control may have read on, and may have shown where the file comes from. */
static void review_encoding(struct context *context, const struct sample *sample, struct record_layout layout,
                            struct contents seen)
{
	struct file *const file = &context->task.file;
	const bool has_prn_headers = layout.format == &stream_text && file->cc == PSM_K_CC_PRINT;

	if (sample->ebcdic) {
		doubt_ebcdic(context, (struct cursor){sample->bytes.at, min_size(sample->bytes.left, PREFIX_LIMIT)},
		             file->encoding);
		return;
	}
	if (sample->bytes.left > PREFIX_LIMIT &&
	    sample->scanner->ascii(sample->bytes.at, sample->bytes.left) < sample->bytes.left) {
		seen = (struct contents){.scanner = sample->scanner};
		weigh_sample(*sample, layout, &seen);
	}
	copy_text(file->encoding, sizeof file->encoding,
	          text_cursor(has_prn_headers ? "DEC-MCS" : likely_encoding(&seen, layout.format, false)));
	file->encoding_guessed = !file->control_recoded;
}

psm_status detect(const struct input_settings *options, struct source *source, struct sample sample,
                  const struct attributes *attributes, const char *encoding, struct charset *charset,
                  struct identity *identity)
{
	struct context *const context = source->context;
	struct file *const file = &context->task.file;
	const bool from_vms =
	        attributes->known || (options->layout.format && options->layout.format->family == FAMILY_RMS);
	struct contents seen = {.scanner = context->scanner};

	if (encoding && !psm_ok(open_encoding(context, charset, encoding)))
		return PSM_USAGE;
	sample.ebcdic = encoding ? charset->ebcdic : !from_vms && looks_ebcdic(&sample);
	sample.exact = attributes->has_length;
	*identity = (struct identity){.ebcdic = sample.ebcdic};
	identify_layout(options, source, &sample, attributes, identity);
	if (identity->foreign)
		return PSM_NORMAL;
	const struct record_format *const format = identity->layout.format;
	const struct trial trial = weigh_sample(sample, identity->layout, &seen);
	const bool binary = encoding && charset->kind == CHARSET_BINARY;

	if (!options->layout.format && !binary && is_binary(&trial, identity->layout)) {
		identity->foreign = &binary_data;
		return PSM_NORMAL;
	}
	const bool guessed = !encoding;

	if (guessed)
		encoding = likely_encoding(&seen, format, sample.ebcdic);
	if (format == &stream_text && !options->layout.format && !binary && !options->passall &&
	    seems_damaged_records(&trial))
		loss_note(context, LOSS_DAMAGED_COUNTS, 0);
	if (!psm_ok(open_encoding(context, charset, encoding)))
		return PSM_USAGE;
	copy_text(file->encoding, sizeof file->encoding, text_cursor(encoding));
	file->binary = binary;
	take_stated_control(options, context, attributes, format);
	detect_control(options, source, &sample, identity->layout, charset);
	if (guessed && !options->passall)
		review_encoding(context, &sample, identity->layout, seen);
	file->numbered = format == &rms_vfc && identity->layout.size == 2 && file->cc == PSM_K_CC_IMPLIED;
	file->padded = format->padded;
	file->of_lines = is_lines(format);
	return PSM_NORMAL;
}

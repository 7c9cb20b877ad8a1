#include "ex090/exit.h"

#include <inttypes.h>

#include "task/plugin.h"

#define EXIT_ENCODING "ISO-8859-15"

enum { FUNCTION = 90 };

bool has_control_byte(uint32_t cc)
{
	return cc == PSM_K_CC_FORTRAN || cc == PSM_K_CC_ASA || cc == PSM_K_CC_MACHINE || cc == PSM_K_CC_SIEMENS;
}

psm_status exit_load(struct exit *exit, const char *printer, const struct form *form)
{
	const struct exit_settings *const options = exit->options;
	char why[MESSAGE_LIMIT];

	exit->printer = (struct ex090_printer){printer, (uint8_t)options->printer_type,
	                                       (uint8_t)options->device_type, form->length, form->width};
	if (!options->exit)
		return PSM_NORMAL;
	const void *const symbol =
	        object_load(options->exit, "ex090", &exit->control_block.argument, why, sizeof why);

	if (!symbol)
		return job_fail(exit->context, PSM_FAILED, "the exit does not exist (IBEXRC 4): %s", why);
	memcpy(&exit->routine, &symbol, sizeof exit->routine);
	/* Room for the longest record, so that an exit that writes past a short one harms nothing. */
	buffer_fill(&exit->shown, 0, EX090_RECORD_MAX + 1);
	return check_buffer(exit->context, &exit->shown);
}

static uint32_t spacing_code(uint32_t cc, uint32_t stated)
{
	if (stated > SPACING_FIXED)
		return stated - SPACING_FIXED;
	if (!has_control_byte(cc))
		return cc == PSM_K_CC_IMPLIED ? 1 : EX090_BY_VECTOR;
	return cc == PSM_K_CC_SIEMENS   ? EX090_BY_EBCDIC_CONTROL
	       : cc == PSM_K_CC_MACHINE ? EX090_BY_IBM_CONTROL
	                                : EX090_BY_ASA_CONTROL;
}

psm_status exit_begin_file(struct exit *exit, uint32_t cc, const char *encoding)
{
	struct context *const context = exit->context;
	const struct exit_settings *const options = exit->options;
	const bool binary_control =
	        (cc == PSM_K_CC_MACHINE || cc == PSM_K_CC_SIEMENS) && !context->task.file.control_recoded;

	if (!exit->routine)
		return PSM_NORMAL;
	exit->control_block = (struct ex090_control_block){
	        .file_name = context->task.file.name,
	        .user = user_name(context),
	        .encoding = options->recode ? EXIT_ENCODING : encoding,
	        .argument = exit->control_block.argument,
	        .line_spacing = spacing_code(cc, options->line_spacing),
	        .control_char_pos = has_control_byte(cc) ? options->control_position : 0,
	        .first_character = options->first_character,
	        .last_character = options->last_character,
	        .from_record = options->from_record,
	        .to_record = options->to_record,
	        .last_records = options->last_records,
	        .additional_copies = context->task.copies - 1,
	        .sample = options->sample,
	};
	exit->blank = (struct ex090_parameters){
	        .header = {.function = FUNCTION, .version = EX090_VERSION},
	        .control_block = &exit->control_block,
	        .printer_type = exit->printer.printer_type,
	        .call_type = EX090_CALL_RECORD,
	        .printer = &exit->printer,
	        .device_type = exit->printer.device_type,
	};
	exit->control = binary_control ? options->control_position : 0;
	exit->lacking = 0;
	if (!options->recode || (encoder_open(&exit->file_encoding, encoding, true) &&
	                         encoder_open(&exit->exit_encoding, EXIT_ENCODING, false)))
		return PSM_NORMAL;
	return task_fail(context, PSM_USAGE,
	                 "--recode: this system's iconv cannot convert between %s and " EXIT_ENCODING, encoding);
}

void exit_announce(struct exit *exit, uint8_t call_type)
{
	struct ex090_parameters parameters = exit->blank;

	parameters.call_type = call_type;
	if (exit->routine)
		exit->routine(&parameters);
	if (exit->lacking > 0)
		task_warn(exit->context,
		          "--recode has made question marks of %" PRIu64
		          " character%s in records that the exit changed",
		          exit->lacking, plural(exit->lacking));
	exit->lacking = 0;
	exit->blank.base_code = EX090_BASE_OK;
}

static psm_status fault(struct exit *exit, const char *what, uint32_t value)
{
	exit->blank.base_code = EX090_BASE_PARAMETER_ERROR;
	return task_fail(exit->context, PSM_FAILED,
	                 "record %" PRIu64 ": the exit has given %s %" PRIu32 " (IBEXRC 12)", exit->context->record,
	                 what, value);
}

static psm_status check_block(struct exit *exit, struct cursor block)
{
	if (!block.at || block.left == 0)
		return fault(exit, "no output block with return code", EX090_ADD);
	for (size_t at = 0; at < block.left; at += be16_at(block, at)) {
		const size_t length = be16_at(block, at);

		if (length < EX090_LENGTH_FIELD || length > EX090_RECORD_MAX + EX090_LENGTH_FIELD ||
		    !cursor_has(block, at, length))
			return fault(exit, "an output block with a bad record length at offset", (uint32_t)at);
	}
	return PSM_NORMAL;
}

static void add_recoded(struct exit *exit, struct charset *from, struct encoder *into, struct cursor text,
                        struct buffer *to)
{
	exit->decoded.length = 0;
	charset_decode(from, exit->context->scanner, text, false, &exit->decoded);
	text = encoder_run(into, exit->context->scanner, buffer_cursor(&exit->decoded), &exit->encoded);
	buffer_add(to, text.at, text.left);
	to->failed |= exit->decoded.failed || exit->encoded.failed;
}

/* Fills the buffer with the record in another encoding. Returns how many characters that encoding lacks. */
static uint64_t recode(struct exit *exit, struct charset *from, struct encoder *into, struct cursor record,
                       struct buffer *to)
{
	to->length = 0;
	into->lacking = 0;
	if (exit->control > 0 && exit->control <= record.left) {
		add_recoded(exit, from, into, cursor_take(&record, exit->control - 1), to);
		buffer_byte(to, cursor_take(&record, 1).at[0]);
	}
	add_recoded(exit, from, into, record, to);
	return into->lacking;
}

static struct cursor take_back(struct exit *exit, struct cursor record)
{
	exit->lacking += recode(exit, &exit->exit_encoding.charset, &exit->file_encoding, record, &exit->returned);
	return buffer_cursor(&exit->returned);
}

static psm_status ask(struct exit *exit, struct cursor record, struct answer *answer)
{
	struct ex090_parameters parameters = exit->blank;

	parameters.record = memcpy(exit->shown.data, record.at, record.left);
	parameters.record_length = (uint32_t)record.left;
	exit->routine(&parameters);
	const uint32_t main_code = (uint32_t)parameters.header.maincode2 << 8 | parameters.header.maincode1;

	answer->code = main_code != 0 ? main_code : parameters.return_code;
	answer->data = (struct cursor){parameters.block, parameters.block_length};
	if (answer->code == EX090_ACCEPT && !parameters.block)
		answer->data = (struct cursor){exit->shown.data, record.left};
	if (answer->code == EX090_ACCEPT)
		return answer->data.left <= EX090_RECORD_MAX
		               ? PSM_NORMAL
		               : fault(exit, "a record of length", parameters.block_length);
	if (answer->code == EX090_ADD)
		return check_block(exit, answer->data);
	return answer->code == EX090_DELETE || answer->code == EX090_EOF
	               ? PSM_NORMAL
	               : fault(exit, "the unknown return code", answer->code);
}

/* A record that comes back unchanged is kept as it was, so that it loses nothing to the exit's encoding. */
static psm_status ask_recoded(struct exit *exit, struct cursor record, struct answer *answer)
{
	const uint64_t lacking =
	        recode(exit, &exit->file_encoding.charset, &exit->exit_encoding, record, &exit->unchanged);
	const struct cursor shown = {buffer_cursor(&exit->unchanged).at,
	                             min_size(exit->unchanged.length, EX090_RECORD_MAX)};

	if (exit->unchanged.failed || exit->returned.failed)
		return out_of_memory(exit->context);
	const psm_status status = ask(exit, shown, answer);

	if (!psm_ok(status) || answer->code > EX090_ADD)
		return status;
	const bool same = answer->code == EX090_ACCEPT && answer->data.left == shown.left &&
	                  memcmp(answer->data.at, shown.at, shown.left) == 0;

	exit->lacking += same ? 0 : lacking;
	if (answer->code == EX090_ACCEPT)
		answer->data = same ? record : take_back(exit, answer->data);
	return check_buffer(exit->context, &exit->returned);
}

psm_status exit_call(struct exit *exit, struct cursor record, struct answer *answer)
{
	*answer = (struct answer){EX090_ACCEPT, record};
	if (!exit->routine)
		return PSM_NORMAL;
	if (record.left > EX090_RECORD_MAX)
		return task_fail(exit->context, PSM_BADDATA,
		                 "record %" PRIu64 " is over %d bytes long, which is the limit for --exit",
		                 exit->context->record, EX090_RECORD_MAX);
	return exit->options->recode ? ask_recoded(exit, record, answer) : ask(exit, record, answer);
}

struct cursor exit_take_inserted(struct exit *exit, struct cursor *block)
{
	const struct cursor record = cursor_after(cursor_take(block, be16_at(*block, 0)), EX090_LENGTH_FIELD);

	return exit->options->recode ? take_back(exit, record) : record;
}

void exit_close(struct exit *exit)
{
	encoder_close(&exit->file_encoding);
	encoder_close(&exit->exit_encoding);
	buffer_free(&exit->decoded);
	buffer_free(&exit->encoded);
	buffer_free(&exit->shown);
	buffer_free(&exit->unchanged);
	buffer_free(&exit->returned);
}

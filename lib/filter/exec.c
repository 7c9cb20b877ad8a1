/* --exec: a command gets each record as a line, the vector in hexadecimal, a tab and the text, and gives such
 * lines. */
#include "base/utf8.h"
#include "filter/command.h"
#include "filter/filter.h"

enum { VECTOR_DIGITS = 8, SEND_SIZE = 32 * 1024 };

struct execution {
	struct filter filter;
	struct command_pipe command;
	size_t used;   /* of what has been received */
	bool repeated; /* the input has been taken, and this call is for more output */
};

static void add_line(struct buffer *to, struct psm_vector vector, struct cursor text)
{
	const uint8_t bytes[] = {vector.lead_count, vector.lead_char, vector.trail_count, vector.trail_char};

	for (size_t i = 0; i < VECTOR_DIGITS; i++)
		buffer_byte(to, (uint8_t) "0123456789abcdef"[i % 2 ? bytes[i / 2] & 0xF : bytes[i / 2] >> 4]);
	buffer_byte(to, '\t');
	buffer_add(to, text.at, text.left);
	buffer_byte(to, '\n');
}

/* A line end in the text would end the line, so the record is split there and the line end becomes a trail. */
static void add_record(struct buffer *to, struct psm_vector vector, struct cursor text)
{
	bool split = false;

	for (; memchr(text.at, '\n', text.left); split = true) {
		add_line(to, (struct psm_vector){vector.lead_count, vector.lead_char, 1, '\n'},
		         take_field(&text, '\n'));
		vector.lead_count = vector.lead_char = 0;
	}
	if (!split || text.left > 0 || vector.trail_count > 0)
		add_line(to, vector, text);
}

/* Consumes the vector. A line without one is an ordinary line. */
static struct psm_vector take_vector(struct cursor *line)
{
	uint32_t value = 0;

	for (size_t i = 0; i < VECTOR_DIGITS; i++) {
		const uint32_t c = to_upper(byte_at(*line, i));

		if (!is_digit(c) && (c < 'A' || c > 'F'))
			return NEXT_LINE;
		value = value << 4 | (is_digit(c) ? c - '0' : c - 'A' + 10);
	}
	/* A command that trims lines takes the tab from an empty one, but eight digits alone may well be a date. */
	if (line->left > VECTOR_DIGITS ? line->at[VECTOR_DIGITS] != '\t'
	                               : (value & 0x00F000F0) != 0 || (value & 0xFF) != '\r')
		return NEXT_LINE;
	cursor_take(line, VECTOR_DIGITS + 1);
	return (struct psm_vector){(uint8_t)(value >> 24), (uint8_t)(value >> 16), (uint8_t)(value >> 8),
	                           (uint8_t)value};
}

static bool take_line(struct execution *execution, struct psm_descriptor *output, struct psm_vector *vector)
{
	struct command_pipe *const command = &execution->command;
	struct cursor rest = cursor_after(buffer_cursor(&command->received), execution->used);

	if (rest.left == 0 || (command->from >= 0 && !memchr(rest.at, '\n', rest.left)))
		return false;
	struct cursor line = take_field(&rest, '\n');

	execution->used = command->received.length - rest.left;
	*vector = take_vector(&line);
	describe(output, line);
	return true;
}

/* Gives a line if one is there or comes while the command is being fed; with last, until the command has ended. */
static psm_status give_line(struct execution *execution, bool last, struct psm_descriptor *output,
                            struct psm_vector *vector)
{
	struct command_pipe *const command = &execution->command;
	struct context *const context = execution->filter.context;
	psm_status status = check_buffer(context, &command->unsent);

	while (psm_ok(status)) {
		if (take_line(execution, output, vector))
			return PSM_MORE;
		if (last ? command->from < 0 && command->to < 0 : command->unsent.length < SEND_SIZE)
			return PSM_DROP;
		buffer_shift(&command->received, execution->used);
		execution->used = 0;
		if (command->received.length > RECORD_LIMIT + VECTOR_DIGITS + 1)
			return task_fail(context, PSM_FAILED,
			                 "the --exec command has written a line that is over 1 MiB long");
		status = command_exchange(command, context, last);
	}
	return status;
}

static void reset(struct execution *execution)
{
	command_close(&execution->command);
	execution->used = 0;
	execution->repeated = false;
}

static psm_status drain(struct execution *execution, struct psm_descriptor *output, struct psm_vector *vector)
{
	psm_status status = execution->command.pid > 0 ? give_line(execution, true, output, vector) : PSM_FUNNOTSUP;

	if (status == PSM_MORE)
		return status;
	if (status == PSM_DROP)
		status = command_finish(&execution->command, execution->filter.context);
	reset(execution);
	return psm_ok(status) ? PSM_DROP : status;
}

static psm_status start_command(struct execution *execution)
{
	if (execution->command.pid > 0)
		return PSM_NORMAL;
	return command_start(&execution->command, execution->filter.context, execution->filter.argument);
}

static psm_status exec_routine(psm_request request, void *work_area, uint32_t func,
                               const struct psm_descriptor *input, const struct psm_vector *input_vector,
                               struct psm_descriptor *output, struct psm_vector *output_vector)
{
	struct execution *const execution = work_area;

	(void)request;
	if (func == PSM_K_CLOSE)
		reset(execution);
	if (func == PSM_K_OPEN)
		return start_command(execution);
	if (func == PSM_K_DRAIN)
		return drain(execution, output, output_vector);
	if (func != PSM_K_FORMAT)
		return PSM_FUNNOTSUP;
	psm_status status = filter_needs_line(&execution->filter);

	if (psm_ok(status))
		status = start_command(execution);
	if (!psm_ok(status))
		return status;
	if (!execution->repeated)
		add_record(&execution->command.unsent, *input_vector, descriptor_text(input));
	status = give_line(execution, false, output, output_vector);
	execution->repeated = status == PSM_MORE;
	return status;
}

static void close_execution(void *self)
{
	reset(self);
}

const struct filter_kind exec_filter = {
        .name = "exec",
        .size = sizeof(struct execution),
        .routine = exec_routine,
        .close = close_execution,
};

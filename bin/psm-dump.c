/* A stream in, and a line for each of its frames out. */
#include "cli/command.h"
#include "frame/frame.h"

/* Up to and including the end frame. A task's failure becomes the tool's, as in any other. */
static psm_status dump_frames(struct source *source, struct console *console, psm_status *upstream)
{
	struct frame frame = {0};
	struct outcome outcome;
	psm_status status = PSM_NORMAL;

	while (frame.type != FRAME_END && psm_ok(status) && psm_ok(status = frame_peek(source, &frame))) {
		frame_dump(&frame, &console->out);
		if (frame.type == FRAME_END_TASK && outcome_from_items(frame.payload, &outcome))
			*upstream = first_failure(*upstream, outcome.status);
		frame_consume(source, &frame);
		status = console_write(console, false);
	}
	return status;
}

static psm_status dump_streams(struct source *source, struct console *console, void *self)
{
	psm_status upstream = PSM_NORMAL;
	psm_status status = frame_expect(source);

	(void)self;
	while (psm_ok(status) && psm_ok(status = frame_take_signature(source)))
		status = dump_frames(source, console, &upstream);
	return first_failure(upstream, status);
}

static psm_status dump(struct invocation *invocation)
{
	return read_operands(invocation, dump_streams, NULL);
}

int main(int argc, char **argv)
{
	return run_tool(&dump_tool, argc, argv, dump);
}

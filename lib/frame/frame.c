#include "frame/frame.h"

#include <inttypes.h>

#include "base/fields.h"

#define ITEM(name, type, member) FIELD(name, type, struct task, member, NULL)

static const struct field task_items[] = {
        ITEM("file", FIELD_TEXT, file.name),
        ITEM("archive", FIELD_TEXT, file.root),
        ITEM("document", FIELD_TEXT, file.document),
        ITEM("record-format", FIELD_TEXT, file.record_format),
        FIELD("cc", FIELD_KEYWORD, struct task, file.cc, cc_names),
        ITEM("encoding", FIELD_TEXT, file.encoding),
        FIELD("basis", FIELD_KEYWORD, struct task, file.basis, basis_names),
        ITEM("time", FIELD_WIDE, file.time),
        ITEM("size", FIELD_WIDE, file.size),
        ITEM("member", FIELD_FLAG, file.member),
        ITEM("named", FIELD_FLAG, file.is_named),
        ITEM("postscript", FIELD_FLAG, file.is_postscript),
        ITEM("sequences", FIELD_FLAG, file.has_sequences),
        ITEM("passall", FIELD_FLAG, file.passall),
        ITEM("binary", FIELD_FLAG, file.binary),
        ITEM("formatted", FIELD_FLAG, file.formatted),
        ITEM("unopened", FIELD_FLAG, file.unopened),
        ITEM("line-buffered", FIELD_FLAG, file.line_buffered),
        ITEM("endless", FIELD_FLAG, file.endless),
        ITEM("copy", FIELD_NUMBER, copy),
        ITEM("copies", FIELD_NUMBER, copies),
        ITEM("job-copy", FIELD_NUMBER, job_copy),
        ITEM("job-copies", FIELD_NUMBER, job_copies),
        ITEM("job", FIELD_TEXT, job.name),
        ITEM("user", FIELD_TEXT, job.user),
        ITEM("account", FIELD_TEXT, job.account),
        ITEM("note", FIELD_TEXT, job.note),
        ITEM("parameter-1", FIELD_TEXT, job.parameter[0]),
        ITEM("parameter-2", FIELD_TEXT, job.parameter[1]),
        ITEM("parameter-3", FIELD_TEXT, job.parameter[2]),
        ITEM("parameter-4", FIELD_TEXT, job.parameter[3]),
        ITEM("parameter-5", FIELD_TEXT, job.parameter[4]),
        ITEM("parameter-6", FIELD_TEXT, job.parameter[5]),
        ITEM("parameter-7", FIELD_TEXT, job.parameter[6]),
        ITEM("parameter-8", FIELD_TEXT, job.parameter[7]),
        ITEM("form", FIELD_TEXT, form.name),
        ITEM("length", FIELD_NUMBER, form.length),
        ITEM("width", FIELD_NUMBER, form.width),
        ITEM("top", FIELD_NUMBER, form.top),
        ITEM("bottom", FIELD_NUMBER, form.bottom),
        ITEM("left", FIELD_NUMBER, form.left),
        ITEM("right", FIELD_NUMBER, form.right),
        ITEM("length-stated", FIELD_FLAG, is_length_stated),
        {0},
};

/* How a task ended, as the stream says it. */
struct ending {
	uint32_t end; /* PSM_END_ plus 1, so that 0 is none */
	uint32_t exit_status;
	struct outcome outcome;
};

static const struct keyword end_names[] = {
        {"ok", PSM_END_OK + 1}, {"salvaged", PSM_END_SALVAGED + 1}, {"failed", PSM_END_FAILED + 1}, {NULL, 0}};

static const struct field ending_items[] = {
        FIELD("end", FIELD_KEYWORD, struct ending, end, end_names),
        FIELD("status", FIELD_NUMBER, struct ending, exit_status, NULL),
        FIELD("message", FIELD_TEXT, struct ending, outcome.message, NULL),
        FIELD("information", FIELD_TEXT, struct ending, outcome.information, NULL),
        {0},
};

void task_to_items(const struct task *task, struct buffer *to)
{
	fields_write(to, task_items, task, '\0');
}

bool task_from_items(struct cursor items, struct task *task)
{
	task_clear(task, "");
	return fields_read(items, task_items, task, '\0') && task->form.length <= FORM_LIMIT &&
	       task->form.width <= FORM_LIMIT && task->copy >= 1 && task->copy <= task->copies &&
	       task->copies <= UINT16_MAX;
}

void outcome_to_items(const struct task *task, struct buffer *to)
{
	const struct ending ending = {task_end(task) + 1, (uint32_t)psm_exit_status(task->outcome.status),
	                              task->outcome};

	fields_write(to, ending_items, &ending, '\0');
}

bool outcome_from_items(struct cursor items, struct outcome *outcome)
{
	struct ending ending = {0};

	if (!fields_read(items, ending_items, &ending, '\0') || ending.end == 0)
		return false;
	*outcome = ending.outcome;
	outcome->status = ending.end == PSM_END_OK + 1 ? PSM_NORMAL : status_of_exit(ending.exit_status);
	outcome->salvaged = ending.end == PSM_END_SALVAGED + 1;
	outcome->upstream = !psm_ok(outcome->status);
	return true;
}

static psm_status stops_short(struct source *source)
{
	if (!psm_ok(source->fault))
		return source_check(source);
	return task_fail(source->context, PSM_BADDATA,
	                 "the record stream stops at byte %" PRIu64
	                 ", before its end; the tool that wrote it has failed",
	                 source->offset + source_window(source).left);
}

psm_status frame_expect(struct source *source)
{
	const struct cursor head = source_peek(source, strlen(FRAME_MAGIC));

	if (head.left > 0 && memcmp(head.at, FRAME_MAGIC, min_size(head.left, strlen(FRAME_MAGIC))) == 0)
		return PSM_NORMAL;
	if (!psm_ok(source->fault))
		return source_check(source);
	return task_fail(
	        source->context, PSM_BADDATA, "%s",
	        head.left == 0 ? "the record stream is empty; the tool that should write it has failed"
	                       : "this is not a record stream; use psm-read to make one from a file, or psm-print");
}

psm_status frame_take_signature(struct source *source)
{
	const size_t length = strlen(FRAME_SIGNATURE);
	const struct cursor head = source_peek(source, length);

	if (head.left == 0)
		return psm_ok(source->fault) ? PSM_EOF : source_check(source);
	if (memcmp(head.at, FRAME_SIGNATURE, min_size(head.left, length)) != 0)
		return task_fail(source->context, PSM_BADDATA, "byte offset %" PRIu64 ": %s", source->offset,
		                 !is_frame_stream(head)    ? "what follows the record stream is not one"
		                 : byte_at(head, 4) != '1' ? "the record stream is from a later version of psmtools"
		                                           : "the record stream is damaged");
	if (head.left < length)
		return stops_short(source);
	source_consume(source, length);
	return PSM_NORMAL;
}

psm_status frame_peek(struct source *source, struct frame *frame)
{
	const size_t length = le32_at(source_peek(source, FRAME_HEADER), 0) >> 8;

	if (length > RECORD_LIMIT)
		return task_fail(source->context, PSM_BADDATA,
		                 "byte offset %" PRIu64
		                 ": the record stream is damaged: a frame is over %d bytes long",
		                 source->offset, RECORD_LIMIT);
	struct cursor bytes = source_peek(source, FRAME_HEADER + length);

	return frame_cut(&bytes, frame) ? PSM_NORMAL : stops_short(source);
}

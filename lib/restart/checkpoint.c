#include "restart/checkpoint.h"

#include "base/fields.h"

#define HEADING "psm-checkpoint "
#define VERSION "1"

static const char digits[] = "0123456789abcdef";

static const struct field job_fields[] = {
        FIELD("options", FIELD_WIDE, struct checkpoint, options, NULL),
        FIELD("input", FIELD_WIDE, struct checkpoint, input, NULL),
        FIELD("nested", FIELD_FLAG, struct checkpoint, nested, NULL),
        FIELD("all-archives", FIELD_FLAG, struct checkpoint, all_archives, NULL),
        FIELD("sequences", FIELD_FLAG, struct checkpoint, follows_sequences, NULL),
        FIELD("task", FIELD_WIDE, struct checkpoint, task, NULL),
        FIELD("page", FIELD_NUMBER, struct checkpoint, page, NULL),
        FIELD("documents", FIELD_WIDE, struct checkpoint, documents, NULL),
        FIELD("naming", FIELD_WIDE, struct checkpoint, naming, NULL),
        FIELD("committing", FIELD_WIDE, struct checkpoint, committing, NULL),
        FIELD("failure", FIELD_NUMBER, struct checkpoint, failure, NULL),
        {0},
};

static const struct field mark_fields[] = {
        FIELD("page", FIELD_NUMBER, struct mark, page, NULL),
        FIELD("key", FIELD_TEXT, struct mark, key, NULL),
        {0},
};

/* Each field ends in a blank, and the last of them gives way to the line end. */
static void write_line(struct buffer *to, const char *word, const struct field *table, const void *structure,
                       const char *more)
{
	buffer_printf(to, "%s ", word);
	fields_write(to, table, structure, ' ');
	buffer_text(to, more);
	if (!to->failed)
		to->data[to->length - 1] = '\n';
}

void checkpoint_write(const struct checkpoint *checkpoint, struct buffer *to)
{
	buffer_text(to, HEADING VERSION "\n");
	write_line(to, "job", job_fields, checkpoint, "");
	for (size_t i = 0; i < checkpoint->count; i++)
		write_line(to, "mark", mark_fields, &checkpoint->marks[i], checkpoint->marks[i].state);
	buffer_text(to, "end\n");
}

/* A mark only saves time, so one whose state is too long to keep is passed over. */
static bool read_mark(struct cursor line, struct checkpoint *checkpoint)
{
	struct mark mark = {0};
	size_t length = 0;

	if (!fields_read(line, mark_fields, &mark, ' ') || strspn(mark.key, digits) < strlen(mark.key) ||
	    strlen(mark.key) % 2)
		return false;
	while (line.left > 0) {
		const struct cursor item = take_field(&line, ' ');

		if (item.left == 0 || starts_with(item, "page=") || starts_with(item, "key="))
			continue;
		if (length + item.left + 2 > sizeof mark.state || memchr(item.at, 0, item.left))
			return true;
		print_text(mark.state + length, sizeof mark.state - length, "%.*s ", (int)item.left,
		           (const char *)item.at);
		length += item.left + 1;
	}
	checkpoint_add(checkpoint, &mark);
	return true;
}

const char *checkpoint_read(struct cursor text, struct checkpoint *checkpoint)
{
	const struct cursor heading = take_field(&text, '\n');
	bool valid = true;

	memset(checkpoint, 0, sizeof *checkpoint);
	if (!starts_with(heading, HEADING))
		return "it is not a checkpoint";
	if (!same_word(heading, HEADING VERSION))
		return "it is from a later version of psmtools";
	while (valid && text.left > 0) {
		struct cursor line = take_field(&text, '\n');
		const struct cursor word = take_field(&line, ' ');

		if (same_word(word, "end"))
			return NULL;
		if (same_word(word, "job"))
			valid = fields_read(line, job_fields, checkpoint, ' ') && checkpoint->task >= 0;
		if (same_word(word, "mark"))
			valid = read_mark(line, checkpoint);
	}
	return "it is damaged";
}

void checkpoint_add(struct checkpoint *checkpoint, const struct mark *mark)
{
	while (checkpoint->count > 0 && checkpoint->marks[checkpoint->count - 1].page >= mark->page)
		checkpoint->count--;
	if (checkpoint->count == MARKS) {
		checkpoint->count = MARKS / 2;
		for (size_t i = 1; i < checkpoint->count; i++)
			checkpoint->marks[i] = checkpoint->marks[2 * i];
	}
	checkpoint->marks[checkpoint->count++] = *mark;
}

void mark_set_key(struct mark *mark, struct cursor key)
{
	const size_t length = key.left <= KEY_LIMIT ? key.left : 0;

	for (size_t i = 0; i < length; i++) {
		mark->key[2 * i] = digits[key.at[i] >> 4];
		mark->key[2 * i + 1] = digits[key.at[i] & 0xF];
	}
	mark->key[2 * length] = '\0';
}

struct cursor mark_key(const struct mark *mark, uint8_t bytes[KEY_LIMIT])
{
	const size_t length = strlen(mark->key) / 2;

	for (size_t i = 0; i < length; i++)
		bytes[i] = (uint8_t)((strchr(digits, mark->key[2 * i]) - digits) << 4 |
		                     (strchr(digits, mark->key[2 * i + 1]) - digits));
	return (struct cursor){bytes, length};
}

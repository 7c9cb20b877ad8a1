#include "listen/ticket.h"

#include <errno.h>

#include "base/fields.h"
#include "base/staged.h"
#include "base/system.h"

#define HEADING "psm-job=1\n"

static const struct field ticket_fields[] = {
        FIELD("job", FIELD_TEXT, struct ticket, job, NULL),
        FIELD("user", FIELD_TEXT, struct ticket, user, NULL),
        FIELD("host", FIELD_TEXT, struct ticket, host, NULL),
        FIELD("file", FIELD_TEXT, struct ticket, file, NULL),
        FIELD("copies", FIELD_NUMBER, struct ticket, copies, NULL),
        FIELD("cc", FIELD_KEYWORD, struct ticket, cc, cc_names),
        FIELD("literal", FIELD_FLAG, struct ticket, literal, NULL),
        FIELD("queue", FIELD_TEXT, struct ticket, queue, NULL),
        FIELD("peer", FIELD_TEXT, struct ticket, peer, NULL),
        FIELD("form", FIELD_TEXT, struct ticket, form, NULL),
        FIELD("pages", FIELD_TEXT, struct ticket, pages, NULL),
        FIELD("entry", FIELD_WIDE, struct ticket, entry, NULL),
        FIELD("time", FIELD_WIDE, struct ticket, time, NULL),
        FIELD("held", FIELD_FLAG, struct ticket, held, NULL),
        FIELD("dropped", FIELD_FLAG, struct ticket, dropped, NULL),
        {0},
};

const char *ticket_name(const struct ticket *ticket)
{
	const struct cursor file = text_cursor(ticket->file);
	const bool unnamed = file.left == 0 || same_word(file, "stdin") || same_word(file, "(stdin)");

	return unnamed && ticket->job[0] ? ticket->job : file.left > 0 ? ticket->file : NULL;
}

void hidden_path(const char *file, const char *ending, char path[NAME_LIMIT])
{
	print_text(path, NAME_LIMIT, "%.*s.%s%s", (int)(base_name(file) - file), file, base_name(file), ending);
}

void ticket_path(const char *file, char path[NAME_LIMIT])
{
	hidden_path(file, TICKET_ENDING, path);
}

bool ticket_save(const char *path, const struct ticket *ticket)
{
	struct buffer text = {0};

	buffer_text(&text, HEADING);
	fields_write(&text, ticket_fields, ticket, '\n');
	errno = ENOMEM;
	const bool saved = !text.failed && replace_file(path, text.data, text.length);

	buffer_free(&text);
	return saved;
}

const char *ticket_read(const char *path, struct ticket *ticket)
{
	struct buffer text = {0};
	const char *fault = NULL;

	*ticket = (struct ticket){0};
	if (!read_file(path, SMALL_FILE_LIMIT, &text))
		fault = errno == ENOENT || errno == ENAMETOOLONG ? NULL : read_fault(SMALL_FILE_LIMIT);
	else if (!starts_with(buffer_cursor(&text), HEADING))
		fault = "it is no ticket, or from a later version of psmtools";
	else if (!fields_read(buffer_cursor(&text), ticket_fields, ticket, '\n') || ticket->copies > UINT8_MAX)
		fault = "it is damaged";
	buffer_free(&text);
	return fault;
}

#include "listen/ticket.h"

#include <errno.h>

#include "base/fields.h"
#include "base/system.h"

#define HEADING "psm-job=1\n"

static const struct field ticket_fields[] = {
        FIELD("job", FIELD_TEXT, struct ticket, job, NULL),
        FIELD("user", FIELD_TEXT, struct ticket, user, NULL),
        FIELD("host", FIELD_TEXT, struct ticket, host, NULL),
        FIELD("file", FIELD_TEXT, struct ticket, file, NULL),
        FIELD("copies", FIELD_NUMBER, struct ticket, copies, NULL),
        FIELD("cc", FIELD_KEYWORD, struct ticket, cc, cc_names),
        {0},
};

void ticket_path(const char *directory, const char *name, char path[NAME_LIMIT])
{
	print_text(path, NAME_LIMIT, "%s/.%s" TICKET_ENDING, directory, name);
}

void ticket_write(const struct ticket *ticket, struct buffer *to)
{
	buffer_text(to, HEADING);
	fields_write(to, ticket_fields, ticket, '\n');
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

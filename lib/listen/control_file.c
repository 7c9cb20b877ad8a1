#include "listen/control_file.h"

/* A data file's name is df, a letter, the job's three digits, and then a host name. */
enum { NAME_WITHOUT_HOST = 6 };

static bool same_text(struct cursor a, struct cursor b)
{
	return a.left == b.left && (a.left == 0 || memcmp(a.at, b.at, a.left) == 0);
}

/* Some clients count a NUL among the bytes of the file, so a NUL ends a line too. */
static struct cursor take_line(struct cursor *text)
{
	size_t length = 0;

	while (length < text->left && text->at[length] != '\n' && text->at[length] != '\0')
		length++;
	const struct cursor line = cursor_take(text, length);

	cursor_take(text, 1);
	return trimmed(line);
}

/* A print line that is repeated for the same file asks for another copy. */
static void add_entry(struct control_file *control, struct print_entry entry)
{
	for (struct print_entry *old = control->entries; old < control->entries + control->count; old++) {
		if (same_text(old->data_name, entry.data_name) && same_text(old->source_name, entry.source_name)) {
			old->copies += old->copies < UINT8_MAX;
			return;
		}
	}
	if (control->count < LPD_FILE_LIMIT)
		control->entries[control->count++] = entry;
}

/* The value of the next N line, unless a print line for another file comes first. */
static struct cursor source_name_after(struct cursor rest, struct cursor data_name)
{
	for (size_t lines = 0; rest.left > 0 && lines < 4 * UINT8_MAX; lines++) {
		const struct cursor line = take_line(&rest);
		const struct cursor value = trimmed(cursor_after(line, 1));

		if (byte_at(line, 0) == 'N')
			return value;
		if (is_lower(byte_at(line, 0)) && !same_text(value, data_name))
			break;
	}
	return text_cursor("");
}

/* BSD puts a file's N line after its print lines, and LPRng puts it before them. */
void control_file_read(struct control_file *control, struct cursor text)
{
	struct ticket *const ticket = &control->ticket;
	char *const items[] = {['H'] = ticket->host, ['J'] = ticket->job, ['P'] = ticket->user};
	struct cursor source_name = text_cursor("");
	bool names_lead = false;

	*control = (struct control_file){0};
	while (text.left > 0) {
		const struct cursor line = take_line(&text);
		const struct cursor value = trimmed(cursor_after(line, 1));
		const uint8_t letter = byte_at(line, 0);

		if (letter < COUNT(items) && items[letter])
			copy_text(items[letter], ITEM_LIMIT, value);
		source_name = letter == 'N' ? value : source_name;
		names_lead |= letter == 'N' && control->count == 0;
		if (is_lower(letter) && value.left > 0)
			add_entry(control, (struct print_entry){
			                           value, names_lead ? source_name : source_name_after(text, value),
			                           .copies = 1, .letter = letter});
	}
}

bool control_file_prints(const struct control_file *control, struct cursor data_name)
{
	for (size_t i = 0; i < control->count; i++)
		if (same_text(control->entries[i].data_name, data_name))
			return true;
	return false;
}

static struct ticket ticket_for(const struct control_file *control, const struct print_entry *entry)
{
	struct ticket ticket = control->ticket;

	if (!entry)
		return ticket;
	copy_text(ticket.file, sizeof ticket.file, entry->source_name);
	ticket.copies = entry->copies;
	ticket.cc = entry->letter == 'r' ? PSM_K_CC_ASA : 0;
	ticket.literal = entry->letter == 'l';
	return ticket;
}

/* Gives each file that has no entry the first unused one whose name agrees in its first so many bytes. */
static void match_names(const struct control_file *control, const char *const *names, size_t count, size_t length,
                        const struct print_entry **matches)
{
	for (const struct print_entry *entry = control->entries; entry < control->entries + control->count;
	     entry++) {
		struct cursor wanted = entry->data_name;
		bool used = false;

		wanted = cursor_take(&wanted, length);
		for (size_t i = 0; i < count; i++)
			used |= matches[i] == entry;
		for (size_t i = 0; i < count && !used; i++) {
			struct cursor name = text_cursor(names[i]);

			used = !matches[i] && same_text(cursor_take(&name, length), wanted);
			matches[i] = used ? entry : matches[i];
		}
	}
}

/* Files are matched by their whole names, then without the host, and by their order if no name has matched. */
void control_file_tickets(const struct control_file *control, const char *const *names, size_t count,
                          struct ticket *tickets)
{
	const struct print_entry *matches[LPD_FILE_LIMIT] = {0};
	bool any = false;

	match_names(control, names, count, SIZE_MAX, matches);
	match_names(control, names, count, NAME_WITHOUT_HOST, matches);
	for (size_t i = 0; i < count; i++)
		any |= matches[i] != NULL;
	if (!any && count >= control->count)
		match_names(control, names, count, 0, matches);
	for (size_t i = 0; i < count; i++)
		tickets[i] = ticket_for(control, matches[i]);
}

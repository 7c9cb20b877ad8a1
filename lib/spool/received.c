#include "spool/received.h"

#include <dirent.h>
#include <time.h>
#include <unistd.h>

#include "archive/archive.h"
#include "base/staged.h"
#include "base/system.h"
#include "device/device.h"
#include "record/record_format.h"
#include "spool/arrivals.h"

static bool has_ticket(const char *file)
{
	char path[NAME_LIMIT];

	ticket_path(file, path);
	return access(path, F_OK) == 0;
}

bool has_come_whole(const char *file)
{
	char path[NAME_LIMIT];
	struct ticket ticket;

	ticket_path(file, path);
	return has_ticket(file) && (ticket_read(path, &ticket) || !ticket.dropped);
}

/* Without the directories of Unix, VMS or Windows, and without a version. */
static struct cursor last_name(const char *text)
{
	for (const char *next = NULL; (next = strpbrk(text, "/\\]")); text = next + 1)
		continue;
	return (struct cursor){(const uint8_t *)text, strcspn(text, ";")};
}

bool ticket_matches(const char *file, const char *pattern)
{
	char path[NAME_LIMIT];
	char name[ITEM_LIMIT];
	struct ticket ticket;

	ticket_path(file, path);
	if (ticket_read(path, &ticket) || !ticket_name(&ticket))
		return false;
	copy_text(name, sizeof name, last_name(ticket_name(&ticket)));
	return member_matches(pattern, ticket_name(&ticket)) || member_matches(pattern, name);
}

void ticket_stem(const struct ticket *ticket, const char *name, char stem[SPOOL_NAME])
{
	struct buffer text = {0};

	add_file_name(&text, last_name(ticket_name(ticket) ? ticket_name(ticket) : ""));
	copy_text(stem, SPOOL_NAME, text.length > 0 && !text.failed ? buffer_cursor(&text) : text_cursor(name));
	buffer_free(&text);
}

static bool is_for_printer(const struct output_settings *output)
{
	return output->device &&
	       (output_type_for(output, false, device_type_status(output))->flags & TYPE_FOR_PRINTERS);
}

bool ticket_options(const struct ticket *ticket, const struct options *queue, struct options *own,
                    struct buffer *why)
{
	bool negated = false;

	return options_copy(own, queue, why) &&
	       (!ticket->form[0] || options_add(own, option_find("form", &negated), ticket->form, why)) &&
	       (!ticket->pages[0] || options_add(own, option_find("pages", &negated), ticket->pages, why)) &&
	       options_settle(own, false, why);
}

void ticket_apply(const struct ticket *ticket, const struct options *options, struct settings *settings)
{
	struct format_settings *const format = &settings->format;

	if (!format->job.name[0])
		memcpy(format->job.name, ticket->job, sizeof ticket->job);
	if (!format->job.user[0])
		memcpy(format->job.user, ticket->user, sizeof ticket->user);
	if (!format->copies_stated && ticket->copies > 0)
		format->copies = ticket->copies;
	if (!settings->input.cc)
		settings->input.cc = ticket->cc;
	if (ticket->literal && is_for_printer(&settings->output) && !options_convert(options)) {
		settings->input.passall = true;
		settings->input.layout = (struct record_layout){&stream_bytes, 0};
	}
}

void tickets_tidy(const char *directory)
{
	enum { PATIENCE_S = 60 * 60 };
	DIR *const entries = opendir(directory);
	struct ticket ticket;
	char path[NAME_LIMIT];
	struct stat file;

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
		const char *const name = entry->d_name;
		const char *const ending = strrchr(name, '.');

		if (name[0] != '.' || ending == name || strcmp(ending, TICKET_ENDING) != 0)
			continue;
		print_text(path, sizeof path, "%s/%.*s", directory, (int)(ending - name - 1), name + 1);
		if (lstat(path, &file) != 0 && join_path(path, directory, name, "") && lstat(path, &file) == 0 &&
		    time(NULL) - file.st_mtime > PATIENCE_S && !ticket_read(path, &ticket))
			(void)unlink(path);
	}
	if (entries)
		(void)closedir(entries);
}

/* A job is known there by its ticket, which no output has. */
static void rescue_jobs(const char *from, const char *to)
{
	DIR *const entries = opendir(from);
	char paths[2][NAME_LIMIT];

	for (const struct dirent *entry = NULL; entries && (entry = readdir(entries));) {
		if (entry->d_name[0] == '.' || !join_path(paths[0], from, entry->d_name, "") ||
		    !has_ticket(paths[0]) || !join_path(paths[1], to, entry->d_name, "") ||
		    access(paths[1], F_OK) == 0)
			continue;
		move_job(paths[0], paths[1], "");
	}
	if (entries)
		(void)closedir(entries);
}

void keep_jobs_out(const struct spool_places *places)
{
	const char *const own[] = {places->output, places->done, places->failed};
	char path[NAME_LIMIT];
	struct stat incoming;
	struct stat parent;

	for (size_t i = 0; i < COUNT(own) && stat(places->incoming, &incoming) == 0; i++) {
		if (!own[i] || !join_path(path, own[i], "..", "") || stat(path, &parent) != 0 ||
		    !same_file(&parent, &incoming) || strcmp(base_name(own[i]), "done") == 0 ||
		    strcmp(base_name(own[i]), "failed") == 0)
			continue;
		if (join_path(path, own[i], NO_QUEUE_MARK, "") && access(path, F_OK) != 0)
			(void)replace_file(path, "", 0);
		if (own[i] == places->output)
			rescue_jobs(own[i], places->incoming);
	}
}

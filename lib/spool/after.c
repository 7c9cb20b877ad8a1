/*
 * --after, for the outputs that a conversion has listed. Each output has a NUL, its variables, the members of its
 * line in the log, its identity and its absolute path. The first three kinds of item start with the bytes 1, 3 and
 * 2, and every item ends in a NUL. The identity tells the file from any other that comes to have its name. A path
 * is overwritten with NULs as soon as its command has succeeded, so a later pass runs only those that are left.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#include "base/json.h"
#include "base/platform.h"
#include "base/shell.h"
#include "base/system.h"
#include "spool/claim.h"
#include "spool/spool.h"

enum { VARIABLE_MARK = 1, IDENTITY_MARK = 2, LOG_MARK = 3, IDENTITY_SIZE = 17 };

/* An inode is used again for another file, so its time of birth counts too. An edit in place changes neither. */
static bool print_identity(char identity[IDENTITY_SIZE + 1], const char *path)
{
	struct stat file = {0};
	const bool exists = lstat(path, &file) == 0;
	const struct timespec birth = birth_time(path);
	const int64_t parts[] = {(int64_t)file.st_ino, birth.tv_sec, birth.tv_nsec};

	print_text(identity, IDENTITY_SIZE + 1, "%c%016" PRIx64, IDENTITY_MARK,
	           hash_bytes(HASH_START, parts, sizeof parts));
	return exists;
}

/* The working directory and a slash, where the output directory is relative to it, and else nothing. */
static bool add_prefix(struct buffer *to, const char *path)
{
	char directory[NAME_LIMIT];

	if (*path != '/' && !getcwd(directory, sizeof directory))
		return false;
	if (*path != '/')
		buffer_printf(to, "%s/", directory);
	errno = ENOMEM;
	return !to->failed;
}

bool note_for_after(void *list, const char *path, struct cursor variables, struct cursor logged)
{
	struct buffer entry = {0};
	char identity[IDENTITY_SIZE + 1] = "";
	int fd = open(list, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);

	buffer_byte(&entry, 0);
	while (variables.left > 0)
		buffer_printf(&entry, "%c%s%c", VARIABLE_MARK, (const char *)take_field(&variables, 0).at, 0);
	buffer_byte(&entry, LOG_MARK);
	buffer_add(&entry, logged.at, logged.left);
	buffer_byte(&entry, 0);
	bool noted = fd >= 0 && print_identity(identity, path);

	buffer_add(&entry, identity, sizeof identity);
	noted = noted && add_prefix(&entry, path);
	buffer_add(&entry, path, strlen(path) + 1);
	noted = noted && !entry.failed && write_all(fd, entry.data, entry.length) && fsync(fd) == 0;
	discard_fd(&fd);
	buffer_free(&entry);
	return noted;
}

/* No command has run for them yet, and the conversion that starts again may give its outputs other names. */
bool discard_for_after(void *list)
{
	struct buffer text = {0};
	struct cursor listed = {0};
	char identity[IDENTITY_SIZE + 1];
	bool is_discarded = read_file(list, SIZE_MAX / 2, &text);

	for (struct cursor rest = buffer_cursor(&text);
	     is_discarded && rest.left > 0 && memchr(rest.at, 0, rest.left);) {
		const struct cursor entry = take_field(&rest, 0);
		const char *const path = (const char *)entry.at;

		if (listed.left == IDENTITY_SIZE && print_identity(identity, path) &&
		    memcmp(identity, listed.at, IDENTITY_SIZE) == 0)
			is_discarded = unlink(path) == 0;
		listed = byte_at(entry, 0) == IDENTITY_MARK ? entry : (struct cursor){0};
	}
	is_discarded = (is_discarded && unlink(list) == 0) || (!text.data && errno == ENOENT);
	buffer_free(&text);
	return is_discarded;
}

struct after_list {
	const char *path;
	int fd;
	const struct settings *settings;
	struct buffer text, prefix;
	struct buffer variables;        /* of the output in hand */
	struct cursor identity, logged; /* likewise; empty in a list from an earlier release */
	struct used_files seen;
};

static bool strike_out(struct after_list *list, struct cursor entry, bool syncs)
{
	const size_t offset = (size_t)(entry.at - list->text.data);

	memset(list->text.data + offset, 0, entry.left);
	return pwrite(list->fd, entry.at, entry.left, (off_t)offset) == (ssize_t)entry.left &&
	       (!syncs || fsync(list->fd) == 0);
}

/* A pass that was killed has listed outputs that the next one has listed again. The later entry counts. */
static psm_status strike_out_repeats(struct console *console, struct after_list *list)
{
	const uint8_t *const text = buffer_cursor(&list->text).at;

	for (size_t end = list->text.length, start = 0; end > 0; end = start) {
		for (start = end - 1; start > 0 && text[start - 1] != 0;)
			start--;
		if (text[start] > LOG_MARK && text[end - 1] == 0 &&
		    used_files_take(&list->seen, (const char *)text + start) > 1 &&
		    !strike_out(list, (struct cursor){text + start, end - 1 - start}, false))
			return console_cannot(console, PSM_IOERROR, list->path, "write");
	}
	return PSM_NORMAL;
}

/* An output has no members if its conversion had no log, or has logged it as failed. */
static void log_result(struct console *console, const struct after_list *list, const char *path, const char *reason)
{
	const char *const log = list->settings->output.log;
	struct buffer members = {0};

	if (!log || (!reason && list->logged.left == 0))
		return;
	buffer_add(&members, list->logged.at, list->logged.left);
	if (list->logged.left == 0)
		json_add_text(&members, "input", field_value(&list->variables, text_cursor("PSM_FILE")));
	json_add_text(&members, "reason", reason);
	json_add_text(&members, "output", path);
	errno = ENOMEM;
	if (members.failed || !log_write(log, reason ? "failed" : "printed", buffer_cursor(&members)))
		console_fail(console, PSM_NORMAL, "%s: cannot write the log, so it lacks lines: %s", log,
		             strerror(errno));
	buffer_free(&members);
}

/* Earlier releases listed a path as it was written: the output directory, and then one name or two. */
static const char *locate(const struct after_list *list, const char *listed, char *found)
{
	const char *const directory = list->settings->output.directory;
	const char *tail = base_name(listed);

	for (int names = 1; *listed != '/' && directory && names <= 2; names++) {
		if (join_path(found, directory, tail, "") && access(found, F_OK) == 0 &&
		    (names == 2 || !starts_with(text_cursor(listed), directory)))
			return found;
		for (tail -= tail > listed; tail > listed && tail[-1] != '/';)
			tail--;
	}
	return listed;
}

/* A file that has taken the output's name may be another customer's, so it must not get this one's fields. */
static const char *why_lost(const struct after_list *list, const char *path)
{
	char identity[IDENTITY_SIZE + 1];

	if (!print_identity(identity, path))
		return access(path, F_OK) != 0 && errno == ENOENT ? "has gone" : NULL;
	return list->identity.left == IDENTITY_SIZE && memcmp(identity, list->identity.at, IDENTITY_SIZE) != 0
	               ? "has been replaced"
	               : NULL;
}

/* The command itself may have replaced the file. */
static bool renew_identity(const struct after_list *list, const char *path)
{
	char identity[IDENTITY_SIZE + 1];

	return list->identity.left != IDENTITY_SIZE || !print_identity(identity, path) ||
	       pwrite(list->fd, identity, IDENTITY_SIZE, (off_t)(list->identity.at - list->text.data)) ==
	               IDENTITY_SIZE;
}

/* The command gets the path as the user has written it, unless this pass runs in another directory. */
static psm_status run_entry(struct console *console, struct after_list *list, struct cursor entry)
{
	const char *const prefix = buffer_string(&list->prefix);
	char found[NAME_LIMIT];
	const char *const path = *prefix && starts_with(entry, prefix)
	                                 ? (const char *)entry.at + strlen(prefix)
	                                 : locate(list, (const char *)entry.at, found);
	const char *const loss = why_lost(list, path);
	char why[160];
	char reason[200];

	if (list->variables.failed)
		return console_fail(console, PSM_NOMEMORY, "out of memory");
	if (!list->settings->output.after)
		return console_fail(
		        console, PSM_FAILED,
		        "%s: it still waits for --after, which this pass lacks; --after=true gives that up", path);
	if (!loss &&
	    shell_run_on(list->settings->output.after, path, buffer_cursor(&list->variables), why, sizeof why)) {
		log_result(console, list, path, NULL);
		return strike_out(list, entry, true) ? PSM_NORMAL
		                                     : console_cannot(console, PSM_IOERROR, list->path, "write");
	}
	if (loss)
		print_text(reason, sizeof reason, "this output %s, so --after cannot be run for it", loss);
	else
		print_text(reason, sizeof reason, "the --after command %s", why);
	log_result(console, list, path, reason);
	if (!loss && !renew_identity(list, path))
		return console_cannot(console, PSM_IOERROR, list->path, "write");
	return console_fail(console, loss ? PSM_NOINPUT : PSM_FAILED, "%s: %s", path, reason);
}

static psm_status run_entries(struct console *console, struct after_list *list)
{
	psm_status status = strike_out_repeats(console, list);
	bool has_gone = false;

	for (struct cursor rest = buffer_cursor(&list->text);
	     status != PSM_IOERROR && memchr(rest.at, 0, rest.left);) {
		const struct cursor entry = take_field(&rest, 0);

		if (byte_at(entry, 0) == VARIABLE_MARK) {
			buffer_add(&list->variables, entry.at + 1, entry.left);
			continue;
		}
		if (byte_at(entry, 0) == IDENTITY_MARK) {
			list->identity = entry;
			continue;
		}
		if (byte_at(entry, 0) == LOG_MARK) {
			list->logged = cursor_after(entry, 1);
			continue;
		}
		const psm_status ran = entry.left == 0      ? PSM_NORMAL
		                       : signals_stopping() ? PSM_STOPPED
		                                            : run_entry(console, list, entry);

		list->variables.length = list->identity.left = list->logged.left = 0;
		has_gone |= ran == PSM_NOINPUT;
		status = ran == PSM_NOINPUT ? status : ran == PSM_IOERROR ? ran : first_failure(status, ran);
	}
	return psm_ok(status) && has_gone ? PSM_NOINPUT : status;
}

psm_status run_after(struct console *console, const struct settings *settings, const char *path)
{
	const char *const directory = settings->output.directory;
	struct after_list list = {path, open(path, O_WRONLY | O_CLOEXEC), settings,
	                          .seen.lock = PTHREAD_MUTEX_INITIALIZER};

	if (list.fd < 0 && errno == ENOENT)
		return PSM_NORMAL;
	const bool opened = list.fd >= 0 && read_file(path, SIZE_MAX / 2, &list.text) &&
	                    add_prefix(&list.prefix, directory ? directory : "/");
	const psm_status status =
	        opened ? run_entries(console, &list) : console_cannot(console, PSM_IOERROR, path, "read");

	discard_fd(&list.fd);
	used_files_close(&list.seen);
	buffer_free(&list.text);
	buffer_free(&list.prefix);
	buffer_free(&list.variables);
	return status;
}

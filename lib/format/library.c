#include "format/library.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>

#include "archive/archive.h"
#include "base/system.h"
#include "base/utf8.h"

#define INTRODUCER "\033]VMS;"
#define TERMINATOR "\033\\"

/* Modules that each ask for many others could otherwise go on for years within the depth limit. */
enum { INCLUSION_LIMIT = 10000 };

struct module {
	struct module *next;
	char name[ITEM_LIMIT];
	struct buffer text;
};

/* A module in hand: the names still to send, then the rest of its text. */
struct level {
	struct cursor names, text;
};

bool is_library_request(struct cursor sequence)
{
	return starts_with(sequence, INTRODUCER);
}

psm_status library_request(struct context *context, struct cursor sequence, struct cursor *names)
{
	const size_t introducer = strlen(INTRODUCER);

	if (!is_library_request(sequence))
		return PSM_FUNNOTSUP;
	if (sequence.left > MODULE_LIST_LIMIT)
		return task_fail(context, PSM_OSCTOOLON, "a request for modules is over %d bytes long",
		                 MODULE_LIST_LIMIT);
	if (sequence.left < introducer + 2 || !starts_with(cursor_after(sequence, sequence.left - 2), TERMINATOR))
		return PSM_MORE;
	*names = (struct cursor){sequence.at + introducer, sequence.left - introducer - 2};
	if (!same_word(take_field(names, ';'), "1"))
		return task_fail(context, PSM_INVVMSOSC,
		                 "an ESC ] VMS sequence is not of the form VMS;1;NAME,NAME");
	return PSM_NORMAL;
}

/* 0 for no match; a file's whole name is a better one than its name without the extension. */
static int match(const char *file, struct cursor name)
{
	if (file[0] == '.' || strlen(file) < name.left)
		return 0;
	for (size_t i = 0; i < name.left; i++)
		if (to_upper((uint8_t)file[i]) != to_upper(name.at[i]))
			return 0;
	if (file[name.left] == '\0')
		return 2;
	return file[name.left] == '.' && !strchr(file + name.left + 1, '.') && file[strlen(file) - 1] != '~';
}

/* The name is only ever compared with the directory's entries, so it cannot lead elsewhere. */
static bool find_file(const char *directory, struct cursor name, char *path, size_t size)
{
	DIR *const entries = opendir(directory);
	char best[NAME_LIMIT] = "";
	int highest = 0;

	if (!entries)
		return false;
	errno = 0;
	for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
		const int score = match(entry->d_name, name);

		if (score > highest || (score == highest && strcmp(entry->d_name, best) < 0)) {
			highest = score;
			print_text(best, sizeof best, "%s", entry->d_name);
		}
	}
	const int error = errno;

	(void)closedir(entries);
	print_text(path, size, "%s/%s", directory, best);
	errno = error;
	return error == 0 && highest > 0;
}

/* The symbiont sends a module's records with nothing between them. */
static psm_status join_records(struct source *module, struct buffer *text)
{
	if (!module)
		return PSM_NOMEMORY;
	for (struct cursor rest = source_peek(module, MODULE_SIZE_LIMIT); rest.left > 0;) {
		const size_t length = le16_at(cursor_take(&rest, 2), 0);
		const struct cursor record = cursor_take(&rest, length + length % 2);

		buffer_add(text, record.at, min_size(record.left, length));
	}
	const psm_status status =
	        module->ended
	                ? first_failure(source_check(module), check_buffer(module->context, text))
	                : task_fail(module->context, PSM_BADDATA, "a module is over 64 MiB, which is the limit");

	source_close(module);
	return status;
}

/* PSM_EOF if it is not there. */
static psm_status read_from_file(struct context *context, const char *path, struct cursor name, struct buffer *text)
{
	int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	struct source *const source = fd >= 0 ? source_of_fd(context, fd) : NULL;
	void *const library = source && vms_library.bid(source) ? archive_open(&vms_library, source) : NULL;
	struct member member;
	psm_status status =
	        library ? PSM_NORMAL
	                : task_fail(context, PSM_MODNOTFND, "cannot read the library %s: %s", path,
	                            fd < 0 ? strerror(errno) : "it is no directory or VMS text library");

	while (status == PSM_NORMAL && (status = vms_library.next(library, &member)) == PSM_NORMAL &&
	       match(member.name, name) != 2)
		continue;
	if (status == PSM_NORMAL)
		status = join_records(source_create(context, &vms_library.member, library), text);
	if (library)
		vms_library.close(library);
	source_close(source);
	discard_fd(&fd);
	return status;
}

static psm_status read_module(const struct library *library, struct cursor name, struct buffer *text)
{
	struct context *const context = library->context;
	const char *const directory = library->path;
	const int length = (int)name.left;
	char path[NAME_LIMIT];
	struct stat file;

	if (!directory)
		return task_fail(context, PSM_MODNOTFND,
		                 "module %.*s is asked for, and no --library says where modules are", length,
		                 name.at);
	if (stat(directory, &file) == 0 && S_ISREG(file.st_mode)) {
		const psm_status status = read_from_file(context, directory, name, text);

		return status != PSM_EOF ? status
		                         : task_fail(context, PSM_MODNOTFND, "module %.*s is not in the library %s",
		                                     length, name.at, directory);
	}
	if (!find_file(directory, name, path, sizeof path))
		return task_fail(context, PSM_MODNOTFND, "module %.*s is not in the library %s%s%s", length,
		                 name.at, directory, errno ? ": " : "", errno ? strerror(errno) : "");
	if (!read_file(path, MODULE_SIZE_LIMIT, text))
		return task_fail(context, PSM_MODNOTFND, "cannot read module %s: %s", path,
		                 read_fault(MODULE_SIZE_LIMIT));
	if (text->length > 0 && text->data[text->length - 1] == '\n')
		text->length -= text->length > 1 && text->data[text->length - 2] == '\r' ? 2 : 1;
	return PSM_NORMAL;
}

static psm_status load(struct library *library, struct cursor name, struct cursor *text)
{
	struct module *module = library->loaded;

	while (module && match(module->name, name) != 2)
		module = module->next;
	if (!module) {
		module = calloc(1, sizeof *module);
		if (!module)
			return out_of_memory(library->context);
		const psm_status status = read_module(library, name, &module->text);

		if (!psm_ok(status)) {
			buffer_free(&module->text);
			free(module);
			return status;
		}
		copy_text(module->name, sizeof module->name, name);
		module->next = library->loaded;
		library->loaded = module;
	}
	*text = buffer_cursor(&module->text);
	return PSM_NORMAL;
}

/* Consumes the request at the front of a module's text. */
static psm_status take_request(struct context *context, struct level *level)
{
	const struct cursor request = cursor_take(&level->text, find_text(level->text, TERMINATOR) + 2);
	const psm_status status = library_request(context, request, &level->names);

	return status == PSM_MORE ? task_fail(context, PSM_INVVMSOSC, "a module's request for others never ends")
	                          : status;
}

psm_status library_include(struct library *library, struct cursor names,
                           void (*send)(void *self, struct cursor bytes), void *self)
{
	struct level levels[MODULE_DEPTH_LIMIT + 1] = {{.names = names}};
	psm_status status = PSM_NORMAL;
	size_t depth = 0;
	size_t included = 0;

	while (psm_ok(status) && (depth > 0 || levels[0].names.left > 0)) {
		struct level *const level = &levels[depth];

		if (level->names.left > 0) {
			const struct cursor name = trimmed(take_field(&level->names, ','));

			if (name.left == 0)
				continue;
			if (depth == MODULE_DEPTH_LIMIT || ++included > INCLUSION_LIMIT)
				return task_fail(
				        library->context, PSM_TOOMANYLEV,
				        "modules ask for each other more than %d deep or %d times, at %.*s",
				        MODULE_DEPTH_LIMIT, INCLUSION_LIMIT, (int)name.left, name.at);
			levels[++depth] = (struct level){0};
			status = load(library, name, &levels[depth].text);
		} else if (level->text.left > 0) {
			send(self, cursor_take(&level->text, find_text(level->text, INTRODUCER)));
			status = level->text.left > 0 ? take_request(library->context, level) : PSM_NORMAL;
		} else {
			depth--;
		}
	}
	return status;
}

void library_close(struct library *library)
{
	while (library->loaded) {
		struct module *const module = library->loaded;

		library->loaded = module->next;
		buffer_free(&module->text);
		free(module);
	}
}

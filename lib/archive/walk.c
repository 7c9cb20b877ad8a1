#include "archive/walk.h"

#include "task/log.h"

/* What a member costs of the allowance, however small it is; and what any file is allowed. */
enum { MEMBER_COST = 1024, LEAST_ALLOWANCE = 16 * 1024 * 1024 };

void walk_init(struct walk *walk, struct file_reader *reader, const struct attributes *stated)
{
	*walk = (struct walk){.context = reader->context, .reader = reader, .stated = stated};
}

const struct archive_format *walk_bid(const struct walk *walk, struct source *source)
{
	enum { KIND_MACRO = 2 };
	const struct archive_format *const format = archive_bid(source);
	/* The checkpoints of earlier releases have not counted the members of these as tasks. */
	const bool is_later = format == &unix_archive ||
	                      (format == &vms_library && byte_at(source_window(source), 0) == KIND_MACRO);

	return is_later && walk->skips_later_formats ? NULL : format;
}

static struct walk_level *deepest(struct walk *walk)
{
	return &walk->levels[walk->depth - 1];
}

static void begin_task(struct walk *walk)
{
	struct file *const file = &walk->context->task.file;

	task_clear(&walk->context->task, walk->path[0] ? walk->path : walk->root);
	file->member = walk->path[0] != '\0';
	file->archive = file->member ? walk->root : NULL;
	copy_text(file->root, sizeof file->root, text_cursor(file->member ? walk->root : ""));
}

static void close_member(struct walk *walk)
{
	struct walk_level *const level = deepest(walk);

	file_reader_unload(walk->reader);
	source_close(level->unpacked);
	source_close(level->member);
	level->member = level->unpacked = NULL;
	walk->path[level->length] = '\0';
}

static void leave_level(struct walk *walk)
{
	close_member(walk);
	if (deepest(walk)->format)
		deepest(walk)->format->close(deepest(walk)->archive);
	walk->depth--;
}

static bool leads_to_only(const struct walk *walk)
{
	return walk->only && starts_with(text_cursor(walk->only), walk->path) &&
	       walk->only[strlen(walk->path)] == '/';
}

/* The operand may spell the name as it is stored, or as it is shown. */
static bool is_only(const struct walk *walk, const char *name)
{
	struct buffer shown_name = {0};

	utf8_add_harmless(&shown_name, text_cursor(name));
	const bool same = strcmp(name, walk->only) == 0 || strcmp(buffer_string(&shown_name), walk->only) == 0;

	buffer_free(&shown_name);
	return same;
}

static bool is_wanted(const struct walk *walk, const char *name)
{
	const struct input_settings *const options = walk->reader->options;
	bool wanted = (walk->only ? is_only(walk, name) : !options->members[0]) ||
	              (walk->depth > 0 && walk->levels[walk->depth - 1].wanted);

	for (size_t i = 0; i < COUNT(options->members) && options->members[i] && !walk->only; i++)
		wanted |= member_matches(options->members[i], name);
	return wanted;
}

void walk_pass_over(struct walk *walk, const char *name, const char *why)
{
	char reason[ITEM_LIMIT];

	if (!is_wanted(walk, name))
		return;
	task_detail(walk->context, "skipped, since it seems to be %s", why);
	print_text(reason, sizeof reason, "it seems to be %s", why);
	log_skip(walk->context, reason);
	if (walk->context->supervisor.skip)
		walk->context->supervisor.skip(walk->context->supervisor.self, reason);
	if (walk->tally.skipped++ == 0)
		print_text(walk->tally.first_skipped, sizeof walk->tally.first_skipped, "%s", name);
}

/* PSM_DROP once it is open, since it is no task itself. */
static psm_status enter(struct walk *walk, const struct archive_format *format, struct source *source)
{
	const bool wanted = walk->path[0] && is_wanted(walk, walk->path);

	if (walk->depth > 0 && walk->depth - (walk->levels[0].format ? 0 : 1) == NESTING_LIMIT)
		return task_fail(walk->context, PSM_BADDATA, "archives lie over %d deep, which is the limit",
		                 NESTING_LIMIT);
	void *const archive = archive_open(format, source);

	if (!archive)
		return walk->context->task.outcome.status;
	walk->levels[walk->depth++] =
	        (struct walk_level){format, archive, .length = strlen(walk->path), .wanted = wanted};
	return PSM_DROP;
}

static psm_status load(struct walk *walk, struct source *source, const struct attributes *attributes)
{
	const struct foreign *foreign = NULL;
	const psm_status status =
	        file_reader_load(walk->reader, source, walk->stated->known ? walk->stated : attributes, &foreign);

	/* Programs that write binary files often leave the default attributes on them. */
	if (psm_ok(status) && !foreign && attributes->known && attributes->format == RMS_VARIABLE &&
	    !walk->stated->known && !walk->skips_later_formats && file_reader_starts_impossibly(walk->reader))
		foreign = &binary_data;
	/* These were print files, and can be had again. */
	if (foreign == &lost_lengths || foreign == &lost_counts)
		task_warn(walk->context, "it seems to be %s; %s", foreign->what, foreign->advice);
	if (foreign)
		walk_pass_over(walk, walk->path, foreign->what);
	return foreign ? PSM_DROP : status;
}

/* An archive is looked into whatever its name, since --member may mean what is inside. */
static psm_status examine(struct walk *walk, const struct member *member)
{
	struct context *const context = walk->context;
	struct walk_level *const level = deepest(walk);
	const bool opens = walk->reader->options->layout.format != &stream_bytes && !walk->skips_nested &&
	                   !(walk->reader->options->extract && level->format && !leads_to_only(walk));
	struct source *source = level->member;

	context->task.file.is_named = walk->only || (member->is_alone && walk->depth == 1);
	context->task.file.time = member->time;
	context->task.file.size = member->size;
	source->allowance = walk->depth > 1 ? &walk->allowance : NULL;
	if (opens && is_gzip(source_peek(source, 4))) {
		source = level->unpacked = source_of_gzip(source);
		if (!source)
			return PSM_NOMEMORY;
		source->allowance = &walk->allowance;
		context->task.file.size = 0;
	}
	const struct archive_format *const format = opens ? walk_bid(walk, source) : NULL;
	/* An archive's attributes are those of the packed file. */
	const struct attributes *const attributes = level->unpacked ? &(struct attributes){0} : &member->attributes;

	if (format)
		return enter(walk, format, source);
	return is_wanted(walk, walk->path) ? load(walk, source, attributes) : PSM_DROP;
}

static psm_status find_attributes(struct walk *walk, struct member *member)
{
	const struct walk_level *const level = deepest(walk);
	struct buffer bytes = {0};
	char name[NAME_LIMIT];
	psm_status status = PSM_NORMAL;

	for (size_t i = 0;
	     level->format->fetch && is_wanted(walk, walk->path) && fdl_name(member->name, i, name, sizeof name);
	     i++) {
		if (level->format->fetch(level->archive, name, &bytes)) {
			task_detail(walk->context, "its attributes are in %s", name);
			status = take_fdl(walk->context, name, buffer_cursor(&bytes), &member->attributes);
			break;
		}
	}
	status = first_failure(status, check_buffer(walk->context, &bytes));
	buffer_free(&bytes);
	return status;
}

static psm_status take_member(struct walk *walk, struct member *member)
{
	struct walk_level *const level = deepest(walk);
	const uint64_t size = walk->outermost->offset + source_window(walk->outermost).left;

	print_text(walk->path + level->length, sizeof walk->path - level->length, "%s%s", level->length ? "/" : "",
	           member->name);
	begin_task(walk);
	if (size > walk->allowance.limit / EXPANSION_LIMIT)
		walk->allowance.limit = size * EXPANSION_LIMIT + LEAST_ALLOWANCE;
	walk->allowance.used += walk->depth > 1 ? MEMBER_COST : 0;
	if (member->absent) {
		walk_pass_over(walk, walk->path,
		               member->is_link ? "a link, or no regular file"
		                               : "a file that was saved without its data");
		return PSM_DROP;
	}
	if (!psm_ok(find_attributes(walk, member)))
		return walk->context->task.outcome.status;
	level->member = source_create(walk->context, &level->format->member, level->archive);
	return level->member ? examine(walk, member) : PSM_NOMEMORY;
}

static psm_status step(struct walk *walk)
{
	struct member member;

	close_member(walk);
	begin_task(walk);
	if (walk->allowance.used > walk->allowance.limit) {
		walk_close(walk);
		return task_fail(walk->context, PSM_BADDATA,
		                 "the archives in it expand more than %d times, which is the limit",
		                 EXPANSION_LIMIT);
	}
	const struct walk_level *const level = deepest(walk);
	psm_status status = level->format ? context_attend(walk->context) : PSM_EOF;

	if (psm_ok(status))
		status = level->format->next(level->archive, &member);
	if (status == PSM_EOF)
		leave_level(walk);
	if (status == PSM_EOF)
		return walk->depth > 0 ? PSM_DROP : PSM_EOF;
	return psm_ok(status) ? take_member(walk, &member) : status;
}

static psm_status go_on(struct walk *walk, psm_status status)
{
	while (status == PSM_DROP)
		status = walk->depth > 0 ? step(walk) : PSM_EOF;
	walk->tally.taken += status != PSM_EOF;
	return status;
}

psm_status walk_next(struct walk *walk)
{
	return go_on(walk, PSM_DROP);
}

static void begin_walk(struct walk *walk, const struct source *source, int64_t size, const char *name)
{
	walk->outermost = source;
	walk->allowance = (struct allowance){.limit = (uint64_t)size * EXPANSION_LIMIT + LEAST_ALLOWANCE};
	print_text(walk->path, sizeof walk->path, "%s", name);
}

psm_status walk_archive(struct walk *walk, const struct archive_format *format, struct source *source)
{
	begin_walk(walk, source, walk->context->task.file.size, "");
	return go_on(walk, enter(walk, format, source));
}

psm_status walk_file(struct walk *walk, const struct member *member, const char *path, struct source *source)
{
	struct member described = *member;
	char beside[NAME_LIMIT];

	begin_walk(walk, source, member->size, member->name);
	walk->levels[walk->depth++] = (struct walk_level){.member = source};
	begin_task(walk);
	if (path && is_wanted(walk, walk->path) && !walk->stated->known &&
	    fdl_beside(path, beside, sizeof beside) &&
	    !psm_ok(read_fdl(walk->context, beside, &described.attributes)))
		return go_on(walk, walk->context->task.outcome.status);
	return go_on(walk, examine(walk, &described));
}

const struct source *walk_source(const struct walk *walk)
{
	return walk->depth > 0 ? walk->levels[walk->depth - 1].member : NULL;
}

void walk_close(struct walk *walk)
{
	while (walk->depth > 0)
		leave_level(walk);
}

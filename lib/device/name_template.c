#include "device/name_template.h"

#include <inttypes.h>
#include <time.h>

enum { NAME_FILE, NAME_JOB, NAME_USER, NAME_QUEUE, NAME_NUMBER, NAME_DATE };

static const struct keyword built_in[] = {{"file", NAME_FILE},
                                          {"job", NAME_JOB},
                                          {"user", NAME_USER},
                                          {"queue", NAME_QUEUE},
                                          {"n", NAME_NUMBER},
                                          {"date", NAME_DATE},
                                          {0}};

struct cursor name_template_take(struct cursor *template, struct cursor *name)
{
	const struct cursor text = take_field(template, '{');

	*name = memchr(template->at, '}', template->left) ? take_field(template, '}') : (struct cursor){0};
	return text;
}

bool name_template_knows(struct cursor name)
{
	return keyword_find(built_in, name) || starts_with(name, "date:");
}

/* The slashes of the format make directories, but not those that %D or the like gives. */
static void add_date(struct buffer *to, struct cursor format, int64_t seconds)
{
	const time_t when = (time_t)seconds;
	struct tm local;

	while (format.left > 0 && localtime_r(&when, &local)) {
		char part[ITEM_LIMIT];
		char text[ITEM_LIMIT];

		copy_text(part, sizeof part, take_field(&format, '/'));
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
		const size_t length = strftime(text, sizeof text, part, &local);
#pragma GCC diagnostic pop

		for (size_t i = 0; i < length; i++)
			buffer_byte(to, text[i] == '/' ? '_' : (uint8_t)text[i]);
		buffer_fill(to, '/', format.left > 0);
	}
}

static const char *value_of(struct cursor name, struct context *context, const struct document_facts *facts)
{
	const struct keyword *const own = keyword_find(built_in, name);
	const char *const field = field_value(&facts->fields, name);

	if (field || !own)
		return field ? field : "";
	return own->value == NAME_FILE   ? file_short_name(&context->task.file)
	       : own->value == NAME_JOB  ? job_name(context)
	       : own->value == NAME_USER ? user_name(context)
	                                 : context->task.job.queue;
}

/* A value is made harmless by itself, so it cannot start with a dot or a hyphen wherever it stands. */
static void add_value(struct buffer *to, struct cursor name, struct context *context,
                      const struct document_facts *facts)
{
	const struct cursor value = trimmed(text_cursor(value_of(name, context, facts)));
	struct buffer harmless = {0};

	if (value.left == 0)
		task_warn(context, "{%.*s} has no value in document %" PRIu64 ", so its name has _ there",
		          (int)name.left, (const char *)name.at, facts->number);
	add_file_name(&harmless, value.left > 0 ? value : text_cursor("_"));
	buffer_add(to, harmless.data, harmless.length);
	to->failed |= harmless.failed;
	buffer_free(&harmless);
}

void name_template_expand(const char *template, struct context *context, const struct document_facts *facts,
                          struct buffer *to)
{
	for (struct cursor rest = text_cursor(template), name = {0}; rest.left > 0;) {
		const struct cursor text = name_template_take(&rest, &name);
		const bool is_field = name.at && field_value(&facts->fields, name);

		buffer_add(to, text.at, text.left);
		if (!name.at)
			continue;
		if (!is_field && (same_word(name, "date") || starts_with(name, "date:")))
			add_date(to, name.left > 4 ? cursor_after(name, 5) : text_cursor("%Y-%m-%d"),
			         context->task.job.arrived);
		else if (!is_field && same_word(name, "n"))
			buffer_printf(to, "%" PRIu64, facts->number);
		else
			add_value(to, name, context, facts);
	}
}

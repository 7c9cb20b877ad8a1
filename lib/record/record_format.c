#include "record/record_format.h"

#include <inttypes.h>

const struct record_format *const record_formats[] = {
        &stream_text,   &stream_cr,       &stream_nel,      &rms_vfc,      &rms_variable,
        &plain_fixed,   &rms_fixed,       &ansi_d,          &ibm_bdw,      &ibm_rdw,
        &zosmf_records, &bs2000_variable, &openft_variable, &stream_bytes, NULL,
};

static bool is_called(const struct record_format *format, struct cursor name)
{
	for (size_t i = 0; i < COUNT(format->vms_names); i++)
		if (format->vms_names[i] && same_word(name, format->vms_names[i]))
			return true;
	return same_word(name, format->name);
}

bool layout_parse(struct cursor text, struct record_layout *layout)
{
	const size_t length = text.left;
	const struct cursor name = take_field(&text, ':');
	const bool sized = name.left < length;
	uint64_t size = 0;

	*layout = (struct record_layout){0};
	for (const struct record_format *const *row = record_formats; *row; row++) {
		if (!is_called(*row, name))
			continue;
		if (sized ? !parse_number(text, (*row)->size_limit, &size) || size == 0 : (*row)->needs_size)
			return false;
		*layout = (struct record_layout){*row, sized ? (uint32_t)size : (*row)->default_size};
		return true;
	}
	return !sized && same_word(name, "auto");
}

void layout_name(struct record_layout layout, char *name, size_t size)
{
	if (layout.size == layout.format->default_size)
		print_text(name, size, "%s", layout.format->name);
	else
		print_text(name, size, "%s:%" PRIu32, layout.format->name, layout.size);
}

size_t cutter_run(struct cutter *cutter, struct record *records, size_t room, bool general_only)
{
	const struct record_format *const format = cutter->layout.format;
	size_t count = 0;

	if (cutter->handed_joined)
		cutter->joined.length = 0;
	cutter->handed_joined = false;
	while (count < room && !cutter->damage && !cutter->handed_joined) {
		if (format->run && !general_only)
			count += format->run(cutter, records + count, room - count);
		const enum cut cut = count < room ? format->next(cutter, &records[count]) : CUT_MORE;

		if (cut == CUT_MORE)
			break;
		count += cut == CUT_RECORD;
	}
	return count;
}

size_t count_padding(struct cursor bytes)
{
	size_t end = bytes.left;

	while (end > 0 && (bytes.at[end - 1] == 0 || bytes.at[end - 1] == ASCII_SUB))
		end--;
	if (end > 0 && bytes.at[end - 1] == '\n')
		end -= end > 1 && bytes.at[end - 2] == '\r' ? 2 : 1;
	return bytes.left - end;
}

bool is_padding(struct cursor rest)
{
	return count_padding(rest) == rest.left;
}

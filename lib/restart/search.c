/* --search: a stage that looks for a text in formatted pages, whatever its case and its runs of blanks. */
#include "restart/positioning.h"

#include "base/escape.h"

static void add_folded(struct search *search, struct cursor text, struct buffer *to)
{
	while (text.left > 0) {
		const uint32_t c = shown(utf8_take(&text));

		if (escape_takes(&search->escape, c))
			continue;
		if (c == ASCII_BS && to->length > 0)
			to->length = utf8_whole((struct cursor){to->data, to->length - 1});
		else if (c > ' ')
			utf8_add(to, unicode_upper(&search->unicode, c));
		else if (to->length > 0 && to->data[to->length - 1] != ' ')
			buffer_byte(to, ' ');
	}
}

static psm_status put_pieces(void *self, const struct record *pieces, size_t count)
{
	struct search *const search = self;
	struct buffer *const seen = &search->seen;
	const struct cursor wanted = buffer_cursor(&search->wanted);

	for (size_t i = 0; i < count && search->found == 0; i++) {
		if (pieces[i].kind == RECORD_PAGE) {
			search->page = pieces[i].header;
			seen->length = 0;
		} else if (pieces[i].kind == RECORD_FORMATTED) {
			buffer_shift(seen, seen->length - min_size(seen->length, wanted.left));
			add_folded(search, record_text(&pieces[i]), seen);
			search->found = memmem(buffer_cursor(seen).at, seen->length, wanted.at, wanted.left)
			                        ? search->page
			                        : 0;
		}
	}
	if (seen->failed || search->wanted.failed)
		return out_of_memory(search->context);
	return search->found > 0 ? PSM_EOF : PSM_NORMAL;
}

static void close_search(void *self)
{
	struct search *const search = self;

	unicode_close(&search->unicode);
	buffer_free(&search->wanted);
	buffer_free(&search->seen);
}

void search_begin(struct search *search, struct context *context, const char *text)
{
	static const struct stage_kind kind = {.put = put_pieces, .close = close_search};

	*search = (struct search){.stage = {&kind, .self = search}, .context = context};
	add_folded(search, trimmed(text_cursor(text)), &search->wanted);
	search->escape = (struct escape){0};
}

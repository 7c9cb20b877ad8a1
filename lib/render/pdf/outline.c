#include "render/pdf/outline.h"

#include <inttypes.h>

enum { TITLE_LIMIT = 1024 };

/* The blanks that set a heading out on paper are of no use in a list. */
void outline_add(struct outline *outline, struct bookmark bookmark, struct cursor title)
{
	title = bookmark.row > 0 ? trimmed(title) : title;
	title.left = title.left > TITLE_LIMIT ? utf8_whole((struct cursor){title.at, TITLE_LIMIT}) : title.left;
	bookmark.title = outline->titles.length;
	for (size_t i = 0; i < title.left; i++)
		if (title.at[i] != ' ' || byte_at(title, i + 1) != ' ' || bookmark.row == 0)
			buffer_byte(&outline->titles, title.at[i]);
	bookmark.title_length = outline->titles.length - bookmark.title;
	buffer_add(&outline->bookmarks, &bookmark, sizeof bookmark);
}

void outline_join_pages(struct outline *outline, uint32_t first, uint32_t rows, const struct page_form *form)
{
	struct bookmark *const bookmarks = (void *)outline->bookmarks.data;

	for (size_t i = outline->bookmarks.length / sizeof *bookmarks; i-- > 0 && bookmarks[i].page >= first;) {
		bookmarks[i].row += bookmarks[i].page > first ? rows : 0;
		bookmarks[i].page = first;
		bookmarks[i].form = *form;
	}
}

/* Objects are numbered in the order of the bookmarks, from the root's number plus 1. */
struct links {
	uint32_t parent, previous, next, children;
};

static void open_item(struct pdf_file *file, uint32_t number, struct links links, struct cursor title)
{
	struct buffer *const out = pdf_out(file);

	pdf_open_dictionary(file, number);
	buffer_printf(out, "/Parent %" PRIu32 " 0 R/Title", links.parent);
	pdf_add_text(out, title);
	if (links.previous)
		buffer_printf(out, "/Prev %" PRIu32 " 0 R", links.previous);
	if (links.next)
		buffer_printf(out, "/Next %" PRIu32 " 0 R", links.next);
	if (links.children)
		buffer_printf(out, "/First %" PRIu32 " 0 R/Last %" PRIu32 " 0 R/Count %" PRIu32, number + 1,
		              number + links.children, links.children);
	buffer_text(out, "/Dest");
}

static struct links link_item(const struct bookmark *marks, uint32_t count, uint32_t i, uint32_t root,
                              uint32_t latest_file)
{
	const uint32_t number = root + 1 + i;
	uint32_t children = 0;

	if (marks[i].row > 0)
		return (struct links){latest_file, number - 1 == latest_file ? 0 : number - 1,
		                      i + 1 < count && marks[i + 1].row > 0 ? number + 1 : 0, 0};
	while (i + 1 + children < count && marks[i + 1 + children].row > 0)
		children++;
	return (struct links){root, latest_file, i + 1 + children < count ? number + 1 + children : 0, children};
}

uint32_t outline_write(const struct outline *outline, struct pdf_file *file,
                       void (*aim)(void *self, const struct bookmark *bookmark, struct buffer *to), void *self)
{
	const struct bookmark *const marks = (const void *)outline->bookmarks.data;
	const uint32_t count = (uint32_t)(outline->bookmarks.length / sizeof *marks);
	uint32_t latest_file = 0;

	file->failed |= outline->bookmarks.failed || outline->titles.failed;
	if (count == 0 || file->failed)
		return 0;
	const uint32_t root = pdf_reserve(file);

	for (uint32_t i = 0; i < count; i++) {
		const uint32_t number = pdf_reserve(file);

		open_item(file, number, link_item(marks, count, i, root, latest_file),
		          (struct cursor){buffer_cursor(&outline->titles).at + marks[i].title,
		                          marks[i].title_length});
		aim(self, &marks[i], pdf_out(file));
		pdf_close_dictionary(file);
		latest_file = marks[i].row == 0 ? number : latest_file;
	}
	pdf_open_dictionary(file, root);
	buffer_printf(pdf_out(file), "/Type/Outlines/First %" PRIu32 " 0 R/Last %" PRIu32 " 0 R/Count %" PRIu32,
	              root + 1, latest_file, count);
	pdf_close_dictionary(file);
	return root;
}

void outline_close(struct outline *outline)
{
	buffer_free(&outline->bookmarks);
	buffer_free(&outline->titles);
}

/* The pipe format. */
#include "frame/frame.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct cursor bytes = {data, size};
	const char *const type = CHOOSE(&bytes, "text", "raw", "pdf");
	struct buffer stream = {0};
	struct frame frame;

	buffer_text(&stream, FRAME_SIGNATURE);
	buffer_add(&stream, bytes.at, bytes.left);
	PRINT(buffer_cursor(&stream), "to", type, "drop", "x");
	while (frame_cut(&bytes, &frame))
		frame_dump(&frame, &stream);
	buffer_free(&stream);
	return 0;
}

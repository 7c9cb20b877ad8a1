/* lpd://: RFC 1179. The control file goes first, which is the order that a server must take. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <unistd.h>

#include "base/system.h"
#include "device/device.h"

/* The longest operands that the RFC allows. */
enum { HOST_LIMIT = 31, USER_LIMIT = 31, JOB_LIMIT = 99, SOURCE_LIMIT = 131 };

struct session {
	struct device *device;
	int fd;
	char *why;
	size_t size;
	struct buffer text;
	bool refused;
};

static bool is_word(const char *text)
{
	for (const char *c = text; *c; c++)
		if (!is_plain((uint8_t)*c) || *c == ' ')
			return false;
	return *text != '\0';
}

static const char *parse_lpd(struct device *device)
{
	return network_parse(device, "515") && is_word(device->address.path)
	               ? NULL
	               : "write it as lpd://HOST[:PORT]/QUEUE";
}

static psm_status lost(struct session *session, psm_status status)
{
	print_text(session->why, session->size, "the connection is lost: %s", strerror(errno));
	return status == PSM_IOERROR ? PSM_TRYAGAIN : status;
}

static psm_status send_bytes(struct session *session, struct cursor bytes)
{
	uint64_t count = 0;
	const psm_status status = device_send(session->device, session->fd, bytes, &count, NULL);

	return psm_ok(status) ? status : lost(session, status);
}

/* Sends the text, and reads the byte that answers it. The protocol does not tell a full queue from an unknown one.
 */
static psm_status converse(struct session *session, const char *subject)
{
	psm_status status =
	        session->text.failed ? PSM_NOMEMORY : send_bytes(session, buffer_cursor(&session->text));
	uint8_t answer = 0;

	session->text.length = 0;
	if (!psm_ok(status))
		return status;
	status = device_wait(session->device, session->fd, POLLIN);
	errno = psm_ok(status) ? ECONNRESET : errno;
	if (!psm_ok(status) || read(session->fd, &answer, 1) != 1)
		return lost(session, psm_ok(status) ? PSM_TRYAGAIN : status);
	print_text(session->why, session->size, "the server has refused %s", subject);
	session->refused = answer != 0;
	return answer == 0 ? PSM_NORMAL : PSM_TRYAGAIN;
}

static psm_status send_data(struct session *session, const char *name)
{
	const struct device *const device = session->device;
	uint8_t block[32 * 1024];

	buffer_printf(&session->text, "\3%" PRIu64 " df%s\n", device->written, name);
	psm_status status = converse(session, "the data file");

	for (uint64_t offset = 0; offset < device->written && psm_ok(status);) {
		const ssize_t got = pread(device->fd, block, sizeof block, (off_t)offset);

		if (got <= 0) {
			print_text(session->why, session->size, "cannot read the job back from TMPDIR: %s",
			           strerror(errno));
			return PSM_IOERROR;
		}
		status = send_bytes(session, (struct cursor){block, (size_t)got});
		offset += (uint64_t)got;
	}
	buffer_byte(&session->text, 0);
	return psm_ok(status) ? converse(session, "the job") : status;
}

/* A control character in a name could add a line of its own. */
static void add_command(struct buffer *to, char command, const char *operand, size_t limit)
{
	char kept[SOURCE_LIMIT + 1];

	copy_text(kept, limit + 1, text_cursor(operand));
	buffer_byte(to, (uint8_t)command);
	for (const char *c = kept; *c; c++)
		buffer_byte(to, (uint8_t)*c < ' ' || *c == ASCII_DEL ? '_' : (uint8_t)*c);
	buffer_byte(to, '\n');
}

static psm_status send_control(struct session *session, const char *name, const char *host)
{
	const struct device *const device = session->device;
	struct buffer control = {0};

	add_command(&control, 'H', host, HOST_LIMIT);
	add_command(&control, 'P', device->user, USER_LIMIT);
	add_command(&control, 'J', device->job, JOB_LIMIT);
	buffer_printf(&control, "%cdf%s\nUdf%s\n", device->type->lpd_letter, name, name);
	add_command(&control, 'N', device->title, SOURCE_LIMIT);
	buffer_printf(&session->text, "\2%zu cf%s\n", control.length, name);
	const psm_status status = control.failed ? PSM_NOMEMORY : converse(session, "the control file");

	buffer_add(&session->text, control.data, control.length);
	buffer_byte(&session->text, 0);
	buffer_free(&control);
	return psm_ok(status) ? converse(session, "the control file") : status;
}

static psm_status send_job(struct session *session)
{
	char host[256] = "";
	char name[HOST_LIMIT + 8];

	if (gethostname(host, sizeof host - 1) != 0 || !is_word(host) || strchr(host, '/'))
		print_text(host, sizeof host, "localhost");
	print_text(name, sizeof name, "A%03d%.*s", (int)((getpid() + clock_ms()) % 1000), HOST_LIMIT, host);
	buffer_printf(&session->text, "\2%s\n", session->device->address.path);
	psm_status status = converse(session, "the queue, which may be unknown or stopped");

	if (psm_ok(status))
		status = send_control(session, name, host);
	if (psm_ok(status))
		status = send_data(session, name);
	/* Tells a server that is still listening to drop what it has. If it is not, the close does that. */
	if (session->refused)
		(void)write_all(session->fd, "\1\n", 2);
	return status;
}

static psm_status try_lpd(struct device *device, char *why, size_t size)
{
	struct session session = {.device = device, .why = why, .size = size};
	psm_status status = network_connect(device, true, &session.fd, why, size);

	device->is_socket = true;
	if (psm_ok(status))
		status = send_job(&session);
	if (status == PSM_NOMEMORY)
		print_text(why, size, "out of memory");
	discard_fd(&session.fd);
	buffer_free(&session.text);
	return status;
}

/* To a server, a length of 0 means data that goes on until the connection closes. */
static psm_status commit_lpd(struct device *device)
{
	return device->written > 0 ? device_retry(device, try_lpd) : PSM_NORMAL;
}

const struct device_kind lpd_printer = {.status = PSM_DEVICE_REMOTE | DEVICE_PRINTS | DEVICE_COMMITS,
                                        .parse = parse_lpd,
                                        .begin = device_spool,
                                        .commit = commit_lpd};

/* TCP connections to printers, with a time limit on every wait. */
#include "device/device.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#include "base/system.h"

/* RFC 1179 has a client send from one of eleven ports. Each rests for a minute after a job, and any below 1024 will
 * do. */
enum { FIRST_RESERVED = 721, LOWEST_RESERVED = 512, RESERVED = 512 };

bool network_parse(struct device *device, const char *usual_port)
{
	struct address *const address = &device->address;
	struct cursor path = text_cursor(strchr(device->name, ':') + strlen("://"));
	struct cursor port = take_field(&path, '/');
	const bool bracketed = starts_with(port, "[");
	const struct cursor host = cursor_after(take_field(&port, bracketed ? ']' : ':'), bracketed);
	uint64_t number = 1;

	if (bracketed && take_field(&port, ':').left > 0)
		return false;
	copy_text(address->host, sizeof address->host, host);
	copy_text(address->port, sizeof address->port, port.left > 0 ? port : text_cursor(usual_port));
	copy_text(address->path, sizeof address->path, path);
	return host.left > 0 && host.left < sizeof address->host && path.left < sizeof address->path &&
	       (port.left == 0 || (port.left < sizeof address->port && parse_number(port, UINT16_MAX, &number))) &&
	       number > 0;
}

/* Only root may, and most servers no longer insist, so a failure is no error. */
static void bind_reserved(int fd, int family)
{
	for (int i = 0; i < RESERVED; i++) {
		const int port = LOWEST_RESERVED + (FIRST_RESERVED - LOWEST_RESERVED + i) % RESERVED;
		const struct sockaddr_in four = {.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
		const struct sockaddr_in6 six = {.sin6_family = AF_INET6, .sin6_port = htons((uint16_t)port)};
		const int result = family == AF_INET6 ? bind(fd, (const struct sockaddr *)&six, sizeof six)
		                                      : bind(fd, (const struct sockaddr *)&four, sizeof four);

		if (result == 0 || errno != EADDRINUSE)
			return;
	}
}

/* PSM_TRYAGAIN leaves the cause in errno. */
static psm_status connect_to(struct device *device, const struct addrinfo *to, bool reserved, int *fd)
{
	int error = 0;
	socklen_t size = sizeof error;

	*fd = socket(to->ai_family, to->ai_socktype, to->ai_protocol);
	if (*fd < 0 || fcntl(*fd, F_SETFD, FD_CLOEXEC) != 0 || fcntl(*fd, F_SETFL, O_NONBLOCK) != 0)
		return PSM_TRYAGAIN;
	if (reserved)
		bind_reserved(*fd, to->ai_family);
	if (connect(*fd, to->ai_addr, to->ai_addrlen) != 0 && errno != EINPROGRESS && errno != EINTR)
		return PSM_TRYAGAIN;
	const psm_status status = device_wait(device, *fd, POLLOUT);

	if (!psm_ok(status))
		return status;
	if (getsockopt(*fd, SOL_SOCKET, SO_ERROR, &error, &size) != 0)
		return PSM_TRYAGAIN;
	errno = error;
	return error == 0 ? PSM_NORMAL : PSM_TRYAGAIN;
}

psm_status network_connect(struct device *device, bool reserved, int *fd, char *why, size_t size)
{
	const struct addrinfo wanted = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
	struct addrinfo *found = NULL;
	const int error = getaddrinfo(device->address.host, device->address.port, &wanted, &found);
	psm_status status = PSM_TRYAGAIN;

	*fd = -1;
	if (error != 0) {
		print_text(why, size, "cannot find the host: %s", gai_strerror(error));
		return PSM_TRYAGAIN;
	}
	for (const struct addrinfo *to = found; to && status == PSM_TRYAGAIN; to = to->ai_next) {
		status = connect_to(device, to, reserved, fd);
		print_text(why, size, "cannot connect: %s", strerror(errno));
		if (!psm_ok(status))
			discard_fd(fd);
	}
	freeaddrinfo(found);
	return status;
}

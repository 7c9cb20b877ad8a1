#include "listen/address.h"

#include <arpa/inet.h>

#include "base/text.h"

enum { MAPPED = 12 };

bool endpoint_parse(const char *text, union endpoint *endpoint)
{
	const char *const colon = strrchr(text, ':');
	const size_t length = colon ? (size_t)(colon - text) : 0;
	const bool six = length > 2 && text[0] == '[' && text[length - 1] == ']';
	char host[ENDPOINT_TEXT];
	struct cursor rest = text_cursor(colon ? colon + 1 : text);
	uint64_t port = 0;

	print_text(host, sizeof host, "%.*s", (int)length - (six ? 2 : 0), text + six);
	*endpoint = (union endpoint){.room.ss_family = six ? AF_INET6 : AF_INET};
	if (!parse_number(take_field(&rest, '/'), UINT16_MAX, &port))
		return false;
	*(six ? &endpoint->six.sin6_port : &endpoint->four.sin_port) = htons((uint16_t)port);
	if (six)
		return inet_pton(AF_INET6, host, &endpoint->six.sin6_addr) == 1;
	return inet_pton(AF_INET, !colon || strcmp(host, "localhost") == 0 ? "127.0.0.1" : host,
	                 &endpoint->four.sin_addr) == 1;
}

uint16_t endpoint_port(const union endpoint *endpoint)
{
	return ntohs(endpoint->any.sa_family == AF_INET6 ? endpoint->six.sin6_port : endpoint->four.sin_port);
}

void endpoint_name(const union endpoint *endpoint, char text[ENDPOINT_TEXT])
{
	const bool six = endpoint->any.sa_family == AF_INET6;
	char host[INET6_ADDRSTRLEN] = "";

	(void)inet_ntop(endpoint->any.sa_family,
	                six ? (const void *)&endpoint->six.sin6_addr : &endpoint->four.sin_addr, host, sizeof host);
	print_text(text, ENDPOINT_TEXT, "%s%s%s:%u", six ? "[" : "", host, six ? "]" : "",
	           (unsigned)endpoint_port(endpoint));
}

bool network_read(const char *text, struct network *network)
{
	struct cursor rest = text_cursor(text);
	char host[ENDPOINT_TEXT];

	copy_text(host, sizeof host, take_field(&rest, '/'));
	*network = (struct network){.address = {[MAPPED - 2] = UINT8_MAX, UINT8_MAX}};
	const bool four = inet_pton(AF_INET, host, network->address + MAPPED) == 1;
	uint64_t bits = four ? 32 : 128;
	const bool valid = (four || inet_pton(AF_INET6, host, network->address) == 1) &&
	                   (!strchr(text, '/') || parse_number(rest, bits, &bits));

	network->bits = (uint32_t)bits + (four ? 8 * MAPPED : 0);
	return valid;
}

bool network_has(const struct network *network, const union endpoint *endpoint)
{
	uint8_t address[16] = {[MAPPED - 2] = UINT8_MAX, UINT8_MAX};

	if (endpoint->any.sa_family == AF_INET6)
		memcpy(address, &endpoint->six.sin6_addr, sizeof address);
	else if (endpoint->any.sa_family == AF_INET)
		memcpy(address + MAPPED, &endpoint->four.sin_addr, sizeof address - MAPPED);
	else
		return false;
	for (uint32_t bit = 0; bit < network->bits; bit++)
		if ((address[bit / 8] ^ network->address[bit / 8]) & 0x80 >> bit % 8)
			return false;
	return true;
}

bool endpoint_is_loopback(const union endpoint *endpoint)
{
	static const struct network four = {{[MAPPED - 2] = UINT8_MAX, UINT8_MAX, 127}, 8 * MAPPED + 8};
	static const struct network six = {{[15] = 1}, 128};

	return network_has(&four, endpoint) || network_has(&six, endpoint);
}

/* Addresses to listen on, and networks to allow. IPv4 is held as IPv6 maps it. */
#ifndef LISTEN_ADDRESS_H
#define LISTEN_ADDRESS_H

#include <netinet/in.h>
#include <sys/socket.h>

#include "base/common.h"

union endpoint {
	struct sockaddr any;
	struct sockaddr_in four;
	struct sockaddr_in6 six;
	struct sockaddr_storage room;
};

struct network {
	uint8_t address[16];
	uint32_t bits;
};

enum { ENDPOINT_TEXT = 64 };

/* [ADDRESS:]PORT, in numbers, with an IPv6 address in brackets. */
bool endpoint_parse(const char *text, union endpoint *endpoint);
void endpoint_name(const union endpoint *endpoint, char text[ENDPOINT_TEXT]);
uint16_t endpoint_port(const union endpoint *endpoint);
bool endpoint_is_loopback(const union endpoint *endpoint);

/* ADDRESS[/BITS] */
bool network_read(const char *text, struct network *network);
bool network_has(const struct network *network, const union endpoint *endpoint);

#endif

/* TCP connections to printers, with a time limit on every wait. */
#ifndef DEVICE_NETWORK_H
#define DEVICE_NETWORK_H

#include "device/device.h"

/* Reads the device's name, SCHEME://HOST[:PORT][/PATH], into its address. An IPv6 host is in brackets. */
bool network_parse(struct device *device, const char *usual_port);

/* Gives a socket that does not block, or writes why there is none. A reserved port is used if asked for and
 * allowed. */
psm_status network_connect(struct device *device, bool reserved, int *fd, char *why, size_t size);

#endif

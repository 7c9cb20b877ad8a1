/* A document that goes to a file, and appears there whole or not at all. */
#ifndef DEVICE_FILE_H
#define DEVICE_FILE_H

#include "device/device.h"

/* Opens the file of the device's path. What is there and is no regular file is written through. */
psm_status file_begin(struct device *device);
psm_status file_commit(struct device *device);

#endif

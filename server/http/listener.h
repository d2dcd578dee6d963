/* listener.h: the socket that the server listens on. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

struct listener {
    int fd;
    char url[128]; /* With the port that was really taken. */
    bool loopback;
};

/* `address` is HOST:PORT or [IPV6]:PORT. */
enum eeg_status listener_open(const char *address, struct listener *listener,
                              struct eeg_error *err);

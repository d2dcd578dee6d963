#include "jobs/opencl_protocol.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>

struct opencl_errand opencl_errand_for(enum opencl_errand_kind kind, const char *device)
{
    struct opencl_errand errand = {.kind = kind};
    (void)snprintf(errand.device, sizeof errand.device, "%.*s", (int)sizeof errand.device - 1,
                   device);
    return errand;
}

static enum transfer transfer_all(int socket, short direction, char *bytes, size_t size,
                                  int timeout_ms)
{
    while (size > 0) {
        int ready = poll(&(struct pollfd){.fd = socket, .events = direction}, 1, timeout_ms);
        if (ready == 0) return TRANSFER_TIMED_OUT;
        ssize_t moved = -1;
        if (ready > 0)
            moved = direction == POLLIN ? recv(socket, bytes, size, MSG_DONTWAIT)
                                        : send(socket, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (moved < 0 && (errno == EINTR || errno == EAGAIN)) continue;
        if (moved <= 0) return TRANSFER_CLOSED;
        bytes += moved;
        size -= (size_t)moved;
    }
    return TRANSFER_DONE;
}

enum transfer socket_send_all(int socket, const void *bytes, size_t size, int timeout_ms)
{
    return transfer_all(socket, POLLOUT, (char *)bytes, size, timeout_ms);
}

enum transfer socket_receive_all(int socket, void *bytes, size_t size, int timeout_ms)
{
    return transfer_all(socket, POLLIN, bytes, size, timeout_ms);
}

bool socket_has_news(int socket, int timeout_ms)
{
    return poll(&(struct pollfd){.fd = socket, .events = POLLIN}, 1, timeout_ms) > 0;
}

#include "http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/text.h"

static enum eeg_status look_up(const char *address, struct addrinfo **found, struct eeg_error *err)
{
    char host[256];
    int64_t port;
    const char *colon = strrchr(address, ':');
    size_t length = colon ? (size_t)(colon - address) : 0;
    if (length == 0 || length >= sizeof host || !text_to_int(colon + 1, &port) || port < 0 ||
        port > 65535)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting",
                        "The address to listen on must be HOST:PORT, not '%s'.", address);
    int brackets = address[0] == '[' && colon[-1] == ']';
    (void)snprintf(host, sizeof host, "%.*s", (int)length - 2 * brackets, address + brackets);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int failure = getaddrinfo(host, colon + 1, &hints, found);
    if (!failure) return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_setting", "Cannot listen on %s: %s.", address,
                    gai_strerror(failure));
}

static bool describe(struct listener *listener)
{
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    char host[64], port[8];
    if (getsockname(listener->fd, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    listener->loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0;
    (void)snprintf(listener->url, sizeof listener->url,
                   bound.ss_family == AF_INET6 ? "http://[%s]:%s" : "http://%s:%s", host, port);
    return true;
}

enum eeg_status listener_open(const char *address, struct listener *listener, struct eeg_error *err)
{
    struct addrinfo *found;
    EEG_TRY(look_up(address, &found, err));
    /* For a name such as localhost, prefer IPv4, which every client tries. */
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *other = found->ai_next; other; other = other->ai_next)
        if (other->ai_family == AF_INET && chosen->ai_family != AF_INET) chosen = other;

    const int on = 1;
    enum eeg_status status = EEG_OK;
    int fd = socket(chosen->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    listener->fd = fd;
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        bind(fd, chosen->ai_addr, chosen->ai_addrlen) != 0 || listen(fd, SOMAXCONN) != 0 ||
        !describe(listener)) {
        status = EEG_FAIL(err, EEG_IO, "io", "Cannot listen on %s: %s.", address, strerror(errno));
        if (fd >= 0) close(fd);
    }
    freeaddrinfo(found);
    return status;
}

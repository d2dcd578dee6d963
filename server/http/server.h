/* server.h: the HTTP server. A path that no route takes is a file of static/. */
#pragma once

#include "http/route.h"

struct http_server;

/* Serve on the listening socket `fd`, which stays the caller's to close after http_stop.
 * `routes` ends with a NULL path; it and `study` must outlive the server. */
enum eeg_status http_start(int fd, const struct route *routes, const struct study *study,
                           struct http_server **server, struct eeg_error *err);

/* Finish the requests under way, refuse others, and free the server. NULL is harmless. */
void http_stop(struct http_server *server);

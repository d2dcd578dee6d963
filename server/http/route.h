/* route.h: a row of the route table, and finding the row for a request. */
#pragma once

#include "http/request.h"

/* Who may call a route. A row that names nobody lets nobody in. */
enum {
    FOR_ADMINS = 1 << ROLE_ADMIN,
    FOR_STAFF = FOR_ADMINS | 1 << ROLE_ANALYST,
    FOR_PEOPLE = FOR_STAFF | 1 << ROLE_SCORER,
    FOR_USERS = FOR_PEOPLE | 1 << ROLE_WORKER,
    FOR_ANYONE = 1 << 8, /* No sign-in is looked at; the handler may ask for one. */
};

/* For a body too large to hold. `begin` runs on a network thread, so it must be quick. Each `feed`
 * comes before the route's handler; `end` comes last, however the request ends, once `begin` has
 * set the request's `body_stream`. */
struct body_stream {
    enum eeg_status (*begin)(struct request *req);
    enum eeg_status (*feed)(struct request *req, const char *bytes, size_t length);
    void (*end)(struct request *req);
};

/* Each has threads of its own, so that slow work of one kind never holds up another. */
enum lane {
    LANE_QUICK,    /* Paging and saving. */
    LANE_PASSWORD, /* Argon2id, which takes 64 MiB a time. */
    LANE_COMPUTE,  /* Clustering and reports. */
    LANE_SPLIT,    /* ICA, which a reader waits for. */
    LANE_COUNT,
};

struct route {
    const char *method;
    const char *path; /* A part named {uuid} or {name} is any text; any other {part} is an id. */
    unsigned roles;
    enum lane lane;
    /* Sets the reply, or fails with the cause in the call's error. Runs on a pool thread. */
    enum eeg_status (*handler)(struct request *req);
    const struct body_stream *stream;
    bool holds_tables; /* The body may be as large as `limits.table_mib`. */
};

/* `routes` ends with a NULL path. Sets the request's path parts. Where no row matches, gives NULL
 * and sets `allowed` to the methods that the path does take, if any. HEAD counts as GET. */
const struct route *route_find(const struct route *routes, struct request *req,
                               const char **allowed);

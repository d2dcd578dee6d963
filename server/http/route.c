#include "http/route.h"

#include <stdlib.h>
#include <string.h>

static bool path_matches(const char *pattern, struct request *req)
{
    const char *path = req->path;
    size_t ids = 0;
    while (*pattern) {
        if (*pattern != '{') {
            if (*pattern++ != *path++) return false;
            continue;
        }
        size_t length = strcspn(path, "/");
        if (length == 0) return false;
        if (strncmp(pattern, "{uuid}", 6) == 0 || strncmp(pattern, "{name}", 6) == 0) {
            req->name = arena_text(&req->call.arena, path, length);
            if (!req->name) return false;
        } else {
            if (strspn(path, "0123456789") != length || length > 18 || ids == MAX_PATH_PARTS)
                return false;
            req->ids[ids++] = strtoll(path, NULL, 10);
        }
        pattern += strcspn(pattern, "/");
        path += length;
    }
    return *path == '\0';
}

const struct route *route_find(const struct route *routes, struct request *req,
                               const char **allowed)
{
    const char *method = strcmp(req->method, "HEAD") == 0 ? "GET" : req->method;
    *allowed = NULL;
    for (const struct route *route = routes; route->path; route++) {
        if (!path_matches(route->path, req)) continue;
        if (strcmp(route->method, method) == 0) return route;
        *allowed = *allowed ? arena_format(&req->call.arena, "%s, %s", *allowed, route->method)
                            : route->method;
    }
    return NULL;
}

#include "http/static_files.h"

#include <string.h>

#include "base/embedded.h"
#include "base/text.h"

static const char *content_type(const char *path)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".json", "application/json"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(types); i++)
        if (strcmp(extension, types[i][0]) == 0) return types[i][1];
    return "application/octet-stream";
}

enum eeg_status reply_embedded(struct request *req, const char *path)
{
    const struct embedded_file *file = embedded_find(path);
    if (!file)
        return REQUEST_FAIL(req, EEG_NOT_FOUND, "not_found", "There is nothing at %s.", req->path);
    buffer_append(&req->reply.body, file->bytes, file->size);
    return reply_body(req, content_type(path));
}

enum eeg_status reply_static_file(struct request *req)
{
    /* A look-up in a table, so no path can lead anywhere else. */
    const char *name = strcmp(req->path, "/") == 0 ? "/index.html" : req->path;
    const char *path = arena_format(&req->call.arena, "static%s", name);
    return path ? reply_embedded(req, path) : EEG_FAIL_MEMORY(&req->call.err);
}

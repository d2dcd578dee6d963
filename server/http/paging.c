#include "http/paging.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "formats/json.h"
#include "http/fields.h"

enum { DEFAULT_LIMIT = 1000, MAX_LIMIT = 10000 };

enum eeg_status read_limit(struct request *req, int64_t *limit)
{
    *limit = DEFAULT_LIMIT;
    EEG_TRY(read_query(req, FIELDS({"limit", .whole = limit})));
    if (*limit < 1 || *limit > MAX_LIMIT)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'limit' must be from 1 to %d.",
                            MAX_LIMIT);
    ++*limit;
    return EEG_OK;
}

enum eeg_status read_page(struct request *req, struct page *page)
{
    page->offset = 0;
    EEG_TRY(read_query(req, FIELDS({"after", .whole = &page->offset})));
    return read_limit(req, &page->limit);
}

static void append_escaped(struct buffer *url, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        buffer_format(url, isalnum(*at) || strchr("-._~", *at) ? "%c" : "%%%02X", *at);
}

/* This request's URL, with another `after`. */
static json_t *next_url(struct request *req, const char *after)
{
    struct argument *arguments;
    size_t count;
    if (request_arguments(req, &arguments, &count) != EEG_OK) return NULL;
    struct buffer url = {0};
    buffer_format(&url, "%s?after=%s", req->path, after);
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(arguments[i].name, "after") == 0) continue;
        buffer_text(&url, "&");
        append_escaped(&url, arguments[i].name);
        buffer_text(&url, "=");
        append_escaped(&url, arguments[i].value);
    }
    json_t *next = url.failed ? NULL : json_string(url.bytes);
    buffer_free(&url);
    return next;
}

enum eeg_status reply_list(struct request *req, const void *rows, size_t count,
                           row_to_json *to_json, const char *after)
{
    json_t *list = json_put(json_object(), "items", json_rows(rows, count, to_json));
    return reply_json(req, 200, json_put(list, "next", after ? next_url(req, after) : json_null()));
}

enum eeg_status reply_page(struct request *req, struct page page, const void *rows, size_t count,
                           row_to_json *to_json)
{
    if ((int64_t)count < page.limit) return reply_list(req, rows, count, to_json, NULL);
    const char *after = arena_format(&req->call.arena, "%" PRId64, page.offset + page.limit - 1);
    if (!after) return EEG_FAIL_MEMORY(&req->call.err);
    return reply_list(req, rows, count - 1, to_json, after);
}

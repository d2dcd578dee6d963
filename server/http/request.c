#include "http/request.h"

#include <assert.h>
#include <microhttpd.h>
#include <string.h>

#include "base/log.h"
#include "formats/json.h"

const char *request_header(const struct request *req, const char *name)
{
    return MHD_lookup_connection_value(req->connection, MHD_HEADER_KIND, name);
}

const char *request_cookie(const struct request *req, const char *name)
{
    return MHD_lookup_connection_value(req->connection, MHD_COOKIE_KIND, name);
}

const char *request_argument(const struct request *req, const char *name)
{
    return MHD_lookup_connection_value(req->connection, MHD_GET_ARGUMENT_KIND, name);
}

static enum MHD_Result take_argument(void *context, enum MHD_ValueKind kind, const char *name,
                                     const char *value)
{
    (void)kind;
    struct argument **next = context;
    *(*next)++ = (struct argument){name ? name : "", value ? value : ""};
    return MHD_YES;
}

enum eeg_status request_arguments(struct request *req, struct argument **arguments, size_t *count)
{
    *count = (size_t)MHD_get_connection_values(req->connection, MHD_GET_ARGUMENT_KIND, NULL, NULL);
    CALL_ALLOCATE(&req->call, *arguments, *count);
    struct argument *next = *arguments;
    MHD_get_connection_values(req->connection, MHD_GET_ARGUMENT_KIND, take_argument, &next);
    return EEG_OK;
}

bool request_accepts(const struct request *req, const char *content_type)
{
    const char *accepted = request_header(req, "Accept");
    return accepted && strcasestr(accepted, content_type);
}

enum eeg_status reply_body(struct request *req, const char *content_type)
{
    req->reply.status = MHD_HTTP_OK;
    req->reply.content_type = content_type;
    return req->reply.body.failed ? EEG_FAIL_MEMORY(&req->call.err) : EEG_OK;
}

enum eeg_status reply_json(struct request *req, unsigned status, json_t *value)
{
    json_to_buffer(value, &req->reply.body);
    json_decref(value);
    enum eeg_status result = reply_body(req, "application/json");
    req->reply.status = status;
    return result;
}

enum eeg_status reply_nothing(struct request *req)
{
    req->reply.status = MHD_HTTP_NO_CONTENT;
    return EEG_OK;
}

void reply_header(struct request *req, const char *name, const char *value)
{
    struct reply *reply = &req->reply;
    assert(reply->header_count < MAX_REPLY_HEADERS);
    reply->headers[reply->header_count].name = name;
    reply->headers[reply->header_count++].value = value;
}

void reply_error(struct request *req)
{
    static const unsigned http_codes[] = {
        [EEG_OK] = 500,        [EEG_INVALID] = 400,     [EEG_UNAUTHENTICATED] = 401,
        [EEG_FORBIDDEN] = 403, [EEG_NOT_FOUND] = 404,   [EEG_CONFLICT] = 409,
        [EEG_TOO_LARGE] = 413, [EEG_UNAVAILABLE] = 503, [EEG_IO] = 500,
        [EEG_NO_MEMORY] = 500,
    };
    const struct eeg_error err = req->call.err;
    unsigned code = http_codes[err.status];
    if (code == 500) log_line(LOG_ERROR, "%s %s: %s", req->method, req->path, err.message);
    buffer_free(&req->reply.body);
    req->reply = (struct reply){0};
    /* Not Basic, which would make a browser put up its own password box. */
    if (code == 401) reply_header(req, "WWW-Authenticate", "Bearer");
    json_t *body = json_pack("{s:{s:s, s:s}, s:O*}", "error", "code", err.code, "message",
                             err.message, "stored", req->stored);
    if (reply_json(req, code, body) != EEG_OK) buffer_free(&req->reply.body);
}

#include "http/request.h"

#include <assert.h>
#include <errno.h>
#include <microhttpd.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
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

/* libmicrohttpd does not watch a suspended connection, but neither does it close its socket. */
bool request_is_abandoned(struct request *req)
{
    int64_t now_us = clock_monotonic_us();
    if (req->client.gone || now_us < req->client.next_look_us) return req->client.gone;
    req->client.next_look_us = now_us + US_PER_SECOND / 1000;
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(req->connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    req->client.gone =
        info && poll(&(struct pollfd){.fd = info->connect_fd, .events = POLLRDHUP}, 1, 0) > 0;
    return req->client.gone;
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

enum eeg_status reply_file(struct request *req, int fd, const char *content_type)
{
    struct stat file;
    req->reply.file.open = true;
    req->reply.file.fd = fd;
    if (fstat(fd, &file) != 0)
        return REQUEST_FAIL(req, EEG_IO, "io", "Cannot send the file: %s.", strerror(errno));
    req->reply.file.size = (uint64_t)file.st_size;
    return reply_body(req, content_type);
}

enum eeg_status reply_attachment(struct request *req, const char *name)
{
    static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    struct buffer value = {0};
    buffer_format(&value, "attachment; filename=\"");
    for (const char *c = name; *c; c++)
        buffer_append(&value, strchr(safe, *c) ? c : "_", 1);
    buffer_format(&value, "\"");
    if (name[strspn(name, safe)]) { /* RFC 8187 */
        buffer_format(&value, "; filename*=UTF-8''");
        for (const char *c = name; *c; c++)
            buffer_format(&value, strchr(safe, *c) ? "%c" : "%%%02X", (unsigned char)*c);
    }
    const char *text =
        value.failed ? NULL : arena_text(&req->call.arena, value.bytes, value.length);
    buffer_free(&value);
    if (!text) return EEG_FAIL_MEMORY(&req->call.err);
    reply_header(req, "Content-Disposition", text);
    return EEG_OK;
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

void reply_clear(struct reply *reply)
{
    buffer_free(&reply->body);
    if (reply->file.open) close(reply->file.fd);
    *reply = (struct reply){0};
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
    reply_clear(&req->reply);
    /* Not Basic, which would make a browser put up its own password box. */
    if (code == 401) reply_header(req, "WWW-Authenticate", "Bearer");
    json_t *body = json_pack("{s:{s:s, s:s}, s:O*}", "error", "code", err.code, "message",
                             err.message, "stored", req->stored);
    if (reply_json(req, code, body) != EEG_OK) buffer_free(&req->reply.body);
}

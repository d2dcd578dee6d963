/* request.h: what a route's handler sees of a request, and how it replies. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"
#include "study/call.h"

enum { MAX_PATH_PARTS = 2, MAX_REPLY_HEADERS = 4 };

struct reply {
    unsigned status;
    const char *content_type;
    struct buffer body;
    struct {
        bool open;
        int fd;
        uint64_t size;
    } file; /* Sent in place of the body. */
    struct {
        const char *name, *value;
    } headers[MAX_REPLY_HEADERS];
    size_t header_count;
};

struct request {
    struct call call;
    struct credential credential; /* Its id is 0 unless a cookie or a token signed the caller in. */
    const char *method, *path;
    int64_t ids[MAX_PATH_PARTS]; /* The path's {parts}, in order, but for that in `name`. */
    const char *name;            /* Its {uuid} or {name}. */
    struct buffer body;
    json_t *json;      /* The body, once read_body has parsed it. */
    json_t *stored;    /* A handler that fails may set this, to be sent beside the error. */
    void *body_stream; /* The state of the route's body_stream. */
    struct reply reply;
    struct MHD_Connection *connection;
    struct {
        bool gone;
        int64_t next_look_us;
    } client; /* For request_is_abandoned. */
};

/* These give NULL where it is absent. */
const char *request_header(const struct request *req, const char *name);
const char *request_cookie(const struct request *req, const char *name);
const char *request_argument(const struct request *req, const char *name);

struct argument {
    const char *name, *value; /* `value` is "" where there is none. */
};

/* The whole query, in order. */
enum eeg_status request_arguments(struct request *req, struct argument **arguments, size_t *count);

bool request_accepts(const struct request *req, const char *content_type);

/* Whether the client has closed its side of the connection. For a handler that changes nothing, to
 * stop early. It may be asked in a tight loop: it looks at most once a millisecond. */
bool request_is_abandoned(struct request *req);

/* Takes the reference to `value`; NULL means that memory ran out while making it. */
enum eeg_status reply_json(struct request *req, unsigned status, json_t *value);

/* For a handler that has written `reply.body` itself. */
enum eeg_status reply_body(struct request *req, const char *content_type);

/* Send the whole of an open file. Takes `fd`, even where it fails. */
enum eeg_status reply_file(struct request *req, int fd, const char *content_type);

/* Have a browser save the reply as `name`, which may be any UTF-8 text. */
enum eeg_status reply_attachment(struct request *req, const char *name);

enum eeg_status reply_nothing(struct request *req);

/* Both texts must last as long as the request. */
void reply_header(struct request *req, const char *name, const char *value);

/* Release what a reply holds, and empty it. */
void reply_clear(struct reply *reply);

/* Replace the reply with the call's error: the one place where a status becomes an HTTP code. */
void reply_error(struct request *req);

#define REQUEST_FAIL(req, ...) CALL_FAIL(&(req)->call, __VA_ARGS__)

/* Network threads only move bytes and look up the sign-in. For anything else they suspend the
 * connection and hand its exchange to a pool thread, which resumes it. So an exchange has one owner
 * at a time and needs no lock. It holds no database connection while it changes hands. */
#include "http/server.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/pool.h"
#include "base/team.h"
#include "base/text.h"
#include "http/sign_in.h"
#include "http/static_files.h"

enum {
    NETWORK_THREADS = 2,
    QUICK_THREADS = 8, /* They mostly wait for the disk. */
    PASSWORD_THREADS = 2,
    IDLE_SECONDS = 120,
    MAX_JSON_BYTES = 256 << 10,
    STREAM_BATCH_BYTES = 2 << 20,
    CONNECTION_BYTES = 128 << 10, /* Half of it is the most that one read of a body takes. */
    /* A refused body up to this size is read to its end. A client that is cut off while it is still
     * sending reports a broken connection, and never sees the reason. */
    MAX_DISCARDED_BYTES = 32 << 20,
};

struct http_server {
    struct MHD_Daemon *daemon;
    const struct route *routes;
    const struct study *study;
    struct pool *pools[LANE_COUNT];
    pthread_mutex_t lock; /* Guards `stopping`, and is held while handing over. */
    bool stopping;
    atomic_int unsent; /* Exchanges whose handler has run, and whose reply may not be out yet. */
};

struct exchange {
    struct request request;
    struct http_server *server;
    const struct route *route;
    struct task task;
    uint64_t received; /* Bytes of the body. */
    bool body_ended;
    bool admitted; /* The caller is allowed a body of this route's size. */
    bool handled;
};

static void conclude(struct exchange *exchange, enum eeg_status status)
{
    txn_end(&exchange->request.call.txn);
    if (status != EEG_OK) reply_error(&exchange->request);
}

static uint64_t body_limit(const struct exchange *exchange)
{
    const struct config *config = exchange->server->study->config;
    if (exchange->route && exchange->route->stream) return (uint64_t)config->upload_mib << 20;
    if (exchange->route && exchange->route->holds_tables) return (uint64_t)config->table_mib << 20;
    return MAX_JSON_BYTES;
}

static enum eeg_status check_size(struct exchange *exchange, uint64_t size)
{
    if (size <= body_limit(exchange)) return EEG_OK;
    return REQUEST_FAIL(&exchange->request, EEG_TOO_LARGE, "too_large",
                        "The body is over the limit of %" PRIu64 " bytes.", body_limit(exchange));
}

static uint64_t declared_size(const struct request *req)
{
    const char *header = request_header(req, "Content-Length");
    int64_t size;
    return header && text_to_int(header, &size) && size > 0 ? (uint64_t)size : 0;
}

static enum eeg_status answer_unrouted(struct request *req, const char *allowed)
{
    if (!allowed) {
        if (strcmp(req->method, "GET") == 0 || strcmp(req->method, "HEAD") == 0)
            return reply_static_file(req);
        return REQUEST_FAIL(req, EEG_NOT_FOUND, "not_found", "There is nothing at %s.", req->path);
    }
    eeg_error_set(&req->call.err, EEG_INVALID, "wrong_method", "This path takes only %s.", allowed);
    reply_error(req);
    reply_header(req, "Allow", allowed);
    req->reply.status = MHD_HTTP_METHOD_NOT_ALLOWED;
    return EEG_OK;
}

/* All that can be decided from the headers. */
static enum eeg_status admit(struct exchange *exchange)
{
    struct request *req = &exchange->request;
    const char *allowed;
    exchange->route = route_find(exchange->server->routes, req, &allowed);
    if (!exchange->route) return answer_unrouted(req, allowed);
    EEG_TRY(refuse_cross_site(req));
    if (exchange->route->roles != FOR_ANYONE) {
        EEG_TRY(sign_in_by_credential(req));
        if (!(exchange->route->roles & 1U << req->call.user.role))
            return REQUEST_FAIL(req, EEG_FORBIDDEN, "forbidden",
                                "A user with the role '%s' may not do this.",
                                role_names[req->call.user.role]);
    }
    EEG_TRY(check_size(exchange, declared_size(req)));
    exchange->admitted = true;
    return exchange->route->stream ? exchange->route->stream->begin(req) : EEG_OK;
}

static enum eeg_status advance(struct exchange *exchange)
{
    struct request *req = &exchange->request;
    const struct body_stream *stream = exchange->route->stream;
    if (req->body.failed) return EEG_FAIL_MEMORY(&req->call.err);
    if (stream) {
        if (req->body.length) EEG_TRY(stream->feed(req, req->body.bytes, req->body.length));
        req->body.length = 0;
    }
    return exchange->body_ended ? exchange->route->handler(req) : EEG_OK;
}

static void work_on(void *context)
{
    struct exchange *exchange = context;
    conclude(exchange, advance(exchange));
    if (exchange->body_ended) {
        exchange->handled = true;
        exchange->server->unsent++;
    }
    MHD_resume_connection(exchange->request.connection);
}

/* False when the server is stopping; the reply then says so. */
static bool hand_over(struct exchange *exchange)
{
    struct http_server *server = exchange->server;
    pthread_mutex_lock(&server->lock);
    bool taken = !server->stopping;
    if (taken) {
        exchange->task = (struct task){.run = work_on, .context = exchange};
        MHD_suspend_connection(exchange->request.connection);
        pool_submit(server->pools[exchange->route->lane], &exchange->task);
    }
    pthread_mutex_unlock(&server->lock);
    if (!taken)
        conclude(exchange, REQUEST_FAIL(&exchange->request, EEG_UNAVAILABLE, "stopping",
                                        "The server is stopping. Try again shortly."));
    return taken;
}

static struct MHD_Response *response_of(struct reply *reply)
{
    /* Not copied: the exchange outlives the sending. */
    if (!reply->file.open)
        return MHD_create_response_from_buffer(reply->body.length, reply->body.bytes,
                                               MHD_RESPMEM_PERSISTENT);
    struct MHD_Response *response = MHD_create_response_from_fd64(reply->file.size, reply->file.fd);
    if (response) reply->file.open = false; /* The response closes it. */
    return response;
}

static enum MHD_Result send_reply(struct request *req)
{
    static const char *const always[][2] = {
        {"Cache-Control", "no-store"},
        {"X-Content-Type-Options", "nosniff"},
        {"Referrer-Policy", "same-origin"},
        {"Content-Security-Policy", "default-src 'self'; base-uri 'none'; object-src 'none'; "
                                    "form-action 'self'; frame-ancestors 'none'"},
    };
    struct reply *reply = &req->reply;
    struct MHD_Response *response = response_of(reply);
    if (!response) return MHD_NO;
    bool whole = !reply->content_type ||
                 MHD_add_response_header(response, "Content-Type", reply->content_type);
    for (size_t i = 0; whole && i < COUNT_OF(always); i++)
        whole = MHD_add_response_header(response, always[i][0], always[i][1]);
    for (size_t i = 0; whole && i < reply->header_count; i++)
        whole = MHD_add_response_header(response, reply->headers[i].name, reply->headers[i].value);
    whole = whole && MHD_queue_response(req->connection, reply->status, response);
    MHD_destroy_response(response);
    return whole ? MHD_YES : MHD_NO;
}

/* How much of a refused body is read before the connection is cut. */
static uint64_t patience(const struct exchange *exchange)
{
    return (exchange->admitted ? body_limit(exchange) : 0) + MAX_DISCARDED_BYTES;
}

static enum MHD_Result on_headers(struct exchange *exchange)
{
    struct request *req = &exchange->request;
    conclude(exchange, admit(exchange));
    /* Replying now closes the connection, so do it only to spare a large or unsent body. */
    bool spare_body = declared_size(req) > patience(exchange) || request_header(req, "Expect");
    return req->reply.status && spare_body ? send_reply(req) : MHD_YES;
}

/* Bytes that are left in `*size` come again once the connection is resumed. */
static enum MHD_Result on_body(struct exchange *exchange, const char *bytes, size_t *size)
{
    struct request *req = &exchange->request;
    if (!req->reply.status && exchange->route->stream && req->body.length >= STREAM_BATCH_BYTES)
        return hand_over(exchange) ? MHD_YES : MHD_NO;
    exchange->received += *size;
    if (!req->reply.status) conclude(exchange, check_size(exchange, exchange->received));
    if (!req->reply.status) buffer_append(&req->body, bytes, *size);
    *size = 0;
    /* libmicrohttpd cannot reply in the middle of a body, so one without end is cut off. */
    return req->reply.status && exchange->received > patience(exchange) ? MHD_NO : MHD_YES;
}

static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes,
                                  size_t *size, void **state)
{
    (void)version;
    struct exchange *exchange = *state;
    if (!exchange) {
        *state = exchange = malloc(sizeof *exchange);
        if (!exchange) return MHD_NO;
        *exchange = (struct exchange){
            .server = server,
            .request = {.method = method, .path = path, .connection = connection}};
        call_begin(&exchange->request.call, exchange->server->study);
        return on_headers(exchange);
    }
    if (*size > 0) return on_body(exchange, bytes, size);
    exchange->body_ended = true;
    if (!exchange->request.reply.status && hand_over(exchange)) return MHD_YES;
    return send_reply(&exchange->request);
}

static void on_end(void *server, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode reason)
{
    (void)server, (void)connection, (void)reason;
    struct exchange *exchange = *state;
    if (!exchange) return;
    struct request *req = &exchange->request;
    if (req->body_stream) exchange->route->stream->end(req);
    if (exchange->handled) exchange->server->unsent--;
    json_decref(req->json);
    json_decref(req->stored);
    buffer_free(&req->body);
    reply_clear(&req->reply);
    call_end(&req->call);
    free(exchange);
    *state = NULL;
}

static enum eeg_status start_threads(struct http_server *server, int fd, struct eeg_error *err)
{
    int64_t threads = server->study->config->compute_threads;
    if (threads == 0) threads = (int64_t)core_count();
    EEG_TRY(pool_start(QUICK_THREADS, &server->pools[LANE_QUICK], err));
    EEG_TRY(pool_start(PASSWORD_THREADS, &server->pools[LANE_PASSWORD], err));
    EEG_TRY(pool_start((size_t)threads, &server->pools[LANE_COMPUTE], err));
    EEG_TRY(pool_start((size_t)threads, &server->pools[LANE_SPLIT], err));
    /* Not epoll: with it, libmicrohttpd misses a close that arrives together with the last bytes,
     * and a broken upload then stays until the idle timeout. */
    server->daemon = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, server,
        MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_THREAD_POOL_SIZE, (unsigned)NETWORK_THREADS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_CONNECTION_MEMORY_LIMIT,
        (size_t)CONNECTION_BYTES, MHD_OPTION_NOTIFY_COMPLETED, on_end, server, MHD_OPTION_END);
    return server->daemon ? EEG_OK : EEG_FAIL(err, EEG_IO, "io", "Cannot start the HTTP server.");
}

enum eeg_status http_start(int fd, const struct route *routes, const struct study *study,
                           struct http_server **server, struct eeg_error *err)
{
    struct http_server *made = malloc(sizeof *made);
    if (!made) return EEG_FAIL_MEMORY(err);
    *made =
        (struct http_server){.routes = routes, .study = study, .lock = PTHREAD_MUTEX_INITIALIZER};
    enum eeg_status status = start_threads(made, fd, err);
    if (status == EEG_OK)
        *server = made;
    else
        http_stop(made);
    return status;
}

void http_stop(struct http_server *server)
{
    if (!server) return;
    if (server->daemon) (void)MHD_quiesce_daemon(server->daemon);
    pthread_mutex_lock(&server->lock);
    server->stopping = true;
    pthread_mutex_unlock(&server->lock);
    /* This resumes every connection; MHD_stop_daemon aborts the process if one is suspended. */
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        pool_stop(server->pools[lane]);
    for (int waited_ms = 0; server->unsent > 0 && waited_ms < 5000; waited_ms += 10)
        usleep(10000);
    if (server->daemon) MHD_stop_daemon(server->daemon);
    free(server);
}

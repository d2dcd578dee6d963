#include "http/sign_in.h"

#include <sodium.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "study/accounts.h"

#define COOKIE_NAME "eegnet_session"

/* What follows `scheme` in the Authorization header, or NULL. */
static const char *authorization(const struct request *req, const char *scheme)
{
    const char *header = request_header(req, "Authorization");
    size_t length = strlen(scheme);
    if (!header || strncasecmp(header, scheme, length) != 0 || header[length] != ' ') return NULL;
    return header + length + strspn(header + length, " ");
}

/* Browsers set both headers themselves, and pages cannot. Sec-Fetch-Site is sent only over HTTPS
 * and to loopback; a request with neither header is not a browser's. */
static bool is_cross_site(const struct request *req)
{
    const char *site = request_header(req, "Sec-Fetch-Site");
    if (site) return strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0;
    const char *origin = request_header(req, "Origin");
    if (!origin) return false;
    const char *host = request_header(req, "Host"), *after_scheme = strstr(origin, "://");
    return !host || !after_scheme || strcasecmp(after_scheme + 3, host) != 0;
}

enum eeg_status refuse_cross_site(struct request *req)
{
    bool only_reads = strcmp(req->method, "GET") == 0 || strcmp(req->method, "HEAD") == 0;
    if (only_reads || authorization(req, "Bearer") || !is_cross_site(req)) return EEG_OK;
    return REQUEST_FAIL(req, EEG_FORBIDDEN, "cross_site",
                        "The request came from another site's page, and was refused.");
}

/* A page names its user, so that its unsent edits never go out under a later user's cookie. */
static enum eeg_status check_expected_user(struct request *req)
{
    const char *header = request_header(req, "Eegnet-User");
    int64_t expected;
    if (!header || (text_to_int(header, &expected) && expected == req->call.user.id)) return EEG_OK;
    return REQUEST_FAIL(req, EEG_UNAUTHENTICATED, "other_user",
                        "Another user has signed in on this browser.");
}

enum eeg_status sign_in_by_credential(struct request *req)
{
    const char *token = authorization(req, "Bearer");
    const char *secret = token ? token : request_cookie(req, COOKIE_NAME);
    if (!secret)
        return REQUEST_FAIL(req, EEG_UNAUTHENTICATED, "not_signed_in",
                            "Sign in, or send a token as 'Authorization: Bearer TOKEN'.");
    EEG_TRY(study_authenticate(&req->call, token ? CREDENTIAL_TOKEN : CREDENTIAL_SESSION, secret,
                               &req->credential));
    return check_expected_user(req);
}

enum eeg_status sign_in_in_person(struct request *req)
{
    if (authorization(req, "Bearer")) {
        EEG_TRY(sign_in_by_credential(req));
        return REQUEST_FAIL(req, EEG_FORBIDDEN, "password_needed",
                            "A token cannot make tokens. Use HTTP Basic with a password.");
    }
    const char *basic = authorization(req, "Basic");
    if (!basic) return sign_in_by_credential(req);
    size_t length = strlen(basic);
    char *name;
    CALL_ALLOCATE(&req->call, name, length + 1);
    bool decoded = sodium_base642bin((unsigned char *)name, length, basic, length, NULL, NULL, NULL,
                                     sodium_base64_VARIANT_ORIGINAL) == 0;
    char *colon = decoded ? strchr(name, ':') : NULL;
    if (!colon)
        return REQUEST_FAIL(req, EEG_UNAUTHENTICATED, "not_signed_in",
                            "HTTP Basic needs USERNAME:PASSWORD in Base64.");
    *colon = '\0';
    return study_check_password(&req->call, name, colon + 1);
}

enum eeg_status set_session_cookie(struct request *req, const char *secret)
{
    /* No Max-Age: on a ward's shared computer, closing the browser should sign out. */
    const char *cookie =
        arena_format(&req->call.arena, COOKIE_NAME "=%s; Path=/; HttpOnly; SameSite=Strict%s%s",
                     secret ? secret : "", req->call.study->config->secure_cookie ? "; Secure" : "",
                     secret ? "" : "; Max-Age=0");
    if (!cookie) return EEG_FAIL_MEMORY(&req->call.err);
    reply_header(req, "Set-Cookie", cookie);
    return EEG_OK;
}

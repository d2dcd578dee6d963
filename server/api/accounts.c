#include "study/accounts.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "http/sign_in.h"
#include "study/users.h"

static json_t *user_to_json(const struct user *user)
{
    return json_pack("{s:I, s:s, s:s}", "id", JSON_INT(user->id), "username", user->name, "role",
                     role_names[user->role]);
}

static json_t *token_to_json(const void *tokens, size_t index)
{
    const struct credential *token = (const struct credential *)tokens + index;
    return json_pack("{s:I, s:s, s:s}", "id", JSON_INT(token->id), "name", token->name,
                     "created_at", clock_timestamp(token->created_at).text);
}

static enum eeg_status begin_session(struct request *req)
{
    const char *secret;
    struct credential session = {.kind = CREDENTIAL_SESSION};
    EEG_TRY(study_issue_credential(&req->call, &session, &secret));
    EEG_TRY(set_session_cookie(req, secret));
    return reply_json(req, 201, user_to_json(&req->call.user));
}

enum eeg_status accept_invitation(struct request *req)
{
    const char *secret = NULL, *password = NULL;
    EEG_TRY(read_body(req, FIELDS({"token", REQUIRED, .text = &secret},
                                  {"password", REQUIRED, .text = &password})));
    EEG_TRY(study_follow_link(&req->call, secret, password));
    return begin_session(req);
}

enum eeg_status post_session(struct request *req)
{
    const char *name = NULL, *password = NULL;
    EEG_TRY(read_body(req, FIELDS({"username", REQUIRED, .text = &name},
                                  {"password", REQUIRED, .text = &password})));
    EEG_TRY(study_check_password(&req->call, name, password));
    return begin_session(req);
}

enum eeg_status get_session(struct request *req)
{
    return reply_json(req, 200, user_to_json(&req->call.user));
}

enum eeg_status delete_session(struct request *req)
{
    EEG_TRY(study_revoke_credential(&req->call, CREDENTIAL_SESSION, req->credential.id));
    EEG_TRY(set_session_cookie(req, NULL));
    return reply_nothing(req);
}

enum eeg_status put_password(struct request *req)
{
    const char *current = NULL, *password = NULL;
    EEG_TRY(read_body(req, FIELDS({"current_password", REQUIRED, .text = &current},
                                  {"password", REQUIRED, .text = &password})));
    EEG_TRY(study_check_password(&req->call, req->call.user.name, current));
    EEG_TRY(study_set_password(&req->call, password, req->credential.id));
    return reply_nothing(req);
}

enum eeg_status post_token(struct request *req)
{
    struct credential token = {.kind = CREDENTIAL_TOKEN};
    const char *secret;
    EEG_TRY(sign_in_in_person(req));
    EEG_TRY(read_body(req, FIELDS({"name", REQUIRED, .text = &token.name})));
    EEG_TRY(study_issue_credential(&req->call, &token, &secret));
    return reply_json(req, 201, json_put(token_to_json(&token, 0), "token", json_string(secret)));
}

enum eeg_status list_tokens(struct request *req)
{
    struct page page;
    struct credential_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_tokens(&req->call, page, &list));
    return reply_page(req, page, list.items, list.count, token_to_json);
}

enum eeg_status delete_token(struct request *req)
{
    EEG_TRY(study_revoke_credential(&req->call, CREDENTIAL_TOKEN, req->ids[0]));
    return reply_nothing(req);
}

#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "exchange/user_table.h"

static json_t *reader_to_json(const void *accounts, size_t index)
{
    const struct account *account = (const struct account *)accounts + index;
    const struct profile *profile = &account->profile;
    return json_pack("{s:o, s:s, s:s?, s:s?, s:s?, s:o}", "id", id_to_json(account->user.id),
                     "username", account->user.name, "group", profile->group, "affiliation",
                     profile->affiliation, "certification", profile->certification, "years",
                     count_to_json(profile->years));
}

static json_t *account_to_json(const void *accounts, size_t index)
{
    const struct account *account = (const struct account *)accounts + index;
    int64_t expiry = account->link_expires_at;
    json_t *json = reader_to_json(account, 0);
    json = json_put(json, "role", json_string(role_names[account->user.role]));
    json = json_put(json, "state", json_string(account_state_names[account->state]));
    json = json_put(json, "trials", json_integer(account->trials));
    return json_put(json, "link_expires_at",
                    expiry ? json_string(clock_timestamp(expiry).text) : json_null());
}

/* The secret follows '#', so browsers send it to no server and no proxy logs it. */
static json_t *with_link(const struct account *account, const char *secret)
{
    json_t *json = json_put(account_to_json(account, 0), "token", json_pack("s?", secret));
    return json_put(json, "link", secret ? json_sprintf("/#/invitation/%s", secret) : json_null());
}

static enum eeg_status reply_account(struct request *req, unsigned status, int64_t id)
{
    struct account account;
    EEG_TRY(study_get_user(&req->call, id, &account));
    return reply_json(req, status, account_to_json(&account, 0));
}

static enum eeg_status read_profile(struct request *req, struct profile *profile)
{
    *profile = (struct profile){.years = -1};
    return read_body(req, FIELDS({"group", .text = &profile->group},
                                 {"affiliation", .text = &profile->affiliation},
                                 {"certification", .text = &profile->certification},
                                 {"years", .whole = &profile->years}));
}

enum eeg_status post_user(struct request *req)
{
    struct user user = {0};
    const char *password = NULL;
    int role = ROLE_SCORER;
    EEG_TRY(read_body(req, FIELDS({"username", REQUIRED, .text = &user.name},
                                  {"password", REQUIRED, .text = &password},
                                  {"role", REQUIRED, CHOICE(&role, role_names)})));
    user.role = (enum role)role;
    EEG_TRY(study_add_user(&req->call, &user, password));
    return reply_account(req, 201, user.id);
}

enum eeg_status list_users(struct request *req)
{
    struct page page;
    struct account_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_users(&req->call, page, &list));
    return reply_page(req, page, list.items, list.count, account_to_json);
}

static enum eeg_status read_profile_change(struct request *req, struct user_change *change)
{
    EEG_TRY(read_profile(req, &change->profile));
    change->set_group = has_member(req, "group");
    change->set_affiliation = has_member(req, "affiliation");
    change->set_certification = has_member(req, "certification");
    change->set_years = has_member(req, "years");
    return EEG_OK;
}

enum eeg_status list_imported_readers(struct request *req)
{
    struct page page;
    struct account_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_other_readers(&req->call, page, &list));
    return reply_page(req, page, list.items, list.count, reader_to_json);
}

enum eeg_status patch_imported_reader(struct request *req)
{
    struct user_change change = {0};
    struct account account;
    EEG_TRY(read_profile_change(req, &change));
    EEG_TRY(study_change_other_reader(&req->call, req->ids[0], &change, &account));
    return reply_json(req, 200, reader_to_json(&account, 0));
}

enum eeg_status patch_user(struct request *req)
{
    struct user_change change = {.role = -1, .active = -1};
    bool active = false;
    EEG_TRY(read_body(
        req, FIELDS({"role", CHOICE(&change.role, role_names)}, {"active", .flag = &active})));
    EEG_TRY(read_profile_change(req, &change));
    if (json_is_boolean(json_object_get(req->json, "active"))) change.active = active;
    EEG_TRY(study_change_user(&req->call, req->ids[0], &change));
    return reply_account(req, 200, req->ids[0]);
}

enum eeg_status reset_user(struct request *req)
{
    struct account account;
    const char *secret;
    EEG_TRY(study_reset_user(&req->call, req->ids[0], &account, &secret));
    return reply_json(req, 200, with_link(&account, secret));
}

enum eeg_status post_invitation(struct request *req)
{
    struct account account = {0};
    const char *secret;
    int role = ROLE_SCORER;
    EEG_TRY(read_body(req, FIELDS({"username", REQUIRED, .text = &account.user.name},
                                  {"role", CHOICE(&role, role_names)})));
    EEG_TRY(read_profile(req, &account.profile));
    account.user.role = (enum role)role;
    EEG_TRY(study_invite_user(&req->call, &account, &secret));
    return reply_json(req, 201, with_link(&account, secret));
}

enum eeg_status check_invitation(struct request *req)
{
    struct account account;
    const char *secret = NULL;
    EEG_TRY(read_body(req, FIELDS({"token", REQUIRED, .text = &secret})));
    EEG_TRY(study_check_link(&req->call, secret, &account));
    return reply_json(req, 200, json_pack("{s:s}", "username", account.user.name));
}

static json_t *row_to_user_json(const void *rows, size_t index)
{
    const struct user_row *row = (const struct user_row *)rows + index;
    json_t *json = with_link(&row->account, row->secret);
    json = json_put(json, "row", json_integer(JSON_INT(row->number)));
    return json_put(json, "new", json_boolean(row->is_new));
}

enum eeg_status import_users(struct request *req)
{
    bool preview = false;
    struct user_rows rows;
    struct faults faults = {.arena = &req->call.arena};
    EEG_TRY(read_query(req, FIELDS({"preview", .flag = &preview})));
    enum eeg_status status = study_import_users(&req->call, request_bytes(req), req->body.length,
                                                preview, &faults, &rows);
    if (status != EEG_OK) return refuse_with_faults(req, status, &faults);
    json_t *json = json_pack("{s:b, s:o}", "preview", preview, "users",
                             json_rows(rows.items, rows.count, row_to_user_json));
    return reply_json(req, 200, faults_put(json, &faults));
}

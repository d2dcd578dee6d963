#include "exchange/user_table.h"

#include <math.h>
#include <strings.h>

#include "base/text.h"
#include "formats/table.h"

enum { NAME, ROLE, GROUP, AFFILIATION, CERTIFICATION, YEARS, FIELD_COUNT };

static const char *const *const headings[FIELD_COUNT] = {
    [NAME] = COLUMN_NAMES("username", "user", "login", "email", "name"),
    [ROLE] = COLUMN_NAMES("role"),
    [GROUP] = COLUMN_NAMES("group"),
    [AFFILIATION] = COLUMN_NAMES("affiliation", "institution", "hospital"),
    [CERTIFICATION] = COLUMN_NAMES("certification", "certificate"),
    [YEARS] = COLUMN_NAMES("years", "years_of_experience", "years_experience", "experience"),
};

struct reading {
    struct call *call;
    struct faults *faults;
    struct table table;
    size_t columns[FIELD_COUNT];
};

static bool find_columns(struct reading *reading)
{
    const struct table_row *header = &reading->table.header;
    for (size_t field = 0; field < FIELD_COUNT; field++)
        reading->columns[field] = table_column(&reading->table, headings[field]);
    if (reading->columns[NAME] == NO_COLUMN) {
        if (header->count)
            faults_add(reading->faults, FAULT_ERROR, header->number, 0,
                       "There is no column named 'username'.");
        return false;
    }
    for (size_t column = 0; column < header->count; column++) {
        bool is_read = header->cells[column][0] == '\0';
        for (size_t field = 0; field < FIELD_COUNT; field++)
            is_read |= reading->columns[field] == column;
        if (!is_read)
            faults_add(reading->faults, FAULT_WARNING, header->number, column + 1,
                       "The column '%.100s' is not read.", header->cells[column]);
    }
    return true;
}

/* Turn the call's refusal of a cell into a fault. */
static enum eeg_status note_refusal(struct reading *reading, enum eeg_status status,
                                    const struct table_row *row, size_t field)
{
    if (status != EEG_INVALID) return status;
    faults_add(reading->faults, FAULT_ERROR, row->number, reading->columns[field] + 1, "%s",
               reading->call->err.message);
    return EEG_OK;
}

static void read_role(struct reading *reading, const struct table_row *row, struct user_row *user)
{
    static const struct {
        const char *word;
        enum role role;
    } words[] = {{"scorer", ROLE_SCORER}, {"reader", ROLE_SCORER},       {"analyst", ROLE_ANALYST},
                 {"admin", ROLE_ADMIN},   {"administrator", ROLE_ADMIN}, {"worker", ROLE_WORKER}};
    size_t column = reading->columns[ROLE];
    const char *text = table_text(row, column);
    struct user *stored = &user->account.user;
    if (!text) return;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i].word) != 0) continue;
        if (user->is_new) stored->role = words[i].role;
        if (stored->role != words[i].role)
            faults_add(reading->faults, FAULT_WARNING, row->number, column + 1,
                       "%s exists, and keeps the role %s.", stored->name, role_names[stored->role]);
        return;
    }
    faults_add(reading->faults, FAULT_ERROR, row->number, column + 1,
               "'%.100s' is no role: give scorer, analyst, admin or worker.", text);
}

static enum eeg_status read_profile(struct reading *reading, const struct table_row *row,
                                    struct profile *profile)
{
    const char **texts[FIELD_COUNT] = {[GROUP] = &profile->group,
                                       [AFFILIATION] = &profile->affiliation,
                                       [CERTIFICATION] = &profile->certification};
    for (size_t field = GROUP; field <= CERTIFICATION; field++) {
        const char *text = table_text(row, reading->columns[field]);
        if (!text) continue;
        EEG_TRY(note_refusal(reading,
                             check_name(reading->call, headings[field][0], &text, MAX_NAME_LENGTH),
                             row, field));
        *texts[field] = text;
    }
    size_t column = reading->columns[YEARS];
    double years;
    if (!table_text(row, column) ||
        !table_number(&reading->table, row, column, reading->faults, &years))
        return EEG_OK;
    if (years < 0 || years > MAX_YEARS) {
        faults_add(reading->faults, FAULT_ERROR, row->number, column + 1,
                   "The years of experience must be from 0 to %d.", MAX_YEARS);
        return EEG_OK;
    }
    if (years != floor(years))
        faults_add(reading->faults, FAULT_WARNING, row->number, column + 1,
                   "Only whole years are kept.");
    profile->years = (int64_t)years;
    return EEG_OK;
}

static enum eeg_status read_row(struct reading *reading, const struct table_row *row,
                                struct user_rows *rows)
{
    struct call *call = reading->call;
    const char *name = table_text(row, reading->columns[NAME]);
    if (!name) name = "";
    enum eeg_status status = check_username(call, &name);
    if (status != EEG_OK) return note_refusal(reading, status, row, NAME);
    for (size_t i = 0; i < rows->count; i++) {
        if (strcasecmp(rows->items[i].account.user.name, name) != 0) continue;
        faults_add(reading->faults, FAULT_ERROR, row->number, reading->columns[NAME] + 1,
                   "%s is in row %zu too.", name, rows->items[i].number);
        return EEG_OK;
    }
    struct user_row *user = &rows->items[rows->count++];
    status = store_find_account(&call->txn, name, &user->account);
    if (status != EEG_OK && status != EEG_NOT_FOUND) return status;
    user->number = row->number;
    user->is_new = status == EEG_NOT_FOUND;
    if (user->is_new)
        user->account = (struct account){.user = {.name = name, .role = ROLE_SCORER},
                                         .profile = {.years = -1},
                                         .state = ACCOUNT_INVITED};
    read_role(reading, row, user);
    return read_profile(reading, row, &user->account.profile);
}

enum eeg_status study_import_users(struct call *call, const char *bytes, size_t length,
                                   bool preview, struct faults *faults, struct user_rows *rows)
{
    struct reading reading = {.call = call, .faults = faults};
    struct table_options options = {.config = call->study->config, .header_names = headings[NAME]};
    *rows = (struct user_rows){0};
    EEG_TRY(table_read(&call->arena, bytes, length, &options, faults, &reading.table, &call->err));
    size_t count = find_columns(&reading) ? reading.table.row_count : 0;
    if (count > USER_TABLE_MAX_ROWS)
        return CALL_FAIL(call, EEG_TOO_LARGE, "table_too_large",
                         "The table has %zu users, and the limit is %d.", count,
                         USER_TABLE_MAX_ROWS);
    if (count == 0 && faults->errors == 0)
        faults_add(faults, FAULT_ERROR, 0, 0, "The table lists no user.");
    CALL_ALLOCATE(call, rows->items, count);
    if (!preview) EEG_TRY(txn_write(&call->txn));
    for (size_t i = 0; i < count; i++)
        EEG_TRY(read_row(&reading, &reading.table.rows[i], rows));
    if (preview) return faults->failed ? EEG_FAIL_MEMORY(&call->err) : EEG_OK;
    EEG_TRY(faults_check(faults, "bad_table", &call->err));
    for (size_t i = 0; i < rows->count; i++) {
        struct user_row *row = &rows->items[i];
        EEG_TRY(row->is_new ? study_invite_user(call, &row->account, &row->secret)
                            : store_set_profile(&call->txn, &row->account.profile));
    }
    return txn_commit(&call->txn);
}

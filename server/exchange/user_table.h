/* user_table.h: inviting users, and giving them their profiles, from a table. */
#pragma once

#include "formats/faults.h"
#include "study/users.h"

enum { USER_TABLE_MAX_ROWS = 2000 };

struct user_row {
    size_t number;
    struct account account; /* As it will be. In a preview, a new user's id is 0. */
    bool is_new;
    const char *secret; /* Of a new user's link; NULL in a preview. */
};

struct user_rows {
    struct user_row *items;
    size_t count;
};

/* All or nothing. A user who exists keeps their role and password, and gains the cells that are
 * filled in. Unless it is a preview, an error among `faults` is EEG_INVALID ("bad_table"). */
enum eeg_status study_import_users(struct call *call, const char *bytes, size_t length,
                                   bool preview, struct faults *faults, struct user_rows *rows);

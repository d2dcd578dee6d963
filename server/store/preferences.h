/* preferences.h: what the pages remember for each user. The server never looks inside a value. */
#pragma once

#include "store/store.h"

struct preference {
    const char *name;
    const char *value; /* JSON */
};

struct preference_list {
    struct preference *items;
    size_t count;
};

enum eeg_status store_list_preferences(struct txn *txn, int64_t user_id, struct page page,
                                       struct preference_list *list);

/* A NULL value deletes. Only the user's `kept` latest stay. */
enum eeg_status store_put_preference(struct txn *txn, int64_t user_id, struct preference preference,
                                     int64_t kept);

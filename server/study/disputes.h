/* disputes.h: where a panel stands on each item, and which items a rule calls disputed. */
#pragma once

#include "store/rounds.h"
#include "study/call.h"

enum dispute_kind {
    DISPUTE_NOT_UNANIMOUS,
    DISPUTE_NO_MAJORITY,
    DISPUTE_BELOW_SHARE,
    DISPUTE_BY_HAND
};
extern const char *const dispute_kind_names[4];

struct dispute_rule {
    enum dispute_kind kind;
    double share;            /* Below which the leading class is disputed; NaN unless given. */
    struct id_list item_ids; /* By hand. */
};

/* An item that counts: neither practice nor withdrawn. */
struct standing {
    struct placed_item item;
    size_t *votes; /* By class: each panel member's latest answer. */
    size_t cannot_read;
    struct id_list answered_by; /* The members behind those two. */
    const char *ruling;         /* An adjudicator's class, which ends the dispute; or NULL. */
    bool disputed;
};

struct standings {
    struct standing *items; /* In order of id. */
    size_t count, class_count, disputed;
};

/* `answers` are those of store_round_answers. Checks nothing about the caller. */
enum eeg_status find_disputes(struct call *call, int64_t trial_id,
                              const struct round_answer_list *answers,
                              const struct dispute_rule *rule, struct standings *out);

#include "study/disputes.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "store/trials.h"

const char *const dispute_kind_names[4] = {"not_unanimous", "no_majority", "below_share",
                                           "by_hand"};

static enum eeg_status check_rule(struct call *call, const struct dispute_rule *rule)
{
    const char *fault = NULL;
    if (rule->kind == DISPUTE_BELOW_SHARE && !(rule->share > 0 && rule->share <= 1))
        fault = "The rule below_share needs a 'share' above 0 and at most 1.";
    else if (rule->kind != DISPUTE_BELOW_SHARE && !isnan(rule->share))
        fault = "Only the rule below_share takes a 'share'.";
    else if (rule->kind != DISPUTE_BY_HAND && rule->item_ids.count)
        fault = "Only the rule by_hand takes 'item_ids'.";
    return fault ? CALL_FAIL(call, EEG_INVALID, "bad_field", "%s", fault) : EEG_OK;
}

static int compare_with_standing(const void *id, const void *standing)
{
    return compare_ids(id, &((const struct standing *)standing)->item.id);
}

static struct standing *standing_of(const struct standings *all, int64_t item_id)
{
    return bsearch(&item_id, all->items, all->count, sizeof *all->items, compare_with_standing);
}

static enum eeg_status load_items(struct call *call, int64_t trial_id, struct standings *out)
{
    struct placed_item_list items;
    struct class_list classes;
    EEG_TRY(store_trial_classes(&call->txn, trial_id, &classes));
    EEG_TRY(store_placed_items(&call->txn, trial_id, false, WHOLE_LIST, &items));
    *out = (struct standings){.class_count = classes.count};
    CALL_ALLOCATE(call, out->items, items.count);
    for (size_t i = 0; i < items.count; i++) {
        if (items.items[i].practice || items.items[i].withdrawn) continue;
        struct standing *standing = &out->items[out->count++];
        standing->item = items.items[i];
        CALL_ALLOCATE(call, standing->votes, classes.count);
    }
    return EEG_OK;
}

/* From the last answer to the first, so that a member's latest is met before their earlier ones. */
static enum eeg_status count_votes(struct call *call, const struct round_answer_list *answers,
                                   struct standings *all)
{
    for (size_t i = answers->count; i-- > 0;) {
        const struct round_answer *answer = &answers->items[i];
        struct standing *standing = standing_of(all, answer->item_id);
        if (!standing || answer->is_ruling) continue;
        struct id_list *by = &standing->answered_by;
        if (by->count && by->ids[by->count - 1] == answer->scorer_id) continue;
        by->ids = arena_grow(&call->arena, by->ids, by->count, sizeof *by->ids);
        if (!by->ids) return EEG_FAIL_MEMORY(&call->err);
        by->ids[by->count++] = answer->scorer_id;
        if ((uint64_t)answer->class_index < all->class_count)
            standing->votes[answer->class_index]++;
        else
            standing->cannot_read++;
    }
    return EEG_OK;
}

static bool breaks_rule(const struct standing *standing, size_t class_count,
                        const struct dispute_rule *rule)
{
    size_t total = 0, most = 0;
    for (size_t c = 0; c < class_count; c++) {
        total += standing->votes[c];
        if (standing->votes[c] > most) most = standing->votes[c];
    }
    if (total == 0 || standing->ruling || rule->kind == DISPUTE_BY_HAND) return false;
    if (rule->kind == DISPUTE_NOT_UNANIMOUS) return most < total;
    if (rule->kind == DISPUTE_NO_MAJORITY) return 2 * most <= total;
    return (double)most / (double)total < rule->share;
}

enum eeg_status find_disputes(struct call *call, int64_t trial_id,
                              const struct round_answer_list *answers,
                              const struct dispute_rule *rule, struct standings *out)
{
    struct round_answer_list rulings;
    EEG_TRY(check_rule(call, rule));
    EEG_TRY(load_items(call, trial_id, out));
    EEG_TRY(count_votes(call, answers, out));
    EEG_TRY(store_rulings(&call->txn, trial_id, INT64_MAX, &rulings));
    for (size_t i = 0; i < rulings.count; i++) {
        struct standing *standing = standing_of(out, rulings.items[i].item_id);
        if (standing) standing->ruling = rulings.items[i].class_name;
    }
    for (size_t i = 0; i < rule->item_ids.count; i++) {
        struct standing *standing = standing_of(out, rule->item_ids.ids[i]);
        if (!standing)
            return CALL_FAIL(call, EEG_INVALID, "unknown_id",
                             "Item %" PRId64
                             " is not in this trial, is for practice, or is withdrawn.",
                             rule->item_ids.ids[i]);
        standing->disputed = true;
    }
    for (size_t i = 0; i < out->count; i++) {
        out->items[i].disputed |= breaks_rule(&out->items[i], out->class_count, rule);
        out->disputed += out->items[i].disputed;
    }
    return EEG_OK;
}

#include "study/order.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "store/annotations.h"
#include "store/items.h"
#include "store/work.h"
#include "study/training.h"

/* 0 .. count - 1, shuffled. */
static enum eeg_status permutation(struct call *call, struct rng *rng, size_t count, size_t **order)
{
    CALL_ALLOCATE(call, *order, count);
    for (size_t i = 0; i < count; i++)
        (*order)[i] = i;
    rng_shuffle(rng, *order, count);
    return EEG_OK;
}

struct deal {
    const struct trial *trial;
    int64_t scorer_id;
    const struct id_list *share;
    size_t next; /* The first free position. */
    struct rng rng;
};

static bool is_in_share(const struct deal *deal, int64_t recording_id)
{
    return !deal->share || bsearch(&recording_id, deal->share->ids, deal->share->count,
                                   sizeof recording_id, compare_ids);
}

static enum eeg_status deal_readings(struct call *call, struct deal *deal)
{
    struct id_list lacking;
    size_t *order;
    EEG_TRY(store_undealt_recordings(&call->txn, deal->trial->id, deal->scorer_id, &lacking));
    EEG_TRY(permutation(call, &deal->rng, lacking.count, &order));
    for (size_t i = 0; i < lacking.count; i++)
        if (is_in_share(deal, lacking.ids[order[i]]))
            EEG_TRY(store_add_reading(&call->txn, deal->trial->id, deal->scorer_id,
                                      lacking.ids[order[i]], deal->next++));
    return EEG_OK;
}

static enum eeg_status make_items(struct call *call, const struct trial *trial)
{
    struct item_list list;
    struct rng rng = {(uint64_t)trial->seed};
    size_t *drawn;
    EEG_TRY(trial->gold_id ? training_add_items(call, trial)
                           : store_add_items(&call->txn, trial->id, trial->clustering_id));
    EEG_TRY(store_trial_items(&call->txn, trial->id, &list));
    if ((uint64_t)trial->practice_items >= list.count)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_trial",
                         "The trial has %zu items, so %" PRId64
                         " for practice leave none to count.",
                         list.count, trial->practice_items);
    EEG_TRY(permutation(call, &rng, list.count, &drawn));
    for (int64_t i = 0; i < trial->practice_items; i++)
        EEG_TRY(store_set_practice(&call->txn, list.items[drawn[i]].id));
    return EEG_OK;
}

enum eeg_status prepare_work(struct call *call, const struct trial *trial)
{
    int64_t recordings;
    EEG_TRY(store_count_trial_recordings(&call->txn, trial->id, &recordings));
    if (recordings == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_trial", "There is nothing to score: %s.",
                         trial->clustering_id ? "the clustering kept no cluster"
                                              : "the trial's datasets hold no recording");
    return trial_takes_marks(trial) ? EEG_OK : make_items(call, trial);
}

/* A showing to be, or one that could be repeated. They are dealt by rising `key`, then by `item`.
 */
struct slot {
    double key;
    size_t item; /* An index into the trial's items. */
};

struct hand {
    struct item_list items;
    int64_t *first_ids;          /* Beside the items: the first showing of each, or 0. */
    struct slot *slots;          /* To be dealt. */
    size_t slot_count, practice; /* So many of the slots, the first, are for practice. */
    struct slot *unrepeated;
    size_t unrepeated_count, repeated;
};

static int compare_slots(const void *left, const void *right)
{
    const struct slot *a = left, *b = right;
    if (a->key != b->key) return a->key < b->key ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

/* Sort the items into those that the scorer has been dealt, and those that they lack. */
static enum eeg_status load_hand(struct call *call, const struct deal *deal, struct hand *hand)
{
    struct first_showing_list dealt;
    EEG_TRY(store_trial_items(&call->txn, deal->trial->id, &hand->items));
    EEG_TRY(store_first_showings(&call->txn, deal->trial->id, deal->scorer_id, &dealt));
    CALL_ALLOCATE(call, hand->first_ids, hand->items.count);
    CALL_ALLOCATE(call, hand->slots, 2 * hand->items.count);
    CALL_ALLOCATE(call, hand->unrepeated, hand->items.count);
    for (size_t i = 0; i < hand->items.count; i++) {
        const struct item *item = &hand->items.items[i];
        const struct first_showing *first =
            dealt.count ? bsearch(&item->id, dealt.items, dealt.count, sizeof *first, compare_ids)
                        : NULL;
        if (first) {
            hand->first_ids[i] = first->id;
            hand->repeated += first->repeated;
            if (!first->repeated && !item->practice)
                hand->unrepeated[hand->unrepeated_count++] =
                    (struct slot){(double)first->position, i};
        } else if (item->practice || is_in_share(deal, item->recording_id)) {
            hand->slots[hand->slot_count++].item = i;
            hand->practice += item->practice;
        }
    }
    return EEG_OK;
}

/* Practice items come first. Leaves each key at its position. Items that share a key stay together,
 * in their order of time. */
static void place_first_showings(struct deal *deal, struct hand *hand)
{
    const struct item *items = hand->items.items;
    struct slot *slots = hand->slots;
    for (size_t i = 0; i < hand->slot_count; i++) {
        bool follows = deal->trial->order == ORDER_BY_RECORDING && i > 0 &&
                       items[slots[i].item].recording_id == items[slots[i - 1].item].recording_id;
        slots[i].key = follows ? slots[i - 1].key : rng_uniform(&deal->rng);
    }
    for (size_t i = 0; i < hand->slot_count; i++)
        slots[i].key -= items[slots[i].item].practice;
    qsort(slots, hand->slot_count, sizeof *slots, compare_slots);
    for (size_t i = 0; i < hand->slot_count; i++) {
        slots[i].key = (double)(deal->next + i);
        if (i >= hand->practice) hand->unrepeated[hand->unrepeated_count++] = slots[i];
    }
    qsort(hand->unrepeated, hand->unrepeated_count, sizeof *slots, compare_slots);
}

/* Bring the repeats up to their share of all the scorer's items. Each comes about half the list or
 * more after its first showing. To leave room for that, the repeated items are drawn from the first
 * half, unless there are too many of them.
 * By recording they all come at the end, so that none breaks into another recording's run. */
static enum eeg_status place_repeats(struct call *call, struct deal *deal, struct hand *hand)
{
    size_t counted = hand->unrepeated_count + hand->repeated, half = (counted + 1) / 2, *drawn;
    size_t due = (size_t)llround(deal->trial->repeat_fraction * (double)counted);
    if (due <= hand->repeated) return EEG_OK;
    double start = (double)(deal->next + hand->practice),
           end = (double)(deal->next + hand->slot_count);
    double distance = (deal->trial->order == ORDER_SHUFFLED ? (double)half : end) + 0.5;
    EEG_TRY(permutation(call, &deal->rng, (due > half ? due : half) - hand->repeated, &drawn));
    for (size_t i = 0; i < due - hand->repeated; i++) {
        struct slot first = hand->unrepeated[drawn[i]];
        double earliest = fmax(first.key + distance, start), room = fmax(end - earliest, 0);
        hand->slots[hand->slot_count++] =
            (struct slot){earliest + room * rng_uniform(&deal->rng), first.item};
    }
    qsort(hand->slots, hand->slot_count, sizeof *hand->slots, compare_slots);
    return EEG_OK;
}

static enum eeg_status deal_showings(struct call *call, struct deal *deal)
{
    struct hand hand = {0};
    EEG_TRY(load_hand(call, deal, &hand));
    if (hand.slot_count == 0) return EEG_OK;
    place_first_showings(deal, &hand);
    EEG_TRY(place_repeats(call, deal, &hand));
    for (size_t i = 0; i < hand.slot_count; i++) {
        size_t item = hand.slots[i].item;
        EEG_TRY(store_add_showing(&call->txn, deal->trial->id, deal->scorer_id,
                                  hand.items.items[item].id, deal->next + i, hand.first_ids[item],
                                  &hand.first_ids[item]));
    }
    return EEG_OK;
}

enum eeg_status deal_work(struct call *call, const struct trial *trial, int64_t scorer_id,
                          const struct id_list *share)
{
    struct rng of_scorer = {(uint64_t)scorer_id};
    int64_t next;
    EEG_TRY(store_next_position(&call->txn, trial->id, scorer_id, &next));
    struct deal deal = {trial,
                        scorer_id,
                        share,
                        (size_t)next,
                        {((uint64_t)trial->seed ^ rng_next(&of_scorer)) + (uint64_t)next}};
    return trial_takes_marks(trial) ? deal_readings(call, &deal) : deal_showings(call, &deal);
}

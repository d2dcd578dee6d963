#include "study/order.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "store/annotations.h"
#include "store/items.h"
#include "store/recordings.h"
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

static enum eeg_status deal_readings(struct call *call, const struct trial *trial,
                                     int64_t scorer_id, struct rng *rng)
{
    struct recording_list recordings;
    size_t *positions;
    EEG_TRY(store_trial_recordings(&call->txn, trial->id, 0, WHOLE_LIST, &recordings));
    EEG_TRY(permutation(call, rng, recordings.count, &positions));
    for (size_t i = 0; i < recordings.count; i++)
        EEG_TRY(store_add_reading(&call->txn, trial->id, scorer_id, recordings.items[i].id,
                                  positions[i]));
    return EEG_OK;
}

enum eeg_status make_items(struct call *call, const struct trial *trial)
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

/* A showing to be. They are dealt by rising `key`, then by `item`. */
struct slot {
    double key;
    size_t item; /* An index into the trial's items. */
};

static int compare_slots(const void *left, const void *right)
{
    const struct slot *a = left, *b = right;
    if (a->key != b->key) return a->key < b->key ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

/* Practice items come first. Leaves slots[i].key at i. Items that share a key stay together, in
 * their order of time. */
static void place_first_showings(const struct item_list *list, enum item_order order,
                                 struct rng *rng, struct slot *slots)
{
    for (size_t i = 0; i < list->count; i++) {
        bool follows = order == ORDER_BY_RECORDING && i > 0 &&
                       list->items[i].recording_id == list->items[i - 1].recording_id;
        slots[i] = (struct slot){.key = follows ? slots[i - 1].key : rng_uniform(rng), .item = i};
    }
    for (size_t i = 0; i < list->count; i++)
        slots[i].key -= list->items[i].practice;
    qsort(slots, list->count, sizeof *slots, compare_slots);
    for (size_t i = 0; i < list->count; i++)
        slots[i].key = (double)i;
}

/* Each repeat comes about half the list or more after its first showing. To leave room for that,
 * the repeated items are drawn from the first half, unless there are too many of them.
 * By recording they all come at the end, so that none breaks into another recording's run. */
static enum eeg_status place_repeats(struct call *call, struct rng *rng, enum item_order order,
                                     struct slot *slots, size_t items, size_t repeats)
{
    size_t half = (items + 1) / 2, *drawn;
    EEG_TRY(permutation(call, rng, repeats > half ? repeats : half, &drawn));
    for (size_t i = 0; i < repeats; i++) {
        double earliest =
            slots[drawn[i]].key + (double)(order == ORDER_SHUFFLED ? half : items) + 0.5;
        double room = fmax(slots[items - 1].key + 1 - earliest, 0);
        slots[items + i] =
            (struct slot){.key = earliest + room * rng_uniform(rng), .item = slots[drawn[i]].item};
    }
    qsort(slots, items + repeats, sizeof *slots, compare_slots);
    return EEG_OK;
}

static enum eeg_status deal_showings(struct call *call, const struct trial *trial,
                                     int64_t scorer_id, struct rng *rng)
{
    struct item_list list;
    struct slot *slots;
    int64_t *last_showing;
    EEG_TRY(store_trial_items(&call->txn, trial->id, &list));
    size_t practice = (size_t)trial->practice_items, counted = list.count - practice;
    size_t repeats = (size_t)llround(trial->repeat_fraction * (double)counted);
    CALL_ALLOCATE(call, slots, list.count + repeats);
    CALL_ALLOCATE(call, last_showing, list.count);
    place_first_showings(&list, trial->order, rng, slots);
    EEG_TRY(place_repeats(call, rng, trial->order, slots + practice, counted, repeats));
    for (size_t position = 0; position < list.count + repeats; position++) {
        size_t item = slots[position].item;
        EEG_TRY(store_add_showing(&call->txn, trial->id, scorer_id, list.items[item].id, position,
                                  last_showing[item], &last_showing[item]));
    }
    return EEG_OK;
}

enum eeg_status deal_work(struct call *call, const struct trial *trial, int64_t scorer_id)
{
    struct rng of_scorer = {(uint64_t)scorer_id};
    struct rng rng = {(uint64_t)trial->seed ^ rng_next(&of_scorer)};
    return trial_takes_marks(trial) ? deal_readings(call, trial, scorer_id, &rng)
                                    : deal_showings(call, trial, scorer_id, &rng);
}

#include "study/dealing.h"

#include <stdlib.h>

#include "store/rounds.h"
#include "store/work.h"
#include "study/balance.h"
#include "study/order.h"

struct table {
    struct reader_list readers;
    struct workload_list loads;
    bool *takes_work;
    enum seat *before; /* Laid out as in struct sharing. */
};

/* Where all read all, a deactivated reader is dealt to as well: it costs the others nothing. */
static bool takes_work(const struct trial *trial, const struct reader *reader)
{
    return !reader->left && !reader->unblinded &&
           !(reader->deactivated && trial->readers_per_recording);
}

/* What a reader left unfinished is no reading, so the recording gets another. */
static enum seat seat_of(const struct holding *held, const struct reader *reader, bool may_move)
{
    if (reader->left && !held->finished) return SEAT_NONE;
    return may_move && !held->begun && !held->is_next ? SEAT_LOOSE : SEAT_FIXED;
}

static enum eeg_status load_seats(struct call *call, const struct trial *trial, bool rebalance,
                                  struct table *table)
{
    const struct reader_list *readers = &table->readers;
    const struct workload_list *loads = &table->loads;
    struct holding_list holdings;
    EEG_TRY(store_workloads(&call->txn, trial, &table->loads));
    EEG_TRY(store_holdings(&call->txn, trial, &holdings));
    CALL_ALLOCATE(call, table->before, loads->count * readers->count);
    for (size_t i = 0; i < holdings.count; i++) {
        const struct holding *held = &holdings.items[i];
        const struct reader *reader =
            bsearch(&held->scorer_id, readers->items, readers->count, sizeof *reader, compare_ids);
        const struct workload *load =
            bsearch(&held->recording_id, loads->items, loads->count, sizeof *load, compare_ids);
        if (!reader || !load) continue;
        size_t column = (size_t)(reader - readers->items), row = (size_t)(load - loads->items);
        table->before[row * readers->count + column] =
            seat_of(held, reader, rebalance && table->takes_work[column]);
    }
    return EEG_OK;
}

static enum eeg_status apply_seats(struct call *call, const struct trial *trial,
                                   const struct table *table, const enum seat *after, size_t column)
{
    int64_t scorer_id = table->readers.items[column].id;
    struct id_list own = {0};
    CALL_ALLOCATE(call, own.ids, table->loads.count);
    for (size_t row = 0; row < table->loads.count; row++) {
        size_t at = row * table->readers.count + column;
        int64_t recording_id = table->loads.items[row].recording_id;
        if (after[at] != SEAT_NONE)
            own.ids[own.count++] = recording_id;
        else if (table->before[at] != SEAT_NONE)
            EEG_TRY(store_take_back(&call->txn, trial->id, scorer_id, recording_id));
    }
    /* Someone with no recording is spared the practice items. */
    return own.count ? deal_work(call, trial, scorer_id, &own) : EEG_OK;
}

static enum eeg_status share(struct call *call, const struct trial *trial, bool rebalance,
                             struct table *table)
{
    struct rng rng = {~(uint64_t)trial->seed};
    double *sizes;
    EEG_TRY(load_seats(call, trial, rebalance, table));
    struct sharing sharing = {.recordings = table->loads.count,
                              .readers = table->readers.count,
                              .readers_each = (size_t)trial->readers_per_recording,
                              .takes_work = table->takes_work};
    CALL_ALLOCATE(call, sharing.seats, sharing.recordings * sharing.readers);
    memcpy(sharing.seats, table->before,
           sharing.recordings * sharing.readers * sizeof *sharing.seats);
    CALL_ALLOCATE(call, sizes, sharing.recordings);
    for (size_t row = 0; row < sharing.recordings; row++)
        sizes[row] = table->loads.items[row].size;
    sharing.sizes = sizes;
    EEG_TRY(share_out(&sharing, &rng, &call->arena, &call->err));
    for (size_t column = 0; column < sharing.readers; column++)
        if (table->takes_work[column])
            EEG_TRY(apply_seats(call, trial, table, sharing.seats, column));
    return EEG_OK;
}

enum eeg_status settle_work(struct call *call, const struct trial *trial, bool rebalance)
{
    struct table table = {0};
    int64_t round;
    EEG_TRY(store_latest_round(&call->txn, trial->id, &round));
    if (round > 1) return EEG_OK;
    EEG_TRY(store_trial_readers(&call->txn, trial->id, &table.readers));
    CALL_ALLOCATE(call, table.takes_work, table.readers.count);
    for (size_t i = 0; i < table.readers.count; i++)
        table.takes_work[i] = takes_work(trial, &table.readers.items[i]);
    if (trial->readers_per_recording && table.readers.count)
        return share(call, trial, rebalance, &table);
    for (size_t i = 0; i < table.readers.count; i++)
        if (table.takes_work[i]) EEG_TRY(deal_work(call, trial, table.readers.items[i].id, NULL));
    return EEG_OK;
}

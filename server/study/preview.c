#include "study/preview.h"

#include "base/random.h"
#include "base/text.h"
#include "store/clusterings.h"
#include "store/rounds.h"
#include "store/work.h"
#include "study/blinding.h"
#include "study/order.h"
#include "study/trials.h"

/* No user or imported scorer can have a name with a control character. */
#define STAND_IN "\tpreview"

/* Whether the caller scores in the open trial that the events come from, and can still answer. */
static enum eeg_status may_change_marks(struct call *call, const struct trial *trial, bool *may)
{
    struct clustering clustering;
    struct trial source;
    bool scores, unblinded;
    *may = false;
    if (!trial->clustering_id) return EEG_OK;
    EEG_TRY(store_get_clustering(&call->txn, trial->clustering_id, &clustering));
    EEG_TRY(reach_trial(call, clustering.trial_id, &source, &scores));
    EEG_TRY(store_is_unblinded(&call->txn, source.id, call->user.id, &unblinded));
    *may = scores && !unblinded && source.state == TRIAL_OPEN;
    return EEG_OK;
}

static enum eeg_status reach_events(struct call *call, const struct trial *trial)
{
    struct text_list marking;
    bool added, swayed;
    EEG_TRY(may_change_marks(call, trial, &swayed));
    /* As one of its scorers, for the length of this write, the caller is among those asked about.
     */
    EEG_TRY(store_assign_scorer(&call->txn, trial->id, call->user.id, &added));
    EEG_TRY(store_scorers_still_marking(&call->txn, trial->id, &marking));
    if (added) EEG_TRY(store_unassign_scorer(&call->txn, trial->id, call->user.id));
    if (!swayed && text_index_of(call->user.name, marking.texts, marking.count) < 0) return EEG_OK;
    return CALL_FAIL(call, EEG_FORBIDDEN, "blinded",
                     "A preview would show where others marked, in recordings that you can still "
                     "mark yourself.");
}

/* A reader's share of the recordings, drawn at random. */
static enum eeg_status draw_share(struct call *call, const struct trial *trial,
                                  struct id_list *share)
{
    struct workload_list loads;
    struct reader_list readers;
    struct rng rng = {(uint64_t)trial->seed};
    size_t each = (size_t)trial->readers_per_recording;
    EEG_TRY(store_workloads(&call->txn, trial, &loads));
    EEG_TRY(store_trial_readers(&call->txn, trial->id, &readers));
    size_t wanted = each && each < readers.count
                        ? (loads.count * each + readers.count - 1) / readers.count
                        : loads.count;
    CALL_ALLOCATE(call, share->ids, wanted);
    for (size_t i = 0; i < loads.count; i++)
        if (rng_below(&rng, loads.count - i) < wanted - share->count)
            share->ids[share->count++] = loads.items[i].recording_id;
    return EEG_OK;
}

static enum eeg_status deal_to_stand_in(struct call *call, const struct trial *trial,
                                        struct preview *preview)
{
    struct txn *txn = &call->txn;
    struct id_list share = {0};
    int64_t scorer_id;
    bool added;
    if (trial->mode == MODE_CLASSIFY) EEG_TRY(reach_events(call, trial));
    if (trial->state == TRIAL_DRAFT) EEG_TRY(prepare_work(call, trial));
    EEG_TRY(store_forget_rounds(txn, trial->id));
    EEG_TRY(draw_share(call, trial, &share));
    EEG_TRY(store_add_scorer(txn, STAND_IN, "simulated", &scorer_id));
    EEG_TRY(store_assign_scorer(txn, trial->id, scorer_id, &added));
    EEG_TRY(deal_work(call, trial, scorer_id, &share));
    if (!trial_takes_marks(trial))
        return store_list_showings(txn, trial->id, scorer_id, WHOLE_LIST, &preview->items);
    EEG_TRY(list_own_recordings(call, trial->id, scorer_id, WHOLE_LIST, &preview->recordings));
    for (size_t i = 0; i < preview->recordings.count; i++)
        preview->recordings.items[i].name = NULL;
    return EEG_OK;
}

enum eeg_status study_preview_trial(struct call *call, int64_t id, struct preview *preview)
{
    struct trial trial;
    *preview = (struct preview){0};
    EEG_TRY(begin_trial_change(call, id, &trial));
    EEG_TRY(deal_to_stand_in(call, &trial, preview));
    txn_end(&call->txn); /* Rolls the deal back. */
    if (trial.mode != MODE_CLASSIFY) return EEG_OK;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "preview_trial", id, 0));
    return txn_commit(&call->txn);
}

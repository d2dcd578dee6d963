#include "study/progress.h"

#include <math.h>

#include "base/clock.h"
#include "study/blinding.h"

/* The first of anything is slow, so one says little. */
enum { LEAST_TIMED_RECORDINGS = 2, LEAST_TIMED_ITEMS = 5 };

enum eeg_status estimate_seconds_left(struct call *call, const struct trial *trial,
                                      int64_t scorer_id, int64_t *seconds)
{
    struct pace pace;
    EEG_TRY(store_pace(&call->txn, trial, scorer_id, &pace));
    int64_t least = trial->mode == MODE_CLASSIFY ? LEAST_TIMED_ITEMS : LEAST_TIMED_RECORDINGS;
    *seconds = -1;
    if (pace.timed < least || pace.timed_amount <= 0) return EEG_OK;
    *seconds =
        llround(fmin(pace.amount_left * pace.timed_ms / pace.timed_amount / 1000, MAX_SECONDS));
    return EEG_OK;
}

static enum eeg_status fill_row(struct call *call, const struct trial *trial,
                                struct progress_row *row)
{
    double reading_ms = -1;
    EEG_TRY(store_work_cells(&call->txn, trial, row->scorer.id, &row->cells));
    for (size_t i = 0; i < row->cells.count; i++) {
        const struct work_cell *cell = &row->cells.items[i];
        row->marks += cell->marks;
        if (cell->reading_ms >= 0) reading_ms = fmax(reading_ms, 0) + (double)cell->reading_ms;
        if (cell->last_at > row->last_at) row->last_at = cell->last_at;
    }
    row->reading_ms = llround(fmin(reading_ms, MAX_SECONDS * 1000));
    return estimate_seconds_left(call, trial, row->scorer.id, &row->seconds_left);
}

enum eeg_status study_progress(struct call *call, int64_t id, int64_t scorer_id,
                               bool with_recordings, struct progress *progress)
{
    struct txn *txn = &call->txn;
    struct scorer_list scorers;
    bool scores, unblinded;
    *progress = (struct progress){0};
    EEG_TRY(reach_trial(call, id, &progress->trial, &scores));
    EEG_TRY(is_blind_to_results(call, id, &progress->veiled));
    EEG_TRY(store_is_unblinded(txn, id, call->user.id, &unblinded));
    if (scores && !unblinded && progress->trial.state == TRIAL_OPEN) progress->veiled = true;
    if (with_recordings) {
        EEG_TRY(store_trial_recordings(txn, id, 0, WHOLE_LIST, &progress->recordings));
        EEG_TRY(hide_file_names(call, &progress->recordings));
    }
    EEG_TRY(store_trial_scorers(txn, id, scorer_id, &scorers));
    CALL_ALLOCATE(call, progress->rows, scorers.count);
    for (size_t i = 0; i < scorers.count; i++) {
        if (kind_is_imported(scorers.items[i].kind)) continue;
        struct progress_row *row = &progress->rows[progress->count++];
        row->scorer = scorers.items[i];
        EEG_TRY(fill_row(call, &progress->trial, row));
    }
    return EEG_OK;
}

#include "reports/reports.h"
#include "study/blinding.h"
#include "study/waveforms.h"

/* Arrays run beside the report's scorers; `totals` is scorers by scorers. */
struct tally {
    int64_t trial_id;
    const struct match_rule *rule;
    int64_t *scorer_ids;
    bool *done;
    struct match_counts *totals;
};

/* The marks of those who have finished the recording. They go in `scratch`. */
static enum eeg_status counted_marks(struct call *call, struct arena *scratch, int64_t trial_id,
                                     int64_t recording_id, const struct id_list *done_by,
                                     struct annotation_list *marks)
{
    struct annotation_filter filter = {.recording_id = recording_id, .limit = -1};
    call->txn.arena = scratch;
    enum eeg_status status = store_list_annotations(&call->txn, trial_id, &filter, marks);
    call->txn.arena = &call->arena;
    if (status != EEG_OK) return status;
    size_t kept = 0;
    for (size_t i = 0; i < marks->count; i++)
        if (id_list_holds(done_by, marks->items[i].scorer_id))
            marks->items[kept++] = marks->items[i];
    marks->count = kept;
    return EEG_OK;
}

static enum eeg_status add_recording(struct call *call, struct arena *scratch,
                                     const struct recording *recording, const struct tally *tally,
                                     struct f_score_report *report)
{
    struct id_list done_by;
    struct annotation_list marks;
    struct wave_mark *waves;
    EEG_TRY(store_done_by(&call->txn, tally->trial_id, recording->id, INT64_MAX, &done_by));
    EEG_TRY(counted_marks(call, scratch, tally->trial_id, recording->id, &done_by, &marks));
    if (tally->rule->kind == MATCH_EDGE && done_by.count > 1)
        EEG_TRY(make_marks_to_match(call, scratch, recording, &marks, &waves));
    else
        EEG_TRY(make_wave_marks(call, scratch, recording, &marks, false, &waves));
    for (size_t s = 0; s < report->scorers.count; s++) {
        tally->done[s] = id_list_holds(&done_by, tally->scorer_ids[s]);
        for (size_t m = 0; tally->done[s] && m < marks.count; m++) {
            if (waves[m].scorer != tally->scorer_ids[s]) continue;
            report->marks[s]++;
            report->timed_marks[s] += waves[m].timed;
        }
    }
    return match_recording(waves, marks.count, tally->rule, tally->scorer_ids, tally->done,
                           report->scorers.count, tally->totals, &call->err);
}

static enum eeg_status list_pairs(struct call *call, const struct match_counts *totals,
                                  struct f_score_report *report)
{
    const struct scorer_list *scorers = &report->scorers;
    CALL_ALLOCATE(call, report->pairs, scorers->count * scorers->count / 2);
    for (size_t a = 0; a < scorers->count; a++) {
        for (size_t b = a + 1; b < scorers->count; b++) {
            const struct match_counts *counts = &totals[a * scorers->count + b];
            report->pairs[report->pair_count++] =
                (struct f_score_pair){.a = scorers->items[a].name,
                                      .b = scorers->items[b].name,
                                      .counts = *counts,
                                      .score = f_score_from_counts(counts)};
        }
    }
    return EEG_OK;
}

enum eeg_status study_f_score(struct call *call, int64_t trial_id, const struct match_rule *rule,
                              struct f_score_report *report)
{
    struct trial trial;
    struct recording_list recordings;
    *report = (struct f_score_report){0};
    EEG_TRY(reach_results(call, trial_id, "view_f_score", &trial));
    if (!trial_takes_marks(&trial))
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                         "A trial of mode %s has no marks to compare; see its kappa report.",
                         trial_mode_names[trial.mode]);
    EEG_TRY(store_trial_is_simulated(&call->txn, trial_id, &report->simulated));
    EEG_TRY(store_trial_scorers(&call->txn, trial_id, 0, &report->scorers));
    EEG_TRY(store_trial_recordings(&call->txn, trial_id, 0, WHOLE_LIST, &recordings));

    size_t count = report->scorers.count;
    struct tally tally = {.trial_id = trial_id, .rule = rule};
    CALL_ALLOCATE(call, report->marks, count);
    CALL_ALLOCATE(call, report->timed_marks, count);
    CALL_ALLOCATE(call, tally.scorer_ids, count);
    CALL_ALLOCATE(call, tally.done, count);
    CALL_ALLOCATE(call, tally.totals, count * count);
    for (size_t s = 0; s < count; s++)
        tally.scorer_ids[s] = report->scorers.items[s].id;

    for (size_t i = 0; i < recordings.count; i++) {
        struct arena scratch = {0};
        enum eeg_status status =
            add_recording(call, &scratch, &recordings.items[i], &tally, report);
        arena_free(&scratch);
        if (status != EEG_OK) return status;
    }
    return list_pairs(call, tally.totals, report);
}

/* f_tally.c: the half of f_tally.h that decides whose marks count, and loads them. */
#include "reports/f_tally.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "store/matching.h"

/* The panel is clustered once for each member, so the time grows with the cube of its size. */
enum { MOST_READERS_UNASKED = 25 };

/* The scorer's side in this trial; scorer_count where they have none. */
static size_t side_of(const struct f_tally *tally, int64_t scorer_id)
{
    size_t side = 0;
    while (side < tally->scorer_count && tally->sides[side].scorer_id != scorer_id)
        side++;
    return side;
}

static enum eeg_status note_channel_less(struct call *call, struct f_tally *tally, int64_t trial_id,
                                         struct f_side *sides)
{
    struct id_list scorers;
    if (tally->request->match_given) return EEG_OK;
    EEG_TRY(store_scorers_without_channels(&call->txn, trial_id, &scorers));
    for (size_t i = 0; i < tally->scorer_count; i++)
        sides[i].by_time |= id_list_holds(&scorers, sides[i].scorer_id);
    return EEG_OK;
}

static enum eeg_status add_earlier_selves(struct call *call, struct f_tally *tally)
{
    struct scorer_list earlier;
    struct f_side *selves = tally->sides + tally->scorer_count;
    EEG_TRY(store_trial_scorers(&call->txn, tally->request->against, 0, &earlier));
    for (size_t i = 0; i < tally->scorer_count; i++) {
        selves[i] = tally->sides[i];
        selves[i].present = false;
        for (size_t k = 0; k < earlier.count; k++)
            selves[i].present |= earlier.items[k].id == selves[i].scorer_id;
    }
    tally->side_count *= 2;
    return note_channel_less(call, tally, tally->request->against, selves);
}

static bool is_chosen(const struct id_list *chosen, int64_t id)
{
    return chosen->count == 0 || id_list_holds(chosen, id);
}

static enum eeg_status list_sides(struct call *call, struct f_tally *tally)
{
    const struct f_score_request *request = tally->request;
    const struct f_score_copies *copies = request->copies;
    struct scorer_list scorers;
    EEG_TRY(store_trial_scorers(&call->txn, tally->trial.id, 0, &scorers));
    CALL_ALLOCATE(call, tally->sides, 2 * scorers.count);
    for (const struct trial_scorer *s = scorers.items; s < scorers.items + scorers.count; s++) {
        bool machine = strcmp(s->kind, "machine") == 0;
        if (!is_chosen(&request->scorer_ids, s->id) ||
            (copies && (machine || !is_chosen(&copies->scorer_ids, s->id)))) {
            tally->other_scorers++;
            continue;
        }
        bool by_time = request->rule.kind == MATCH_TIME || (machine && !request->match_given);
        tally->sides[tally->scorer_count++] =
            (struct f_side){s->id, s->name, s->kind, machine, by_time, .present = true};
    }
    tally->side_count = tally->scorer_count;
    for (size_t i = 0; i < request->scorer_ids.count; i++)
        if (side_of(tally, request->scorer_ids.ids[i]) == tally->scorer_count)
            return CALL_FAIL(call, EEG_INVALID, "unknown_scorer",
                             "Scorer %" PRId64 " is not in this trial.",
                             request->scorer_ids.ids[i]);
    for (size_t i = 0; copies && !request->match_given && i < copies->count; i++) {
        size_t side = side_of(tally, copies->marks[i].scorer_id);
        if (side < tally->scorer_count && !copies->marks[i].channel)
            tally->sides[side].by_time = true;
    }
    if (!copies) EEG_TRY(note_channel_less(call, tally, tally->trial.id, tally->sides));
    size_t readers = 0;
    for (size_t i = 0; i < tally->scorer_count; i++) {
        readers += !tally->sides[i].machine;
        tally->panel_by_time |= !tally->sides[i].machine && tally->sides[i].by_time;
    }
    tally->with_consensus =
        request->consensus == F_CONSENSUS_ON ||
        (request->consensus == F_CONSENSUS_IF_FEW && readers <= MOST_READERS_UNASKED);
    return request->against ? add_earlier_selves(call, tally) : EEG_OK;
}

/* One recording on its way to being counted. */
struct loading {
    struct call *call;
    struct f_tally *tally;
    struct arena scratch;
    int64_t recording_id;
    bool *done; /* By side. */
    struct annotation_list marks;
};

static enum eeg_status load_marks(struct loading *loading, int64_t trial_id,
                                  struct annotation_list *marks)
{
    struct call *call = loading->call;
    call->txn.arena = &loading->scratch;
    enum eeg_status status =
        store_marks_to_match(&call->txn, trial_id, loading->recording_id, marks);
    call->txn.arena = &call->arena;
    return status;
}

/* Take those of a trial's marks whose scorer had finished. Its sides begin at `first_side`. */
static enum eeg_status take_finished(struct loading *loading, int64_t trial_id, int64_t until,
                                     size_t first_side, struct annotation_list *marks)
{
    struct f_tally *tally = loading->tally;
    struct id_list done_by;
    EEG_TRY(store_done_by(&loading->call->txn, trial_id, loading->recording_id, until, &done_by));
    for (size_t i = 0; i < tally->scorer_count; i++) {
        bool done = id_list_holds(&done_by, tally->sides[i].scorer_id);
        loading->done[first_side + i] = done && (first_side == 0 || loading->done[i]);
        tally->sides[first_side + i].recordings += done;
    }
    size_t kept = 0;
    for (size_t i = 0; i < marks->count; i++) {
        size_t side = side_of(tally, marks->items[i].scorer_id);
        if (side == tally->scorer_count) continue;
        side += first_side;
        tally->sides[side].marks += loading->done[side];
        tally->sides[side].unfinished_marks += !loading->done[side];
        marks->items[kept] = marks->items[i];
        marks->items[kept].scorer_id = (int64_t)side;
        kept += loading->done[side];
    }
    marks->count = kept;
    return EEG_OK;
}

static enum eeg_status add_earlier_marks(struct loading *loading)
{
    int64_t trial_id = loading->tally->request->against;
    struct annotation_list earlier, *marks = &loading->marks;
    EEG_TRY(load_marks(loading, trial_id, &earlier));
    EEG_TRY(take_finished(loading, trial_id, INT64_MAX, loading->tally->scorer_count, &earlier));
    struct annotation *all =
        ARENA_NEW(&loading->scratch, struct annotation, marks->count + earlier.count);
    if (!all) return EEG_FAIL_MEMORY(&loading->call->err);
    for (size_t i = 0; i < marks->count + earlier.count; i++)
        all[i] = i < marks->count ? marks->items[i] : earlier.items[i - marks->count];
    *marks = (struct annotation_list){all, marks->count + earlier.count};
    return EEG_OK;
}

static enum eeg_status add_recording(struct loading *loading, const struct recording *recording)
{
    struct f_tally *tally = loading->tally;
    const struct f_score_copies *copies = tally->request->copies;
    loading->done = ARENA_NEW(&loading->scratch, bool, tally->side_count);
    if (!loading->done) return EEG_FAIL_MEMORY(&loading->call->err);
    if (!copies) EEG_TRY(load_marks(loading, tally->trial.id, &loading->marks));
    EEG_TRY(take_finished(loading, tally->trial.id, copies ? copies->made_at : INT64_MAX, 0,
                          &loading->marks));
    if (tally->request->against) EEG_TRY(add_earlier_marks(loading));
    size_t finished = 0;
    for (size_t i = 0; i < tally->scorer_count; i++)
        finished += loading->done[i];
    tally->unpaired_recordings += finished < 2;
    return f_tally_recording(loading->call, &loading->scratch, tally, recording, loading->done,
                             &loading->marks);
}

static int by_recording(const void *left, const void *right)
{
    const struct annotation *a = left, *b = right;
    return compare_ids(&a->recording_id, &b->recording_id);
}

/* A copy of the caller's marks in order of recording; and only the recordings of their datasets. */
static enum eeg_status prepare_copies(struct call *call, const struct f_score_copies *copies,
                                      struct annotation_list *marks,
                                      struct recording_list *recordings)
{
    CALL_ALLOCATE(call, marks->items, copies->count);
    for (; marks->count < copies->count; marks->count++)
        marks->items[marks->count] = copies->marks[marks->count];
    qsort(marks->items, marks->count, sizeof *marks->items, by_recording);
    if (copies->dataset_ids.count == 0 || recordings->count == 0) return EEG_OK;
    bool *chosen;
    CALL_ALLOCATE(call, chosen, recordings->count);
    for (size_t d = 0; d < copies->dataset_ids.count; d++) {
        struct recording_list held;
        EEG_TRY(
            store_dataset_recordings(&call->txn, copies->dataset_ids.ids[d], WHOLE_LIST, &held));
        for (size_t i = 0; i < held.count; i++) {
            const struct recording *found = bsearch(&held.items[i], recordings->items,
                                                    recordings->count, sizeof *found, compare_ids);
            if (found) chosen[found - recordings->items] = true;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < recordings->count; i++)
        if (chosen[i]) recordings->items[kept++] = recordings->items[i];
    recordings->count = kept;
    return EEG_OK;
}

/* The recording's marks, from those at `*next` or later. */
static struct annotation_list copies_on(const struct annotation_list *copies, int64_t recording_id,
                                        size_t *next)
{
    while (*next < copies->count && copies->items[*next].recording_id < recording_id)
        ++*next;
    size_t first = *next;
    while (*next < copies->count && copies->items[*next].recording_id == recording_id)
        ++*next;
    return (struct annotation_list){*next > first ? copies->items + first : NULL, *next - first};
}

static int by_cell(const void *left, const void *right)
{
    const struct match_row *x = left, *y = right;
    if (x->table != y->table) return x->table < y->table ? -1 : 1;
    if (x->a != y->a) return x->a < y->a ? -1 : 1;
    if (x->b != y->b) return x->b < y->b ? -1 : 1;
    return (x->unit > y->unit) - (x->unit < y->unit);
}

enum eeg_status f_tally_trial(struct call *call, struct f_tally *tally)
{
    struct recording_list recordings;
    struct annotation_list copies = {0};
    EEG_TRY(list_sides(call, tally));
    EEG_TRY(load_units(call, tally->trial.id, &tally->units));
    EEG_TRY(store_trial_recordings(&call->txn, tally->trial.id, 0, WHOLE_LIST, &recordings));
    if (tally->request->copies)
        EEG_TRY(prepare_copies(call, tally->request->copies, &copies, &recordings));
    for (size_t i = 0, next = 0; i < recordings.count; i++) {
        int64_t id = recordings.items[i].id;
        struct loading loading = {call, tally, .recording_id = id,
                                  .marks = copies_on(&copies, id, &next)};
        enum eeg_status status = add_recording(&loading, &recordings.items[i]);
        arena_free(&loading.scratch);
        if (status != EEG_OK) return status;
    }
    if (tally->rows.count > 0)
        qsort(tally->rows.items, tally->rows.count, sizeof *tally->rows.items, by_cell);
    return EEG_OK;
}

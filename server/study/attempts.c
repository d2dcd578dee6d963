#include "study/attempts.h"

#include <assert.h>

#include "store/annotations.h"

static_assert(MOST_RECORDING_ATTEMPTS <= MOST_ITEM_ATTEMPTS, "A trainee's runs hold either kind.");

static int64_t unit_of(const struct training_data *data, int64_t recording_id)
{
    size_t index = units_find(&data->units, recording_id);
    return index < data->units.recording_count ? (int64_t)data->units.unit_of[index] : -1;
}

static enum eeg_status append(struct call *call, struct judgement_list *list,
                              struct judgement judgement)
{
    list->items = arena_grow(&call->arena, list->items, list->count, sizeof *list->items);
    if (!list->items) return EEG_FAIL_MEMORY(&call->err);
    list->items[list->count++] = judgement;
    return EEG_OK;
}

static enum eeg_status begin_attempt(struct call *call, struct run *run)
{
    run->starts = arena_grow(&call->arena, run->starts, run->count, sizeof *run->starts);
    if (!run->starts) return EEG_FAIL_MEMORY(&call->err);
    run->starts[run->count++] = run->judgements.count;
    return EEG_OK;
}

/* One judgement for each class that has votes: against the majority once such a vote is taken out.
 * It is of `given`; or, where that is UNCLASSED, of the vote that was taken out. */
static enum eeg_status judge_by_others(struct call *call, const struct training_data *data,
                                       int64_t recording_id, const char *votes, int64_t given,
                                       struct judgement_list *list)
{
    int64_t *counts;
    EEG_TRY(read_votes(call, votes, data->classes.count, &counts));
    for (size_t c = 0; c < data->classes.count; c++) {
        struct judgement judgement = {
            .unit = unit_of(data, recording_id),
            .is_event = true,
            .is_marked = true,
            .truth = majority_without(counts, data->classes.count, c),
            .given = given == UNCLASSED ? (int64_t)c : given,
            .weight = (double)counts[c],
        };
        if (counts[c] > 0 && judgement.truth != UNCLASSED) EEG_TRY(append(call, list, judgement));
    }
    return EEG_OK;
}

/* The count that the answer goes into, or NULL if it goes into the figures. */
static size_t *exclusion_of(struct left_out *left_out, const struct judged_answer *answer)
{
    if (answer->withdrawn) return &left_out->withdrawn;
    if (!answer->attempt) return &left_out->without_feedback;
    if (outcome_of(answer) == ANSWER_UNREAD) return &left_out->unread;
    return outcome_of(answer) == ANSWER_UNRESOLVED ? &left_out->unresolved : NULL;
}

static enum eeg_status load_answers(struct call *call, struct training_data *data,
                                    int64_t scorer_id, struct trainee_work *work)
{
    struct judged_answer_list answers;
    EEG_TRY(store_judged_answers(&call->txn, data->trial.id, scorer_id, &answers));
    for (size_t i = 0; i < answers.count; i++) {
        const struct judged_answer *answer = &answers.items[i];
        size_t *excluded = exclusion_of(&data->left_out, answer);
        /* A panel that is tied may not be so with one member fewer. */
        if (answer->attempt == 1 && (!excluded || excluded == &data->left_out.unresolved))
            EEG_TRY(judge_by_others(call, data, answer->recording_id, answer->votes, answer->given,
                                    &work->against_others));
        if (excluded) {
            ++*excluded;
            continue;
        }
        struct run *run = &work->runs[answer->attempt - 1];
        EEG_TRY(begin_attempt(call, run));
        EEG_TRY(append(call, &run->judgements,
                       (struct judgement){.unit = unit_of(data, answer->recording_id),
                                          .is_event = true,
                                          .is_marked = true,
                                          .truth = answer->truth,
                                          .given = answer->given,
                                          .weight = 1}));
    }
    return EEG_OK;
}

static enum eeg_status load_reading(struct call *call, struct training_data *data,
                                    const struct attempt *attempt, struct run *run)
{
    struct finding_list findings;
    bool marks_have_classes = data->trial.mode == MODE_ANNOTATE_CLASSIFY;
    EEG_TRY(store_list_findings(&call->txn, attempt->id, &findings));
    EEG_TRY(begin_attempt(call, run));
    for (size_t i = 0; i < findings.count; i++) {
        const struct stored_finding *finding = &findings.items[i];
        if (finding->outcome == FINDING_UNRESOLVED) {
            data->left_out.unresolved += finding->mark.exists;
            continue;
        }
        /* Without classes of its own, a mark counts towards the class of the event that it found.
         */
        int64_t given = marks_have_classes ? finding->mark.class : finding->event.class;
        EEG_TRY(append(call, &run->judgements,
                       (struct judgement){.unit = unit_of(data, attempt->recording_id),
                                          .is_event = finding->event.exists,
                                          .is_marked = finding->mark.exists,
                                          .truth = finding->event.class,
                                          .given = finding->mark.exists ? given : UNCLASSED,
                                          .weight = 1}));
    }
    return EEG_OK;
}

static enum eeg_status load_readings(struct call *call, struct training_data *data,
                                     int64_t scorer_id, struct trainee_work *work)
{
    struct attempt_list attempts;
    struct scorer_list own;
    EEG_TRY(store_list_attempts(&call->txn, data->trial.id, scorer_id, false, &attempts));
    EEG_TRY(store_trial_scorers(&call->txn, data->trial.id, scorer_id, &own));
    size_t ended = 0, done = own.count ? (size_t)own.items[0].done : 0;
    for (size_t i = 0; i < attempts.count; i++) {
        const struct attempt *attempt = &attempts.items[i];
        EEG_TRY(load_reading(call, data, attempt, &work->runs[attempt->number - 1]));
        ended += !attempt->returns;
    }
    if (done > ended) data->left_out.without_feedback += done - ended;
    return EEG_OK;
}

enum eeg_status load_trainee(struct call *call, struct training_data *data, int64_t scorer_id,
                             struct trainee_work *work)
{
    *work = (struct trainee_work){0};
    EEG_TRY(trial_takes_marks(&data->trial) ? load_readings(call, data, scorer_id, work)
                                            : load_answers(call, data, scorer_id, work));
    const struct run *first = &work->runs[0];
    struct judgement_list late = run_part(first, first->count / 2, first->count);
    for (size_t i = 0; i < late.count; i++)
        late.items[i].is_late = true;
    return EEG_OK;
}

enum eeg_status load_panel(struct call *call, const struct training_data *data,
                           struct judgement_list *votes)
{
    struct gold_item_list items;
    *votes = (struct judgement_list){0};
    EEG_TRY(store_gold_items(&call->txn, data->trial.gold_id, 0, &items));
    for (size_t i = 0; i < items.count; i++)
        EEG_TRY(judge_by_others(call, data, items.items[i].recording_id, items.items[i].votes,
                                UNCLASSED, votes));
    return EEG_OK;
}

struct judgement_list run_part(const struct run *run, size_t from, size_t to)
{
    if (from >= to || run->judgements.count == 0) return (struct judgement_list){0};
    size_t end = to < run->count ? run->starts[to] : run->judgements.count;
    return (struct judgement_list){run->judgements.items + run->starts[from],
                                   end - run->starts[from]};
}

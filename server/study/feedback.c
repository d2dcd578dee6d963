#include "study/feedback.h"

#include <jansson.h>

#include "agreement/match.h"
#include "store/annotations.h"
#include "store/items.h"
#include "study/blinding.h"

/* Items between a miss and its return. It doubles with each further miss. */
enum { FIRST_GAP = 5 };

const char *const answer_outcome_names[4] = {"right", "wrong", "unresolved", "unread"};

enum answer_outcome outcome_of(const struct judged_answer *answer)
{
    if (answer->given < 0) return ANSWER_UNREAD;
    if (answer->truth < 0) return ANSWER_UNRESOLVED;
    return answer->given == answer->truth ? ANSWER_RIGHT : ANSWER_WRONG;
}

int64_t training_tolerance_us(void)
{
    return match_rule_default(MATCH_TIME).tolerance_us;
}

enum eeg_status require_training(struct call *call, const struct trial *trial)
{
    if (trial->gold_id) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "not_training",
                     "This is not a training trial: it has no gold standard.");
}

enum eeg_status read_votes(struct call *call, const char *votes, size_t class_count,
                           int64_t **counts)
{
    CALL_ALLOCATE(call, *counts, class_count);
    if (!votes) return EEG_OK;
    json_t *list = json_loads(votes, 0, NULL);
    if (!list) return EEG_FAIL_MEMORY(&call->err);
    for (size_t c = 0; c < class_count; c++)
        (*counts)[c] = json_integer_value(json_array_get(list, c));
    json_decref(list);
    return EEG_OK;
}

/* The name of the trial that keeps feedback from the scorer, or NULL. */
static enum eeg_status name_blinder(struct call *call, int64_t trial_id, int64_t scorer_id,
                                    const char **name)
{
    int64_t id;
    struct trial blinder = {0};
    EEG_TRY(find_feedback_blinder(call, trial_id, scorer_id, &id));
    if (id) EEG_TRY(store_get_trial(&call->txn, id, &blinder));
    *name = blinder.name;
    return EEG_OK;
}

static enum eeg_status begin_feedback(struct call *call, int64_t trial_id, struct trial *trial,
                                      struct class_list *classes)
{
    const char *blinder;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_trial_to_answer(call, trial_id, trial));
    EEG_TRY(require_training(call, trial));
    EEG_TRY(name_blinder(call, trial_id, call->user.id, &blinder));
    if (blinder)
        return CALL_FAIL(call, EEG_FORBIDDEN, "blinded",
                         "The panel's answers are hidden from you until you have finished '%s', "
                         "in which you read the same EEG blind.",
                         blinder);
    return store_trial_classes(&call->txn, trial_id, classes);
}

static int64_t gap_after(int64_t attempt)
{
    return (int64_t)FIRST_GAP << (attempt - 1);
}

static enum eeg_status settle_answer(struct call *call, int64_t trial_id, int64_t showing_id,
                                     struct judged_answer *answer)
{
    struct txn *txn = &call->txn;
    EEG_TRY(store_count_item_attempts(txn, trial_id, answer, &answer->attempt));
    answer->attempt++;
    if (outcome_of(answer) == ANSWER_WRONG && answer->attempt < MOST_ITEM_ATTEMPTS &&
        !answer->withdrawn) {
        int64_t position;
        EEG_TRY(store_make_room(txn, trial_id, answer->scorer_id, showing_id,
                                gap_after(answer->attempt), &position));
        EEG_TRY(store_add_showing(txn, trial_id, answer->scorer_id, answer->item_id,
                                  (size_t)position, answer->first_showing, &answer->return_id));
    }
    return store_add_feedback(txn, showing_id, answer->attempt, answer->return_id);
}

enum eeg_status study_item_feedback(struct call *call, int64_t trial_id, int64_t showing_id,
                                    struct item_feedback *feedback)
{
    struct trial trial;
    struct showing showing;
    struct judged_answer *answer = &feedback->answer;
    EEG_TRY(begin_feedback(call, trial_id, &trial, &feedback->classes));
    EEG_TRY(store_get_showing(&call->txn, trial_id, call->user.id, showing_id, &showing));
    if (!showing.answer.class_id && !showing.answer.cannot_read)
        return CALL_FAIL(call, EEG_CONFLICT, "not_answered",
                         "The panel's answer comes after yours, and yours is not stored yet.");
    EEG_TRY(store_get_judged_answer(&call->txn, showing_id, answer));
    if (!answer->attempt) EEG_TRY(settle_answer(call, trial_id, showing_id, answer));
    feedback->gap = gap_after(answer->attempt);
    return txn_commit(&call->txn);
}

/* An event is unresolved where it has votes and no class. */
static enum eeg_status spans_of(struct call *call, const struct finding_list *list,
                                bool classes_matter, struct span_list *spans)
{
    spans->count = list->count;
    CALL_ALLOCATE(call, spans->items, list->count);
    for (size_t i = 0; i < list->count; i++) {
        const struct stored_finding *row = &list->items[i];
        const struct drawn *drawn = row->event.exists ? &row->event : &row->mark;
        spans->items[i] = (struct classed_span){
            .start_us = drawn->start_us,
            .duration_us = drawn->duration_us,
            .class = classes_matter ? drawn->class : 0,
            .unresolved = row->votes && drawn->class < 0,
        };
    }
    return EEG_OK;
}

/* Judge `marks`, and store them as the attempt after `attempt`, which then is that one. */
static enum eeg_status settle_reading(struct call *call, const struct trial *trial,
                                      int64_t recording_id, const struct finding_list *marks,
                                      struct attempt *attempt)
{
    struct txn *txn = &call->txn;
    struct finding_list events;
    struct span_list event_spans, mark_spans;
    struct finding *findings;
    size_t count;
    bool classes_matter = trial->mode == MODE_ANNOTATE_CLASSIFY, missed = false;
    EEG_TRY(store_events_to_find(txn, trial->gold_id, recording_id, &events));
    EEG_TRY(spans_of(call, &events, classes_matter, &event_spans));
    EEG_TRY(spans_of(call, marks, classes_matter, &mark_spans));
    EEG_TRY(find_against(&call->arena, event_spans, mark_spans, training_tolerance_us(), &findings,
                         &count, &call->err));
    for (size_t i = 0; i < count; i++)
        missed |=
            findings[i].outcome == FINDING_MISSED || findings[i].outcome == FINDING_WRONG_CLASS;
    *attempt = (struct attempt){.recording_id = recording_id, .number = attempt->number + 1};
    attempt->returns = missed && attempt->number < MOST_RECORDING_ATTEMPTS;
    EEG_TRY(store_add_attempt(txn, trial->id, call->user.id, attempt));
    for (size_t i = 0; i < count; i++) {
        size_t event = findings[i].event, mark = findings[i].mark;
        EEG_TRY(store_add_finding(txn, attempt->id, findings[i].outcome,
                                  event == NO_SPAN ? -1 : events.items[event].gold_position,
                                  mark == NO_SPAN ? NULL : marks->items[mark].uuid));
    }
    return EEG_OK;
}

enum eeg_status study_recording_feedback(struct call *call, int64_t trial_id, int64_t recording_id,
                                         struct recording_feedback *feedback)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    struct reading reading;
    struct finding_list marks;
    struct attempt *last = &feedback->attempt;
    EEG_TRY(begin_feedback(call, trial_id, &trial, &feedback->classes));
    EEG_TRY(store_get_reading(txn, trial_id, call->user.id, recording_id, &reading));
    EEG_TRY(store_last_attempt(txn, trial_id, call->user.id, recording_id, last));
    EEG_TRY(store_fresh_marks(txn, trial_id, call->user.id, recording_id, &marks));
    /* A reply may have been lost, so the last one is given again until the next attempt begins. */
    if (!reading.done && (!last->id || marks.count))
        return CALL_FAIL(call, EEG_CONFLICT, "not_answered",
                         "The panel's events come once you are done with the recording.");
    if (reading.done && (!last->id || last->returns))
        EEG_TRY(settle_reading(call, &trial, recording_id, &marks, last));
    EEG_TRY(store_list_findings(txn, last->id, &feedback->findings));
    return txn_commit(txn);
}

static enum eeg_status find_held_back(struct call *call, int64_t trial_id,
                                      struct training_view *view)
{
    struct scorer_list scorers;
    EEG_TRY(store_trial_scorers(&call->txn, trial_id, 0, &scorers));
    CALL_ALLOCATE(call, view->held_back, scorers.count);
    for (size_t i = 0; i < scorers.count; i++) {
        struct held_back held = {.scorer = scorers.items[i].name};
        EEG_TRY(name_blinder(call, trial_id, scorers.items[i].id, &held.trial));
        if (held.trial) view->held_back[view->held_back_count++] = held;
    }
    return EEG_OK;
}

enum eeg_status study_view_training(struct call *call, int64_t trial_id, struct training_view *view)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    bool scores;
    *view = (struct training_view){0};
    EEG_TRY(reach_trial(call, trial_id, &trial, &scores));
    EEG_TRY(require_training(call, &trial));
    EEG_TRY(store_get_gold(txn, trial.gold_id, &view->gold));
    if (call_is_staff(call)) EEG_TRY(find_held_back(call, trial_id, view));
    if (!scores) return EEG_OK;
    EEG_TRY(name_blinder(call, trial_id, call->user.id, &view->withheld_by));
    EEG_TRY(store_awaiting_feedback(txn, trial_id, call->user.id, &view->awaiting_feedback));
    EEG_TRY(store_final_marks(txn, trial_id, call->user.id, &view->final_marks));
    return store_list_attempts(txn, trial_id, call->user.id, true, &view->last_attempts);
}

#include "study/rounds.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/random.h"
#include "store/items.h"
#include "study/blinding.h"
#include "study/training.h"

static enum eeg_status check_has_items(struct call *call, const struct trial *trial)
{
    if (trial_takes_marks(trial))
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                         "Only classify and classify_recording trials have items and rounds.");
    if (trial->state != TRIAL_DRAFT) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "trial_not_open",
                     "The trial is not open: it is still a draft.");
}

/* Of one scorer's answers, or with 0 of everyone's. Negative where none was timed. */
static enum eeg_status median_time(struct call *call, const struct round_answer_list *answers,
                                   int64_t scorer_id, int64_t *median_ms)
{
    int64_t *times = malloc((answers->count + 1) * sizeof *times);
    size_t count = 0;
    if (!times) return EEG_FAIL_MEMORY(&call->err);
    for (size_t i = 0; i < answers->count; i++) {
        const struct round_answer *answer = &answers->items[i];
        if (answer->reading_ms > 0 && (!scorer_id || answer->scorer_id == scorer_id))
            times[count++] = answer->reading_ms;
    }
    qsort(times, count, sizeof *times, compare_ids);
    *median_ms = count ? (times[(count - 1) / 2] + times[count / 2]) / 2 : -1;
    free(times);
    return EEG_OK;
}

/* A member sees others' answers only to items that they have answered themselves. */
static bool is_sent_to(const struct round_request *request, const struct standing *standing,
                       int64_t scorer_id)
{
    return standing->disputed &&
           (request->adjudicator_id || id_list_holds(&standing->answered_by, scorer_id));
}

static enum eeg_status find_adjudicator(struct call *call, const struct round_request *request,
                                        struct scorer_list *takers)
{
    int64_t id = request->adjudicator_id;
    bool can_score;
    EEG_TRY(store_can_score(&call->txn, id, &can_score));
    if (!can_score)
        return CALL_FAIL(call, EEG_INVALID, "unknown_id", "There is no scorer with id %" PRId64 ".",
                         id);
    EEG_TRY(store_trial_scorers(&call->txn, request->trial_id, id, takers));
    if (takers->count && takers->items->left)
        return CALL_FAIL(call, EEG_CONFLICT, "scorer_left", "%s has left this trial.",
                         takers->items->name);
    CALL_ALLOCATE(call, takers->items, 1);
    takers->count = 1;
    takers->items->id = id;
    return store_adjudicator_name(&call->txn, id, &takers->items->name);
}

static enum eeg_status weigh_loads(struct call *call, const struct round_request *request,
                                   const struct round_answer_list *answers, struct round_plan *plan)
{
    struct scorer_list takers;
    EEG_TRY(request->adjudicator_id
                ? find_adjudicator(call, request, &takers)
                : store_trial_scorers(&call->txn, request->trial_id, 0, &takers));
    CALL_ALLOCATE(call, plan->loads, takers.count);
    for (size_t s = 0; s < takers.count; s++) {
        const struct trial_scorer *scorer = &takers.items[s];
        struct round_load load = {.id = scorer->id, .name = scorer->name};
        for (size_t i = 0; i < plan->standings.count; i++)
            load.items += is_sent_to(request, &plan->standings.items[i], scorer->id);
        if (load.items == 0 || scorer->left || scorer->deactivated) continue;
        int64_t pace;
        EEG_TRY(median_time(call, answers, scorer->id, &pace));
        if (pace < 0) EEG_TRY(median_time(call, answers, 0, &pace));
        if (pace < 0 || __builtin_mul_overflow(pace, load.items, &load.expected_ms))
            load.expected_ms = -1;
        EEG_TRY(store_blind_work_nearby(&call->txn, request->trial_id, scorer->id, &load.held_by));
        plan->loads[plan->load_count++] = load;
    }
    return EEG_OK;
}

static enum eeg_status list_unfinished(struct call *call, int64_t trial_id, struct text_list *names)
{
    struct scorer_list scorers;
    EEG_TRY(store_trial_scorers(&call->txn, trial_id, 0, &scorers));
    CALL_ALLOCATE(call, names->texts, scorers.count);
    for (size_t s = 0; s < scorers.count; s++)
        if (scorers.items[s].done < scorers.items[s].total && !scorers.items[s].left)
            names->texts[names->count++] = scorers.items[s].name;
    return EEG_OK;
}

static enum eeg_status plan_round(struct call *call, const struct round_request *request,
                                  struct trial *trial, struct round_plan *plan)
{
    struct round_answer_list answers;
    *plan = (struct round_plan){0};
    EEG_TRY(reach_totals(call, request->trial_id, trial));
    EEG_TRY(refuse_training(call, trial));
    EEG_TRY(check_has_items(call, trial));
    EEG_TRY(store_latest_round(&call->txn, trial->id, &plan->number));
    plan->number++;
    EEG_TRY(store_round_answers(&call->txn, trial->id, &answers));
    EEG_TRY(find_disputes(call, trial->id, &answers, &request->rule, &plan->standings));
    EEG_TRY(list_unfinished(call, trial->id, &plan->unfinished));
    return weigh_loads(call, request, &answers, plan);
}

enum eeg_status study_preview_round(struct call *call, const struct round_request *request,
                                    struct round_plan *plan)
{
    struct trial trial;
    EEG_TRY(plan_round(call, request, &trial, plan));
    return reach_results(call, trial.id, "view_disputes", &trial);
}

static enum eeg_status check_plan(struct call *call, const struct round_request *request,
                                  const struct round_plan *plan)
{
    if (request->number && request->number != plan->number)
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_round",
                         "The next round is %" PRId64 ", not %" PRId64 ".", plan->number,
                         request->number);
    if (plan->load_count == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_round", "%s",
                         plan->standings.disputed
                             ? "Nobody who has answered these items is still in the panel."
                             : "No item is disputed by this rule.");
    if (plan->unfinished.count == 0 || request->cut_short) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "round_unfinished",
                     "%s%s yet to finish round %" PRId64 ", which a new round would end for good. "
                     "Wait, or set 'cut_short'.",
                     plan->unfinished.texts[0],
                     plan->unfinished.count > 1 ? " and others have" : " has", plan->number - 1);
}

/* Shuffled for each scorer, whatever the trial's order. */
static enum eeg_status deal_round(struct call *call, const struct round_request *request,
                                  const struct trial *trial, const struct round_plan *plan,
                                  const struct round_load *load)
{
    struct rng of_round = {(uint64_t)load->id << 16 ^ (uint64_t)plan->number};
    struct rng rng = {(uint64_t)trial->seed ^ rng_next(&of_round)};
    size_t *order, count = 0;
    CALL_ALLOCATE(call, order, load->items);
    for (size_t i = 0; i < plan->standings.count; i++)
        if (is_sent_to(request, &plan->standings.items[i], load->id)) order[count++] = i;
    rng_shuffle(&rng, order, count);
    EEG_TRY(store_seat_in_round(&call->txn, trial->id, plan->number, load->id));
    for (size_t position = 0; position < count; position++) {
        int64_t id;
        EEG_TRY(store_add_round_showing(&call->txn, trial->id, plan->number, load->id,
                                        plan->standings.items[order[position]].item.id, position, 0,
                                        &id));
    }
    return EEG_OK;
}

enum eeg_status study_open_round(struct call *call, const struct round_request *request)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    struct round_plan plan;
    EEG_TRY(txn_write(txn));
    EEG_TRY(plan_round(call, request, &trial, &plan));
    EEG_TRY(check_plan(call, request, &plan));
    struct round round = {.number = plan.number,
                          .kind = request->adjudicator_id ? ROUND_ADJUDICATOR : ROUND_PANEL,
                          .rule = request->rule_json};
    EEG_TRY(store_add_round(txn, trial.id, &round, call->user.id));
    for (size_t i = 0; i < plan.load_count; i++)
        EEG_TRY(deal_round(call, request, &trial, &plan, &plan.loads[i]));
    EEG_TRY(store_log_action(txn, call->user.id, "open_round", trial.id, 0));
    return txn_commit(txn);
}

enum eeg_status study_close_round(struct call *call, int64_t trial_id, int64_t number)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    int64_t latest;
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_get_trial(txn, trial_id, &trial));
    EEG_TRY(store_latest_round(txn, trial_id, &latest));
    if (number < 1 || number > latest)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "There is no such round.");
    if (latest == 1)
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_round",
                         "Round 1 ends when round 2 begins. To stop it sooner, close the trial.");
    if (number == latest) {
        EEG_TRY(store_close_rounds(txn, trial_id));
        EEG_TRY(store_log_action(txn, call->user.id, "close_round", trial_id, 0));
    }
    return txn_commit(txn);
}

static enum eeg_status view_round(struct call *call, int64_t trial_id, struct round_view *view)
{
    EEG_TRY(store_round_scorers(&call->txn, trial_id, view->round.number, &view->scorers));
    CALL_ALLOCATE(call, view->held_by, view->scorers.count);
    if (view->round.number == 1 || view->round.closed_at) return EEG_OK;
    for (size_t s = 0; s < view->scorers.count; s++) {
        const struct round_scorer *scorer = &view->scorers.items[s];
        if (scorer->done < scorer->total)
            EEG_TRY(store_blind_work_nearby(&call->txn, trial_id, scorer->id, &view->held_by[s]));
    }
    return EEG_OK;
}

enum eeg_status study_list_rounds(struct call *call, int64_t trial_id, struct round_view **views,
                                  size_t *count)
{
    struct trial trial;
    struct round_list rounds;
    bool scores;
    EEG_TRY(reach_trial(call, trial_id, &trial, &scores));
    EEG_TRY(check_has_items(call, &trial));
    EEG_TRY(store_list_rounds(&call->txn, trial_id, &rounds));
    CALL_ALLOCATE(call, *views, rounds.count);
    for (*count = 0; *count < rounds.count; ++*count) {
        (*views)[*count].round = rounds.items[*count];
        EEG_TRY(view_round(call, trial_id, &(*views)[*count]));
    }
    return EEG_OK;
}

enum eeg_status study_list_withdrawals(struct call *call, int64_t trial_id, struct page page,
                                       struct placed_item_list *list)
{
    struct trial trial;
    EEG_TRY(reach_totals(call, trial_id, &trial));
    return store_placed_items(&call->txn, trial_id, true, page, list);
}

enum eeg_status study_withdraw(struct call *call, int64_t trial_id, int64_t item_id,
                               const char *reason, struct placed_item *item)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    if (reason) EEG_TRY(check_name(call, "reason", &reason, MAX_NAME_LENGTH));
    EEG_TRY(txn_write(txn));
    EEG_TRY(reach_totals(call, trial_id, &trial));
    EEG_TRY(store_get_placed_item(txn, trial_id, item_id, item));
    EEG_TRY(store_withdraw_item(txn, item_id, reason));
    EEG_TRY(store_get_placed_item(txn, trial_id, item_id, item));
    EEG_TRY(store_log_action(txn, call->user.id, reason ? "withdraw_item" : "restore_item",
                             trial_id, item->recording_id));
    return txn_commit(txn);
}

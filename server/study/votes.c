#include "study/votes.h"

#include <inttypes.h>
#include <string.h>

#include "study/training.h"
#include "study/trials.h"
#include "study/vote_sources.h"

size_t votes_scorer_index(const struct trial_votes *votes, int64_t id)
{
    size_t index = 0;
    while (index < votes->scorer_count && votes->scorers[index].id != id)
        index++;
    return index;
}

size_t votes_class_index(const struct trial_votes *votes, int64_t id)
{
    size_t index = 0;
    while (index < votes->classes.count && votes->classes.items[index].id != id)
        index++;
    return index;
}

enum eeg_status ballot_add_item(struct call *call, const struct trial_units *units,
                                const struct item_place *place, struct ballot *ballot)
{
    size_t recording = units_find(units, place->recording_id);
    if (recording == units->recording_count)
        return CALL_FAIL(call, EEG_CONFLICT, "unknown_id",
                         "Recording %" PRId64 " has an item, but is no longer in the trial.",
                         place->recording_id);
    ballot->items =
        arena_grow(&call->arena, ballot->items, ballot->item_count, sizeof *ballot->items);
    if (!ballot->items) return EEG_FAIL_MEMORY(&call->err);
    ballot->items[ballot->item_count++] = (struct voted_item){.place = *place,
                                                              .recording = recording,
                                                              .unit = units->unit_of[recording],
                                                              .first_vote = ballot->vote_count,
                                                              .round = 1,
                                                              .ruling = NO_CLASS};
    return EEG_OK;
}

enum eeg_status ballot_add_vote(struct call *call, size_t scorer, size_t class_index,
                                struct ballot *ballot)
{
    ballot->votes =
        arena_grow(&call->arena, ballot->votes, ballot->vote_count, sizeof *ballot->votes);
    if (!ballot->votes) return EEG_FAIL_MEMORY(&call->err);
    ballot->votes[ballot->vote_count++] = (struct kappa_vote){
        .item = (int64_t)ballot->item_count - 1, .scorer = scorer, .class_index = class_index};
    ballot->items[ballot->item_count - 1].vote_count++;
    return EEG_OK;
}

static enum eeg_status add_name(struct call *call, struct text_list *list, const char *name)
{
    list->texts = arena_grow(&call->arena, list->texts, list->count, sizeof *list->texts);
    if (!list->texts) return EEG_FAIL_MEMORY(&call->err);
    list->texts[list->count++] = name;
    return EEG_OK;
}

/* Machines are left out, as they are of clusterings. */
static enum eeg_status seat_panel(struct call *call, const struct vote_query *query,
                                  struct id_list *others, struct trial_votes *votes)
{
    const struct id_list *chosen = &query->scorers;
    struct clustering saved = {0};
    size_t count;
    if (query->clustering_id)
        EEG_TRY(store_get_clustering(&call->txn, query->clustering_id, &saved));
    EEG_TRY(
        store_panel(&call->txn, votes->trial.id, query->clustering_id, &votes->scorers, &count));
    CALL_ALLOCATE(call, votes->scorer_names, count);
    CALL_ALLOCATE(call, others->ids, count);
    for (size_t i = 0; i < count; i++) {
        struct panel_member member = votes->scorers[i];
        if (strcmp(member.kind, "machine") == 0) {
            EEG_TRY(add_name(call, &votes->machines, member.name));
        } else if (member.only_decides) {
            EEG_TRY(add_name(call, &votes->adjudicators, member.name));
        } else if ((chosen->count && !id_list_holds(chosen, member.id)) ||
                   !clustering_takes_scorer(&saved, member.id)) {
            EEG_TRY(add_name(call, &votes->not_chosen, member.name));
            others->ids[others->count++] = member.id;
        } else {
            if (!member.in_trial) EEG_TRY(add_name(call, &votes->removed, member.name));
            votes->scorer_names[votes->scorer_count] = member.name;
            votes->scorers[votes->scorer_count++] = member;
        }
    }
    for (size_t i = 0; i < chosen->count; i++)
        if (votes_scorer_index(votes, chosen->ids[i]) == votes->scorer_count)
            return CALL_FAIL(call, EEG_INVALID, "unknown_scorer",
                             "Scorer %" PRId64 " is not in this trial's panel of readers.",
                             chosen->ids[i]);
    return EEG_OK;
}

static enum eeg_status name_classes(struct call *call, struct trial_votes *votes)
{
    EEG_TRY(store_trial_classes(&call->txn, votes->trial.id, &votes->classes));
    size_t count = votes->classes.count;
    CALL_ALLOCATE(call, votes->class_names, count + 1);
    for (size_t i = 0; i < count; i++)
        votes->class_names[i] = votes->classes.items[i].name;
    votes->class_names[count] = NOT_MARKED_CLASS;
    votes->ballot.class_count = votes->first_round.class_count = count;
    votes->with_not_marked.class_count = count + 1;
    return EEG_OK;
}

static enum eeg_status choose_round(struct call *call, int64_t round, struct trial_votes *votes)
{
    EEG_TRY(store_round_outlines(&call->txn, votes->trial.id, &votes->rounds, &votes->round_count));
    votes->last_round = votes->round_count ? votes->rounds[votes->round_count - 1].round : 1;
    votes->round = round == LATEST_ROUND ? votes->last_round : round ? round : 1;
    if (votes->round >= 1 && votes->round <= votes->last_round) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "unknown_round",
                     "There is no round %" PRId64 ": the trial's last is round %" PRId64 ".", round,
                     votes->last_round);
}

enum eeg_status load_votes(struct call *call, int64_t trial_id, const struct vote_query *query,
                           struct trial_votes *votes)
{
    struct id_list others = {0};
    *votes = (struct trial_votes){.independent = true};
    EEG_TRY(store_get_trial(&call->txn, trial_id, &votes->trial));
    EEG_TRY(refuse_training(call, &votes->trial));
    if (votes->trial.mode == MODE_ANNOTATE)
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                         "A trial of mode annotate has no classes to compare; see its F report.");
    if (query->clustering_id && votes->trial.mode != MODE_ANNOTATE_CLASSIFY)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "Only an annotate_classify trial takes a clustering_id here.");
    EEG_TRY(store_trial_is_simulated(&call->txn, trial_id, &votes->simulated));
    EEG_TRY(seat_panel(call, query, &others, votes));
    EEG_TRY(name_classes(call, votes));
    EEG_TRY(choose_round(call, query->round, votes));
    EEG_TRY(load_units(call, trial_id, &votes->units));
    if (trial_takes_marks(&votes->trial))
        return votes_from_marks(call, query->clustering_id, &others, votes);
    if (votes->trial.clustering_id) {
        CALL_ALLOCATE(call, votes->clustering, 1);
        EEG_TRY(store_get_clustering(&call->txn, votes->trial.clustering_id, votes->clustering));
    }
    return votes_from_answers(call, votes);
}

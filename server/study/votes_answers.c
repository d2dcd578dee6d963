/* Votes in a trial whose scorers are shown items, over all its rounds. */
#include <stdlib.h>
#include <string.h>

#include "study/vote_sources.h"

/* The showings of one item, by scorer, round and position. */
struct item_answers {
    const struct answer_row *rows;
    size_t count;
};

static int by_item(const void *left, const void *right)
{
    const struct answer_row *a = left, *b = right;
    if (a->item_id != b->item_id) return compare_ids(&a->item_id, &b->item_id);
    if (a->scorer_id != b->scorer_id) return compare_ids(&a->scorer_id, &b->scorer_id);
    if (a->round != b->round) return compare_ids(&a->round, &b->round);
    return compare_ids(&a->position, &b->position);
}

static struct item_answers answers_to(const struct answer_row *rows, size_t count, int64_t item_id)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (rows[middle].item_id < item_id)
            low = middle + 1;
        else
            high = middle;
    }
    while (high < count && rows[high].item_id == item_id)
        high++;
    return (struct item_answers){high > low ? &rows[low] : NULL, high - low};
}

static bool is_answered(const struct answer_row *row)
{
    return row->class_id || row->cannot_read;
}

static bool is_ruling(const struct trial_votes *votes, const struct answer_row *row)
{
    for (size_t i = 0; row->round > 1 && i < votes->round_count; i++)
        if (votes->rounds[i].round == row->round) return votes->rounds[i].by_adjudicator;
    return false;
}

/* What one scorer said of one item. Each may be NULL. */
struct say {
    const struct answer_row *first, *repeat, *latest;
};

static void hear(const struct answer_row *row, struct say *say, struct trial_votes *votes)
{
    if (row->is_repeat) {
        votes->left_out.repeats += is_answered(row);
        if (!say->repeat && row->round == 1) say->repeat = row;
    } else if (row->round == 1) {
        say->first = say->latest = row;
    } else if (is_answered(row)) {
        votes->left_out.replaced += say->latest && is_answered(say->latest);
        votes->independent = false;
        say->latest = row;
    }
}

static enum eeg_status cast(struct call *call, size_t scorer, const struct say *say,
                            struct trial_votes *votes)
{
    if (!say->latest) return EEG_OK;
    struct voted_item *item = &votes->ballot.items[votes->ballot.item_count - 1];
    if (say->latest->class_id && say->latest->round > item->round) item->round = say->latest->round;
    votes->left_out.cannot_read += say->latest->cannot_read;
    votes->left_out.unanswered += !is_answered(say->latest);
    if (say->latest->class_id)
        EEG_TRY(ballot_add_vote(call, scorer, votes_class_index(votes, say->latest->class_id),
                                &votes->ballot));
    if (!say->first || !say->first->class_id) return EEG_OK;
    size_t first_class = votes_class_index(votes, say->first->class_id);
    EEG_TRY(ballot_add_vote(call, scorer, first_class, &votes->first_round));
    if (!say->repeat || !say->repeat->class_id) return EEG_OK;
    votes->repeats =
        arena_grow(&call->arena, votes->repeats, votes->repeat_count, sizeof *votes->repeats);
    if (!votes->repeats) return EEG_FAIL_MEMORY(&call->err);
    votes->repeats[votes->repeat_count++] =
        (struct second_reading){votes->ballot.item_count - 1, scorer, first_class,
                                votes_class_index(votes, say->repeat->class_id)};
    return EEG_OK;
}

static bool rules_in(const struct trial_votes *votes, const struct answer_row *row, int64_t round)
{
    return row->round == round && row->class_id && is_ruling(votes, row);
}

/* The latest adjudication stands, unless the panel has voted since. Where it had several
 * adjudicators, their commonest class does; a tie decides nothing. */
static void take_ruling(struct item_answers answers, struct trial_votes *votes)
{
    struct voted_item *item = &votes->ballot.items[votes->ballot.item_count - 1];
    int64_t round = 0;
    for (size_t i = 0; i < answers.count; i++) {
        const struct answer_row *row = &answers.rows[i];
        if (row->round > round && row->round <= votes->round && rules_in(votes, row, row->round))
            round = row->round;
    }
    if (round <= item->round) return;
    item->round = round;
    size_t most = 0;
    for (size_t k = 0; k < votes->classes.count; k++) {
        size_t count = 0;
        for (size_t i = 0; i < answers.count; i++)
            count += rules_in(votes, &answers.rows[i], round) &&
                     answers.rows[i].class_id == votes->classes.items[k].id;
        if (count < most) continue;
        item->ruling = count > most ? k : NO_CLASS;
        most = count;
    }
}

/* `says` has room for each scorer. */
static enum eeg_status vote_on_item(struct call *call, const struct item_place *place,
                                    struct item_answers answers, struct say *says,
                                    struct trial_votes *votes)
{
    EEG_TRY(ballot_add_item(call, &votes->units, place, &votes->ballot));
    EEG_TRY(ballot_add_item(call, &votes->units, place, &votes->first_round));
    memset(says, 0, votes->scorer_count * sizeof *says);
    for (size_t i = 0; i < answers.count; i++) {
        const struct answer_row *row = &answers.rows[i];
        size_t scorer = votes_scorer_index(votes, row->scorer_id);
        if (row->round > votes->round)
            votes->left_out.later += is_answered(row);
        else if (is_ruling(votes, row))
            votes->left_out.rulings += is_answered(row);
        else if (scorer < votes->scorer_count)
            hear(row, &says[scorer], votes);
        else
            votes->left_out.other_scorers += row->class_id && row->round == 1 && !row->is_repeat;
    }
    for (size_t s = 0; s < votes->scorer_count; s++)
        EEG_TRY(cast(call, s, &says[s], votes));
    take_ruling(answers, votes);
    return EEG_OK;
}

static enum eeg_status count_withdrawal(struct call *call, const char *reason,
                                        struct vote_exclusions *left_out)
{
    size_t at = 0, count = left_out->reason_count;
    if (!reason) reason = "";
    left_out->withdrawn_items++;
    while (at < count && strcmp(left_out->withdrawals[at].reason, reason) < 0)
        at++;
    if (at == count || strcmp(left_out->withdrawals[at].reason, reason) != 0) {
        struct withdrawal_count *list =
            arena_grow(&call->arena, left_out->withdrawals, count, sizeof *list);
        if (!list) return EEG_FAIL_MEMORY(&call->err);
        memmove(&list[at + 1], &list[at], (count - at) * sizeof *list);
        list[at] = (struct withdrawal_count){.reason = reason};
        left_out->withdrawals = list;
        left_out->reason_count++;
    }
    left_out->withdrawals[at].items++;
    return EEG_OK;
}

enum eeg_status votes_from_answers(struct call *call, struct trial_votes *votes)
{
    struct item_place *places;
    struct answer_row *rows;
    struct say *says;
    size_t place_count, row_count;
    EEG_TRY(store_item_places(&call->txn, votes->trial.id, &places, &place_count));
    EEG_TRY(store_answer_rows(&call->txn, votes->trial.id, &rows, &row_count));
    CALL_ALLOCATE(call, says, votes->scorer_count);
    if (row_count) qsort(rows, row_count, sizeof *rows, by_item);
    for (size_t i = 0; i < place_count; i++) {
        const struct item_place *place = &places[i];
        if (place->practice)
            votes->left_out.practice_items++;
        else if (place->withdrawn)
            EEG_TRY(count_withdrawal(call, place->withdrawn_reason, &votes->left_out));
        else
            EEG_TRY(vote_on_item(call, place, answers_to(rows, row_count, place->id), says, votes));
    }
    return EEG_OK;
}

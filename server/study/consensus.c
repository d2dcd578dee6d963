#include "study/consensus.h"

enum eeg_status ballot_table(struct call *call, const struct trial_votes *votes,
                             const struct ballot *ballot, struct kappa_table *table)
{
    int64_t *units;
    CALL_ALLOCATE(call, units, ballot->item_count);
    for (size_t i = 0; i < ballot->item_count; i++)
        units[i] = (int64_t)ballot->items[i].unit;
    *table = (struct kappa_table){.votes = ballot->votes,
                                  .vote_count = ballot->vote_count,
                                  .item_count = ballot->item_count,
                                  .scorer_count = votes->scorer_count,
                                  .class_count = ballot->class_count,
                                  .units = units,
                                  /* "Not marked" is no step of the scale. */
                                  .ordered = votes->trial.ordered &&
                                             ballot->class_count == votes->classes.count};
    return EEG_OK;
}

struct consensus_rule rule_for_panel(const struct trial_votes *votes, struct consensus_rule rule)
{
    size_t readers = (size_t)votes->trial.readers_per_recording;
    if (readers == 0 || readers > votes->scorer_count) readers = votes->scorer_count;
    if (rule.method == CONSENSUS_AT_LEAST && rule.least_votes == 0)
        rule.least_votes = readers / 2 + 1;
    return rule;
}

enum eeg_status trial_consensus(struct call *call, const struct trial_votes *votes,
                                struct consensus_rule rule, struct resampling resampling,
                                struct consensus *consensus)
{
    struct kappa_table table;
    rule = rule_for_panel(votes, rule);
    EEG_TRY(ballot_table(call, votes, &votes->ballot, &table));
    EEG_TRY(consensus_from_table(&call->arena, &table, rule, resampling, consensus, &call->err));
    for (size_t i = 0; i < votes->ballot.item_count; i++) {
        const struct voted_item *item = &votes->ballot.items[i];
        if (item->ruling == NO_CLASS) continue;
        if (consensus->classes[i] == CONSENSUS_UNRESOLVED) {
            consensus->resolved++;
            consensus->unresolved -= item->vote_count > 0;
        }
        consensus->classes[i] = item->ruling;
    }
    return EEG_OK;
}

double item_dispute(const struct ballot *ballot, size_t item)
{
    size_t count = ballot->items[item].vote_count, differing = 0;
    if (count < 2) return -1;
    const struct kappa_vote *votes = &ballot->votes[ballot->items[item].first_vote];
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < a; b++)
            differing += votes[a].class_index != votes[b].class_index;
    return 2 * (double)differing / (double)(count * (count - 1));
}

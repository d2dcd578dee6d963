#include "agreement/consensus.h"

#include "agreement/dawid_skene.h"

const char *const CONSENSUS_METHOD_NAMES[CONSENSUS_METHOD_COUNT] = {"majority", "at_least",
                                                                    "dawid_skene"};

/* The limits on items times classes, and on Dawid-Skene's votes in different patterns times
 * classes times scorers. */
static const double MAX_SUPPORT = 5e7, MAX_FITTING = 1e8;

/* Supports that differ by less are tied but for rounding. */
static const double TIE = 1e-9;

struct deliberation {
    struct arena scratch;
    struct consensus_rule rule;
    struct vote_index index;
    struct vote_patterns patterns;
    double *support; /* At [pattern * class_count + class]: votes, or the posterior. */
};

static enum eeg_status convene(const struct kappa_table *table, struct resampling resampling,
                               struct deliberation *panel, struct eeg_error *err)
{
    size_t classes = table->class_count;
    if (panel->rule.method == CONSENSUS_AT_LEAST && panel->rule.least_votes == 0)
        return EEG_FAIL(err, EEG_INVALID, "bad_consensus", "A consensus needs at least 1 vote.");
    EEG_TRY(kappa_check_size(table->scorer_count, classes, resampling, err));
    if ((double)table->item_count * (double)classes > MAX_SUPPORT)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "For a consensus, items times classes may be %.0f at most.", MAX_SUPPORT);
    EEG_TRY(vote_index_build(&panel->scratch, table, &panel->index, err));
    EEG_TRY(vote_patterns_find(&panel->scratch, &panel->index, &panel->patterns, err));
    double fitting = (double)panel->patterns.vote_count * (double)(classes * table->scorer_count);
    if (panel->rule.method == CONSENSUS_DAWID_SKENE && fitting > MAX_FITTING)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "For Dawid-Skene, votes times classes times scorers may be %.0f at most.",
                        MAX_FITTING);
    panel->support = ARENA_NEW(&panel->scratch, double, classes * panel->patterns.count);
    return panel->support ? EEG_OK : EEG_FAIL_MEMORY(err);
}

static void count_votes(struct deliberation *panel)
{
    for (size_t p = 0; p < panel->patterns.count; p++) {
        const struct vote_run *run = &panel->patterns.runs[p];
        for (size_t i = 0; i < run->count; i++)
            panel->support[p * panel->index.class_count + run->votes[i].class_index]++;
    }
}

static double *support_at(const struct deliberation *panel, size_t place)
{
    return panel->support + panel->patterns.of_place[place] * panel->index.class_count;
}

static size_t verdict(const struct deliberation *panel, const double *support)
{
    size_t best = 0;
    double second = 0;
    for (size_t k = 1; k < panel->index.class_count; k++) {
        double lesser = support[k] > support[best] ? support[best] : support[k];
        if (lesser > second) second = lesser;
        if (support[k] > support[best]) best = k;
    }
    if (panel->rule.method == CONSENSUS_AT_LEAST && support[best] < (double)panel->rule.least_votes)
        return CONSENSUS_UNRESOLVED;
    return support[best] - second > TIE ? best : CONSENSUS_UNRESOLVED;
}

static enum eeg_status decide(struct arena *arena, struct deliberation *panel,
                              struct resampling resampling, struct consensus *out,
                              struct eeg_error *err)
{
    size_t classes = out->class_count;
    bool by_model = panel->rule.method == CONSENSUS_DAWID_SKENE;
    out->classes = ARENA_NEW(arena, size_t, out->item_count);
    out->support = ARENA_NEW(arena, double, classes * out->item_count);
    out->model = by_model ? ARENA_NEW(arena, struct reader_model, 1) : NULL;
    if (!out->classes || !out->support || (by_model && !out->model)) return EEG_FAIL_MEMORY(err);
    if (by_model)
        EEG_TRY(dawid_skene_model(arena, &panel->patterns, resampling, panel->support, out->model,
                                  err));
    else
        count_votes(panel);
    for (size_t i = 0; i < out->item_count; i++)
        out->classes[i] = CONSENSUS_UNRESOLVED;
    for (size_t place = 0; place < panel->index.item_count; place++) {
        const struct indexed_item *item = &panel->index.items[place];
        const double *support = support_at(panel, place);
        for (size_t k = 0; k < classes; k++)
            out->support[item->item * classes + k] =
                support[k] / (by_model ? 1 : (double)item->run.count);
        out->classes[item->item] = verdict(panel, support);
        out->resolved += out->classes[item->item] != CONSENSUS_UNRESOLVED;
    }
    out->unresolved = panel->index.item_count - out->resolved;
    return EEG_OK;
}

enum eeg_status consensus_from_table(struct arena *arena, const struct kappa_table *table,
                                     struct consensus_rule rule, struct resampling resampling,
                                     struct consensus *out, struct eeg_error *err)
{
    struct deliberation panel = {.rule = rule};
    *out = (struct consensus){.rule = rule,
                              .item_count = table->item_count,
                              .scorer_count = table->scorer_count,
                              .class_count = table->class_count};
    enum eeg_status status = convene(table, resampling, &panel, err);
    if (status == EEG_OK) status = decide(arena, &panel, resampling, out, err);
    arena_free(&panel.scratch);
    return status;
}

/* Lists the scorer's items that the others resolve, and gives their number. */
static size_t read_against_others(struct deliberation *panel, const struct vote_run *own,
                                  struct two_classes *readings)
{
    double own_vote = panel->rule.method == CONSENSUS_DAWID_SKENE ? 0 : 1;
    size_t count = 0;
    for (size_t i = 0; i < own->count; i++) {
        struct indexed_vote vote = own->votes[i];
        double *support = support_at(panel, vote.key);
        support[vote.class_index] -= own_vote;
        size_t others = verdict(panel, support);
        support[vote.class_index] += own_vote;
        if (others != CONSENSUS_UNRESOLVED)
            readings[count++] = (struct two_classes){(int64_t)panel->index.items[vote.key].unit,
                                                     others, vote.class_index};
    }
    return count;
}

static enum eeg_status score_members(struct arena *arena, struct deliberation *panel,
                                     struct resampling resampling, struct consensus_member **out,
                                     struct eeg_error *err)
{
    const struct vote_index *index = &panel->index;
    bool by_model = panel->rule.method == CONSENSUS_DAWID_SKENE;
    struct two_classes *items = ARENA_NEW(&panel->scratch, struct two_classes, index->item_count);
    *out = ARENA_NEW(arena, struct consensus_member, index->scorer_count);
    if (!items || !*out) return EEG_FAIL_MEMORY(err);
    if (!by_model) count_votes(panel);
    for (size_t rank = 0; rank < index->scorer_count; rank++) {
        const struct indexed_scorer *scorer = &index->scorers[rank];
        struct consensus_member *member = &(*out)[scorer->scorer];
        if (by_model) EEG_TRY(dawid_skene_posteriors(&panel->patterns, rank, panel->support, err));
        struct readings readings = {items, read_against_others(panel, &scorer->run, items),
                                    index->class_count, index->ordered};
        member->unresolved = scorer->run.count - readings.count;
        member->classes = ARENA_NEW(arena, struct class_accuracy, index->class_count);
        if (!member->classes) return EEG_FAIL_MEMORY(err);
        EEG_TRY(readings_compare(arena, &readings, resampling, &member->agreement, member->classes,
                                 err));
    }
    return EEG_OK;
}

enum eeg_status consensus_members(struct arena *arena, const struct kappa_table *table,
                                  struct consensus_rule rule, struct resampling resampling,
                                  struct consensus_member **out, struct eeg_error *err)
{
    struct deliberation panel = {.rule = rule};
    enum eeg_status status = convene(table, resampling, &panel, err);
    if (status == EEG_OK) status = score_members(arena, &panel, resampling, out, err);
    arena_free(&panel.scratch);
    return status;
}

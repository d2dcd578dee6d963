/* The kappa report again, for each class, each kind of item or each group of readers. */
#include "formats/json.h"
#include "formats/kappa_json.h"
#include "reports/parts.h"
#include "reports/strata.h"

enum { MAX_COMPARISONS = 120 };

struct splitter {
    struct call *call;
    const struct trial_votes *votes;
    struct resampling resampling;
    struct kappa_table whole;
    struct kappa_vote *part; /* Room for all the votes. */
    struct strata strata;
    json_t *list, *comparisons;
};

static enum eeg_status add_stratum(struct splitter *work, const char *name,
                                   const struct kappa_table *table, const char *const *scorers,
                                   const char *const *classes)
{
    struct arena scratch = {0};
    struct kappa_report report;
    enum eeg_status status =
        kappa_from_table(&scratch, table, work->resampling, &report, &work->call->err);
    if (status == EEG_OK)
        work->list =
            json_push(work->list, json_put(kappa_report_to_json(&report, scorers, classes), "name",
                                           name ? json_string(name) : json_null()));
    arena_free(&scratch);
    return status;
}

/* Each class against the rest. Choosing items by the class that they got would bias kappa. */
static enum eeg_status split_classes(struct splitter *work)
{
    struct kappa_table table = work->whole;
    table.votes = work->part;
    table.class_count = 2;
    table.ordered = false;
    for (size_t k = 0; k < work->whole.class_count; k++) {
        const char *name = work->votes->class_names[k];
        const char *classes[] = {name, arena_format(&work->call->arena, "not %s", name)};
        if (!classes[1]) return EEG_FAIL_MEMORY(&work->call->err);
        for (size_t i = 0; i < table.vote_count; i++) {
            work->part[i] = work->whole.votes[i];
            work->part[i].class_index = work->part[i].class_index != k;
        }
        EEG_TRY(add_stratum(work, name, &table, work->votes->scorer_names, classes));
    }
    return EEG_OK;
}

static enum eeg_status split_items(struct splitter *work)
{
    size_t pairs = work->whole.scorer_count * (work->whole.scorer_count - 1) / 2;
    if (work->strata.count * pairs * work->whole.class_count > KAPPA_MAX_PAIR_CLASSES)
        return CALL_FAIL(
            work->call, EEG_TOO_LARGE, "too_large",
            "This split has over %d pairs of scorers times classes. Choose fewer scorers.",
            KAPPA_MAX_PAIR_CLASSES);
    for (size_t at = 0; at < work->strata.count; at++) {
        struct kappa_table table = work->whole;
        table.votes = work->part;
        table.vote_count = 0;
        for (size_t i = 0; i < work->whole.vote_count; i++)
            if (work->strata.of[work->whole.votes[i].item] == at)
                work->part[table.vote_count++] = work->whole.votes[i];
        EEG_TRY(add_stratum(work, work->strata.names[at], &table, work->votes->scorer_names,
                            work->votes->class_names));
    }
    return EEG_OK;
}

static enum eeg_status split_readers(struct splitter *work)
{
    size_t *index_in_group;
    const char **names;
    CALL_ALLOCATE(work->call, index_in_group, work->whole.scorer_count);
    CALL_ALLOCATE(work->call, names, work->whole.scorer_count);
    for (size_t at = 0; at < work->strata.count; at++) {
        struct kappa_table table = work->whole;
        table.votes = work->part;
        table.vote_count = table.scorer_count = 0;
        for (size_t s = 0; s < work->whole.scorer_count; s++) {
            if (work->strata.of[s] != at) continue;
            names[table.scorer_count] = work->votes->scorer_names[s];
            index_in_group[s] = table.scorer_count++;
        }
        for (size_t i = 0; i < work->whole.vote_count; i++) {
            struct kappa_vote vote = work->whole.votes[i];
            if (work->strata.of[vote.scorer] != at) continue;
            vote.scorer = index_in_group[vote.scorer];
            work->part[table.vote_count++] = vote;
        }
        EEG_TRY(add_stratum(work, work->strata.names[at], &table, names, work->votes->class_names));
    }
    return EEG_OK;
}

static enum eeg_status compare_two(struct splitter *work, size_t a, size_t b)
{
    enum reader_group *groups;
    struct group_comparison comparison;
    CALL_ALLOCATE(work->call, groups, work->whole.scorer_count);
    for (size_t s = 0; s < work->whole.scorer_count; s++) {
        size_t own = work->strata.of[s];
        groups[s] = own == a ? GROUP_FIRST : own == b ? GROUP_SECOND : GROUP_NEITHER;
    }
    EEG_TRY(groups_compare(&work->whole, groups, work->resampling, &comparison, &work->call->err));
    work->comparisons =
        json_push(work->comparisons, group_comparison_to_json(&comparison, work->strata.names[a],
                                                              work->strata.names[b]));
    return EEG_OK;
}

/* Each two named groups of two readers or more. */
static enum eeg_status compare_groups(struct splitter *work)
{
    size_t readers[MAX_STRATA] = {0}, groups[MAX_STRATA], count = 0;
    for (size_t s = 0; s < work->whole.scorer_count; s++)
        readers[work->strata.of[s]]++;
    for (size_t at = 0; at < work->strata.count; at++)
        if (work->strata.names[at] && readers[at] > 1) groups[count++] = at;
    if (count * (count - 1) / 2 > MAX_COMPARISONS)
        return CALL_FAIL(work->call, EEG_TOO_LARGE, "too_large",
                         "%zu groups make over %d comparisons. Choose fewer scorers.", count,
                         MAX_COMPARISONS);
    for (size_t a = 0; a < count; a++)
        for (size_t b = a + 1; b < count; b++)
            EEG_TRY(compare_two(work, groups[a], groups[b]));
    return EEG_OK;
}

static enum eeg_status split_by(struct splitter *work, enum kappa_split split)
{
    EEG_TRY(ballot_table(work->call, work->votes, &work->votes->ballot, &work->whole));
    CALL_ALLOCATE(work->call, work->part, work->whole.vote_count);
    if (split == SPLIT_CLASS) return split_classes(work);
    EEG_TRY(find_strata(work->call, work->votes, split, &work->strata));
    if (!splits_readers(split)) return split_items(work);
    EEG_TRY(compare_groups(work));
    return split_readers(work);
}

enum eeg_status split_of_votes(struct call *call, const struct trial_votes *votes,
                               enum kappa_split split, struct resampling resampling, json_t **json)
{
    struct splitter work = {.call = call,
                            .votes = votes,
                            .resampling = resampling,
                            .list = json_array(),
                            .comparisons = json_array()};
    enum eeg_status status = split_by(&work, split);
    *json = json_pack("{s:s, s:o, s:o}", "by", kappa_split_names[split], "strata", work.list,
                      "comparisons", work.comparisons);
    return finish_json(call, status, json);
}

#include "reports/strata.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "signal/electrodes.h"

const char *const kappa_split_names[SPLIT_COUNT] = {
    "class", "montage", "channel", "dataset", "group", "affiliation", "certification", "years",
};

/* With modern names, so that F7-T3 and f7-t7 are one channel. */
static enum eeg_status modern_channel(struct call *call, const char *channel, const char **name)
{
    *name = channel;
    if (!channel) return EEG_OK;
    char *first = arena_text(&call->arena, channel, strlen(channel));
    if (!first) return EEG_FAIL_MEMORY(&call->err);
    char *second = strchr(first, '-');
    if (second) *second++ = '\0';
    const char *from = electrode_find(first), *to = second ? electrode_find(second) : NULL;
    if (!from) return EEG_OK;
    *name = second ? arena_format(&call->arena, "%s-%s", from, to ? to : second) : from;
    return *name ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

/* By recording. Where two datasets share a name, each gets its id too. */
static enum eeg_status name_datasets(struct call *call, const struct trial_units *units,
                                     const char ***names)
{
    CALL_ALLOCATE(call, *names, units->recording_count);
    for (size_t i = 0; i < units->recording_count; i++) {
        const struct recording_origin *own = &units->recordings[i];
        bool follows = i > 0 && own[-1].dataset_id == own->dataset_id, shared = false;
        for (size_t j = 0; own->dataset && !follows && j < units->recording_count; j++) {
            const struct recording_origin *other = &units->recordings[j];
            shared = shared || (other->dataset && other->dataset_id != own->dataset_id &&
                                strcasecmp(other->dataset, own->dataset) == 0);
        }
        (*names)[i] = follows ? (*names)[i - 1] : own->dataset;
        if (!shared) continue;
        (*names)[i] = arena_format(&call->arena, "%s (%" PRId64 ")", own->dataset, own->dataset_id);
        if (!(*names)[i]) return EEG_FAIL_MEMORY(&call->err);
    }
    return EEG_OK;
}

static enum eeg_status label_items(struct call *call, const struct trial_votes *votes,
                                   enum kappa_split split, const char **labels)
{
    const char **datasets = NULL;
    if (split == SPLIT_DATASET) EEG_TRY(name_datasets(call, &votes->units, &datasets));
    for (size_t i = 0; i < votes->ballot.item_count; i++) {
        const struct voted_item *item = &votes->ballot.items[i];
        if (split == SPLIT_CHANNEL)
            EEG_TRY(modern_channel(call, item->place.channel, &labels[i]));
        else
            labels[i] = datasets ? datasets[item->recording] : item->place.montage;
    }
    return EEG_OK;
}

static const char *label_reader(const struct panel_member *member, enum kappa_split split)
{
    if (split == SPLIT_GROUP) return member->group;
    if (split == SPLIT_AFFILIATION) return member->affiliation;
    if (split == SPLIT_CERTIFICATION) return member->certification;
    if (member->years < 0) return NULL;
    if (member->years < 5) return "0 to 4 years";
    if (member->years < 10) return "5 to 9 years";
    return member->years < 20 ? "10 to 19 years" : "20 years or more";
}

/* Numbers go by their value, and NULL comes last. */
static int by_name(const void *left, const void *right)
{
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    return a && b ? strverscmp(a, b) : !a - !b;
}

static size_t stratum_of(const struct strata *strata, const char *label)
{
    for (size_t i = 0; i < strata->count; i++) {
        const char *name = strata->names[i];
        if (name && label ? strcasecmp(name, label) == 0 : name == label) return i;
    }
    return strata->count;
}

enum eeg_status find_strata(struct call *call, const struct trial_votes *votes,
                            enum kappa_split split, struct strata *strata)
{
    size_t count = splits_readers(split) ? votes->scorer_count : votes->ballot.item_count;
    const char **labels;
    strata->count = 0;
    CALL_ALLOCATE(call, labels, count);
    CALL_ALLOCATE(call, strata->of, count);
    if (!splits_readers(split)) EEG_TRY(label_items(call, votes, split, labels));
    for (size_t i = 0; i < count; i++) {
        if (splits_readers(split)) labels[i] = label_reader(&votes->scorers[i], split);
        if (stratum_of(strata, labels[i]) < strata->count) continue;
        if (strata->count == MAX_STRATA)
            return CALL_FAIL(call, EEG_TOO_LARGE, "too_large", "A split by %s has over %d parts.",
                             kappa_split_names[split], MAX_STRATA);
        strata->names[strata->count++] = labels[i];
    }
    qsort(strata->names, strata->count, sizeof *strata->names, by_name);
    for (size_t i = 0; i < count; i++)
        strata->of[i] = stratum_of(strata, labels[i]);
    return EEG_OK;
}

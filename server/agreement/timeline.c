#include "agreement/timeline.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* About 35 years: beyond any recording, and far from overflow. */
static const int64_t LONGEST_US = INT64_C(1) << 50;

static bool is_length(int64_t microseconds)
{
    return microseconds >= 0 && microseconds <= LONGEST_US;
}

static bool is_waveform(const struct mark_waveform *wave)
{
    if (wave->count == 0) return true;
    double seconds = (fabs((double)wave->first) + (double)wave->count) / wave->rate;
    return wave->samples && wave->rate > 0 && wave->rate <= 1e8 &&
           seconds * 1e6 <= (double)LONGEST_US;
}

static int by_start(const void *left, const void *right)
{
    const struct wave_mark *a = ((const struct timeline_entry *)left)->mark;
    const struct wave_mark *b = ((const struct timeline_entry *)right)->mark;
    if (a->start_us != b->start_us) return a->start_us < b->start_us ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

static bool reaches(const struct timeline *timeline, size_t earlier, size_t later)
{
    return later < timeline->count &&
           timeline->entries[later].mark->start_us <= timeline->entries[earlier].end_us;
}

enum eeg_status timeline_make(struct arena *arena, const struct wave_mark *marks, size_t count,
                              int64_t reach_us, struct timeline *out, struct eeg_error *err)
{
    if (!is_length(reach_us))
        return EEG_FAIL(err, EEG_INVALID, "bad_tolerance", "The tolerance is out of range.");
    *out = (struct timeline){ARENA_NEW(arena, struct timeline_entry, count), count, 0};
    if (!out->entries) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        const struct wave_mark *mark = &marks[i];
        bool starts_early =
            mark->timed && mark->start_us < 0 && mark->start_us > -SHORTEST_TIMED_US;
        if (!(starts_early || is_length(mark->start_us)) || !is_length(mark->duration_us) ||
            !is_waveform(&mark->wave))
            return EEG_FAIL(err, EEG_INVALID, "bad_mark",
                            "Mark %" PRId64 " has an impossible span or sampling rate.", mark->id);
        out->entries[i].mark = mark;
        out->entries[i].end_us = mark->start_us + mark->duration_us + reach_us;
    }
    qsort(out->entries, count, sizeof *out->entries, by_start);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; reaches(out, i, j); j++)
            out->near_pairs++;
        if (out->near_pairs > TIMELINE_MAX_PAIRS)
            return EEG_FAIL(err, EEG_TOO_LARGE, "too_many_overlaps",
                            "More than %d pairs of marks overlap in one recording.",
                            TIMELINE_MAX_PAIRS);
    }
    return EEG_OK;
}

void timeline_find_overlapping(const struct timeline *timeline, const struct wave_mark *marks,
                               bool *overlapping)
{
    for (size_t i = 0; i < timeline->count; i++) {
        for (size_t j = i + 1; reaches(timeline, i, j); j++) {
            const struct wave_mark *a = timeline->entries[i].mark, *b = timeline->entries[j].mark;
            overlapping[a - marks] = overlapping[b - marks] = true;
        }
    }
}

static enum eeg_status check_threshold(const char *name, double value, struct eeg_error *err)
{
    if (value >= 0 && value <= 1) return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_threshold", "%s must be from 0 to 1, not %g.", name,
                    value);
}

enum eeg_status edge_rule_check(const struct edge_rule *rule, struct eeg_error *err)
{
    EEG_TRY(check_threshold("delta", rule->delta, err));
    return check_threshold("omega", rule->omega, err);
}

enum eeg_status timeline_compare(struct arena *arena, const struct timeline *timeline,
                                 const struct edge_rule *rule, struct mark_pairs *out,
                                 struct eeg_error *err)
{
    EEG_TRY(edge_rule_check(rule, err));
    *out = (struct mark_pairs){ARENA_NEW(arena, struct mark_pair, timeline->near_pairs), 0};
    if (!out->pairs) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < timeline->count; i++) {
        for (size_t j = i + 1; reaches(timeline, i, j); j++) {
            struct similarity similarity =
                mark_similarity(timeline->entries[i].mark, timeline->entries[j].mark);
            if (similarity.overlap == 0) continue;
            out->pairs[out->count++] =
                (struct mark_pair){i, j, similarity, edge_rule_joins(rule, &similarity)};
        }
    }
    return EEG_OK;
}

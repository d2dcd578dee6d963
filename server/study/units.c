#include "study/units.h"

#include <stdlib.h>

/* Patients have positive keys, and families without one negative keys. */
static int64_t unit_key(const struct recording_origin *recording)
{
    return recording->patient_id ? recording->patient_id : -recording->family_id;
}

static int by_unit(const void *left, const void *right, void *context)
{
    const struct recording_origin *recordings = context;
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    int64_t key_a = unit_key(&recordings[a]), key_b = unit_key(&recordings[b]);
    return key_a != key_b ? compare_ids(&key_a, &key_b) : (a > b) - (a < b);
}

enum eeg_status load_units(struct call *call, int64_t trial_id, struct trial_units *units)
{
    size_t *order, *first;
    *units = (struct trial_units){0};
    EEG_TRY(
        store_recording_origins(&call->txn, trial_id, &units->recordings, &units->recording_count));
    const struct recording_origin *recordings = units->recordings;
    size_t count = units->recording_count;
    CALL_ALLOCATE(call, order, count);
    CALL_ALLOCATE(call, first, count);
    CALL_ALLOCATE(call, units->unit_of, count);
    for (size_t i = 0; i < count; i++)
        order[i] = i;
    qsort_r(order, count, sizeof *order, by_unit, units->recordings);
    for (size_t i = 0; i < count; i++) {
        bool follows =
            i > 0 && unit_key(&recordings[order[i]]) == unit_key(&recordings[order[i - 1]]);
        first[order[i]] = follows ? first[order[i - 1]] : order[i];
    }
    for (size_t i = 0; i < count; i++) {
        units->unit_of[i] = first[i] == i ? units->count++ : units->unit_of[first[i]];
        units->patient_count += first[i] == i && recordings[i].patient_id;
    }
    return EEG_OK;
}

size_t units_find(const struct trial_units *units, int64_t recording_id)
{
    if (units->recording_count == 0) return 0;
    const struct recording_origin *found = bsearch(
        &recording_id, units->recordings, units->recording_count, sizeof *found, compare_ids);
    return found ? (size_t)(found - units->recordings) : units->recording_count;
}

const char *units_kind(const struct trial_units *units)
{
    if (units->patient_count == 0) return "recording";
    return units->patient_count == units->count ? "patient" : "patient_or_recording";
}

#include "exchange/tidy_tables.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "exchange/finder.h"
#include "formats/json.h"
#include "study/blinding.h"

static const char *const display_columns[] = {"lff",         "hff",     "notch",
                                              "sensitivity", "seconds", "ica_used"};

static int compare_with_recording(const void *id, const void *recording)
{
    int64_t a = *(const int64_t *)id, b = ((const struct recording *)recording)->id;
    return (a > b) - (a < b);
}

const struct recording *recording_with_id(const struct keyed_recordings *recordings, int64_t id)
{
    if (recordings->count == 0) return NULL;
    return bsearch(&id, recordings->items, recordings->count, sizeof *recordings->items,
                   compare_with_recording);
}

void row_recording(struct rows *rows, const struct keyed_recordings *recordings, int64_t id)
{
    const struct recording *recording = recording_with_id(recordings, id);
    struct buffer patient = {0};
    if (recording && recording->patient_id)
        buffer_format(&patient, "p%" PRId64, recording->patient_id);
    row_text(rows, recording ? key_of(recordings, recording) : NULL);
    row_built(rows, &patient);
}

static void row_display(struct rows *rows, const char *stored)
{
    json_t *display = stored ? json_loads(stored, 0, NULL) : NULL;
    if (stored && !display) rows->out->failed = true;
    for (size_t i = 0; i < COUNT_OF(display_columns); i++) {
        const json_t *value = json_object_get(display, display_columns[i]);
        if (json_is_boolean(value)) {
            row_flag(rows, json_is_true(value));
            continue;
        }
        struct buffer text = {0};
        if (value && !json_is_null(value)) json_to_buffer(value, &text);
        row_built(rows, &text);
    }
    json_decref(display);
}

static void row_other_channels(struct rows *rows, const char *stored)
{
    json_t *names = stored ? json_loads(stored, 0, NULL) : NULL;
    struct buffer joined = {.failed = stored && !names};
    for (size_t i = 0; i < json_array_size(names); i++)
        buffer_format(&joined, "%s%s", i ? "|" : "", json_string_value(json_array_get(names, i)));
    json_decref(names);
    row_built(rows, &joined);
}

void tidy_annotations(const struct annotation_list *list, const struct keyed_recordings *recordings,
                      struct buffer *out)
{
    static const char *const columns[] = {
        "id",      "scorer_id", "recording_id", "start",   "duration",   "scorer",
        "channel", "montage",   "class",        "note",    "updated_at", "other_channels",
        "label",   "score",     "recording",    "patient",
    };
    struct rows rows = {.out = out};
    row_texts(&rows, columns, COUNT_OF(columns));
    row_texts(&rows, display_columns, COUNT_OF(display_columns));
    row_end(&rows);
    for (size_t i = 0; i < list->count; i++) {
        const struct annotation *mark = &list->items[i];
        const char *texts[] = {mark->scorer, mark->channel, mark->montage, mark->class_name,
                               mark->note};
        row_text(&rows, mark->uuid);
        row_count(&rows, mark->scorer_id);
        row_count(&rows, mark->recording_id);
        row_time(&rows, mark->start_us, true);
        row_time(&rows, mark->duration_us, true);
        row_texts(&rows, texts, COUNT_OF(texts));
        row_text(&rows, clock_timestamp(mark->updated_at).text);
        row_other_channels(&rows, mark->other_channels);
        row_text(&rows, mark->label);
        row_real(&rows, mark->has_score ? mark->score : NAN);
        row_recording(&rows, recordings, mark->recording_id);
        row_display(&rows, mark->display);
        row_end(&rows);
    }
}

static void row_answer(struct rows *rows, const struct showing *showing)
{
    const struct classification *answer = &showing->answer;
    row_text(rows, answer->class_name);
    row_flag(rows, answer->cannot_read);
    row_count(rows, answer->confidence ? answer->confidence : -1);
    row_text(rows, showing->flag);
    row_text(rows, answer->montage);
    row_count(rows, answer->reading_ms);
    row_display(rows, answer->display);
    for (size_t bit = 0; bit < IFCN_CRITERIA; bit++) {
        if (answer->criteria < 0)
            row_text(rows, NULL);
        else
            row_flag(rows, answer->criteria >> bit & 1);
    }
}

void tidy_classifications(const struct showing_list *list,
                          const struct keyed_recordings *recordings, struct buffer *out)
{
    static const char *const first_columns[] = {
        "item",        "scorer_id",  "scorer", "recording_id", "start",
        "duration",    "channel",    "repeat", "practice",     "class",
        "cannot_read", "confidence", "flag",   "montage",      "reading_ms",
    };
    static const char *const last_columns[] = {"recording",  "patient",   "position",
                                               "updated_at", "round",     "adjudication",
                                               "reason",     "withdrawn", "withdrawn_reason"};
    struct rows rows = {.out = out};
    row_texts(&rows, first_columns, COUNT_OF(first_columns));
    row_texts(&rows, display_columns, COUNT_OF(display_columns));
    row_texts(&rows, ifcn_criterion_names, IFCN_CRITERIA);
    row_texts(&rows, last_columns, COUNT_OF(last_columns));
    row_end(&rows);
    for (size_t i = 0; i < list->count; i++) {
        const struct showing *showing = &list->items[i];
        row_count(&rows, showing->item_id);
        row_count(&rows, showing->scorer_id);
        row_text(&rows, showing->scorer);
        row_count(&rows, showing->recording_id);
        row_time(&rows, showing->start_us, showing->has_span);
        row_time(&rows, showing->duration_us, showing->has_span);
        row_text(&rows, showing->channel);
        row_flag(&rows, showing->is_repeat);
        row_flag(&rows, showing->practice);
        row_answer(&rows, showing);
        row_recording(&rows, recordings, showing->recording_id);
        row_count(&rows, showing->position + 1);
        row_text(&rows, showing->answered ? clock_timestamp(showing->answered_at).text : NULL);
        row_count(&rows, showing->round);
        row_flag(&rows, showing->is_ruling);
        row_text(&rows, showing->answer.reason);
        row_flag(&rows, showing->withdrawn != NULL);
        row_text(&rows, showing->withdrawn);
        row_end(&rows);
    }
}

enum eeg_status key_recordings(struct call *call, struct recording_list list,
                               struct keyed_recordings *recordings)
{
    *recordings = (struct keyed_recordings){.items = list.items, .count = list.count};
    CALL_ALLOCATE(call, recordings->keys, list.count);
    for (size_t i = 0; i < list.count; i++) {
        recordings->keys[i] =
            recording_key(&call->arena, list.items[i].id, list.items[i].content_hash);
        if (!recordings->keys[i]) return EEG_FAIL_MEMORY(&call->err);
    }
    return EEG_OK;
}

enum eeg_status load_keyed_recordings(struct call *call, int64_t trial_id,
                                      struct keyed_recordings *recordings)
{
    struct recording_list list;
    EEG_TRY(store_trial_recordings(&call->txn, trial_id, 0, WHOLE_LIST, &list));
    return key_recordings(call, list, recordings);
}

/* Someone who lists their own marks while blind does not learn which recordings share a patient. */
static enum eeg_status load_recordings(struct call *call, int64_t trial_id,
                                       struct keyed_recordings *recordings)
{
    bool blind;
    EEG_TRY(is_blind_to_results(call, trial_id, &blind));
    EEG_TRY(load_keyed_recordings(call, trial_id, recordings));
    for (size_t i = 0; blind && i < recordings->count; i++)
        recordings->items[i].patient_id = 0;
    return EEG_OK;
}

enum eeg_status study_annotations_csv(struct call *call, int64_t trial_id,
                                      const struct annotation_list *list, struct buffer *out)
{
    struct keyed_recordings recordings;
    EEG_TRY(load_recordings(call, trial_id, &recordings));
    tidy_annotations(list, &recordings, out);
    return EEG_OK;
}

enum eeg_status study_classifications_csv(struct call *call, int64_t trial_id,
                                          const struct showing_list *list, struct buffer *out)
{
    struct keyed_recordings recordings;
    EEG_TRY(load_recordings(call, trial_id, &recordings));
    tidy_classifications(list, &recordings, out);
    return EEG_OK;
}

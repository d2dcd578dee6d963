#include "jobs/sweep_job.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/json.h"
#include "jobs/sweep_run.h"

json_t *sweep_settings_to_json(const struct sweep_settings *settings)
{
    return json_pack("{s:f, s:f, s:f, s:f, s:f}", "min_window", settings->min_window, "max_window",
                     settings->max_window, "growth", settings->growth, "overlap", settings->overlap,
                     "min_score", settings->min_score);
}

json_t *sweep_order_to_json(const struct sweep_order *order)
{
    json_t *json = sweep_settings_to_json(&order->settings);
    const char *name = NULL;
    for (size_t i = 0; i < SWEEP_PRESET_COUNT && !name; i++) {
        json_t *preset = sweep_settings_to_json(&sweep_presets[i]);
        if (json_equal(json, preset)) name = sweep_preset_names[i];
        json_decref(preset);
    }
    json = json_put(json, "preset", json_pack("s?", name));
    return json_put(json, "backend", json_string(ica_backend_choice_names[order->backend]));
}

static bool read_order(const json_t *json, struct sweep_order *order)
{
    struct sweep_settings *settings = &order->settings;
    const char *backend;
    if (json_unpack((json_t *)json, "{s:F, s:F, s:F, s:F, s:F, s:s}", "min_window",
                    &settings->min_window, "max_window", &settings->max_window, "growth",
                    &settings->growth, "overlap", &settings->overlap, "min_score",
                    &settings->min_score, "backend", &backend) != 0)
        return false;
    int choice = text_index_of(backend, ica_backend_choice_names, ICA_BACKEND_CHOICE_COUNT);
    order->backend = (enum ica_backend_choice)choice;
    return choice >= 0;
}

static enum eeg_status make_plan(const struct edf_reader *reader, const json_t *input,
                                 struct sweep_order *order, struct arena *arena,
                                 struct sweep_plan *plan, struct eeg_error *err)
{
    if (reader && read_order(input, order))
        return sweep_plan_make(reader, &order->settings, arena, plan, err);
    return EEG_FAIL(err, EEG_INVALID, "bad_task", "The sweep lacks a recording or a setting.");
}

/* From the text, so that the settings are those of the workers to the last digit. */
enum eeg_status sweep_job_count_parts(const struct edf_reader *reader, const char *input,
                                      int64_t *count, struct eeg_error *err)
{
    struct sweep_order order;
    struct sweep_plan plan;
    struct arena arena = {0};
    json_t *json = json_loads(input, 0, NULL);
    enum eeg_status status =
        json ? make_plan(reader, json, &order, &arena, &plan, err) : EEG_FAIL_MEMORY(err);
    if (status == EEG_OK) *count = (int64_t)plan.part_count;
    json_decref(json);
    arena_free(&arena);
    return status;
}

/* To a thousandth, which is finer than any picture and a third of the text. */
static json_t *rounded_to_json(const void *values, size_t index)
{
    double value = ((const float *)values)[index];
    return isfinite(value) ? json_real(round(value * 1000) / 1000) : json_null();
}

static json_t *event_to_json(const struct sweep_plan *plan, const struct sweep_event *event)
{
    json_t *detail = json_pack(
        "{s:o, s:{s:f, s:f, s:o}}", "map", json_rows(event->map, plan->channels, rounded_to_json),
        "waveform", "start", us_to_seconds(event->waveform_start_us), "rate", plan->rate, "samples",
        json_rows(event->waveform, event->waveform_samples, rounded_to_json));
    return json_pack("{s:I, s:I, s:I, s:s, s:f, s:f, s:o}", "start_us", (json_int_t)event->start_us,
                     "duration_us", (json_int_t)event->duration_us, "peak_us",
                     (json_int_t)event->peak_us, "channel", event->channel, "score", event->score,
                     "share", event->share, "detail", detail);
}

static json_t *channel_to_json(const void *of_plan, size_t index)
{
    const struct sweep_plan *plan = of_plan;
    return json_pack("{s:I, s:s}", "index", (json_int_t)plan->indices[index], "label",
                     plan->labels[index]);
}

static enum eeg_status run(const struct job_task *task, struct arena *arena, json_t **result,
                           struct eeg_error *err)
{
    struct sweep_order order;
    struct sweep_plan plan;
    struct sweep_events found;
    EEG_TRY(make_plan(task->reader, task->input, &order, arena, &plan, err));
    if (plan.part_count != task->part_count)
        return EEG_FAIL(err, EEG_INVALID, "plan_changed",
                        "Another version of eegnet began this sweep, and divided it differently. "
                        "Start a new one.");
    EEG_TRY(sweep_run_part(task->reader, &plan, task->part, task->ica, order.backend,
                           &(struct sweep_watcher){task->goes_on, task->context}, arena, &found,
                           err));
    json_t *events = json_array();
    for (size_t i = 0; i < found.count; i++)
        events = json_push(events, event_to_json(&plan, &found.items[i]));
    *result = json_pack("{s:o, s:I, s:s?, s:f, s:o}", "events", events, "windows",
                        (json_int_t)found.windows, "backend", found.backend, "rate", plan.rate,
                        "channels", json_rows(&plan, plan.channels, channel_to_json));
    return *result ? EEG_OK : EEG_FAIL_MEMORY(err);
}

const struct job_kind sweep_job_kind = {.name = "sweep", .run = run};

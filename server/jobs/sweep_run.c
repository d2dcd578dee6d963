#include "jobs/sweep_run.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "ica/sweep_finds.h"

#define WAVEFORM_SECONDS 0.5 /* To each side of the peak. */
enum { ASK_EVERY_US = 5000 };

struct watch {
    const struct sweep_watcher *watcher;
    const struct sweep_solver *solver;
    int64_t next_us;
};

struct file_mark sweep_mark(int64_t start_us, int64_t duration_us, const char *const *channel,
                            double score)
{
    return (struct file_mark){.start_us = start_us,
                              .duration_us = duration_us,
                              .channels = channel,
                              .channel_count = 1,
                              .label = "spike",
                              .has_score = true,
                              .score = score};
}

static bool goes_on(void *context)
{
    struct watch *watch = context;
    int64_t now_us = clock_monotonic_us();
    if (now_us < watch->next_us) return true;
    if (!watch->watcher->goes_on(watch->watcher->context, fmin(watch->solver->share_done, 1)))
        return false;
    watch->next_us = now_us + ASK_EVERY_US;
    return true;
}

static enum eeg_status describe(const struct edf_reader *reader, const struct sweep_plan *plan,
                                const struct sweep_part *part, const struct sweep_find *find,
                                struct arena *arena, struct sweep_event *event,
                                struct eeg_error *err)
{
    const struct sweep_course *course = &find->course;
    int64_t reach = llround(WAVEFORM_SECONDS * plan->rate);
    int64_t first = find->peak - reach > course->first ? find->peak - reach : course->first;
    int64_t left = course->first + (int64_t)course->samples - first;
    size_t samples =
        (size_t)(find->peak + reach - first < left ? find->peak + reach - first : left);
    float *values = ARENA_NEW(arena, float, plan->channels + samples);
    const char *channel = sweep_best_channel(reader, plan, find->map, arena);
    if (!values || !channel) return EEG_FAIL_MEMORY(err);
    memcpy(values, find->map, plan->channels * sizeof(float));
    memcpy(values + plan->channels, course->values + (first - course->first),
           samples * sizeof(float));
    int64_t start_us = sweep_part_time_us(plan, part, course->from);
    /* The span stops at its last sample, so as never to leave the stretch. */
    int64_t last = course->to < part->total ? course->to : part->total - 1;
    *event = (struct sweep_event){
        .start_us = start_us,
        .duration_us = sweep_part_time_us(plan, part, last) - start_us,
        .peak_us = sweep_part_time_us(plan, part, find->peak),
        .channel = channel,
        .score = ceil(find->score * 100) / 100,
        .share = find->share,
        .map = values,
        .waveform = values + plan->channels,
        .waveform_samples = samples,
        .waveform_start_us = sweep_part_time_us(plan, part, first),
    };
    return EEG_OK;
}

enum eeg_status sweep_run_part(const struct edf_reader *reader, const struct sweep_plan *plan,
                               size_t part_index, struct ica_runner *runner,
                               enum ica_backend_choice backend, const struct sweep_watcher *watcher,
                               struct arena *arena, struct sweep_events *events,
                               struct eeg_error *err)
{
    const struct sweep_part *part = &plan->parts[part_index];
    struct sweep_schedule schedule;
    sweep_schedule_make(&plan->settings, plan->rate, part->total, &schedule);
    struct sweep_solver solver = {.rotate = ica_runner_rotate,
                                  .context = &(struct ica_run){runner, backend},
                                  .backend = ica_backend_choice_names[ICA_BACKEND_CPU]};
    struct watch watch = {.watcher = watcher, .solver = &solver};
    struct sweep_rule rule = {plan->settings.min_score, plan->referential};
    struct arena scratch = {0};
    struct sweep_excerpt excerpt;
    struct sweep_finds finds;
    enum eeg_status status = sweep_part_read(reader, plan, part, &scratch, &excerpt, err);
    if (status != EEG_OK) goto done;
    if (watcher) excerpt.input.watcher = (struct ica_watcher){goes_on, &watch};
    status = sweep_find_events(&schedule, &excerpt, &rule, &solver, &scratch, &finds, err);
    if (status != EEG_OK) goto done;

    *events = (struct sweep_events){finds.count, ARENA_NEW(arena, struct sweep_event, finds.count),
                                    solver.windows, solver.backend};
    if (!events->items) status = EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < finds.count && status == EEG_OK; i++)
        status = describe(reader, plan, part, &finds.items[i], arena, &events->items[i], err);
done:
    arena_free(&scratch);
    return status;
}

#include "study/demo_panel.h"

#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "study/answers.h"

static const struct habits {
    const char *name;
    double eagerness;   /* The chance of marking the faintest event. */
    double slips;       /* The chance of misjudging it. */
    double stray_marks; /* Marks on plain background, in one recording. */
} habits[PANEL_SIZE] = {
    {"simulated-a", 0.70, 0.20, 1.0}, {"simulated-b", 0.55, 0.25, 0.5},
    {"simulated-c", 0.85, 0.35, 2.5}, {"simulated-d", 0.35, 0.20, 0.3},
    {"simulated-e", 0.60, 0.45, 1.5},
};

enum eeg_status panel_create(struct call *call, struct demo_panel *panel)
{
    panel->rng = (struct rng){2010};
    for (size_t i = 0; i < PANEL_SIZE; i++) {
        struct user *scorer = &panel->scorers[i];
        *scorer = (struct user){.name = habits[i].name, .role = ROLE_SCORER};
        EEG_TRY(store_add_scorer(&call->txn, scorer->name, "simulated", &scorer->id));
    }
    return EEG_OK;
}

static const char *judge(struct rng *rng, const struct habits *habit,
                         const struct planted_event *event)
{
    static const char *const classes[] = {"artifact", "normal", "epileptiform"};
    if (event && rng_uniform(rng) >= habit->slips * (1.2 - event->strength))
        return planted_kind_class(event->kind);
    return classes[rng_below(rng, COUNT_OF(classes))];
}

/* Mark about this span, as a hand would: each edge is a little off. */
static enum eeg_status mark_near(struct call *call, struct rng *rng, int64_t trial_id,
                                 const struct demo_recording *recording,
                                 const struct planted_event *event)
{
    double spread_us = fmin(0.12 * (double)event->duration_us, 40000);
    int64_t start_us = event->start_us + llround(spread_us * (2 * rng_uniform(rng) - 1));
    int64_t end_us =
        event->start_us + event->duration_us + llround(spread_us * (2 * rng_uniform(rng) - 1));
    if (start_us < 0 || end_us > recording->duration_us) return EEG_OK;
    uint64_t high = rng_next(rng), low = rng_next(rng);
    struct annotation mark = {
        .uuid = arena_format(
            &call->arena, "%08" PRIx64 "-%04" PRIx64 "-4%03" PRIx64 "-8%03" PRIx64 "-%012" PRIx64,
            high >> 32, high >> 16 & 0xFFFF, high & 0xFFF, low & 0xFFF, low >> 16),
        .revision = NO_REVISION,
        .recording_id = recording->id,
        .start_us = start_us,
        .duration_us = end_us - start_us,
        .channel = event->channel,
        .montage = "double_banana",
    };
    if (!mark.uuid) return EEG_FAIL_MEMORY(&call->err);
    enum edit_outcome outcome;
    return study_put_annotation(call, trial_id, &mark, &outcome);
}

static enum eeg_status mark_recording(struct call *call, struct rng *rng,
                                      const struct habits *habit, int64_t trial_id,
                                      const struct demo_recording *recording)
{
    static const struct planted_event strays[] = {
        {.channel = "P3-O1"}, {.channel = "F8-T8"}, {.channel = "Fz-Cz"}, {.channel = "T7-P7"}};
    for (size_t i = 0; i < recording->planted.count; i++) {
        const struct planted_event *event = &recording->planted.events[i];
        double chance = habit->eagerness + (0.98 - habit->eagerness) * event->strength;
        if (event->kind == PLANTED_BLINK || event->kind == PLANTED_MUSCLE) chance /= 2;
        if (rng_uniform(rng) < chance) EEG_TRY(mark_near(call, rng, trial_id, recording, event));
    }
    for (long left = lround(2 * habit->stray_marks * rng_uniform(rng)); left > 0; left--) {
        struct planted_event stray = strays[rng_below(rng, COUNT_OF(strays))];
        stray.start_us = (int64_t)rng_below(rng, (size_t)recording->duration_us);
        stray.duration_us = US_PER_SECOND / 4;
        EEG_TRY(mark_near(call, rng, trial_id, recording, &stray));
    }
    struct trial_scorer progress;
    return study_set_done(call, trial_id, recording->id, true, -1, &progress);
}

/* The planted event under the middle of the item, or NULL. */
static const struct planted_event *event_shown(const struct demo_dataset *dataset,
                                               const struct showing *showing)
{
    int64_t middle_us = showing->start_us + showing->duration_us / 2;
    for (size_t r = 0; r < dataset->count; r++) {
        const struct demo_recording *recording = &dataset->recordings[r];
        if (recording->id != showing->recording_id) continue;
        for (size_t i = 0; i < recording->planted.count; i++) {
            const struct planted_event *event = &recording->planted.events[i];
            if (middle_us >= event->start_us && middle_us < event->start_us + event->duration_us)
                return event;
        }
    }
    return NULL;
}

static enum eeg_status score_as_caller(struct call *call, struct rng *rng,
                                       const struct habits *habit, int64_t trial_id,
                                       const struct demo_dataset *dataset)
{
    struct showing_list showings;
    EEG_TRY(study_list_items(call, trial_id, WHOLE_LIST, &showings));
    for (size_t i = 0; showings.count == 0 && i < dataset->count; i++)
        EEG_TRY(mark_recording(call, rng, habit, trial_id, &dataset->recordings[i]));
    for (size_t i = 0; i < showings.count; i++) {
        struct showing *showing = &showings.items[i];
        struct classification answer = NO_ANSWER;
        enum edit_outcome outcome;
        answer.class_name = judge(rng, habit, event_shown(dataset, showing));
        EEG_TRY(study_classify(call, trial_id, showing->id, answer, showing, &outcome));
    }
    return EEG_OK;
}

enum eeg_status panel_score(struct call *call, struct demo_panel *panel, int64_t trial_id,
                            const struct demo_dataset *dataset)
{
    struct user caller = call->user;
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; i < PANEL_SIZE && status == EEG_OK; i++) {
        call->user = panel->scorers[i];
        status = score_as_caller(call, &panel->rng, &habits[i], trial_id, dataset);
    }
    call->user = caller;
    return status;
}

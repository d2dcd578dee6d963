#include "cli/demo.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#include "base/clock.h"
#include "cli/demo_trainees.h"
#include "reports/gold_making.h"
#include "study/accounts.h"
#include "study/clusterings.h"
#include "study/datasets.h"
#include "study/demo_panel.h"
#include "study/details.h"
#include "study/rounds.h"
#include "study/trials.h"
#include "study/uploads.h"

#define DEMO_USER "demo"
#define MARK_ADVICE                                                                                \
    "Box every spike, sharp transient and artifact that stands out, on the channel that shows it " \
    "best."

enum { STUDY_CLIPS = 12, PRACTICE_CLIPS = 3, PASSWORD_LENGTH = 16 };

static enum eeg_status make_password(struct call *call, const char **password)
{
    static const char unmistakable[] = "abcdefghjkmnpqrstuvwxyz23456789";
    char *text;
    CALL_ALLOCATE(call, text, PASSWORD_LENGTH + 1);
    for (size_t i = 0; i < PASSWORD_LENGTH; i++)
        text[i] = unmistakable[randombytes_uniform(sizeof unmistakable - 1)];
    *password = text;
    return EEG_OK;
}

static enum eeg_status add_clip(struct call *call, int64_t dataset_id, uint64_t seed,
                                struct demo_recording *clip)
{
    struct simulation_options options = SIMULATION_DEFAULTS;
    options.seed = seed;
    if (seed % 4 == 0) options.spikes_per_minute = 0;
    clip->duration_us = options.duration_s * US_PER_SECOND;
    const char *name = arena_format(&call->arena, "simulated-%02d.edf", (int)seed);
    if (!name) return EEG_FAIL_MEMORY(&call->err);
    struct incoming_file original = {0};
    bool created;
    EEG_TRY(store_begin_file(&call->txn, &original));
    enum eeg_status status =
        simulate_recording(&call->arena, original.path, &options, &clip->planted, &call->err);
    if (status == EEG_OK)
        status = study_import_file(call, dataset_id, original.path, name, &clip->id, &created);
    store_discard_file(&original);
    if (status != EEG_OK) return status;
    /* Every sixth clip is a second one of the patient before. */
    const char *patient = arena_format(&call->arena, "sim-%02d", (int)(seed - (seed % 6 == 2)));
    if (!patient) return EEG_FAIL_MEMORY(&call->err);
    return study_set_details(call, clip->id,
                             &(struct details){.set_patient = true, .patient = patient});
}

static enum eeg_status add_dataset(struct call *call, const char *name, uint64_t *next_seed,
                                   size_t clips, struct demo_dataset *made)
{
    struct dataset dataset;
    EEG_TRY(study_add_dataset(call, name, &dataset));
    *made = (struct demo_dataset){.id = dataset.id, .count = clips};
    CALL_ALLOCATE(call, made->recordings, clips);
    for (size_t i = 0; i < clips; i++)
        EEG_TRY(add_clip(call, dataset.id, (*next_seed)++, &made->recordings[i]));
    return EEG_OK;
}

enum { WITH_PANEL = 1, WITH_CALLER = 2 };

/* Create and open `trial`. The panel does its part at once; without the caller, it then closes. */
static enum eeg_status run_trial(struct call *call, struct demo_panel *panel,
                                 struct demo_dataset *dataset, unsigned scorers,
                                 struct trial *trial)
{
    const char *verdicts[] = {"normal", "epileptiform"};
    int64_t ids[PANEL_SIZE + 1];
    struct trial_plan plan = {.trial = *trial, .scorer_ids = {.ids = ids}};
    if (!trial->clustering_id) plan.dataset_ids = (struct id_list){&dataset->id, 1};
    if (trial->mode == MODE_CLASSIFY_RECORDING) plan.classes = (struct text_list){verdicts, 2};
    for (size_t i = 0; scorers & WITH_PANEL && i < PANEL_SIZE; i++)
        ids[plan.scorer_ids.count++] = panel->scorers[i].id;
    if (scorers & WITH_CALLER) ids[plan.scorer_ids.count++] = call->user.id;
    EEG_TRY(study_add_trial(call, &plan));
    *trial = plan.trial;
    EEG_TRY(study_open_trial(call, trial->id));
    if (scorers & WITH_PANEL) EEG_TRY(panel_score(call, panel, trial->id, dataset));
    return scorers & WITH_CALLER ? EEG_OK : study_close_trial(call, trial->id);
}

/* The panel marks the dataset in a trial of that name. Its marks are clustered, and the centres are
 * classified in `classifying`. */
static enum eeg_status run_study(struct call *call, struct demo_panel *panel,
                                 struct demo_dataset *dataset, const char *marking_name,
                                 unsigned classifiers, struct trial *classifying)
{
    struct trial marking = {
        .name = marking_name, .mode = MODE_ANNOTATE, .instructions = MARK_ADVICE};
    EEG_TRY(run_trial(call, panel, dataset, WITH_PANEL, &marking));
    struct clustering clustering = {.trial_id = marking.id,
                                    .rule = edge_rule_default(CLUSTER_OVERLAP),
                                    .min_scorers = DEFAULT_MIN_SCORERS};
    EEG_TRY(study_cluster(call, true, &clustering));
    classifying->mode = MODE_CLASSIFY;
    classifying->clustering_id = clustering.id;
    classifying->instructions = "Give each boxed event a class.";
    return run_trial(call, panel, dataset, classifiers, classifying);
}

static enum eeg_status group_panel(struct call *call, const struct demo_panel *panel)
{
    for (size_t i = 0; i < PANEL_SIZE; i++) {
        bool is_senior = i < 2 || i == 3;
        struct profile profile = {.scorer_id = panel->scorers[i].id,
                                  .group = is_senior ? "Simulated seniors" : "Simulated juniors",
                                  .years = -1};
        EEG_TRY(store_set_profile(&call->txn, &profile));
    }
    return EEG_OK;
}

/* The panel looks again at the items of a closed trial on which it was split. */
static enum eeg_status run_second_round(struct call *call, struct demo_panel *panel,
                                        const struct demo_dataset *dataset, int64_t trial_id)
{
    struct round_request request = {
        .trial_id = trial_id,
        .rule = {.kind = DISPUTE_NOT_UNANIMOUS, .share = NAN},
        .rule_json = "{\"name\":\"not_unanimous\",\"share\":null}",
    };
    EEG_TRY(study_open_trial(call, trial_id));
    EEG_TRY(study_open_round(call, &request));
    EEG_TRY(panel_score(call, panel, trial_id, dataset));
    EEG_TRY(study_close_round(call, trial_id, 2));
    return study_close_trial(call, trial_id);
}

static enum eeg_status freeze(struct call *call, const struct trial *trial, const char *name,
                              int64_t *gold_id)
{
    struct gold gold;
    struct gold_request request = {.trial_id = trial->id, .name = name, .query.round = 1};
    EEG_TRY(study_make_gold(call, request, &gold));
    *gold_id = gold.id;
    return EEG_OK;
}

static enum eeg_status open_training(struct call *call, bool with_caller, struct trial *trial)
{
    struct trial_plan plan = {.trial = *trial, .scorer_ids = {&call->user.id, with_caller}};
    EEG_TRY(study_add_trial(call, &plan));
    *trial = plan.trial;
    return study_open_trial(call, trial->id);
}

static enum eeg_status add_finished_study(struct call *call, struct demo_panel *panel,
                                          uint64_t *seed)
{
    struct demo_dataset clips;
    struct trial study = {.name = "Finished study: classifying", .repeat_fraction = 0.2};
    struct trial training = {.name = "Finished training", .mode = MODE_CLASSIFY};
    EEG_TRY(add_dataset(call, "Study clips", seed, STUDY_CLIPS, &clips));
    EEG_TRY(run_study(call, panel, &clips, "Finished study: marking", WITH_PANEL, &study));
    EEG_TRY(freeze(call, &study, "Study clips", &training.gold_id));
    EEG_TRY(run_second_round(call, panel, &clips, study.id));
    EEG_TRY(open_training(call, false, &training));
    EEG_TRY(trainees_train(call, &training));
    return study_close_trial(call, training.id);
}

static enum eeg_status add_training_to_try(struct call *call, struct demo_panel *panel,
                                           uint64_t *seed)
{
    struct demo_dataset clips;
    struct trial study = {.name = "Classifying of the training clips"};
    struct trial mark = {
        .name = "Try it: train at marking", .mode = MODE_ANNOTATE, .instructions = MARK_ADVICE};
    struct trial classify = {.name = "Try it: train at classifying", .mode = MODE_CLASSIFY};
    EEG_TRY(add_dataset(call, "Clips to train on", seed, PRACTICE_CLIPS, &clips));
    EEG_TRY(run_study(call, panel, &clips, "Marking of the training clips", WITH_PANEL, &study));
    EEG_TRY(freeze(call, &study, "Training clips", &mark.gold_id));
    classify.gold_id = mark.gold_id;
    EEG_TRY(open_training(call, true, &mark));
    return open_training(call, true, &classify);
}

/* Each blind trial to try has recordings of its own. On shared ones, the administrator would be
 * blind to one trial's results until they had finished the others. */
static enum eeg_status build_demo(struct call *call)
{
    struct demo_panel panel;
    struct demo_dataset clips;
    uint64_t seed = 1;
    EEG_TRY(panel_create(call, &panel));
    EEG_TRY(group_panel(call, &panel));
    EEG_TRY(add_finished_study(call, &panel, &seed));

    struct trial mark = {
        .name = "Try it: mark events", .mode = MODE_ANNOTATE, .instructions = MARK_ADVICE};
    EEG_TRY(add_dataset(call, "Clips to mark", &seed, PRACTICE_CLIPS, &clips));
    EEG_TRY(run_trial(call, &panel, &clips, WITH_PANEL | WITH_CALLER, &mark));

    EEG_TRY(add_dataset(call, "Clips with events to classify", &seed, PRACTICE_CLIPS, &clips));
    EEG_TRY(run_study(call, &panel, &clips, "Marking of the events to classify",
                      WITH_PANEL | WITH_CALLER,
                      &(struct trial){.name = "Try it: classify events"}));

    struct trial both = {.name = "Try it: mark and classify",
                         .mode = MODE_ANNOTATE_CLASSIFY,
                         .instructions = MARK_ADVICE " Give each box a class."};
    EEG_TRY(add_dataset(call, "Clips to mark and classify", &seed, PRACTICE_CLIPS, &clips));
    EEG_TRY(run_trial(call, &panel, &clips, WITH_CALLER, &both));

    struct trial whole = {.name = "Try it: classify whole recordings",
                          .mode = MODE_CLASSIFY_RECORDING,
                          .instructions = "Say whether the clip holds any epileptiform discharge."};
    EEG_TRY(add_dataset(call, "Clips to classify whole", &seed, PRACTICE_CLIPS, &clips));
    EEG_TRY(run_trial(call, &panel, &clips, WITH_CALLER, &whole));
    return add_training_to_try(call, &panel, &seed);
}

enum eeg_status demo_prepare(struct call *call, const char **password)
{
    struct account_list first;
    EEG_TRY(make_password(call, password));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(study_list_users(call, (struct page){.limit = 1}, &first));
    if (first.count == 0) {
        call->user = (struct user){.name = DEMO_USER, .role = ROLE_ADMIN};
        EEG_TRY(study_add_user(call, &call->user, *password));
        EEG_TRY(build_demo(call));
    } else if (strcmp(first.items[0].user.name, DEMO_USER) == 0) {
        call->user = first.items[0].user;
        EEG_TRY(study_set_password(call, *password, 0));
    } else {
        return CALL_FAIL(call, EEG_CONFLICT, "not_a_demo",
                         "%s holds a study of its own. Give --demo an empty data folder.",
                         store_folder(call->study->store));
    }
    return txn_commit(&call->txn);
}

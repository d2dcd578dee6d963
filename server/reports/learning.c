#include "reports/learning.h"

#include <inttypes.h>

#include "base/clock.h"
#include "formats/json.h"
#include "formats/kappa_json.h"
#include "reports/provenance.h"
#include "study/attempts.h"
#include "study/blinding.h"

enum { USUAL_MOST_POINTS = 20, MOST_POINTS = 500 };

struct report {
    struct call *call;
    struct training_data data;
    struct resampling resampling;
    size_t block;
    bool marks;
    struct scorer_list trainees;
    struct trainee_work *works;
    enum eeg_status status; /* Of the figures. After a failure, the JSON is NULL. */
};

/* NULL after a failure. */
static struct figure *figures_of(struct report *report, struct judgement_list judgements)
{
    struct figure *figures = NULL;
    if (report->status == EEG_OK)
        report->status = level_of(&report->call->arena, judgements, report->data.classes.count,
                                  report->resampling, &figures, &report->call->err);
    return report->status == EEG_OK ? figures : NULL;
}

static json_t *agreement_to_json(const struct figure *figures)
{
    if (!figures) return NULL;
    return json_pack("{s:o, s:o}", "accuracy", figure_to_json(figures[LEVEL_ACCURACY]), "kappa",
                     figure_to_json(figures[LEVEL_KAPPA]));
}

/* The figures that suit the mode, of `count` attempts. */
static json_t *level_to_json(const struct report *report, const struct figure *figures,
                             size_t count)
{
    if (!figures) return NULL;
    json_t *json = report->marks
                       ? json_pack("{s:o, s:o, s:o}", "f", figure_to_json(figures[LEVEL_F]),
                                   "recall", figure_to_json(figures[LEVEL_RECALL]), "precision",
                                   figure_to_json(figures[LEVEL_PRECISION]))
                       : agreement_to_json(figures);
    if (report->data.trial.mode == MODE_ANNOTATE_CLASSIFY)
        json = json_put(json, "accuracy", figure_to_json(figures[LEVEL_ACCURACY]));
    json_t *by_class = json_object();
    for (size_t c = 0; c < report->data.classes.count; c++) {
        json_t *of_class =
            json_pack("{s:o}", "sensitivity", figure_to_json(figures[level_sensitivity(c)]));
        if (report->data.trial.mode != MODE_ANNOTATE)
            of_class = json_put(of_class, "precision", figure_to_json(figures[level_precision(c)]));
        by_class = json_put(by_class, report->data.classes.items[c].name, of_class);
    }
    json = json_put(json, "by_class", by_class);
    return json_put(json, "count", json_integer((json_int_t)count));
}

/* A remainder of less than half a block joins the block before it. */
static json_t *curve_to_json(struct report *report, const struct run *run)
{
    json_t *points = json_array();
    for (size_t from = 0, to; from < run->count; from = to) {
        size_t left = run->count - from;
        to = 2 * left < 3 * report->block ? run->count : from + report->block;
        json_t *point =
            level_to_json(report, figures_of(report, run_part(run, from, to)), to - from);
        point = json_put(point, "from", json_integer((json_int_t)from + 1));
        points = json_push(points, json_put(point, "to", json_integer((json_int_t)to)));
    }
    return points;
}

static json_t *returns_to_json(struct report *report, const struct trainee_work *work)
{
    json_t *list = json_array();
    for (size_t i = 1; i < MOST_ITEM_ATTEMPTS; i++) {
        const struct run *run = &work->runs[i];
        if (run->count == 0) continue;
        json_t *level = level_to_json(report, figures_of(report, run->judgements), run->count);
        list = json_push(list, json_put(level, "attempt", json_integer((json_int_t)i + 1)));
    }
    return list;
}

static json_t *trainee_to_json(struct report *report, size_t index)
{
    const struct trial_scorer *trainee = &report->trainees.items[index];
    const struct trainee_work *work = &report->works[index];
    const struct run *first = &work->runs[0];
    const struct figure *figures = figures_of(report, first->judgements);
    if (!figures) return NULL;
    json_t *json = json_pack("{s:s, s:I, s:I}", "scorer", trainee->name, "done",
                             (json_int_t)trainee->done, "total", (json_int_t)trainee->total);
    json = json_put(json, "first_attempts", level_to_json(report, figures, first->count));
    json =
        json_put(json, "change",
                 figure_to_json(figures[report->marks ? LEVEL_F_CHANGE : LEVEL_ACCURACY_CHANGE]));
    json = json_put(json, "curve", curve_to_json(report, first));
    json = json_put(json, "returns", returns_to_json(report, work));
    return json_put(json, "against_others",
                    report->marks ? json_null()
                                  : agreement_to_json(figures_of(report, work->against_others)));
}

/* Null for marking: a gold standard does not keep its members' own marks. */
static json_t *panel_to_json(struct report *report)
{
    struct judgement_list votes = {0};
    if (!report->marks && report->status == EEG_OK)
        report->status = load_panel(report->call, &report->data, &votes);
    return votes.count ? agreement_to_json(figures_of(report, votes)) : json_null();
}

static enum eeg_status choose_block(struct report *report, int64_t wanted)
{
    size_t longest = 0;
    for (size_t i = 0; i < report->trainees.count; i++)
        if (report->works[i].runs[0].count > longest) longest = report->works[i].runs[0].count;
    if (wanted) {
        report->block = wanted < INT32_MAX ? (size_t)wanted : INT32_MAX;
        if (longest / report->block <= MOST_POINTS) return EEG_OK;
        return CALL_FAIL(report->call, EEG_INVALID, "bad_field",
                         "A 'block' of %" PRId64 " gives a curve of more than %d points.", wanted,
                         MOST_POINTS);
    }
    size_t least = longest >= 60 ? 20 : 10;
    if (report->marks) least = longest >= 2 * (size_t)BOOTSTRAP_MIN_UNITS ? BOOTSTRAP_MIN_UNITS : 1;
    report->block = (longest + USUAL_MOST_POINTS - 1) / USUAL_MOST_POINTS;
    if (report->block < least) report->block = least;
    return EEG_OK;
}

static json_t *exclusions_to_json(const struct report *report)
{
    const struct left_out *left_out = &report->data.left_out;
    json_t *list = exclusion_add(json_array(), "unresolved", left_out->unresolved,
                                 report->marks ? "marks" : "answers",
                                 "The panel left the item unresolved: neither a hit nor a miss.");
    list = exclusion_add(list, "cannot_read", left_out->unread, "answers",
                         "The trainee could not read the item.");
    list =
        exclusion_add(list, "withdrawn", left_out->withdrawn, "answers", "The item was withdrawn.");
    return exclusion_add(list, "without_feedback", left_out->without_feedback,
                         report->marks ? "recordings" : "answers",
                         "The trainee has not seen the panel's answer yet.");
}

static enum eeg_status state_provenance(struct report *report, const struct gold *gold,
                                        json_t **json)
{
    const char **names;
    CALL_ALLOCATE(report->call, names, report->trainees.count);
    for (size_t i = 0; i < report->trainees.count; i++)
        names[i] = report->trainees.items[i].name;
    json_t *settings =
        json_pack("{s:s, s:I, s:I, s:i}", "gold_standard", gold->name, "gold_version",
                  (json_int_t)gold->version, "block", (json_int_t)report->block, "most_attempts",
                  report->marks ? MOST_RECORDING_ATTEMPTS : MOST_ITEM_ATTEMPTS);
    if (report->marks) {
        settings = json_put(settings, "match", json_string("time"));
        settings =
            json_put(settings, "tolerance", json_real(us_to_seconds(training_tolerance_us())));
    }
    struct provenance provenance = {
        .report = "learning",
        .trial = &report->data.trial,
        .units = &report->data.units,
        .scorers = names,
        .scorer_count = report->trainees.count,
        .resampling = report->resampling,
        .settings = settings,
        .exclusions = exclusions_to_json(report),
    };
    return provenance_to_json(report->call, &provenance, json);
}

/* Loads the trial, and the trainees whom the caller may see. */
static enum eeg_status reach_trainees(struct report *report, int64_t trial_id, bool *only_own)
{
    struct call *call = report->call;
    struct trial *trial = &report->data.trial;
    bool scores, blind;
    EEG_TRY(reach_trial(call, trial_id, trial, &scores));
    EEG_TRY(require_training(call, trial));
    EEG_TRY(is_blind_to_results(call, trial_id, &blind));
    *only_own = blind && scores;
    if (!*only_own) EEG_TRY(reach_results(call, trial_id, "view_learning", trial));
    return store_trial_scorers(&call->txn, trial_id, *only_own ? call->user.id : 0,
                               &report->trainees);
}

enum eeg_status learning_report(struct call *call, int64_t trial_id,
                                struct learning_request request, json_t **json)
{
    struct report report = {.call = call, .resampling = request.resampling};
    struct training_data *data = &report.data;
    struct gold gold;
    json_t *provenance;
    bool only_own = false;
    EEG_TRY(reach_trainees(&report, trial_id, &only_own));
    report.marks = trial_takes_marks(&data->trial);
    EEG_TRY(store_get_gold(&call->txn, data->trial.gold_id, &gold));
    EEG_TRY(store_trial_classes(&call->txn, trial_id, &data->classes));
    EEG_TRY(load_units(call, trial_id, &data->units));
    /* A dataset's name may say what is in it. */
    for (size_t i = 0; only_own && i < data->units.recording_count; i++)
        data->units.recordings[i].dataset = NULL;
    CALL_ALLOCATE(call, report.works, report.trainees.count);
    for (size_t i = 0; i < report.trainees.count; i++)
        EEG_TRY(load_trainee(call, data, report.trainees.items[i].id, &report.works[i]));
    EEG_TRY(choose_block(&report, request.block));
    EEG_TRY(state_provenance(&report, &gold, &provenance));

    json_t *trainees = json_array();
    for (size_t i = 0; i < report.trainees.count; i++)
        trainees = json_push(trainees, trainee_to_json(&report, i));
    json_t *panel = panel_to_json(&report);
    *json = json_pack("{s:s, s:b, s:o, s:o, s:o}", "measure", report.marks ? "f" : "accuracy",
                      "only_own", only_own, "trainees", trainees, "panel", panel, "provenance",
                      provenance);
    if (*json && report.status == EEG_OK) return EEG_OK;
    json_decref(*json);
    return report.status != EEG_OK ? report.status : EEG_FAIL_MEMORY(&call->err);
}

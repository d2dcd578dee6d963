#include "reports/methods.h"

#include <inttypes.h>
#include <string.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/text.h"
#include "signal/filter.h"

static void write_count(struct buffer *out, size_t count, const char *noun)
{
    buffer_format(out, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

/* Before element `index` of `count`, as in "a, b and c". */
static void write_joint(struct buffer *out, size_t index, size_t count, const char *last)
{
    if (index > 0) buffer_text(out, index + 1 < count ? ", " : last);
}

static size_t count_kind(const struct study_facts *facts, const char *kind)
{
    size_t count = 0;
    for (size_t i = 0; i < facts->reader_count; i++)
        count += strcmp(facts->readers[i].kind, kind) == 0;
    return count;
}

static void write_sentences(struct buffer *out, const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        buffer_format(out, "%s ", json_string_value(json_array_get(list, i)));
}

static void write_material(struct buffer *out, const struct study_facts *facts)
{
    const struct trial_units *units = &facts->units;
    size_t simulated = 0, with_patient = 0;
    int64_t duration_us = 0;
    for (size_t i = 0; i < units->recording_count; i++) {
        simulated += units->recordings[i].simulated;
        with_patient += units->recordings[i].patient_id != 0;
        duration_us += units->recordings[i].duration_us;
    }
    buffer_text(out, "The trial had ");
    write_count(out, facts->reader_count, "reader");
    buffer_text(out, " and ");
    write_count(out, units->recording_count, "EEG recording");
    buffer_format(out, " (%.1f minutes in all)", us_to_seconds(duration_us) / 60);
    if (with_patient && with_patient < units->recording_count)
        buffer_format(out, ", %zu of them", with_patient);
    if (with_patient) {
        buffer_text(out, " from ");
        write_count(out, units->patient_count, "patient");
    }
    if (with_patient < units->recording_count)
        buffer_format(out, "; no patient was recorded for %s", with_patient ? "the rest" : "any");
    buffer_text(out, ". ");
    size_t readers = count_kind(facts, "simulated");
    if (simulated)
        buffer_format(out, "Simulated recordings: %zu of %zu. ", simulated, units->recording_count);
    if (readers)
        buffer_format(out, "Simulated readers: %zu of %zu. ", readers, facts->reader_count);
    if (simulated || readers) buffer_text(out, "Simulated data say nothing of clinical practice. ");
    if (facts->trial.readers_per_recording)
        buffer_format(out, "Each recording was assigned to %" PRId64 " of the readers. ",
                      facts->trial.readers_per_recording);
    if (!facts->leavers) return;
    write_count(out, facts->leavers, "reader");
    buffer_text(out, " left the trial, and the answers that they had given were kept");
    buffer_text(
        out, facts->trial.readers_per_recording
                 ? "; a recording that was handed over may have more readers than that, or fewer. "
                 : ". ");
}

static void write_task(struct buffer *out, const struct study_facts *facts)
{
    static const char *const tasks[] = {
        [MODE_ANNOTATE] = "mark events",
        [MODE_CLASSIFY] = "classify each previously marked event",
        [MODE_ANNOTATE_CLASSIFY] = "mark events and classify each",
        [MODE_CLASSIFY_RECORDING] = "classify each whole recording",
    };
    buffer_format(out, "The task was to %s", tasks[facts->trial.mode]);
    size_t classes = facts->blind ? facts->blind->classes.count : 0;
    for (size_t k = 0; k < classes; k++) {
        if (k == 0) buffer_text(out, facts->trial.ordered ? " on the ordered scale " : " as ");
        write_joint(out, k, classes, facts->trial.ordered ? ", " : " or ");
        buffer_format(out, "\"%s\"", facts->blind->class_names[k]);
    }
    buffer_text(out, ". ");
}

static void write_limit(struct buffer *out, const json_t *values, const char *unit)
{
    for (size_t i = 0; i < json_array_size(values); i++) {
        const json_t *value = json_array_get(values, i);
        write_joint(out, i, json_array_size(values), " or ");
        if (json_is_number(value)) buffer_format(out, "%g %s", json_number_value(value), unit);
        if (json_is_null(value)) buffer_text(out, "off");
        for (const char *at = json_string_value(value); at && *at; at++)
            buffer_append(out, *at == '_' ? " " : at, 1);
    }
}

static void write_display(struct buffer *out, const struct trial *trial, const char *when)
{
    static const struct {
        const char *member, *words, *unit;
    } settings[] = {
        {"montage", "montage", ""},
        {"sensitivity", "sensitivity", "µV/mm"},
        {"seconds", "page length", "s"},
        {"lff", "low-frequency filter", "Hz"},
        {"hff", "high-frequency filter", "Hz"},
        {"notch", "notch filter", "Hz"},
    };
    json_t *limits = json_loads(trial->display_limits ? trial->display_limits : "{}", 0, NULL);
    size_t written = 0;
    out->failed = out->failed || !limits;
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const json_t *values = json_object_get(limits, settings[i].member);
        if (!json_array_size(values)) continue;
        if (!written) buffer_format(out, "The display%s was limited to: ", when);
        buffer_format(out, "%s%s ", written++ ? "; " : "", settings[i].words);
        write_limit(out, values, settings[i].unit);
    }
    json_decref(limits);
    if (!written)
        buffer_format(out, "Readers could choose montage, filters and sensitivity%s", when);
    buffer_format(out, ". A view of independent components was %s%s. ",
                  trial->no_split_view ? "not offered" : "offered", when);
}

static void write_order(struct buffer *out, const struct trial *trial)
{
    if (trial_takes_marks(trial) || trial->mode == MODE_CLASSIFY_RECORDING)
        buffer_text(out, "Recordings came in a random order for each reader. ");
    else if (trial->order == ORDER_SHUFFLED)
        buffer_text(out, "Items came in a random order for each reader. ");
    else
        buffer_text(out, "Recordings came in a random order for each reader, and their items in "
                         "order of time. ");
    if (trial_takes_marks(trial)) return;
    if (trial->practice_items) {
        buffer_text(out, "Reading began with ");
        write_count(out, (size_t)trial->practice_items, "practice item");
        buffer_text(out, ". ");
    }
    if (trial->repeat_fraction > 0)
        buffer_format(out,
                      "%.3g%% of each reader's items were set to come a second time, unannounced. ",
                      100 * trial->repeat_fraction);
}

/* Only of those who read here: the program knows nothing of how imported marks were made. */
static void write_conditions(struct buffer *out, const struct study_facts *facts)
{
    size_t imported = count_kind(facts, "imported");
    if (imported) {
        buffer_text(out, "The marks of ");
        write_count(out, imported, "reader");
        buffer_text(out, " were imported from files, and the conditions under which they were made "
                         "are not known to the program. ");
    }
    if (count_kind(facts, "human") == 0) return;
    buffer_format(out,
                  "While %s, the program withheld the others' answers, the files' names and the "
                  "files' own annotations; age and state of wakefulness were %s. ",
                  imported ? "the other readers worked" : "readers first read the material",
                  facts->trial.hide_age_and_state ? "hidden too" : "shown where recorded");
    write_sentences(out, facts->not_blind);
    write_order(out, &facts->trial);
    write_display(out, &facts->trial, "");
}

static void write_markers(struct buffer *out, const struct study_facts *facts)
{
    size_t simulated = 0, imported = 0, in_both = 0;
    for (size_t i = 0; i < facts->marker_count; i++) {
        simulated += strcmp(facts->markers[i].kind, "simulated") == 0;
        imported += strcmp(facts->markers[i].kind, "imported") == 0;
        for (size_t j = 0; j < facts->reader_count; j++)
            in_both += facts->markers[i].id == facts->readers[j].id;
    }
    buffer_text(out, "The events came from a marking trial with ");
    write_count(out, facts->marker_count, "reader");
    if (simulated) buffer_format(out, " (%zu simulated)", simulated);
    if (imported) buffer_format(out, " (%zu imported from files)", imported);
    buffer_format(out, ", of whom %zu also took part in this one. ", in_both);
    if (simulated + imported == facts->marker_count) return;
    buffer_format(out, "For those who marked in the program, age and state were %s. ",
                  facts->marking.hide_age_and_state ? "hidden" : "shown where recorded");
    write_display(out, &facts->marking, " while marking");
}

static void write_edge_rule(struct buffer *out, const struct edge_rule *rule)
{
    buffer_format(out, "(%s correlation of at least %g", polarity_names[rule->polarity],
                  rule->delta);
    if (rule->method == CLUSTER_OVERLAP)
        buffer_format(out, ", overlap of at least %g", rule->omega);
    buffer_text(out, ")");
}

static void write_clustering(struct buffer *out, const struct clustering *clustering)
{
    buffer_format(out, "Marks were clustered by the %s method ",
                  cluster_method_names[clustering->rule.method]);
    write_edge_rule(out, &clustering->rule);
    if (clustering->edit_count) {
        buffer_text(out, ", with ");
        write_count(out, clustering->edit_count, "correction");
        buffer_text(out, " by an administrator");
    }
    buffer_text(out, ": ");
    write_count(out, clustering->mark_count, "mark");
    buffer_text(out, " gave ");
    write_count(out, clustering->cluster_count, "cluster");
    buffer_format(out, ", with %zu kept, each marked by at least ", clustering->kept_count);
    write_count(out, clustering->min_scorers, "reader");
    buffer_text(out, ". ");
}

static void write_votes(struct buffer *out, const struct trial_votes *blind)
{
    size_t answered = 0, readers = 0;
    for (size_t i = 0; i < blind->ballot.item_count; i++)
        answered += blind->ballot.items[i].vote_count > 0;
    for (size_t s = 0; s < blind->scorer_count; s++) {
        size_t i = 0;
        while (i < blind->ballot.vote_count && blind->ballot.votes[i].scorer != s)
            i++;
        readers += i < blind->ballot.vote_count;
    }
    buffer_text(out, "In all, ");
    write_count(out, readers, "reader");
    buffer_text(out, " gave ");
    write_count(out, blind->ballot.vote_count, "classification");
    buffer_text(out, " of ");
    write_count(out, answered, "item");
    buffer_text(out, trial_takes_marks(&blind->trial)
                         ? ", taking each reader's most central mark in each kept cluster. "
                         : " at first showing. ");
}

static void write_rounds(struct buffer *out, const struct trial_votes *final)
{
    for (size_t i = 0; i < final->round_count; i++) {
        const struct round_outline *round = &final->rounds[i];
        buffer_format(out, "In round %" PRId64 ", ", round->round);
        write_count(out, (size_t)round->items, "item");
        buffer_text(out, round->by_adjudicator
                             ? " went to adjudication, which decides the consensus and does not "
                               "count as a further reading"
                             : " went back to readers, who were shown the earlier answers without "
                               "names; agreement after this is not independent");
        buffer_text(out, round->round > final->round ? " (this round is not reported). " : ". ");
    }
}

static void write_agreement(struct buffer *out, const struct study_facts *facts)
{
    size_t most_votes = 0;
    for (size_t i = 0; i < facts->blind->ballot.item_count; i++)
        if (facts->blind->ballot.items[i].vote_count > most_votes)
            most_votes = facts->blind->ballot.items[i].vote_count;
    if (most_votes < 2) {
        buffer_text(out, "No item had two votes, so agreement between readers on classes could not "
                         "be measured. ");
        return;
    }
    buffer_format(
        out,
        "Agreement on classes%s was measured by Fleiss' kappa (in Gwet's form, which allows "
        "missing answers), Cohen's kappa for each pair, Gwet's AC1, Krippendorff's alpha, "
        "and raw, positive and negative agreement",
        facts->final->round_count ? " in the first round" : "");
    if (facts->trial.ordered)
        buffer_text(out, ", and by kappa and Gwet's AC2 with linear and quadratic weights");
    buffer_text(out, ". ");
    if (facts->blind->repeat_count)
        buffer_text(out, "Repeated items gave each reader's kappa with themselves. ");
    if (facts->rule.method == CONSENSUS_DAWID_SKENE) {
        buffer_text(out, "The consensus was the likeliest class under Dawid and Skene's model");
    } else {
        buffer_text(out, "The consensus was the class with the most votes");
        if (facts->rule.method == CONSENSUS_AT_LEAST)
            buffer_format(out, ", if it had at least %zu", facts->rule.least_votes);
    }
    buffer_text(out, "; ties were left unresolved, and each reader was compared with the consensus "
                     "of the others. ");
    if (facts->rule.method != CONSENSUS_DAWID_SKENE)
        buffer_text(out, "Readers' sensitivity and specificity were also estimated with Dawid and "
                         "Skene's model. ");
}

/* Its thresholds are its own, and need not be those of the clustering. */
static void write_f_score(struct buffer *out, const struct study_facts *facts)
{
    buffer_text(out, "Agreement on where events are was measured by the F-score of each pair, on "
                     "the recordings that both had finished, matching marks once by waveform ");
    write_edge_rule(out, &facts->f_edge);
    buffer_format(out,
                  " and once by time (one to one, on any channel, at most %g ms apart); its chance "
                  "level came from shifting marks in time. ",
                  1000 * us_to_seconds(facts->f_tolerance_us));
}

static void write_intervals(struct buffer *out, const struct study_facts *facts)
{
    const struct trial_units *units = &facts->units;
    if (facts->resampling.resamples == 0) {
        buffer_text(out, "No intervals were computed. ");
        return;
    }
    const char *what = units->patient_count == units->count ? "patients"
                       : units->patient_count ? "patients, or recordings where no patient was given"
                                              : "recordings";
    if (units->count < BOOTSTRAP_MIN_UNITS) {
        buffer_format(out, "There were too few independent units (%s: %zu) for intervals. ", what,
                      units->count);
        return;
    }
    buffer_format(out,
                  "Where the data allow them, 95%% intervals come from %zu resamples of %s%s (%s; "
                  "seed %" PRIu64 "). ",
                  facts->resampling.resamples, what,
                  units->patient_count < units->count ? ", clips of one recording staying together"
                                                      : "",
                  BOOTSTRAP_METHOD, facts->resampling.seed);
}

static void write_exclusions(struct buffer *out, const char *opening, const json_t *provenance)
{
    const json_t *exclusions = json_object_get(provenance, "exclusions");
    size_t count = json_array_size(exclusions);
    for (size_t i = 0; i < count; i++) {
        const json_t *entry = json_array_get(exclusions, i);
        const char *unit = json_string_value(json_object_get(entry, "unit"));
        const char *reason = json_string_value(json_object_get(entry, "reason"));
        bool withdrawn = text_same(json_string_value(json_object_get(entry, "what")), "withdrawn");
        long long number = json_integer_value(json_object_get(entry, "count"));
        size_t length = strlen(reason);
        buffer_format(out, "%s%lld %.*s (%s%.*s)", i ? "; " : opening, number,
                      (int)strlen(unit) - (number == 1), unit, withdrawn ? "Withdrawn: " : "",
                      (int)length - (length > 0 && reason[length - 1] == '.'), reason);
    }
    if (count) buffer_text(out, ". ");
}

static void write_closing(struct buffer *out, const struct study_facts *facts)
{
    bool has_rounds = facts->final && facts->final->round > 1;
    if (has_rounds)
        write_exclusions(out, "Left out of the first round's agreement: ", facts->blind_provenance);
    write_exclusions(out,
                     has_rounds ? "Left out of the consensus: " : "Left out: ", facts->provenance);
    write_sentences(out, json_object_get(facts->provenance, "stale_reasons"));
    if (facts->trial.state != TRIAL_CLOSED)
        buffer_format(out, "The trial was still %s when this was written. ",
                      facts->trial.state == TRIAL_OPEN ? "open" : "a draft");
    buffer_text(out, "The analysis used eegnet " EEGNET_VERSION ".");
}

json_t *methods_to_json(const struct study_facts *facts)
{
    struct buffer out = {0};
    write_material(&out, facts);
    write_task(&out, facts);
    write_conditions(&out, facts);
    if (facts->marker_count) write_markers(&out, facts);
    if (facts->clustering) write_clustering(&out, facts->clustering);
    if (facts->blind) {
        write_votes(&out, facts->blind);
        write_rounds(&out, facts->final);
        write_agreement(&out, facts);
    }
    if (facts->has_f_score) write_f_score(&out, facts);
    if (facts->has_f_score || facts->clustering)
        buffer_format(&out, "Waveforms were compared after a zero-phase band-pass of %g-%g Hz. ",
                      ANALYSIS_LOW_HZ, ANALYSIS_HIGH_HZ);
    write_intervals(&out, facts);
    write_closing(&out, facts);
    json_t *json = out.failed ? NULL : json_string(out.bytes);
    buffer_free(&out);
    return json;
}

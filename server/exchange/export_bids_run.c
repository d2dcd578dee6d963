#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/text.h"
#include "exchange/export_job.h"

enum channel_type { TYPE_EEG, TYPE_ECG, TYPE_EOG, TYPE_EMG, TYPE_TRIGGER, TYPE_MISC, TYPES };

static const struct {
    const char *name, *count_key;
} channel_types[TYPES] = {
    {"EEG", "EEGChannelCount"}, {"ECG", "ECGChannelCount"},      {"EOG", "EOGChannelCount"},
    {"EMG", "EMGChannelCount"}, {"TRIG", "TriggerChannelCount"}, {"MISC", "MiscChannelCount"},
};

static enum channel_type type_of(const struct edf_signal *signal)
{
    switch (signal->meaning.kind) {
    case SIGNAL_EEG:
        return TYPE_EEG;
    case SIGNAL_ECG:
        return TYPE_ECG;
    case SIGNAL_EOG:
        return TYPE_EOG;
    case SIGNAL_EMG:
        return TYPE_EMG;
    default:
        return strcasecmp(signal->label, "Status") == 0 ? TYPE_TRIGGER : TYPE_MISC;
    }
}

/* NULL unless the label names it; "REF" names nothing. */
static const char *reference_of(const struct edf_signal *signal)
{
    const char *reference = signal->meaning.reference;
    return signal->meaning.electrode && *reference && strcmp(reference, "REF") != 0 ? reference
                                                                                    : NULL;
}

static const char *common_reference(const struct edf_info *info)
{
    const char *common = NULL;
    bool differ = false;
    for (size_t i = 0; i < info->signal_count; i++) {
        if (!info->signals[i].meaning.electrode) continue;
        const char *reference = reference_of(&info->signals[i]);
        if (!reference) return "n/a";
        differ |= common && strcmp(common, reference) != 0;
        common = reference;
    }
    return differ ? "Differs by channel; see channels.tsv" : common ? common : "n/a";
}

/* The highest rate of an EEG signal, or failing that of any. */
static double main_rate(const struct edf_info *info)
{
    double of_eeg = 0, of_any = 0;
    for (size_t i = 0; i < info->signal_count; i++) {
        const struct edf_signal *signal = &info->signals[i];
        if (signal->rate > of_any) of_any = signal->rate;
        if (signal->rate > of_eeg && type_of(signal) == TYPE_EEG) of_eeg = signal->rate;
    }
    return of_eeg > 0 ? of_eeg : of_any;
}

static json_t *eeg_sidecar(const struct export_source *source, const struct export_part *part)
{
    const struct edf_info *info = edf_reader_info(source->reader);
    json_t *json = json_pack(
        "{s:s, s:s, s:f, s:s, s:s, s:s, s:f, s:s}", "TaskName", "eeg", "TaskDescription",
        source->row->simulated ? "Simulated EEG." : "What the subject was doing is not known.",
        "SamplingFrequency", main_rate(info), "EEGReference", common_reference(info),
        "PowerLineFrequency", "n/a", "SoftwareFilters", "n/a", "RecordingDuration",
        us_to_seconds(part->copy.span.duration_us), "RecordingType", "continuous");
    json_int_t counts[TYPES] = {0};
    for (size_t i = 0; i < info->signal_count; i++)
        counts[type_of(&info->signals[i])]++;
    for (size_t type = 0; type < TYPES; type++)
        json = json_put(json, channel_types[type].count_key, json_integer(counts[type]));
    return json;
}

/* Nobody has vouched for the other channels, so their status is unknown, not good. */
static void write_channels(const struct export_source *source, struct buffer *out)
{
    static const char *const columns[] = {
        "name", "type", "units", "sampling_frequency", "reference", "status", "status_description"};
    const struct edf_info *info = edf_reader_info(source->reader);
    struct rows rows = {.out = out, .tsv = true};
    row_texts(&rows, columns, COUNT_OF(columns));
    row_end(&rows);
    for (size_t i = 0; i < info->signal_count; i++) {
        const struct edf_signal *signal = &info->signals[i];
        const char *fault = signal->bad     ? "Marked as bad by an administrator"
                            : signal->dummy ? "Holds no data"
                                            : NULL;
        row_text(&rows, source->labels[i]);
        row_text(&rows, channel_types[type_of(signal)].name);
        row_text(&rows, edf_copy_unit(signal->assumed_unit).text);
        row_real(&rows, signal->rate);
        row_text(&rows, reference_of(signal));
        row_text(&rows, fault ? "bad" : NULL);
        row_text(&rows, fault);
        row_end(&rows);
    }
}

enum eeg_status export_json(struct export_job *job, const char *name, json_t *value)
{
    char *text = value ? json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) : NULL;
    struct buffer out = {.failed = !text};
    if (text) buffer_format(&out, "%s\n", text);
    free(text);
    json_decref(value);
    return bundle_add(job->bundle, name, &out);
}

enum eeg_status export_bids_run(struct export_job *job, struct export_source *source,
                                const struct export_part *part, const char *stem)
{
    struct arena *arena = &job->call->arena;
    struct buffer channels = {0};
    EEG_TRY(export_signals(job, source, part, arena_format(arena, "%s_eeg", stem), NULL));
    EEG_TRY(export_json(job, arena_format(arena, "%s_eeg.json", stem), eeg_sidecar(source, part)));
    write_channels(source, &channels);
    EEG_TRY(bundle_add(job->bundle, arena_format(arena, "%s_channels.tsv", stem), &channels));
    for (size_t scorer = 0; scorer < job->scorers.count; scorer++)
        if (export_has_read(job, source->index, scorer))
            return export_marks(job, source, part, EVERY_SCORER, stem);
    return EEG_OK;
}

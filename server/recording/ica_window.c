#include "recording/ica_window.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "recording/derivation.h"
#include "recording/edf_reader.h"
#include "signal/electrodes.h"

typedef bool signal_test(const struct edf_signal *signal);

static bool is_referential_scalp(const struct edf_signal *signal)
{
    return signal->meaning.referential && electrode_is_scalp(signal->meaning.electrode);
}

static bool is_bipolar_eeg(const struct edf_signal *signal)
{
    const struct label_meaning *meaning = &signal->meaning;
    return meaning->kind == SIGNAL_EEG && !meaning->referential &&
           electrode_is_scalp(meaning->reference);
}

static bool is_voltage_but_ecg(const struct edf_signal *signal)
{
    return strcmp(signal->unit, "uV") == 0 && signal->meaning.kind != SIGNAL_ECG;
}

/* Gathers the signals that pass `test`, and gives their number. */
static size_t gather(const struct edf_info *info, signal_test *test, size_t *indices)
{
    size_t count = 0;
    for (size_t s = 0; s < info->signal_count; s++)
        if (!info->signals[s].dummy && !info->signals[s].bad && test(&info->signals[s]))
            indices[count++] = s;
    return count;
}

/* Keeps the signals of the commonest rate (of equals, the highest), and gives their number. */
static size_t keep_one_rate(const struct edf_info *info, size_t *indices, size_t count)
{
    double rate = 0;
    size_t most = 0, kept = 0;
    for (size_t i = 0; i < count; i++) {
        double candidate = info->signals[indices[i]].rate;
        size_t same = 0;
        for (size_t j = i; j < count; j++)
            same += info->signals[indices[j]].rate == candidate;
        if (same < most || (same == most && candidate < rate)) continue;
        most = same;
        rate = candidate;
    }
    for (size_t i = 0; i < count; i++)
        if (info->signals[indices[i]].rate == rate) indices[kept++] = indices[i];
    return kept;
}

static enum eeg_status choose_channels(const struct edf_info *info, struct ica_window *window,
                                       struct eeg_error *err)
{
    static signal_test *const preferences[] = {is_referential_scalp, is_bipolar_eeg,
                                               is_voltage_but_ecg};
    for (size_t p = 0; p < COUNT_OF(preferences); p++) {
        size_t found = gather(info, preferences[p], window->indices);
        size_t count = keep_one_rate(info, window->indices, found);
        if (count < 2) continue;
        window->rate = info->signals[window->indices[0]].rate;
        window->input.channels = count < ICA_MAX_CHANNELS ? count : ICA_MAX_CHANNELS;
        if (count < found)
            ica_note(&window->notes, "Only the %zu of %zu channels sampled at %g Hz were used.",
                     count, found, window->rate);
        if (count > ICA_MAX_CHANNELS)
            ica_note(&window->notes, "Only the first %d of %zu channels were used.",
                     ICA_MAX_CHANNELS, count);
        return EEG_OK;
    }
    return EEG_FAIL(err, EEG_INVALID, "no_ica_channels",
                    "ICA needs two or more EEG or other voltage channels of one sampling rate, "
                    "not counting ECG, and this recording lacks them.");
}

/* The configured limit, or less where the channels are many and fast. */
static int64_t longest_window_us(const struct ica_span *span, const struct ica_window *window)
{
    size_t samples = ICA_MAX_VALUES / window->input.channels - 1;
    double fitting_us = floor((double)samples / window->rate * 1000) * 1000;
    return fitting_us < (double)span->max_duration_us ? (int64_t)fitting_us : span->max_duration_us;
}

static enum eeg_status choose_duration(const struct edf_info *info, const struct ica_span *span,
                                       struct ica_window *window, int64_t *duration_us,
                                       struct eeg_error *err)
{
    if (span->start_us < 0 || span->start_us >= info->duration_us)
        return EEG_FAIL(err, EEG_INVALID, "outside_recording",
                        "The window starts at %.12g s, outside the recording (0 to %.12g s).",
                        us_to_seconds(span->start_us), us_to_seconds(info->duration_us));
    int64_t left_us = info->duration_us - span->start_us;
    int64_t longest_us = longest_window_us(span, window);
    *duration_us = span->to_end ? left_us : span->duration_us;
    for (size_t g = 0; span->to_end && g < info->gap_count; g++) {
        int64_t until_gap_us = info->gaps[g].start_us - span->start_us;
        if (until_gap_us <= 0 || until_gap_us >= *duration_us) continue;
        *duration_us = until_gap_us;
        if (until_gap_us <= longest_us)
            ica_note(&window->notes, "The window was cut to %.12g s by a gap.",
                     us_to_seconds(until_gap_us));
    }
    if (*duration_us > longest_us) {
        if (!span->to_end)
            return EEG_FAIL(
                err, EEG_INVALID, "window_too_long",
                "The window lasts %.12g s; ICA of this recording takes at most %.12g s.",
                us_to_seconds(*duration_us), us_to_seconds(longest_us));
        *duration_us = longest_us;
        ica_note(&window->notes, "The window was cut to %.12g s, the longest allowed.",
                 us_to_seconds(longest_us));
    } else if (*duration_us > left_us) {
        *duration_us = left_us;
        ica_note(&window->notes, "The window was cut to %.12g s by the end of the recording.",
                 us_to_seconds(left_us));
    }
    return EEG_OK;
}

static enum eeg_status check_gaps(const struct edf_info *info, int64_t start_us, int64_t end_us,
                                  struct eeg_error *err)
{
    for (size_t g = 0; g < info->gap_count; g++) {
        int64_t from_us = info->gaps[g].start_us, to_us = from_us + info->gaps[g].duration_us;
        if (from_us < end_us && to_us > start_us)
            return EEG_FAIL(err, EEG_INVALID, "window_in_gap",
                            "Nothing was recorded in the gap from %.12g to %.12g s. Choose a "
                            "window on one side of it.",
                            us_to_seconds(from_us), us_to_seconds(to_us));
    }
    return EEG_OK;
}

static enum eeg_status describe_channels(const struct edf_info *info, struct arena *arena,
                                         struct ica_window *window, struct eeg_error *err)
{
    double *noise = ARENA_NEW(arena, double, window->input.channels);
    window->labels = ARENA_NEW(arena, const char *, window->input.channels);
    if (!noise || !window->labels) return EEG_FAIL_MEMORY(err);
    for (size_t c = 0; c < window->input.channels; c++) {
        const struct edf_signal *signal = &info->signals[window->indices[c]];
        noise[c] = signal->step * signal->step / 12;
        window->labels[c] = arena_text(arena, signal->label, strlen(signal->label));
        if (!window->labels[c]) return EEG_FAIL_MEMORY(err);
    }
    window->input.rounding_noise = noise;
    return EEG_OK;
}

static enum eeg_status read_samples(const struct edf_reader *reader, const struct ica_span *span,
                                    int64_t duration_us, struct arena *arena,
                                    struct ica_window *window, struct eeg_error *err)
{
    size_t channels = window->input.channels, samples = window->input.samples;
    float *microvolts = ARENA_NEW(arena, float, (channels * samples));
    if (!microvolts) return EEG_FAIL_MEMORY(err);
    window->input.microvolts = microvolts;

    struct arena scratch = {0};
    struct edf_trace traces[ICA_MAX_CHANNELS];
    enum eeg_status status = (span->unfiltered ? edf_reader_read : signals_read_filtered)(
        reader, window->indices, channels, span->start_us, duration_us, &scratch, traces, err);
    for (size_t c = 0; c < channels && status == EEG_OK; c++)
        memcpy(microvolts + c * samples, traces[c].samples, samples * sizeof(float));
    arena_free(&scratch);
    return status;
}

enum eeg_status ica_window_choose(const struct edf_reader *reader, struct arena *arena,
                                  struct ica_window *window, struct eeg_error *err)
{
    const struct edf_info *info = edf_reader_info(reader);
    *window = (struct ica_window){.indices = ARENA_NEW(arena, size_t, info->signal_count)};
    if (!window->indices) return EEG_FAIL_MEMORY(err);
    EEG_TRY(choose_channels(info, window, err));
    return describe_channels(info, arena, window, err);
}

enum eeg_status ica_window_read(const struct edf_reader *reader, const struct ica_span *span,
                                struct arena *arena, struct ica_window *window,
                                struct eeg_error *err)
{
    const struct edf_info *info = edf_reader_info(reader);
    EEG_TRY(ica_window_choose(reader, arena, window, err));

    int64_t duration_us;
    EEG_TRY(choose_duration(info, span, window, &duration_us, err));
    struct edf_trace place = {0};
    if (duration_us > 0) {
        EEG_TRY(check_gaps(info, span->start_us, span->start_us + duration_us, err));
        place = edf_reader_locate(reader, window->indices[0], span->start_us, duration_us);
    }
    if (place.count < ICA_MIN_SAMPLES)
        return EEG_FAIL(err, EEG_INVALID, "window_too_short",
                        "The window holds %zu samples; ICA needs at least %d, which is %.6g s.",
                        place.count, ICA_MIN_SAMPLES, ICA_MIN_SAMPLES / window->rate);
    window->input.samples = place.count;
    window->start = (double)place.first / window->rate;
    return read_samples(reader, span, duration_us, arena, window, err);
}

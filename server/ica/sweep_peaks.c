#include "ica/sweep_peaks.h"

#include <math.h>

#define MIN_HEIGHT 5.0F
#define MAD_TO_DEVIATION 1.4826F
#define MIN_SPREAD 1e-3F /* A component of variance 1 may be flat but for one artifact. */
#define APART_SECONDS 0.1
enum { MAX_PICKED = 256, EDGE_SAMPLES = 3 };

/* Reorders `values`. Hoare's selection. */
static float median(float *values, size_t count)
{
    ptrdiff_t middle = (ptrdiff_t)count / 2, low = 0, high = (ptrdiff_t)count - 1;
    while (low < high) {
        float pivot = values[middle];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i > j) break;
            float swapped = values[i];
            values[i++] = values[j];
            values[j--] = swapped;
        }
        if (j < middle) low = i;
        if (middle < i) high = j;
    }
    return values[middle];
}

struct background {
    float level, spread;
};

/* Neighbouring samples are alike, so a few hundred tell as much as all. */
static struct background measure_background(const float *y, size_t samples)
{
    float picked[MAX_PICKED] = {0};
    size_t stride = (samples + MAX_PICKED - 1) / MAX_PICKED, count = samples / stride;
    for (size_t k = 0; k < count; k++)
        picked[k] = y[k * stride];
    float level = median(picked, count);
    for (size_t k = 0; k < count; k++)
        picked[k] = fabsf(picked[k] - level);
    return (struct background){level, fmaxf(MAD_TO_DEVIATION * median(picked, count), MIN_SPREAD)};
}

/* Of equals, the first is the peak. */
static bool is_peak(const float *y, size_t samples, size_t t, float level, size_t reach)
{
    float size = fabsf(y[t] - level);
    for (size_t apart = 1; apart <= reach; apart++)
        if ((apart <= t && fabsf(y[t - apart] - level) >= size) ||
            (t + apart < samples && fabsf(y[t + apart] - level) > size))
            return false;
    return true;
}

static bool add_peak(struct sweep_peaks *peaks, const struct ica_result *result, size_t component,
                     float value, struct sweep_peak peak)
{
    size_t channels = result->channels;
    peak.map = ARENA_NEW(peaks->arena, float, 2 * channels);
    peaks->items = arena_grow(peaks->arena, peaks->items, peaks->count, sizeof peak);
    if (!peak.map || !peaks->items) return false;
    peak.filter = peak.map + channels;
    for (size_t c = 0; c < channels; c++) {
        peak.map[c] = result->mixing[c * result->count + component] * value;
        peak.filter[c] = result->unmixing[component * channels + c] / value;
    }
    peaks->items[peaks->count++] = peak;
    return true;
}

enum eeg_status sweep_find_peaks(void *context, int64_t start, const struct ica_result *result,
                                 struct eeg_error *err)
{
    struct sweep_peaks *peaks = context;
    size_t samples = result->samples, reach = (size_t)(APART_SECONDS * peaks->rate);
    for (size_t i = 0; i < result->count; i++) {
        const float *y = result->components + i * samples;
        struct background background = measure_background(y, samples);
        for (size_t t = EDGE_SAMPLES; t + EDGE_SAMPLES < samples; t++) {
            float value = y[t] - background.level;
            if (fabsf(value) <= MIN_HEIGHT * background.spread ||
                !is_peak(y, samples, t, background.level, reach))
                continue;
            struct sweep_peak peak = {.at = start + (int64_t)t,
                                      .window = peaks->windows,
                                      .height = fabsf(value) / background.spread};
            if (!add_peak(peaks, result, i, value, peak)) return EEG_FAIL_MEMORY(err);
        }
    }
    peaks->windows++;
    return EEG_OK;
}

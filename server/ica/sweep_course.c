#include "ica/sweep_course.h"

#include <cblas.h>
#include <math.h>

/* Times are seconds from the peak. */
#define FINE_BLUR 0.008 /* Two Gaussian blurs, whose difference passes about 4 to 17 Hz. */
#define COARSE_BLUR 0.047
#define PEAK_REACH 0.03
#define WAVE_BEGINS (-0.1) /* A spike and its slow wave. */
#define WAVE_ENDS 0.16
#define BACKGROUND_STOPS (-0.16)
#define BACKGROUND_RESUMES 0.25
#define BACKGROUND_REACH 1.05
#define MIN_BACKGROUND_SECONDS 0.15
#define LONGEST_SLOPE 0.15 /* From a wave's foot to its peak. */

#define FOOT 0.15F                /* Of the peak. */
#define MEAN_TO_DEVIATION 1.2533  /* For the size of Gaussian values. */
#define MIN_BACKGROUND_SHARE 1e-3 /* Of the peak, where the rest is flat. */

struct clock {
    double rate;
    ptrdiff_t peak, samples;
};

/* The place in the course of a time, or the nearer end. */
static ptrdiff_t place(const struct clock *clock, double seconds)
{
    ptrdiff_t t = clock->peak + lround(seconds * clock->rate);
    return t < 0 ? 0 : t > clock->samples ? clock->samples : t;
}

/* Near the ends, the taps that are left share the whole weight. `taps` has room for the course. */
static void blur(const struct clock *clock, const float *values, double seconds, float *taps,
                 float *out)
{
    double width = seconds * clock->rate;
    ptrdiff_t radius = (ptrdiff_t)fmin(4 * width + 0.5, ((double)clock->samples - 1) / 2);
    for (ptrdiff_t k = -radius; k <= radius; k++)
        taps[radius + k] = (float)exp(-0.5 * (double)(k * k) / (width * width));
    for (ptrdiff_t t = 0; t < clock->samples; t++) {
        ptrdiff_t first = t < radius ? 0 : t - radius;
        ptrdiff_t end = t + radius < clock->samples ? t + radius + 1 : clock->samples;
        float sum = 0, weight = 0;
#pragma omp simd reduction(+ : sum, weight)
        for (ptrdiff_t s = first; s < end; s++) {
            sum += taps[radius + s - t] * values[s];
            weight += taps[radius + s - t];
        }
        out[t] = sum / weight;
    }
}

static double measure_salience(const struct clock *clock, const float *values, const float *band)
{
    ptrdiff_t before = place(clock, -BACKGROUND_REACH), after = place(clock, BACKGROUND_RESUMES);
    int count_before = (int)(place(clock, BACKGROUND_STOPS) - before);
    int count_after = (int)(place(clock, BACKGROUND_REACH) - after);
    if (count_before + count_after < MIN_BACKGROUND_SECONDS * clock->rate) return 0;
    double background =
        MEAN_TO_DEVIATION *
        (cblas_sasum(count_before, band + before, 1) + cblas_sasum(count_after, band + after, 1)) /
        (count_before + count_after);
    float height = fabsf(band[clock->peak]);
    for (ptrdiff_t t = place(clock, -PEAK_REACH); t < place(clock, PEAK_REACH); t++)
        height = fmaxf(height, fabsf(band[t]));
    ptrdiff_t begins = place(clock, WAVE_BEGINS);
    int length = (int)(place(clock, WAVE_ENDS) - begins);
    double share = cblas_snrm2(length, band + begins, 1) / cblas_snrm2(length, values + begins, 1);
    double salience = height / fmax(background, MIN_BACKGROUND_SHARE * height) * share;
    return isfinite(salience) ? salience : 0;
}

enum eeg_status sweep_course_trace(const struct sweep_excerpt *excerpt, const float *filter,
                                   int64_t peak, struct arena *arena, struct sweep_course *course,
                                   struct eeg_error *err)
{
    const struct ica_input *input = &excerpt->input;
    struct clock clock = {excerpt->rate, peak - excerpt->first, (ptrdiff_t)input->samples};
    ptrdiff_t first = place(&clock, -SWEEP_COURSE_SECONDS);
    clock.samples = place(&clock, SWEEP_COURSE_SECONDS) - first;
    clock.peak -= first;
    size_t samples = (size_t)clock.samples;
    float *values = ARENA_NEW(arena, float, 4 * samples);
    if (!values) return EEG_FAIL_MEMORY(err);
    float *smooth = values + samples, *band = smooth + samples, *taps = band + samples;
    *course = (struct sweep_course){
        .first = excerpt->first + first, .samples = samples, .values = values};

    cblas_sgemv(CblasRowMajor, CblasTrans, (int)input->channels, (int)samples, 1,
                input->microvolts + first, (int)input->samples, filter, 1, 0, values, 1);
    double mean = 0;
    for (size_t t = 0; t < samples; t++)
        mean += values[t] / (double)samples;
    double height = values[clock.peak] - mean;
    if (!(height > 0)) return EEG_OK;
    for (size_t t = 0; t < samples; t++)
        values[t] = (float)((values[t] - mean) / height);

    blur(&clock, values, FINE_BLUR, taps, smooth);
    blur(&clock, values, COARSE_BLUR, taps, band);
    for (size_t t = 0; t < samples; t++)
        band[t] = smooth[t] - band[t];
    course->salience = measure_salience(&clock, values, band);

    ptrdiff_t from = clock.peak, to = clock.peak + 1;
    while (from > place(&clock, -LONGEST_SLOPE) && smooth[from] > FOOT * smooth[clock.peak])
        from--;
    while (to < place(&clock, LONGEST_SLOPE) && smooth[to] > FOOT * smooth[clock.peak])
        to++;
    course->from = course->first + from;
    course->to = course->first + to;
    return EEG_OK;
}

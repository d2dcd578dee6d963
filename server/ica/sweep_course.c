#include "ica/sweep_course.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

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

/* Near the ends, the taps that are left share the whole weight. `lost` is room for the course. */
static void blur(const struct clock *clock, const float *values, double seconds, float *lost,
                 float *out)
{
    double width = seconds * clock->rate;
    int samples = (int)clock->samples, radius = (int)fmin(4 * width + 0.5, (samples - 1) / 2.0);
    float total = 1, beyond = 0;
    cblas_scopy(samples, values, 1, out, 1);
    memset(lost, 0, (size_t)samples * sizeof *lost);
    for (int k = radius; k > 0; k--) {
        float tap = (float)exp(-0.5 * k * k / (width * width));
        cblas_saxpy(samples - k, tap, values + k, 1, out, 1);
        cblas_saxpy(samples - k, tap, values, 1, out + k, 1);
        total += 2 * tap;
        lost[k - 1] = lost[samples - k] = beyond += tap;
    }
#pragma omp simd
    for (int t = 0; t < samples; t++)
        out[t] /= total - lost[t];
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

size_t sweep_course_room(double rate)
{
    return 4 * (2 * (size_t)lround(SWEEP_COURSE_SECONDS * rate));
}

void sweep_course_trace(const struct sweep_excerpt *excerpt, const float *filter, int64_t peak,
                        float *room, struct sweep_course *course)
{
    const struct ica_input *input = &excerpt->input;
    struct clock clock = {excerpt->rate, peak - excerpt->first, (ptrdiff_t)input->samples};
    ptrdiff_t first = place(&clock, -SWEEP_COURSE_SECONDS);
    clock.samples = place(&clock, SWEEP_COURSE_SECONDS) - first;
    clock.peak -= first;
    size_t samples = (size_t)clock.samples;
    float *values = room, *smooth = values + samples, *band = smooth + samples,
          *spare = band + samples;
    *course = (struct sweep_course){
        .first = excerpt->first + first, .samples = samples, .values = values};

    cblas_sgemv(CblasRowMajor, CblasTrans, (int)input->channels, (int)samples, 1,
                input->microvolts + first, (int)input->samples, filter, 1, 0, values, 1);
    double mean = 0;
    for (size_t t = 0; t < samples; t++)
        mean += values[t];
    mean /= (double)samples;
    double height = values[clock.peak] - mean;
    if (!(height > 0)) return;
    for (size_t t = 0; t < samples; t++)
        values[t] = (float)((values[t] - mean) * (1 / height));

    blur(&clock, values, FINE_BLUR, spare, smooth);
    blur(&clock, values, COARSE_BLUR, spare, band);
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
}

#include "agreement/similarity.h"

#include <math.h>

const char *const cluster_method_names[2] = {"overlap", "padded"};
const char *const polarity_names[2] = {"signed", "absolute"};

/* A spread far below any amplifier's step. Filtering a constant leaves rounding residue, which
 * would look alike on every flat channel. */
static const double FLAT_MICROVOLTS = 1e-6;

/* So that rounding cannot put identical waveforms below a threshold of 1. */
static const double THRESHOLD_SLACK = 1e-9;

/* A waveform as seen on a grid whose rate is at least its own: grid points [first, end). */
struct view {
    const struct mark_waveform *wave;
    double step; /* The waveform's samples per grid point. */
    int64_t first, end;
};

static struct view view_at_rate(const struct mark_waveform *wave, double rate)
{
    double step = wave->rate / rate;
    double last = (double)wave->first + (double)wave->count - 1;
    return (struct view){
        .wave = wave,
        .step = step,
        .first = (int64_t)ceil((double)wave->first / step - 1e-6),
        .end = (int64_t)floor(last / step + 1e-6) + 1,
    };
}

/* Not finite in a gap. */
static double value_at(const struct view *view, int64_t point)
{
    const struct mark_waveform *wave = view->wave;
    if (view->step == 1) return wave->samples[point - wave->first];
    double position = fmax((double)point * view->step - (double)wave->first, 0);
    size_t below = (size_t)position;
    if (below >= wave->count - 1) return wave->samples[wave->count - 1];
    double share = position - (double)below;
    if (share == 0) return wave->samples[below];
    return (1 - share) * wave->samples[below] + share * wave->samples[below + 1];
}

/* Over the grid points where both views have a value. The sums are about the means. */
struct moments {
    double count, mean_x, mean_y, xx, yy, xy;
};

static struct moments moments_of(const struct view *a, const struct view *b)
{
    int64_t first = a->first > b->first ? a->first : b->first;
    int64_t end = a->end < b->end ? a->end : b->end;
    struct moments m = {0};
    for (int64_t point = first; point < end; point++) {
        double x = value_at(a, point), y = value_at(b, point);
        if (!isfinite(x + y)) continue;
        m.count++;
        m.mean_x += x;
        m.mean_y += y;
    }
    if (m.count == 0) return m;
    m.mean_x /= m.count;
    m.mean_y /= m.count;
    for (int64_t point = first; point < end; point++) {
        double x = value_at(a, point) - m.mean_x, y = value_at(b, point) - m.mean_y;
        if (!isfinite(x + y)) continue;
        m.xx += x * x;
        m.yy += y * y;
        m.xy += x * y;
    }
    return m;
}

/* The length of a centred signal, or 0 for a flat one. */
static double length_of(double energy, double count)
{
    return energy > count * FLAT_MICROVOLTS * FLAT_MICROVOLTS ? sqrt(energy) : 0;
}

static double cosine(double product, double lengths)
{
    return lengths > 0 ? fmin(fmax(product / lengths, -1), 1) : 0;
}

static void correlate(const struct mark_waveform *a, const struct mark_waveform *b,
                      struct similarity *out)
{
    double rate = fmax(a->rate, b->rate);
    struct view view_a = view_at_rate(a, rate), view_b = view_at_rate(b, rate);
    struct moments both = moments_of(&view_a, &view_b);
    struct moments x = moments_of(&view_a, &view_a), y = moments_of(&view_b, &view_b);
    out->overlapping =
        cosine(both.xy, length_of(both.xx, both.count) * length_of(both.yy, both.count));
    /* The same product, but about each whole signal's mean; the padding adds nothing to it. */
    double product = both.xy + both.count * ((both.mean_x - x.mean_x) * (both.mean_y - y.mean_x));
    out->padded = cosine(product, length_of(x.xx, x.count) * length_of(y.xx, y.count));
}

static double overlap_of(const struct wave_mark *a, const struct wave_mark *b)
{
    int64_t end_a = a->start_us + a->duration_us, end_b = b->start_us + b->duration_us;
    int64_t start = a->start_us > b->start_us ? a->start_us : b->start_us;
    int64_t length = (end_a < end_b ? end_a : end_b) - start;
    int64_t shorter = a->duration_us < b->duration_us ? a->duration_us : b->duration_us;
    if (length < 0) return 0;
    return shorter > 0 ? (double)length / (double)shorter : 1;
}

struct similarity mark_similarity(const struct wave_mark *a, const struct wave_mark *b)
{
    struct similarity similarity = {.overlap = overlap_of(a, b)};
    if (similarity.overlap > 0 && a->wave.count > 0 && b->wave.count > 0)
        correlate(&a->wave, &b->wave, &similarity);
    return similarity;
}

struct edge_rule edge_rule_default(enum cluster_method method)
{
    return (struct edge_rule){
        .method = method,
        .polarity = POLARITY_SIGNED,
        .delta = method == CLUSTER_PADDED ? 0.75 : 0.35,
        .omega = 0.5,
    };
}

bool edge_rule_joins(const struct edge_rule *rule, const struct similarity *similarity)
{
    bool padded = rule->method == CLUSTER_PADDED;
    if (similarity->overlap == 0) return false;
    if (!padded && similarity->overlap < rule->omega - THRESHOLD_SLACK) return false;
    double correlation = padded ? similarity->padded : similarity->overlapping;
    if (rule->polarity == POLARITY_ABSOLUTE) correlation = fabs(correlation);
    return correlation >= rule->delta - THRESHOLD_SLACK;
}

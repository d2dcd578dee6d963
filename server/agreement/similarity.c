#include "agreement/similarity.h"

#include <math.h>

const char *const cluster_method_names[2] = {"overlap", "padded"};
const char *const polarity_names[2] = {"signed", "absolute"};

/* A spread far below any amplifier's step. Filtering a constant leaves rounding residue, which
 * would look alike on every flat channel. */
static const double FLAT_MICROVOLTS = 1e-6;

/* So that rounding cannot put identical waveforms below a threshold of 1. */
static const double THRESHOLD_SLACK = 1e-9;

/* Without it, a seizure marked on no channel would match every spike within it. */
static const double MOST_TIMED_LENGTH_RATIO = 50;

/* A waveform as seen on a grid whose rate is at least its own: grid points [first, end). */
struct view {
    const struct mark_waveform *wave;
    double step; /* The waveform's samples per grid point. */
    int64_t first, end;
};

static struct view view_at_rate(const struct mark_waveform *wave, double rate)
{
    if (wave->rate == rate)
        return (struct view){wave, 1, wave->first, wave->first + (int64_t)wave->count};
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

/* Sums about a first pair of values, which keeps a large offset from costing precision. */
struct sums {
    double origin_x, origin_y, count, x, y, xx, yy, xy;
};

static inline void add_point(struct sums *sums, double x, double y)
{
    x -= sums->origin_x;
    y -= sums->origin_y;
    if (!isfinite(x + y)) return;
    sums->count++;
    sums->x += x;
    sums->y += y;
    sums->xx += x * x;
    sums->yy += y * y;
    sums->xy += x * y;
}

/* For samples without a gap, which would leave the sums not finite. */
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
add_unbroken(struct sums *sums, const float *xs, const float *ys, size_t count)
{
    typedef double four __attribute__((vector_size(4 * sizeof(double))));
    four x = {0}, y = {0}, xx = {0}, yy = {0}, xy = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        four dx = (four){xs[i], xs[i + 1], xs[i + 2], xs[i + 3]} - sums->origin_x;
        four dy = (four){ys[i], ys[i + 1], ys[i + 2], ys[i + 3]} - sums->origin_y;
        x += dx;
        y += dy;
        xx += dx * dx;
        yy += dy * dy;
        xy += dx * dy;
    }
    struct sums all = {sums->origin_x,
                       sums->origin_y,
                       (double)i,
                       x[0] + x[1] + x[2] + x[3],
                       y[0] + y[1] + y[2] + y[3],
                       xx[0] + xx[1] + xx[2] + xx[3],
                       yy[0] + yy[1] + yy[2] + yy[3],
                       xy[0] + xy[1] + xy[2] + xy[3]};
    for (; i < count; i++)
        add_point(&all, xs[i], ys[i]);
    *sums = all;
}

static struct moments moments_of(const struct view *a, const struct view *b)
{
    int64_t first = a->first > b->first ? a->first : b->first;
    int64_t end = a->end < b->end ? a->end : b->end;
    while (first < end && !isfinite(value_at(a, first) + value_at(b, first)))
        first++;
    if (first >= end) return (struct moments){0};
    struct sums s = {.origin_x = value_at(a, first), .origin_y = value_at(b, first)};
    if (a->step == 1 && b->step == 1)
        add_unbroken(&s, a->wave->samples + (first - a->wave->first),
                     b->wave->samples + (first - b->wave->first), (size_t)(end - first));
    if (s.count == 0 || !isfinite(s.x + s.y)) {
        s = (struct sums){.origin_x = s.origin_x, .origin_y = s.origin_y};
        for (int64_t point = first; point < end; point++)
            add_point(&s, value_at(a, point), value_at(b, point));
    }
    return (struct moments){.count = s.count,
                            .mean_x = s.origin_x + s.x / s.count,
                            .mean_y = s.origin_y + s.y / s.count,
                            .xx = s.xx - s.x * s.x / s.count,
                            .yy = s.yy - s.y * s.y / s.count,
                            .xy = s.xy - s.x * s.y / s.count};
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

void mark_set_waveform(struct wave_mark *mark, struct mark_waveform wave)
{
    struct view view = view_at_rate(&wave, wave.rate);
    struct moments whole = moments_of(&view, &view);
    mark->wave = wave;
    mark->unread = false;
    mark->whole = (struct wave_summary){whole.count, whole.mean_x, whole.xx};
}

static struct wave_summary summary_of(const struct wave_mark *mark, const struct view *view)
{
    if (view->step == 1 && mark->whole.count > 0) return mark->whole;
    struct moments whole = moments_of(view, view);
    return (struct wave_summary){whole.count, whole.mean_x, whole.xx};
}

/* C' always; C too if `padded`. */
static void correlate(const struct wave_mark *a, const struct wave_mark *b, bool padded,
                      struct similarity *out)
{
    double rate = a->wave.rate > b->wave.rate ? a->wave.rate : b->wave.rate;
    struct view view_a = view_at_rate(&a->wave, rate), view_b = view_at_rate(&b->wave, rate);
    struct moments both = moments_of(&view_a, &view_b);
    out->overlapping =
        cosine(both.xy, length_of(both.xx, both.count) * length_of(both.yy, both.count));
    if (!padded) return;
    struct wave_summary x = summary_of(a, &view_a), y = summary_of(b, &view_b);
    /* The same product, but about each whole signal's mean; the padding adds nothing to it. */
    double product = both.xy + both.count * ((both.mean_x - x.mean) * (both.mean_y - y.mean));
    out->padded = cosine(product, length_of(x.energy, x.count) * length_of(y.energy, y.count));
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

void mark_by_time(struct wave_mark *mark)
{
    mark->timed = true;
    if (mark->duration_us >= SHORTEST_TIMED_US) return;
    mark->start_us -= (SHORTEST_TIMED_US - mark->duration_us) / 2;
    mark->duration_us = SHORTEST_TIMED_US;
}

static void compare_spans(const struct wave_mark *a, const struct wave_mark *b,
                          struct similarity *out)
{
    double shorter = fmin((double)a->duration_us, (double)b->duration_us);
    double longer = fmax((double)a->duration_us, (double)b->duration_us);
    out->timed = true;
    out->lengths_differ = longer > shorter * MOST_TIMED_LENGTH_RATIO;
    if (a->timed && b->timed) out->padded = out->overlap * sqrt(shorter / longer);
}

static struct similarity compare(const struct wave_mark *a, const struct wave_mark *b, bool padded)
{
    struct similarity similarity = {.overlap = overlap_of(a, b)};
    if (similarity.overlap == 0) return similarity;
    if (a->timed || b->timed)
        compare_spans(a, b, &similarity);
    else if (a->wave.count > 0 && b->wave.count > 0)
        correlate(a, b, padded, &similarity);
    else if (a == b && a->unread)
        similarity.padded = similarity.overlapping = 1;
    return similarity;
}

struct similarity mark_similarity(const struct wave_mark *a, const struct wave_mark *b)
{
    return compare(a, b, true);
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
    bool overlaps = similarity->overlap >= rule->omega - THRESHOLD_SLACK;
    if (similarity->timed) return overlaps && !similarity->lengths_differ;
    if (!padded && !overlaps) return false;
    double correlation = padded ? similarity->padded : similarity->overlapping;
    if (rule->polarity == POLARITY_ABSOLUTE) correlation = fabs(correlation);
    return correlation >= rule->delta - THRESHOLD_SLACK;
}

bool marks_may_join(const struct edge_rule *rule, const struct wave_mark *a,
                    const struct wave_mark *b)
{
    struct similarity at_best = {.padded = 1, .overlapping = 1, .overlap = overlap_of(a, b)};
    if (a->timed || b->timed) compare_spans(a, b, &at_best);
    return edge_rule_joins(rule, &at_best);
}

bool marks_join(const struct edge_rule *rule, const struct wave_mark *a, const struct wave_mark *b)
{
    struct similarity similarity = compare(a, b, rule->method == CLUSTER_PADDED);
    return edge_rule_joins(rule, &similarity);
}

/* cpu_density.h: the all-pairs potential of one row, for cpu_kernel_body.h. See histogram.h.
 *
 * No instruction set can add to many bins at once, so the aim is one addition a sample. Vector code
 * makes a word of each sample, from the top: its bin (8 bits), f (24), a 1 (11) and f (1 - f) (21).
 * Added to that bin's word, the fields sum apart, for up to 1,024 samples. The spline's three
 * weights follow from the sums. */
#pragma once

#include <math.h>
#include <string.h>

#include "ica/cpu_kernel.h"
#include "ica/cpu_vectors.h"

enum {
    PAST_BITS = 14,
    PAST_UNIT = 1 << PAST_BITS,
    BULGE_SHIFT = 15, /* Leaves 11 bits of f (1 - f), which is at most a quarter. */
    COUNT_BIT = 21,
    CHUNKS_IN_WORDS = 1024 / CPU_CHUNK,
    MARGIN = CPU_BLOCK, /* Bin b is at MARGIN + b in the arrays of a cpu_density. */
};

struct bin_range {
    int first, end;
};

TARGET static void density_begin(struct cpu_density *density)
{
    AT(density->lowest) = ALL(ICA_GRID_END * PAST_UNIT);
    AT(density->highest) = AT(density->fourths) = ALL(0);
}

/* Count `samples`; the row has zeros after them, up to `length`. */
TARGET static void density_count(struct cpu_density *density, const float *y, size_t samples,
                                 size_t length)
{
    uint64_t words[CPU_CHUNK];
    floats lowest = AT(density->lowest), highest = AT(density->highest), fourths = ALL(0);
    for (size_t t = 0; t < length; t += LANES) {
        floats value = AT(y + t), square = value * value;
        fourths = MULTIPLY_ADD(square, square, fourths);
        floats x = MULTIPLY_ADD(value, ALL(ICA_BINS_PER_UNIT * PAST_UNIT),
                                ALL(ICA_GRID_CENTRE * PAST_UNIT));
        x = GREATER(x, ALL(0));
        x = LESSER(x, ALL(ICA_GRID_END * PAST_UNIT));
        lowest = LESSER(lowest, x);
        highest = GREATER(highest, x);
        naturals place = (naturals)TO_INTS(x), past = place & (PAST_UNIT - 1);
        naturals top = (place ^ past) << (24 - PAST_BITS) | past;
        naturals bottom = (past * (past ^ (PAST_UNIT - 1))) >> BULGE_SHIFT | 1U << COUNT_BIT;
        *(naturals *)(words + t) = ZIP_LOW(bottom, top);
        *(naturals *)(words + t + LANES / 2) = ZIP_HIGH(bottom, top);
    }
    AT(density->lowest) = lowest;
    AT(density->highest) = highest;
    AT(density->fourths) += fourths;

    uint64_t *bins = density->words + MARGIN;
    for (size_t t = 0; t < length; t += 8) {
        UNROLLED for (size_t k = 0; k < 8; k++) bins[words[t + k] >> 56] += words[t + k];
    }
    /* The last word is a zero's, wherever the others have been shuffled to. */
    if (samples < length) bins[words[length - 1] >> 56] -= (length - samples) * words[length - 1];
}

INLINE struct bin_range occupied_bins(const struct cpu_density *density)
{
    float lowest = density->lowest[0], highest = density->highest[0];
    UNROLLED for (int lane = 1; lane < LANES; lane++)
    {
        lowest = density->lowest[lane] < lowest ? density->lowest[lane] : lowest;
        highest = density->highest[lane] > highest ? density->highest[lane] : highest;
    }
    return (struct bin_range){(int)lowest / PAST_UNIT, (int)highest / PAST_UNIT + 1};
}

/* Move the words' sums into floats, before they overflow. */
TARGET static void density_unpack(struct cpu_density *density)
{
    struct bin_range range = occupied_bins(density);
    for (int b = MARGIN + range.first / LANES * LANES; b < MARGIN + range.end; b += LANES) {
        naturals *words = (naturals *)(density->words + b);
        naturals bottom = __builtin_shufflevector(words[0], words[1], EACH_FOUR(EVEN_LANES));
        naturals top = __builtin_shufflevector(words[0], words[1], EACH_FOUR(ODD_LANES));
        words[0] = words[1] = (naturals){0};
        /* The counts' terms give back what truncating took on average. */
        floats counts = TO_FLOATS(bottom >> COUNT_BIT);
        AT(density->counts + b) += counts;
        AT(density->pasts + b) += (TO_FLOATS(top & 0xFFFFFF) + 0.5F * counts) / PAST_UNIT;
        AT(density->bulges + b) += (TO_FLOATS(bottom & ((1U << COUNT_BIT) - 1)) + 0.75F * counts) /
                                   (PAST_UNIT * PAST_UNIT >> BULGE_SHIFT);
    }
}

enum { BINS_AT_ONCE = 4 * LANES, SPLINE_MARGIN = ICA_SMOOTHING_RADIUS + BINS_AT_ONCE + LANES };

/* H, over `range` and the two bins after it, amid zeros. Clears the sums. */
INLINE void spread_by_spline(struct cpu_density *density, struct bin_range range, int radius,
                             float unit, float *shares)
{
    int b = range.first;
    for (int before = 0; before < radius + 1; before += LANES)
        AT(shares + b - before - LANES) = ALL(0);
    for (; b < range.end + 2; b += LANES) {
        const float *counts = density->counts + MARGIN + b, *pasts = density->pasts + MARGIN + b;
        const float *bulges = density->bulges + MARGIN + b;
        floats lower = AT(counts) - AT(pasts) - AT(bulges), upper = AT(pasts - 2) - AT(bulges - 2);
        AT(shares + b) = unit * (0.5F * (lower + AT(counts - 1) + upper) + AT(bulges - 1));
    }
    for (; b < range.end + 2 + radius + BINS_AT_ONCE; b += LANES)
        AT(shares + b) = ALL(0);
    for (b = MARGIN + range.first; b < MARGIN + range.end; b += LANES)
        AT(density->counts + b) = AT(density->pasts + b) = AT(density->bulges + b) = ALL(0);
}

/* p, from the bin before `range` to the third after it. */
INLINE void smooth_shares(const float *shares, struct bin_range range, const struct cpu_work *work,
                          float *smooth)
{
    int b = range.first - 1;
    for (; b < range.end + 3; b += BINS_AT_ONCE) {
        floats sums[4] = {0};
        for (int k = -work->radius; k <= work->radius; k++) {
            floats tap = ALL(work->taps[ICA_SMOOTHING_RADIUS + k]);
            UNROLLED for (int v = 0; v < 4; v++) sums[v] =
                MULTIPLY_ADD(tap, AT(shares + b + k + v * LANES), sums[v]);
        }
        UNROLLED for (int v = 0; v < 4; v++) AT(smooth + b + v * LANES) = sums[v];
    }
    AT(smooth + b) = AT(smooth + b + LANES) = ALL(0);
}

/* A sample's score is offset + slope * y, with the two taken from the line of its bin. Bin b has
 * line b + 1, and the first and last lines, off the grid, are 0. */
struct score_lines {
    double pairs[CPU_DENSITY_BINS];
};

/* Describe the row, fill `lines`, and leave `density` clear. */
TARGET static void density_finish(struct cpu_density *density, const struct cpu_work *work,
                                  struct score_lines *lines, struct ica_row *row)
{
    float shares_room[ICA_BINS + 2 * SPLINE_MARGIN], *shares = shares_room + SPLINE_MARGIN;
    float smooth_room[ICA_BINS + 2 * BINS_AT_ONCE], *smooth = smooth_room + 1;
    struct bin_range range = occupied_bins(density);
    float unit = 1 / (float)work->samples;
    spread_by_spline(density, range, work->radius, unit, shares);
    smooth_shares(shares, range, work, smooth);

    floats potential = ALL(0), bend = ALL(0), lanes = TO_FLOATS((ints){EACH_FOUR(OWN_LANES)});
    for (int b = range.first; b < range.end + 2; b += LANES) {
        floats here = AT(smooth + b), next = AT(smooth + b + 1), rise = next - here;
        potential = MULTIPLY_ADD(AT(shares + b), here, potential);
        bend = MULTIPLY_ADD(AT(shares + b), rise - (here - AT(smooth + b - 1)), bend);
        floats gain = ALL(2 * ICA_BINS_PER_UNIT * unit);
        floats change = gain * (AT(smooth + b + 2) - next - rise),
               slope = change * ICA_BINS_PER_UNIT;
        floats offset = gain * rise + change * (ICA_GRID_CENTRE - (float)b - lanes);
        AT(lines->pairs + b + 1) = __builtin_shufflevector(offset, slope, EACH_FOUR(FRONT_LANES));
        AT(lines->pairs + b + 1 + LANES / 2) =
            __builtin_shufflevector(offset, slope, EACH_FOUR(BACK_LANES));
    }
    lines->pairs[0] = lines->pairs[ICA_GRID_END + 1] = 0;
    *row = (struct ica_row){
        .potential = lane_sum((float *)&potential),
        .bend = lane_sum((float *)&bend) * (2 * ICA_BINS_PER_UNIT * ICA_BINS_PER_UNIT),
        .spread = 1,
        .fourth_moment = lane_sum(density->fourths) * unit,
    };
}

/* Replace each sample by the derivative of V by it. */
TARGET static void density_score(const struct score_lines *lines, float *y, size_t length)
{
    uint32_t places[CPU_CHUNK];
    for (size_t t = 0; t < length; t += LANES) {
        floats x = MULTIPLY_ADD(AT(y + t), ALL(ICA_BINS_PER_UNIT), ALL(ICA_GRID_CENTRE)) + 1;
        x = GREATER(x, ALL(0));
        x = LESSER(x, ALL(ICA_GRID_END + 1));
        *(ints *)(places + t) = TO_INTS(x);
    }
    /* Plain loads beat the gather instructions of most processors. */
#define LOW_LINES(i) lines->pairs[places[t + (i)]], lines->pairs[places[t + (i) + 1]]
#define HIGH_LINES(i) LOW_LINES((i) + 2)
    for (size_t t = 0; t < length; t += LANES) {
        floats low = (floats)(float_pairs){EACH_FOUR(LOW_LINES)};
        floats high = (floats)(float_pairs){EACH_FOUR(HIGH_LINES)};
        AT(y + t) = MULTIPLY_ADD(SECONDS(low, high), AT(y + t), FIRSTS(low, high));
    }
}

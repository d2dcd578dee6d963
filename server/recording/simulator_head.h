/* simulator_head.h: how a source shows at the simulator's electrodes. Places are in the coordinates
 * of signal/electrodes.h, in a head of radius 1. */
#pragma once

#include <stddef.h>

#include "base/random.h"
#include "signal/electrodes.h"

/* The 10-20 sites in their usual order, then the ears. */
enum { HEAD_A1 = TEN_TWENTY_COUNT, HEAD_A2, HEAD_ELECTRODES };

struct point {
    double x, y, z;
};

/* A voltage at each electrode, against a distant reference. */
struct scalp_field {
    double at[HEAD_ELECTRODES];
};

const char *head_electrode_name(size_t electrode);

struct point head_place(const char *electrode);

/* `direction` plus a normal step of size `spread` on each axis, scaled back to length 1. */
struct point head_jitter(struct rng *rng, struct point direction, double spread);

/* A current dipole in the cortex under the scalp place `under`; `moment` is its direction. */
struct scalp_field head_dipole(struct point under, struct point moment);

/* A source outside the skull, whose voltage falls by a factor of e with each `reach` of distance.
 */
struct scalp_field head_surface_source(struct point place, double reach);

void field_add(struct scalp_field *sum, const struct scalp_field *field, double weight);

/* Scale so that the value farthest from 0 becomes `peak`. */
void field_scale_to(struct scalp_field *field, double peak);

/* The channel of the double banana in which the field is largest. */
void field_best_channel(const struct scalp_field *field, char channel[8]);

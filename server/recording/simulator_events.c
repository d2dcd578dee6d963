#include "recording/simulator_events.h"

#include <math.h>

#include "base/text.h"

enum { PATCH_DIPOLES = 32 };

/* The least quiet time before and after each event. */
static const int64_t MARGIN_US = 300000;

static double between(struct rng *rng, double low, double high)
{
    return low + (high - low) * rng_uniform(rng);
}

static void add_knot(struct event_shape *shape, double after_s, double value, bool pointed)
{
    double at_s = shape->knots[shape->knot_count - 1].at_s + after_s;
    shape->knots[shape->knot_count++] = (struct knot){at_s, value, pointed};
}

/* Add a patch of cortex close to the place under an electrode, as radial dipoles. */
static void add_patch(struct event_shape *shape, struct rng *rng, const char *electrode)
{
    struct point centre = head_place(electrode);
    for (size_t i = 0; i < PATCH_DIPOLES; i++) {
        struct point under = head_jitter(rng, centre, 0.3);
        struct scalp_field field = head_dipole(under, under);
        field_add(&shape->field, &field, 1);
    }
}

/* A spike that rises faster than it falls, dips past the baseline, and has a slow wave after it. */
static void shape_spike_wave(struct event_shape *shape, struct rng *rng, double strength,
                             const char *focus)
{
    add_patch(shape, rng, focus);
    field_scale_to(&shape->field, -(85 + 115 * strength));
    double rise_s = between(rng, 0.018, 0.028), slow_s = between(rng, 0.2, 0.28);
    add_knot(shape, 0.015, -0.08, false);
    add_knot(shape, rise_s, 1, true);
    add_knot(shape, 1.7 * rise_s, -between(rng, 0.2, 0.4), false);
    add_knot(shape, 0.45 * slow_s, between(rng, 0.35, 0.6), false);
    add_knot(shape, 0.55 * slow_s, -0.08, false);
    add_knot(shape, 0.04, 0, false);
}

/* Wicket waves: a short run of arches over one temporal lobe, symmetric and with no slow wave. */
static void shape_wickets(struct event_shape *shape, struct rng *rng, double strength)
{
    add_patch(shape, rng, rng_below(rng, 2) ? "T7" : "T8");
    field_scale_to(&shape->field, -(55 + 35 * strength));
    size_t waves = 3 + rng_below(rng, 2);
    double half_s = 0.5 / between(rng, 7.5, 9.5);
    for (size_t i = 0; i < waves; i++) {
        double size = sin(M_PI * ((double)i + 0.5) / (double)waves);
        add_knot(shape, half_s, size, true);
        add_knot(shape, half_s, i + 1 < waves ? -0.45 : 0, false);
    }
}

static void shape_blink(struct event_shape *shape, struct rng *rng, double strength)
{
    for (int side = -1; side <= 1; side += 2) {
        struct scalp_field eye = head_surface_source((struct point){0.35 * side, 1, 0.05}, 0.45);
        field_add(&shape->field, &eye, between(rng, 0.95, 1.05));
    }
    field_scale_to(&shape->field, 110 + 110 * strength);
    add_knot(shape, between(rng, 0.09, 0.13), 1, false);
    add_knot(shape, between(rng, 0.11, 0.15), 0.25, true);
    add_knot(shape, 0.12, 0, false);
}

/* The waveform is the envelope of noise that each electrode has for itself. */
static void shape_muscle(struct event_shape *shape, struct rng *rng, double strength)
{
    double side = rng_below(rng, 2) ? 1 : -1;
    struct scalp_field other = head_surface_source((struct point){-side, 0.25, 0.2}, 0.4);
    shape->field = head_surface_source((struct point){side, 0.25, 0.2}, 0.4);
    field_add(&shape->field, &other, between(rng, 0.2, 0.7));
    field_scale_to(&shape->field, 14 + 20 * strength);
    add_knot(shape, 0.1, 1, false);
    add_knot(shape, between(rng, 0.2, 0.6), 0.7, false);
    add_knot(shape, between(rng, 0.1, 0.4), 0.9, false);
    add_knot(shape, 0.25, 0, false);
}

static struct event_shape shape_of(const struct planted_event *event, uint64_t seed,
                                   const char *focus)
{
    struct event_shape shape = {.knot_count = 1};
    struct rng rng = {seed};
    switch (event->kind) {
    case PLANTED_SPIKE_WAVE:
        shape_spike_wave(&shape, &rng, event->strength, focus);
        break;
    case PLANTED_SHARP_TRANSIENT:
        shape_wickets(&shape, &rng, event->strength);
        break;
    case PLANTED_BLINK:
        shape_blink(&shape, &rng, event->strength);
        break;
    case PLANTED_MUSCLE:
        shape_muscle(&shape, &rng, event->strength);
        break;
    }
    return shape;
}

/* Draw `count` events of a kind, and list those that still fit into `free_us`. */
static void draw_events(struct event_player *player, enum planted_kind kind, size_t count,
                        int64_t *free_us)
{
    for (size_t i = 0; i < count; i++) {
        struct planted_event event = {.kind = kind, .strength = rng_uniform(&player->rng)};
        uint64_t seed = rng_next(&player->rng);
        struct event_shape shape = shape_of(&event, seed, player->focus);
        event.duration_us = llround(shape.knots[shape.knot_count - 1].at_s * 1e6);
        if (event.duration_us + MARGIN_US > *free_us) continue;
        *free_us -= event.duration_us + MARGIN_US;
        field_best_channel(&shape.field, event.channel);
        player->seeds[player->plan.count] = seed;
        player->plan.events[player->plan.count++] = event;
    }
}

/* Put the events in random order, and share `free_us` out at random among the gaps. */
static void scatter_events(struct event_player *player, int64_t free_us)
{
    int64_t time_us = 0;
    for (size_t i = 0; i < player->plan.count; i++) {
        size_t left = player->plan.count - i, pick = i + rng_below(&player->rng, left);
        struct planted_event event = player->plan.events[pick];
        uint64_t seed = player->seeds[pick];
        player->plan.events[pick] = player->plan.events[i];
        player->seeds[pick] = player->seeds[i];
        /* The first of `left` uniform points in the time that is still free. */
        double share = 1 - pow(rng_uniform(&player->rng), 1 / (double)left);
        int64_t gap_us = (int64_t)(share * (double)free_us);
        free_us -= gap_us;
        event.start_us = time_us + MARGIN_US + gap_us;
        time_us = event.start_us + event.duration_us;
        player->plan.events[i] = event;
        player->seeds[i] = seed;
    }
}

bool events_plan(struct arena *arena, const struct simulation_options *options, uint64_t seed,
                 struct event_player *player)
{
    static const char *const foci[] = {"F7", "F8", "T7", "T8", "F3", "F4", "C3", "C4", "P7", "P8"};
    const double per_minute[] = {
        [PLANTED_SPIKE_WAVE] = options->spikes_per_minute,
        [PLANTED_SHARP_TRANSIENT] = 4,
        [PLANTED_BLINK] = 6,
        [PLANTED_MUSCLE] = 2,
    };
    *player = (struct event_player){.rng = {seed}};
    player->focus = foci[rng_below(&player->rng, COUNT_OF(foci))];
    size_t counts[COUNT_OF(per_minute)], total = 0;
    for (size_t kind = 0; kind < COUNT_OF(per_minute); kind++) {
        counts[kind] = (size_t)lround(per_minute[kind] * (double)options->duration_s / 60);
        total += counts[kind];
    }
    player->plan.events = ARENA_NEW(arena, struct planted_event, total);
    player->seeds = ARENA_NEW(arena, uint64_t, total);
    if (!player->plan.events || !player->seeds) return false;
    int64_t free_us = options->duration_s * 1000000 - MARGIN_US;
    for (size_t kind = 0; kind < COUNT_OF(per_minute); kind++)
        draw_events(player, (enum planted_kind)kind, counts[kind], &free_us);
    scatter_events(player, free_us);
    double rate = (double)options->rate, muscle_hz = fmin(55, 0.35 * rate);
    for (size_t e = 0; e < HEAD_ELECTRODES; e++)
        player->muscles[e] = band_noise_make(muscle_hz, 0.7 * muscle_hz, rate);
    return true;
}

static double waveform_at(const struct event_shape *shape, double time_s)
{
    size_t next = 1;
    while (next + 1 < shape->knot_count && shape->knots[next].at_s < time_s)
        next++;
    const struct knot *from = &shape->knots[next - 1], *to = &shape->knots[next];
    double part = (time_s - from->at_s) / (to->at_s - from->at_s);
    /* The curve is level at a knot, unless that knot is pointed. */
    double eased = (1 - cos(M_PI * part)) / 2;
    if (to->pointed) eased = 1 - cos(M_PI_2 * part);
    if (from->pointed) eased = sin(M_PI_2 * part);
    return from->value + eased * (to->value - from->value);
}

void events_add(struct event_player *player, double time_s, struct scalp_field *eeg)
{
    if (player->current == player->plan.count) return;
    const struct planted_event *event = &player->plan.events[player->current];
    double into_s = time_s - (double)event->start_us / 1e6;
    if (into_s < 0) return;
    if (into_s >= (double)event->duration_us / 1e6) {
        player->current++;
        player->begun = false;
        return;
    }
    if (!player->begun)
        player->shape = shape_of(event, player->seeds[player->current], player->focus);
    player->begun = true;
    struct scalp_field field = player->shape.field;
    for (size_t e = 0; event->kind == PLANTED_MUSCLE && e < HEAD_ELECTRODES; e++)
        field.at[e] *= band_noise_next(&player->muscles[e], &player->rng);
    field_add(eeg, &field, waveform_at(&player->shape, into_s));
}

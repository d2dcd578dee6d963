#include "recording/simulator_head.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* The head is one conducting sphere. Sources lie deeper than real cortex does, which blurs their
 * fields much as a skull would. */
static const double SOURCE_RADIUS = 0.6;

const char *head_electrode_name(size_t electrode)
{
    if (electrode < TEN_TWENTY_COUNT) return electrodes_ten_twenty[electrode];
    return electrode == HEAD_A1 ? "A1" : "A2";
}

struct point head_place(const char *electrode)
{
    double place[3];
    if (electrode_position(electrode, place)) return (struct point){place[0], place[1], place[2]};
    return (struct point){strcmp(electrode, "A1") == 0 ? -0.96 : 0.96, 0, -0.28};
}

static double dot(struct point a, struct point b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static struct point moved(struct point from, struct point step, double times)
{
    return (struct point){from.x + times * step.x, from.y + times * step.y,
                          from.z + times * step.z};
}

struct point head_jitter(struct rng *rng, struct point direction, double spread)
{
    direction.x += spread * rng_normal(rng);
    direction.y += spread * rng_normal(rng);
    direction.z += spread * rng_normal(rng);
    return moved((struct point){0}, direction, 1 / sqrt(dot(direction, direction)));
}

static struct point places[HEAD_ELECTRODES];
static pthread_once_t places_once = PTHREAD_ONCE_INIT;

static void look_up_places(void)
{
    for (size_t i = 0; i < HEAD_ELECTRODES; i++)
        places[i] = head_place(head_electrode_name(i));
}

/* Looking a name up costs far more than a dipole's field does. */
static struct point place_of(size_t electrode)
{
    pthread_once(&places_once, look_up_places);
    return places[electrode];
}

struct scalp_field head_dipole(struct point under, struct point moment)
{
    struct scalp_field field;
    for (size_t i = 0; i < HEAD_ELECTRODES; i++) {
        struct point electrode = place_of(i);
        struct point ray = moved(electrode, under, -SOURCE_RADIUS);
        double distance = sqrt(dot(ray, ray)), along = dot(moment, ray) / distance;
        /* The closed form for the surface of a homogeneous sphere. */
        field.at[i] = 2 * along / (distance * distance) +
                      (dot(moment, electrode) + along) / (distance + dot(electrode, ray));
    }
    return field;
}

struct scalp_field head_surface_source(struct point place, double reach)
{
    struct scalp_field field;
    for (size_t i = 0; i < HEAD_ELECTRODES; i++) {
        struct point ray = moved(place_of(i), place, -1);
        field.at[i] = exp(-sqrt(dot(ray, ray)) / reach);
    }
    return field;
}

void field_add(struct scalp_field *sum, const struct scalp_field *field, double weight)
{
    for (size_t i = 0; i < HEAD_ELECTRODES; i++)
        sum->at[i] += weight * field->at[i];
}

void field_scale_to(struct scalp_field *field, double peak)
{
    double largest = 0;
    for (size_t i = 0; i < HEAD_ELECTRODES; i++)
        if (fabs(field->at[i]) > fabs(largest)) largest = field->at[i];
    for (size_t i = 0; i < HEAD_ELECTRODES && largest != 0; i++)
        field->at[i] *= peak / largest;
}

static double value_at(const struct scalp_field *field, const char *electrode)
{
    return field->at[text_index_of(electrode, electrodes_ten_twenty, TEN_TWENTY_COUNT)];
}

void field_best_channel(const struct scalp_field *field, char channel[8])
{
    double largest = -1;
    for (size_t i = 0; i < DOUBLE_BANANA_COUNT; i++) {
        const char *const *link = electrodes_double_banana[i];
        double size = fabs(value_at(field, link[0]) - value_at(field, link[1]));
        if (size <= largest) continue;
        largest = size;
        (void)snprintf(channel, 8, "%s-%s", link[0], link[1]);
    }
}

#include "ica/descent.h"

#include <math.h>
#include <string.h>

#include "ica/lbfgs.h"

/* The cost is the sum over rows of sign * -log V. Angles, gradients and curvatures have one entry
 * for each pair of rows i < j; a positive angle adds row j to row i. */

/* Real rows are not independent, so the curvature that they would have is a rough guide: it is too
 * steep on the whole, and least to be trusted where it is flat. */
#define CURVATURE_SHARE 0.67
#define ADDED_CURVATURE 0.1 /* Relative to the point's scale, as tolerances are. */
#define MAX_ANGLE 0.5       /* Radians in one step. */
#define SUFFICIENT_GAIN 1e-4
enum { MAX_BACKTRACKS = 8, MAX_SIGN_CHANGES = 6, MAX_ROWS_FOR_SADDLE_TEST = 8 };

struct point {
    double *rotation;
    struct ica_evaluation evaluation;
    double *gradient;
    double cost;
    double scale; /* The mean rate at which a row's entropy grows when the row is stretched. */
};

/* What the evaluation that was asked for is of. */
enum phase { AT_START, ON_LINE, AT_SADDLE };

struct descent {
    size_t n;
    size_t pairs;
    struct descent_goal goal;
    enum phase phase;
    size_t evaluations;
    bool converged;
    struct point here;
    struct point trial;
    struct lbfgs memory;
    double *signs;
    int *sign_changes; /* For each row, on the way to this goal. */
    double *curvatures;
    double *step;
    double promised;     /* The gain of `step`, were the cost a plane. */
    int backtracks;      /* On this line. */
    size_t saddle_pairs; /* Tried so far. */
    bool left_saddle;
    double *turns;  /* A cosine and a sine for each pair. */
    float *rounded; /* The rotation as back ends take it. */
};

static bool allocate_point(struct point *point, size_t n, struct arena *arena)
{
    point->rotation = ARENA_NEW(arena, double, (n * n));
    point->evaluation.rows = ARENA_NEW(arena, struct ica_row, n);
    point->evaluation.slopes = ARENA_NEW(arena, float, (n * n));
    point->gradient = ARENA_NEW(arena, double, (n * (n - 1) / 2));
    return point->rotation && point->evaluation.rows && point->evaluation.slopes && point->gradient;
}

struct descent *descent_create(size_t count, const double *rotation, struct arena *arena)
{
    struct descent *descent = ARENA_NEW(arena, struct descent, 1);
    if (!descent) return NULL;
    size_t n = count, pairs = n * (n - 1) / 2;
    *descent = (struct descent){
        .n = n,
        .pairs = pairs,
        .signs = ARENA_NEW(arena, double, n),
        .sign_changes = ARENA_NEW(arena, int, n),
        .curvatures = ARENA_NEW(arena, double, pairs),
        .step = ARENA_NEW(arena, double, pairs),
        .turns = ARENA_NEW(arena, double, 2 * pairs),
        .rounded = ARENA_NEW(arena, float, (n * n)),
    };
    if (!descent->signs || !descent->sign_changes || !descent->curvatures || !descent->step ||
        !descent->turns || !descent->rounded || !allocate_point(&descent->here, n, arena) ||
        !allocate_point(&descent->trial, n, arena) || !lbfgs_init(&descent->memory, pairs, arena))
        return NULL;
    for (size_t k = 0; k < n * n; k++)
        descent->here.rotation[k] = rotation ? rotation[k] : k % (n + 1) == 0;
    return descent;
}

/* Work out the cost, scale and gradient of an evaluated point under the current signs. */
static void appraise(const struct descent *descent, struct point *point)
{
    size_t n = descent->n, pair = 0;
    const float *slopes = point->evaluation.slopes;
    double weights[ICA_MAX_CHANNELS]; /* The cost's derivative by each potential. */
    point->cost = point->scale = 0;
    for (size_t i = 0; i < n; i++) {
        double potential = point->evaluation.rows[i].potential;
        weights[i] = -descent->signs[i] / potential;
        point->cost -= descent->signs[i] * log(potential);
        point->scale += fabs(slopes[i * n + i] / potential) / (double)n;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++)
            point->gradient[pair++] =
                weights[i] * slopes[i * n + j] - weights[j] * slopes[j * n + i];
}

/* A change of sign makes a new cost, of which the remembered steps know nothing. A row whose
 * kurtosis hovers about zero would change for ever, so in the end it keeps the sign that it has. */
static void update_signs(struct descent *descent)
{
    bool changed = false;
    for (size_t i = 0; i < descent->n; i++) {
        bool flat = descent->goal.by_kurtosis && descent->here.evaluation.rows[i].fourth_moment < 3;
        double sign = flat ? -1 : 1;
        if (sign == descent->signs[i] || descent->sign_changes[i] == MAX_SIGN_CHANGES) continue;
        descent->signs[i] = sign;
        descent->sign_changes[i]++;
        changed = true;
    }
    if (!changed) return;
    descent->memory.count = 0;
    appraise(descent, &descent->here);
}

/* The cost's second derivative along each angle, were the rows independent. */
static void estimate_curvatures(struct descent *descent)
{
    const struct ica_row *rows = descent->here.evaluation.rows;
    size_t n = descent->n, pair = 0;
    double bends[ICA_MAX_CHANNELS], stretches[ICA_MAX_CHANNELS];
    for (size_t i = 0; i < n; i++) {
        double weight = -descent->signs[i] / rows[i].potential;
        bends[i] = weight * rows[i].bend;
        stretches[i] = weight * descent->here.evaluation.slopes[i * n + i];
    }
    double added = ADDED_CURVATURE * descent->here.scale;
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++) {
            double curvature = fabs(bends[i] * rows[j].spread - stretches[i] +
                                    bends[j] * rows[i].spread - stretches[j]);
            descent->curvatures[pair++] = CURVATURE_SHARE * curvature + added;
        }
}

__attribute__((always_inline)) static inline void turn_pair(double *restrict a, double *restrict b,
                                                            size_t n, const double *turn)
{
    double cosine = turn[0], sine = turn[1];
#pragma omp simd
    for (size_t k = 0; k < n; k++) {
        double old = a[k];
        a[k] = cosine * old + sine * b[k];
        b[k] = cosine * b[k] - sine * old;
    }
}

/* Turn `here` by `step` into `trial`: every pair by half its angle, and then again in reverse
 * order. That matches the exponential of the angles' skew matrix to second order. */
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
turn(struct descent *descent)
{
    size_t n = descent->n;
    double *rows = descent->trial.rotation, *turn = descent->turns;
    memcpy(rows, descent->here.rotation, n * n * sizeof(double));
#pragma omp simd
    for (size_t pair = 0; pair < descent->pairs; pair++) {
        double tangent = descent->step[pair] / 4, scale = 1 / (1 + tangent * tangent);
        turn[2 * pair] = (1 - tangent * tangent) * scale;
        turn[2 * pair + 1] = 2 * tangent * scale;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++, turn += 2)
            turn_pair(rows + i * n, rows + j * n, n, turn);
    for (size_t i = n; i-- > 0;)
        for (size_t j = n; --j > i;)
            turn_pair(rows + i * n, rows + j * n, n, turn -= 2);
}

/* NaN if any value is. */
static double largest_magnitude(const double *values, size_t count)
{
    double largest = 0;
    for (size_t k = 0; k < count && !isnan(largest); k++)
        if (!(fabs(values[k]) <= largest)) largest = fabs(values[k]);
    return largest;
}

static void accept_trial(struct descent *descent)
{
    struct point left = descent->here;
    descent->here = descent->trial;
    descent->trial = left;
    for (size_t k = 0; k < descent->pairs; k++)
        left.gradient[k] = descent->here.gradient[k] - left.gradient[k];
    lbfgs_remember(&descent->memory, descent->step, left.gradient);
}

/* At a sharp minimum, what is left to gain drowns in the cost's rounding before the gradient is
 * small. The angles that remain tell that from being stuck. */
static bool is_at_sharp_minimum(const struct descent *descent)
{
    for (size_t k = 0; k < descent->pairs; k++)
        if (!(fabs(descent->here.gradient[k]) <=
              descent->goal.tolerance * fmax(descent->curvatures[k], descent->here.scale)))
            return false;
    return true;
}

/* The functions below return whether they have asked for another evaluation. */

static bool may_evaluate(const struct descent *descent)
{
    return descent->evaluations < descent->goal.max_evaluations;
}

static bool try_step(struct descent *descent, double shrink)
{
    double promised = 0;
#pragma omp simd reduction(- : promised)
    for (size_t k = 0; k < descent->pairs; k++) {
        descent->step[k] *= shrink;
        promised -= descent->step[k] * descent->here.gradient[k];
    }
    if (!(promised > 0)) return false;
    descent->promised = promised;
    descent->phase = ON_LINE;
    turn(descent);
    return true;
}

/* Two sources mixed half and half have no gradient either, and whitening a symmetric mixture
 * leaves them just so. So each pair is tried at 45 degrees. Among many rows the test is dear, and
 * the other pairs' turns shake a pair loose anyway. */
static bool try_next_saddle(struct descent *descent)
{
    if (descent->n > MAX_ROWS_FOR_SADDLE_TEST || descent->saddle_pairs == descent->pairs ||
        !may_evaluate(descent))
        return false;
    memset(descent->step, 0, descent->pairs * sizeof *descent->step);
    descent->step[descent->saddle_pairs++] = 4 * tan(M_PI / 16);
    descent->phase = AT_SADDLE;
    turn(descent);
    return true;
}

static bool start_line(struct descent *descent)
{
    update_signs(descent);
    descent->converged = largest_magnitude(descent->here.gradient, descent->pairs) <=
                         descent->goal.tolerance * descent->here.scale;
    if (descent->converged || !may_evaluate(descent)) return try_next_saddle(descent);
    estimate_curvatures(descent);
    lbfgs_direction(&descent->memory, descent->here.gradient, descent->curvatures, descent->step);
    descent->backtracks = 0;
    return try_step(descent, fmin(1, MAX_ANGLE / largest_magnitude(descent->step, descent->pairs)));
}

/* A line that did not lead down is tried again without the memory, if there was any. */
static bool give_up_line(struct descent *descent)
{
    if (descent->memory.count > 0) {
        descent->memory.count = 0;
        return start_line(descent);
    }
    descent->converged = is_at_sharp_minimum(descent);
    return try_next_saddle(descent);
}

static bool judge_step(struct descent *descent)
{
    double promised = descent->promised, gained = descent->here.cost - descent->trial.cost;
    if (gained >= SUFFICIENT_GAIN * promised) {
        accept_trial(descent);
        return start_line(descent);
    }
    if (++descent->backtracks == MAX_BACKTRACKS || !may_evaluate(descent))
        return give_up_line(descent);
    /* Aim for the bottom of the parabola through what is now known. */
    return try_step(descent, fmax(0.1, promised / (2 * (promised - gained))));
}

static bool judge_saddle(struct descent *descent)
{
    if (descent->trial.cost < descent->here.cost) {
        accept_trial(descent);
        descent->left_saddle = true;
    }
    if (try_next_saddle(descent)) return true;
    if (!descent->left_saddle) return false;
    descent->memory.count = 0;
    return start_line(descent);
}

void descent_begin(struct descent *descent, const struct descent_goal *goal)
{
    descent->goal = *goal;
    descent->phase = AT_START;
    descent->evaluations = descent->saddle_pairs = 0;
    descent->left_saddle = false;
    descent->memory.count = 0;
    memset(descent->sign_changes, 0, descent->n * sizeof *descent->sign_changes);
}

struct ica_query descent_query(struct descent *descent, size_t window)
{
    struct point *point = descent->phase == AT_START ? &descent->here : &descent->trial;
#pragma omp simd
    for (size_t k = 0; k < descent->n * descent->n; k++)
        descent->rounded[k] = (float)point->rotation[k];
    return (struct ica_query){window, descent->rounded, &point->evaluation};
}

bool descent_advance(struct descent *descent)
{
    descent->evaluations++;
    appraise(descent, descent->phase == AT_START ? &descent->here : &descent->trial);
    if (descent->phase == AT_START) return start_line(descent);
    return descent->phase == ON_LINE ? judge_step(descent) : judge_saddle(descent);
}

struct descent_end descent_end(const struct descent *descent)
{
    return (struct descent_end){descent->here.rotation, descent->converged};
}

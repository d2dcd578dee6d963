#include "ica/solver.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/arena.h"
#include "ica/lbfgs.h"

/* The cost is the sum over rows of sign * -log V. Angles, gradients and curvatures have one entry
 * for each pair of rows i < j; a positive angle adds row j to row i. */

#define MIN_CURVATURE 0.01 /* Relative to the point's scale, as tolerances are. */
#define MAX_ANGLE 0.5      /* Radians in one step. */
#define SUFFICIENT_GAIN 1e-4
enum { MAX_BACKTRACKS = 8, MAX_SIGN_CHANGES = 6, MAX_ROWS_FOR_SADDLE_TEST = 8 };

struct stage {
    struct ica_objective objective;
    bool by_kurtosis; /* Rows of negative kurtosis have their entropy raised, not lowered. */
    double tolerance; /* For the gradient's largest entry. */
    double budget;    /* The share of all evaluations that may be spent by the stage's end. */
};

/* A wide kernel finds the right valley, for peaked and flat sources alike. A narrow one then sees
 * enough of each density to need no sign. */
static const struct stage stages[] = {
    {{ICA_ALL_PAIRS, 0.6}, .by_kurtosis = true, .tolerance = 1e-2, .budget = 0.25},
    {{ICA_ALL_PAIRS, 0.25}, .by_kurtosis = false, .tolerance = 1e-3, .budget = 1},
    {{ICA_NEIGHBOURS, 1}, .by_kurtosis = true, .tolerance = 1e-3, .budget = 1},
};

struct point {
    double *rotation;
    struct ica_evaluation evaluation;
    double *gradient;
    double cost;
    double scale; /* The mean rate at which a row's entropy grows when the row is stretched. */
};

struct solver {
    const struct ica_backend *backend;
    void *session;
    size_t n;
    size_t pairs;
    const struct stage *stage;
    size_t evaluations;
    size_t limit;
    struct point here;
    struct point trial;
    struct lbfgs memory;
    double *signs;
    int *sign_changes; /* For each row, in this stage. */
    double *curvatures;
    double *step;
    double *matrices; /* Room for two, n by n. */
    int *pivots;
    float *rounded; /* The rotation as back ends take it. */
};

size_t ica_evaluation_budget(size_t count, size_t samples)
{
    /* Two matrix products, and passes over the samples that cost about 200 operations each. */
    double operations = (double)count * (double)samples * (4 * (double)count + 200);
    return (size_t)fmin(fmax(3e11 / operations, 100), 1000);
}

static bool allocate_point(struct point *point, size_t n, struct arena *arena)
{
    point->rotation = ARENA_NEW(arena, double, (n * n));
    point->evaluation.rows = ARENA_NEW(arena, struct ica_row, n);
    point->evaluation.slopes = ARENA_NEW(arena, float, (n * n));
    point->gradient = ARENA_NEW(arena, double, (n * (n - 1) / 2));
    return point->rotation && point->evaluation.rows && point->evaluation.slopes && point->gradient;
}

static bool allocate(struct solver *solver, struct arena *arena)
{
    size_t n = solver->n;
    solver->signs = ARENA_NEW(arena, double, n);
    solver->sign_changes = ARENA_NEW(arena, int, n);
    solver->curvatures = ARENA_NEW(arena, double, solver->pairs);
    solver->step = ARENA_NEW(arena, double, solver->pairs);
    solver->matrices = ARENA_NEW(arena, double, (2 * n * n));
    solver->pivots = ARENA_NEW(arena, int, n);
    solver->rounded = ARENA_NEW(arena, float, (n * n));
    return solver->signs && solver->sign_changes && solver->curvatures && solver->step &&
           solver->matrices && solver->pivots && solver->rounded &&
           allocate_point(&solver->here, n, arena) && allocate_point(&solver->trial, n, arena) &&
           lbfgs_init(&solver->memory, solver->pairs, arena);
}

/* How fast row i's entropy changes as row j is added to it. */
static double entropy_slope(const struct point *point, size_t n, size_t i, size_t j)
{
    return -point->evaluation.slopes[i * n + j] / point->evaluation.rows[i].potential;
}

/* Work out the cost, scale and gradient of an evaluated point under the current signs. */
static void appraise(const struct solver *solver, struct point *point)
{
    size_t n = solver->n, pair = 0;
    point->cost = point->scale = 0;
    for (size_t i = 0; i < n; i++) {
        point->cost -= solver->signs[i] * log(point->evaluation.rows[i].potential);
        point->scale += fabs(entropy_slope(point, n, i, i)) / (double)n;
        for (size_t j = i + 1; j < n; j++)
            point->gradient[pair++] = solver->signs[i] * entropy_slope(point, n, i, j) -
                                      solver->signs[j] * entropy_slope(point, n, j, i);
    }
}

static enum eeg_status evaluate(struct solver *solver, struct point *point, struct eeg_error *err)
{
    for (size_t k = 0; k < solver->n * solver->n; k++)
        solver->rounded[k] = (float)point->rotation[k];
    solver->evaluations++;
    EEG_TRY(solver->backend->evaluate(solver->session, &solver->stage->objective, solver->rounded,
                                      &point->evaluation, err));
    appraise(solver, point);
    return EEG_OK;
}

/* A change of sign makes a new cost, of which the remembered steps know nothing. A row whose
 * kurtosis hovers about zero would change for ever, so in the end it keeps the sign that it has. */
static void update_signs(struct solver *solver)
{
    bool changed = false;
    for (size_t i = 0; i < solver->n; i++) {
        bool flat = solver->stage->by_kurtosis && solver->here.evaluation.rows[i].fourth_moment < 3;
        double sign = flat ? -1 : 1;
        if (sign == solver->signs[i] || solver->sign_changes[i] == MAX_SIGN_CHANGES) continue;
        solver->signs[i] = sign;
        solver->sign_changes[i]++;
        changed = true;
    }
    if (!changed) return;
    solver->memory.count = 0;
    appraise(solver, &solver->here);
}

/* The second derivative of row i's entropy as it turns towards row j, were they independent. */
static double entropy_curvature(const struct point *point, size_t n, size_t i, size_t j)
{
    const struct ica_row *rows = point->evaluation.rows;
    return -rows[i].bend / rows[i].potential * rows[j].spread - entropy_slope(point, n, i, i);
}

static void estimate_curvatures(struct solver *solver)
{
    const struct point *here = &solver->here;
    size_t n = solver->n, pair = 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = i + 1; j < n; j++) {
            double curvature = solver->signs[i] * entropy_curvature(here, n, i, j) +
                               solver->signs[j] * entropy_curvature(here, n, j, i);
            solver->curvatures[pair++] = fmax(fabs(curvature), MIN_CURVATURE * here->scale);
        }
}

/* Turn `here` by `step` into `trial`. With A the skew matrix of the angles, the turn is Cayley's
 * (I - A/2)^-1 (I + A/2): it matches exp(A) to second order, and is exactly a rotation. */
static void turn(struct solver *solver)
{
    size_t n = solver->n, pair = 0;
    double *minus = solver->matrices, *plus = minus + n * n; /* Column by column, for LAPACK. */
    for (size_t i = 0; i < n; i++) {
        minus[i * n + i] = plus[i * n + i] = 1;
        for (size_t j = i + 1; j < n; j++) {
            double half = solver->step[pair++] / 2;
            plus[j * n + i] = minus[i * n + j] = half;
            plus[i * n + j] = minus[j * n + i] = -half;
        }
    }
    int size = (int)n;
    /* Cannot fail: I - A/2 is never singular. */
    (void)LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, size, minus, size, solver->pivots, plus, size);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, size, size, 1, plus, size,
                solver->here.rotation, size, 0, solver->trial.rotation, size);
}

/* NaN if any value is. */
static double largest_magnitude(const double *values, size_t count)
{
    double largest = 0;
    for (size_t k = 0; k < count && !isnan(largest); k++)
        if (!(fabs(values[k]) <= largest)) largest = fabs(values[k]);
    return largest;
}

/* Shorten `step` until it lowers the cost; if it does, `trial` is where it leads. */
static enum eeg_status search_line(struct solver *solver, bool *descended, struct eeg_error *err)
{
    int pairs = (int)solver->pairs;
    double shrink = fmin(1, MAX_ANGLE / largest_magnitude(solver->step, solver->pairs));
    *descended = false;
    for (int tries = 0; tries < MAX_BACKTRACKS && solver->evaluations < solver->limit; tries++) {
        cblas_dscal(pairs, shrink, solver->step, 1);
        double promised = -cblas_ddot(pairs, solver->step, 1, solver->here.gradient, 1);
        if (!(promised > 0)) break;
        turn(solver);
        EEG_TRY(evaluate(solver, &solver->trial, err));
        double gained = solver->here.cost - solver->trial.cost;
        *descended = gained >= SUFFICIENT_GAIN * promised;
        if (*descended) break;
        /* Aim for the bottom of the parabola through what is now known. */
        shrink = fmax(0.1, promised / (2 * (promised - gained)));
    }
    return EEG_OK;
}

static void accept_trial(struct solver *solver)
{
    struct point left = solver->here;
    solver->here = solver->trial;
    solver->trial = left;
    for (size_t k = 0; k < solver->pairs; k++)
        left.gradient[k] = solver->here.gradient[k] - left.gradient[k];
    lbfgs_remember(&solver->memory, solver->step, left.gradient);
}

/* At a sharp minimum, what is left to gain drowns in the cost's rounding before the gradient is
 * small. The angles that remain tell that from being stuck. */
static bool is_at_sharp_minimum(const struct solver *solver)
{
    for (size_t k = 0; k < solver->pairs; k++)
        if (!(fabs(solver->here.gradient[k]) <=
              solver->stage->tolerance * fmax(solver->curvatures[k], solver->here.scale)))
            return false;
    return true;
}

static enum eeg_status descend(struct solver *solver, bool *converged, struct eeg_error *err)
{
    solver->memory.count = 0;
    memset(solver->sign_changes, 0, solver->n * sizeof *solver->sign_changes);
    for (;;) {
        update_signs(solver);
        *converged = largest_magnitude(solver->here.gradient, solver->pairs) <=
                     solver->stage->tolerance * solver->here.scale;
        if (*converged || solver->evaluations >= solver->limit) return EEG_OK;

        estimate_curvatures(solver);
        lbfgs_direction(&solver->memory, solver->here.gradient, solver->curvatures, solver->step);
        bool descended;
        EEG_TRY(search_line(solver, &descended, err));
        if (descended)
            accept_trial(solver);
        else if (solver->memory.count > 0)
            solver->memory.count = 0;
        else
            break;
    }
    *converged = is_at_sharp_minimum(solver);
    return EEG_OK;
}

/* Two sources mixed half and half have no gradient either, and whitening a symmetric mixture
 * leaves them just so. Try each pair at 45 degrees, and keep the turns that lower the cost. */
static enum eeg_status leave_saddles(struct solver *solver, bool *moved, struct eeg_error *err)
{
    for (size_t pair = 0; pair < solver->pairs && solver->evaluations < solver->limit; pair++) {
        memset(solver->step, 0, solver->pairs * sizeof *solver->step);
        solver->step[pair] = 2 * tan(M_PI / 8);
        turn(solver);
        EEG_TRY(evaluate(solver, &solver->trial, err));
        if (!(solver->trial.cost < solver->here.cost)) continue;
        accept_trial(solver);
        *moved = true;
    }
    return EEG_OK;
}

static enum eeg_status run_stage(struct solver *solver, bool *converged, struct eeg_error *err)
{
    EEG_TRY(evaluate(solver, &solver->here, err));
    EEG_TRY(descend(solver, converged, err));
    /* Among many rows the test is dear, and the other pairs' turns shake a pair loose anyway. */
    bool moved = false;
    if (solver->n <= MAX_ROWS_FOR_SADDLE_TEST) EEG_TRY(leave_saddles(solver, &moved, err));
    return moved ? descend(solver, converged, err) : EEG_OK;
}

enum eeg_status ica_solve(const struct ica_backend *backend, const struct ica_data *data,
                          enum ica_estimator estimator, struct ica_solution *solution,
                          struct eeg_error *err)
{
    size_t n = data->count, budget = ica_evaluation_budget(n, data->samples);
    struct solver solver = {.backend = backend, .n = n, .pairs = n * (n - 1) / 2};
    struct arena arena = {0};
    enum eeg_status status = allocate(&solver, &arena)
                                 ? backend->load(backend->device, data, &solver.session, err)
                                 : EEG_FAIL_MEMORY(err);
    if (status != EEG_OK) goto done;

    for (size_t i = 0; i < n; i++)
        solver.here.rotation[i * n + i] = 1;
    for (size_t s = 0; s < sizeof stages / sizeof *stages && status == EEG_OK; s++) {
        if (stages[s].objective.estimator != estimator) continue;
        solver.stage = &stages[s];
        solver.limit = (size_t)(stages[s].budget * (double)budget);
        status = run_stage(&solver, &solution->converged, err);
    }
    backend->unload(solver.session);
    memcpy(solution->rotation, solver.here.rotation, n * n * sizeof(double));
    solution->evaluations = solver.evaluations;
done:
    arena_free(&arena);
    return status;
}

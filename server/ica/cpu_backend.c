#include "ica/cpu_backend.h"

#include <stdlib.h>
#include <string.h>

#include "base/team.h"

enum {
    CACHE_LINE = 64,
    /* A thread's share of a window, below which handing it over costs more than it saves. */
    MIN_VALUES_FOR_THREAD = 8000,
    MIN_ROWS_FOR_THREAD = 4,
};

const char *const ica_isa_names[ICA_ISA_COUNT] = {"portable", "AVX2", "AVX-512"};

struct session {
    cpu_kernel *kernel;
    struct team *team;
    size_t bands;
    struct cpu_work work;
    float *transposed;
    struct cpu_room rooms[ICA_MAX_THREADS];
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Hands out whole cache lines from `base`; with a NULL one, only adds up `used`. */
struct carver {
    char *base;
    size_t used;
};

static void *carve(struct carver *carver, size_t bytes)
{
    void *piece = carver->base ? carver->base + carver->used : NULL;
    carver->used += (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return piece;
}

/* Returns the room for the chunks. */
static float *lay_out(struct session *session, size_t threads, struct carver *carver)
{
    const struct cpu_work *work = &session->work;
    size_t n = work->count, band = (n + session->bands - 1) / session->bands;
    carve(carver, sizeof *session);
    session->transposed = carve(carver, n * cpu_padded(n) * sizeof(float));
    if (carver->base) memset(session->transposed, 0, n * cpu_padded(n) * sizeof(float));
    for (struct cpu_room *room = session->rooms; room < session->rooms + threads; room++) {
        room->densities = carve(carver, band * sizeof *room->densities);
        room->rotated = carve(carver, (band + 1) * work->stride * sizeof(float));
        room->sums = carve(carver, band * (n + 1) * CPU_MAX_LANES * sizeof(float));
        if (carver->base) memset(room->densities, 0, band * sizeof *room->densities);
    }
    return carve(carver, n * (work->padded + CPU_CHUNK) * sizeof(float));
}

static void copy_into_chunks(const struct ica_data *data, float *chunks)
{
    for (size_t t = 0; t < data->samples; t += CPU_CHUNK) {
        size_t length = least(data->samples - t, CPU_CHUNK);
        for (size_t k = 0; k < data->count; k++, chunks += CPU_CHUNK) {
            memcpy(chunks, data->rows + k * data->samples + t, length * sizeof(float));
            memset(chunks + length, 0, (cpu_padded(length) - length) * sizeof(float));
        }
    }
}

static enum eeg_status load(void *device, const struct ica_data *data, size_t count, void **out,
                            struct eeg_error *err)
{
    (void)count;
    const struct ica_cpu *cpu = device;
    size_t n = data->count, padded = cpu_padded(data->samples);
    size_t threads =
        least(least(cpu ? cpu->threads : 1, ICA_MAX_THREADS),
              least(n * data->samples / MIN_VALUES_FOR_THREAD, n / MIN_ROWS_FOR_THREAD));
    if (threads == 0) threads = 1;
    size_t turns = (n + threads * CPU_MAX_BAND - 1) / (threads * CPU_MAX_BAND);
    struct session session = {
        .kernel = cpu ? cpu->kernel : ica_kernel_for(ica_widest_isa()),
        .bands = turns * threads,
        /* The stride is an odd number of cache lines, to spread rows over the cache's sets. */
        .work = {.count = n, .samples = data->samples, .padded = padded, .stride = padded + 16},
    };
    struct carver carver = {0};
    lay_out(&session, threads, &carver);
    carver = (struct carver){.base = aligned_alloc(CACHE_LINE, carver.used)};
    if (!carver.base) return EEG_FAIL_MEMORY(err);
    session.team = team_start(threads - 1);
    float *chunks = lay_out(&session, threads, &carver);
    copy_into_chunks(data, chunks);
    session.work.chunks = chunks;
    session.work.transposed = session.transposed;
    *out = memcpy(carver.base, &session, sizeof session);
    return EEG_OK;
}

static void evaluate_band(void *context, size_t band, size_t member)
{
    const struct session *session = context;
    size_t n = session->work.count, first = band * n / session->bands;
    session->kernel(&session->work, first, (band + 1) * n / session->bands - first,
                    &session->rooms[member]);
}

static enum eeg_status evaluate(void *context, const struct ica_objective *objective,
                                const struct ica_query *query, size_t count, struct eeg_error *err)
{
    (void)count, (void)err;
    struct session *session = context;
    struct cpu_work *work = &session->work;
    if (objective->estimator == ICA_ALL_PAIRS &&
        (work->objective.estimator != ICA_ALL_PAIRS || work->objective.sigma != objective->sigma))
        work->radius = ica_smoothing_taps(objective->sigma, work->taps);
    work->objective = *objective;
    work->rotation = query->rotation;
    work->out = query->out;
    size_t n = work->count, padded = cpu_padded(n);
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++)
            session->transposed[k * padded + i] = query->rotation[i * n + k];
    team_run(session->team, evaluate_band, session, session->bands);
    return EEG_OK;
}

static void unload(void *context)
{
    struct session *session = context;
    team_stop(session->team);
    free(session);
}

cpu_kernel *ica_kernel_for(enum ica_isa isa)
{
#ifdef __x86_64__
    if (isa == ICA_ISA_AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return cpu_kernel_avx2;
    if (isa == ICA_ISA_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return cpu_kernel_avx512;
#endif
    return isa == ICA_ISA_PORTABLE ? cpu_kernel_portable : NULL;
}

enum ica_isa ica_widest_isa(void)
{
    if (ica_kernel_for(ICA_ISA_AVX512)) return ICA_ISA_AVX512;
    return ica_kernel_for(ICA_ISA_AVX2) ? ICA_ISA_AVX2 : ICA_ISA_PORTABLE;
}

struct ica_backend ica_cpu_backend_with(const struct ica_cpu *cpu)
{
    return (struct ica_backend){
        .name = "cpu",
        .device = (void *)cpu,
        .at_once = 1, /* So that a window stays in the cache until it is solved. */
        .load = load,
        .evaluate = evaluate,
        .unload = unload,
    };
}

struct ica_backend ica_cpu_backend(void)
{
    return ica_cpu_backend_with(NULL);
}

#include "ica/sweep_windows.h"

#include <string.h>

#include "ica/warm_start.h"

/* Each window starts from its neighbour's result, so a chain of them must go one by one. Chains are
 * kept short, and a round takes a window from each, to give a device many windows at once. */
enum { CHAIN_LENGTH = 16, MAX_ROUND_VALUES = 2000000 };

struct chain {
    const struct sweep_row *row;
    int64_t next, end;         /* Windows of the row. */
    struct ica_result earlier; /* Its count and unmixing alone. The count is 0 at first. */
};

struct round {
    struct arena arena;
    size_t count;
    struct chain **chains;
    struct ica_whitened *whitened;
    struct ica_data *windows;
    struct ica_solution *solutions;
};

struct pass {
    const struct sweep_excerpt *excerpt;
    struct sweep_solver *solver;
    sweep_visitor *visit;
    void *context;
    struct chain *chains;
    size_t chain_count;
    float *window; /* Room for the longest. */
    double samples_in_all;
};

static enum eeg_status make_chains(const struct sweep_schedule *schedule, struct pass *pass,
                                   struct arena *arena, struct eeg_error *err)
{
    const struct sweep_excerpt *excerpt = pass->excerpt;
    for (size_t r = 0; r < schedule->count; r++) {
        const struct sweep_row *row = &schedule->rows[r];
        struct window_range range = sweep_windows_over(row, excerpt->from, excerpt->to);
        pass->samples_in_all += (double)((range.end - range.first) * row->length);
        for (int64_t first = range.first; first < range.end; first += CHAIN_LENGTH) {
            size_t channels = excerpt->input.channels;
            size_t most = (size_t)row->length / ICA_SAMPLES_PER_COMPONENT;
            float *unmixing =
                ARENA_NEW(arena, float, (channels * (most < channels ? most : channels)));
            pass->chains = arena_grow(arena, pass->chains, pass->chain_count, sizeof *pass->chains);
            if (!pass->chains || !unmixing) return EEG_FAIL_MEMORY(err);
            int64_t end = first + CHAIN_LENGTH < range.end ? first + CHAIN_LENGTH : range.end;
            pass->chains[pass->chain_count++] =
                (struct chain){row, first, end, {.unmixing = unmixing}};
        }
    }
    return EEG_OK;
}

static void move_on(struct pass *pass, struct chain *chain)
{
    chain->next++;
    pass->solver->share_done += (double)chain->row->length / pass->samples_in_all;
}

static enum eeg_status add_window(struct pass *pass, struct chain *chain, struct round *round,
                                  struct eeg_error *err)
{
    const struct ica_input *all = &pass->excerpt->input;
    size_t length = (size_t)chain->row->length;
    size_t offset = (size_t)(sweep_window_start(chain->row, chain->next) - pass->excerpt->first);
    for (size_t c = 0; c < all->channels; c++)
        memcpy(pass->window + c * length, all->microvolts + c * all->samples + offset,
               length * sizeof(float));
    struct ica_input input = *all;
    input.samples = length;
    input.microvolts = pass->window;
    struct ica_whitened *whitened = &round->whitened[round->count];
    enum eeg_status status = ica_whiten(&input, &round->arena, whitened, err);
    if (status == EEG_INVALID) {
        move_on(pass, chain);
        return EEG_OK;
    }
    EEG_TRY(status);

    size_t n = whitened->count;
    struct ica_solution solution = {.rotation = ARENA_NEW(&round->arena, double, (n * n)),
                                    .warm = chain->earlier.count > 0};
    if (!solution.rotation) return EEG_FAIL_MEMORY(err);
    if (solution.warm) ica_warm_start(&chain->earlier, whitened, solution.rotation);
    round->windows[round->count] = (struct ica_data){n, length, whitened->rows};
    round->solutions[round->count] = solution;
    round->chains[round->count++] = chain;
    return EEG_OK;
}

static enum eeg_status finish_window(struct pass *pass, const struct round *round, size_t w,
                                     struct eeg_error *err)
{
    struct chain *chain = round->chains[w];
    struct arena arena = {0};
    struct ica_result result = {.converged = round->solutions[w].converged,
                                .evaluations = round->solutions[w].evaluations};
    enum eeg_status status =
        ica_assemble(&round->whitened[w], round->solutions[w].rotation, &arena, &result, err);
    if (status == EEG_OK) {
        chain->earlier.count = result.count;
        memcpy(chain->earlier.unmixing, result.unmixing,
               result.count * result.channels * sizeof(float));
        status =
            pass->visit(pass->context, sweep_window_start(chain->row, chain->next), &result, err);
    }
    arena_free(&arena);
    move_on(pass, chain);
    return status;
}

/* Take a window from each chain from `*next_chain` on, as far as a round has room. */
static enum eeg_status run_round(struct pass *pass, size_t *next_chain, struct round *round,
                                 struct eeg_error *err)
{
    round->chains = ARENA_NEW(&round->arena, struct chain *, pass->chain_count);
    round->whitened = ARENA_NEW(&round->arena, struct ica_whitened, pass->chain_count);
    round->windows = ARENA_NEW(&round->arena, struct ica_data, pass->chain_count);
    round->solutions = ARENA_NEW(&round->arena, struct ica_solution, pass->chain_count);
    if (!round->chains || !round->whitened || !round->windows || !round->solutions)
        return EEG_FAIL_MEMORY(err);
    const struct ica_input *input = &pass->excerpt->input;
    for (size_t values = 0; *next_chain < pass->chain_count && values < MAX_ROUND_VALUES;) {
        struct chain *chain = &pass->chains[(*next_chain)++];
        if (chain->next == chain->end) continue;
        values += input->channels * (size_t)chain->row->length;
        EEG_TRY(add_window(pass, chain, round, err));
    }
    if (round->count == 0) return EEG_OK;

    struct ica_batch batch = {round->count, round->windows, round->solutions, ICA_ALL_PAIRS,
                              input->watcher};
    struct ica_result outcome = {0};
    EEG_TRY(pass->solver->rotate(pass->solver->context, &batch, &outcome, err));
    pass->solver->backend = outcome.backend;
    pass->solver->windows += round->count;
    for (size_t w = 0; w < round->count; w++)
        EEG_TRY(finish_window(pass, round, w, err));
    return EEG_OK;
}

enum eeg_status sweep_visit_windows(const struct sweep_schedule *schedule,
                                    const struct sweep_excerpt *excerpt,
                                    struct sweep_solver *solver, sweep_visitor *visit,
                                    void *context, struct eeg_error *err)
{
    if (schedule->count == 0) return EEG_OK;
    struct arena arena = {0};
    struct pass pass = {.excerpt = excerpt, .solver = solver, .visit = visit, .context = context};
    size_t longest = (size_t)schedule->rows[schedule->count - 1].length;
    pass.window = ARENA_NEW(&arena, float, (excerpt->input.channels * longest));
    enum eeg_status status =
        pass.window ? make_chains(schedule, &pass, &arena, err) : EEG_FAIL_MEMORY(err);
    for (int step = 0; step < CHAIN_LENGTH; step++)
        for (size_t next_chain = 0; next_chain < pass.chain_count && status == EEG_OK;) {
            struct round round = {0};
            status = run_round(&pass, &next_chain, &round, err);
            arena_free(&round.arena);
        }
    arena_free(&arena);
    return status;
}

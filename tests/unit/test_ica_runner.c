/* What the runner does when its worker misbehaves. This program is also the worker. */
#include <cblas.h>
#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "ica/opencl_list.h"
#include "ica/whiten.h"
#include "jobs/ica_runner.h"
#include "jobs/opencl_process.h"
#include "support/mixture.h"
#include "support/stand_in_worker.h"
#include "support/unit.h"

enum { CHANNELS = 4, SAMPLES = STAND_IN_WINS_FROM / CHANNELS };
enum { PATIENT_MS = 300000, IMPATIENT_MS = 300 };

static struct ica_runner *runner;
static struct mixture mixture;
static struct arena arena;

static void begin(const char *part, int timeout_ms)
{
    ica_runner_destroy(runner);
    assert_int_equal(setenv("WORKER_PART", part, 1), 0);
    runner = ica_runner_create(&(struct ica_runner_options){.timeout_ms = timeout_ms});
    assert_non_null(runner);
    mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES, 1, &arena);
}

static bool has_child(void)
{
    return waitid(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == 0;
}

static int end(void **state)
{
    (void)state;
    ica_runner_destroy(runner);
    runner = NULL;
    arena_free(&arena);
    return has_child() ? -1 : 0;
}

/* Whichever back end answers, the sources must be found. */
static struct ica_result run(enum ica_backend_choice choice)
{
    struct ica_result result;
    struct eeg_error err;
    assert_ok(ica_runner_run(runner, &mixture.input, ICA_ALL_PAIRS, choice, &arena, &result, &err),
              err);
    assert_true(mixture_amari_index(&mixture, &result) < 0.06);
    return result;
}

static void check_fallback(const char *reason)
{
    struct ica_result result = run(ICA_BACKEND_OPENCL);
    assert_string_equal(result.backend, "cpu");
    assert_int_equal(result.notes.count, 1);
    require(strstr(result.notes.text[0], reason), "%s", result.notes.text[0]);
    assert_false(has_child());
}

static void a_failing_worker_costs_one_fallback(void **state)
{
    (void)state;
    static const struct {
        const char *part, *reason;
        int timeout_ms;
    } cases[] = {
        {"crash at start", "crashed", PATIENT_MS},    {"crash at work", "crashed", PATIENT_MS},
        {"hang at start", "no answer", IMPATIENT_MS}, {"hang at work", "no answer", IMPATIENT_MS},
        {"never finish", "out of turn", PATIENT_MS},  {"talk nonsense", "no rotation", PATIENT_MS},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        begin(cases[i].part, cases[i].timeout_ms);
        check_fallback(cases[i].reason);
        /* A new worker would now succeed, so a second fallback shows that none was started. */
        assert_int_equal(setenv("WORKER_PART", "healthy", 1), 0);
        check_fallback(cases[i].reason);
    }
}

static void a_missing_program_costs_a_fallback(void **state)
{
    (void)state;
    begin("healthy", PATIENT_MS);
    ica_runner_destroy(runner);
    runner = ica_runner_create(&(struct ica_runner_options){.program = "/dev/null/eegnet"});
    check_fallback("cannot start");
}

static void a_worker_that_served_and_died_is_replaced(void **state)
{
    (void)state;
    begin("serve once", PATIENT_MS);
    assert_string_equal(run(ICA_BACKEND_OPENCL).backend, "opencl");
    check_fallback("crashed");
    assert_string_equal(run(ICA_BACKEND_OPENCL).backend, "opencl");
}

static void the_worker_inherits_no_descriptor(void **state)
{
    (void)state;
    begin("healthy", PATIENT_MS);
    assert_int_equal(dup2(STDERR_FILENO, STAND_IN_SPARE_FD), STAND_IN_SPARE_FD);
    assert_string_equal(run(ICA_BACKEND_OPENCL).backend, "opencl");
    close(STAND_IN_SPARE_FD);
}

static void cpu_starts_no_worker_and_auto_waits_for_none(void **state)
{
    (void)state;
    begin("hang at start", PATIENT_MS);
    run(ICA_BACKEND_CPU);
    assert_false(has_child());
    for (int i = 0; i < 2; i++) {
        struct ica_result result = run(ICA_BACKEND_AUTO);
        assert_string_equal(result.backend, "cpu");
        assert_int_equal(result.notes.count, 0);
        assert_true(has_child()); /* Had it waited, it would have ended the worker. */
    }
}

static void auto_takes_a_gpu_once_ready_and_only_where_faster(void **state)
{
    (void)state;
    begin("healthy", PATIENT_MS);
    assert_string_equal(run(ICA_BACKEND_AUTO).backend, "cpu");
    for (int tries = 0; strcmp(run(ICA_BACKEND_AUTO).backend, "opencl") != 0; tries++) {
        assert_true(tries < 3000);
        usleep(10000);
    }
    mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES - 1, 1, &arena);
    assert_string_equal(run(ICA_BACKEND_AUTO).backend, "cpu");
}

enum { WINDOWS = 4 };

/* Windows of differing shapes. The odd ones start warm, from their rows in reverse. */
struct work {
    struct ica_data windows[WINDOWS];
    struct ica_solution solutions[WINDOWS];
    double rotations[WINDOWS][CHANNELS * CHANNELS];
    struct ica_batch batch;
    struct ica_result result;
};

static struct work *make_work(void)
{
    struct work *work = ARENA_NEW(&arena, struct work, 1);
    require(work, "out of memory");
    for (size_t w = 0; w < WINDOWS; w++) {
        size_t n = CHANNELS - w / 2, samples = SAMPLES - 100 * w;
        struct mixture sources = mixture_make(SOURCES_LAPLACE, n, samples, w, &arena);
        struct ica_whitened whitened;
        struct eeg_error err;
        assert_ok(ica_whiten(&sources.input, &arena, &whitened, &err), err);
        work->windows[w] = (struct ica_data){n, samples, whitened.rows};
        work->solutions[w] = (struct ica_solution){work->rotations[w], .warm = w % 2};
        for (size_t i = 0; i < n; i++)
            work->rotations[w][i * n + n - 1 - i] = 1;
    }
    work->batch = (struct ica_batch){WINDOWS, work->windows, work->solutions, ICA_ALL_PAIRS, {0}};
    return work;
}

static enum eeg_status rotate(struct work *work, enum ica_backend_choice choice)
{
    struct eeg_error err;
    return ica_runner_rotate(&(struct ica_run){runner, choice}, &work->batch, &work->result, &err);
}

/* A new batch must be answered by `backend`, with the very bits of C. */
static void check_batch(enum ica_backend_choice choice, const char *backend)
{
    struct work *expected = make_work(), *actual = make_work();
    assert_int_equal(rotate(expected, ICA_BACKEND_CPU), EEG_OK);
    assert_int_equal(rotate(actual, choice), EEG_OK);
    assert_string_equal(actual->result.backend, backend);
    assert_memory_equal(actual->rotations, expected->rotations, sizeof actual->rotations);
    for (size_t w = 0; w < WINDOWS; w++) {
        assert_int_equal(actual->solutions[w].evaluations, expected->solutions[w].evaluations);
        assert_int_equal(actual->solutions[w].converged, expected->solutions[w].converged);
    }
}

static void a_batch_travels_with_its_warm_starts(void **state)
{
    (void)state;
    begin("healthy", PATIENT_MS);
    check_batch(ICA_BACKEND_OPENCL, "opencl");
}

static void the_fallback_gets_the_original_warm_starts(void **state)
{
    (void)state;
    begin("talk nonsense", PATIENT_MS); /* Only in the last window, after good answers. */
    check_batch(ICA_BACKEND_OPENCL, "cpu");
}

static bool counts_down(void *left)
{
    return (*(size_t *)left)-- > 0;
}

/* The watcher says no when it has said yes so often. */
static void check_cancelling(size_t yeses)
{
    struct work *work = make_work();
    work->batch.watcher = (struct ica_watcher){counts_down, &yeses};
    assert_int_equal(rotate(work, ICA_BACKEND_OPENCL), EEG_CONFLICT);
    assert_int_equal(work->result.notes.count, 0);
    assert_true(has_child());
}

static void cancelling_costs_no_fallback(void **state)
{
    (void)state;
    /* Each part waits in its second request until the cancellation has come. */
    static const char *const parts[] = {"stop when cancelled", "finish though cancelled"};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        begin(parts[i], PATIENT_MS);
        check_batch(ICA_BACKEND_OPENCL, "opencl");
        check_cancelling(3);
        check_batch(ICA_BACKEND_OPENCL, "opencl");
    }
    begin("hang at start", PATIENT_MS);
    check_cancelling(3);
}

static void auto_takes_a_gpu_that_wins_only_batches(void **state)
{
    (void)state;
    begin("win batches", PATIENT_MS);
    for (int tries = 0;; tries++) {
        struct work *work = make_work();
        assert_int_equal(rotate(work, ICA_BACKEND_AUTO), EEG_OK);
        if (strcmp(work->result.backend, "opencl") == 0) break;
        assert_true(tries < 3000);
        usleep(10000);
    }
    assert_string_equal(run(ICA_BACKEND_AUTO).backend, "cpu");
    check_batch(ICA_BACKEND_AUTO, "opencl");
}

static void auto_lets_go_of_a_gpu_that_wins_nothing(void **state)
{
    (void)state;
    begin("lose", PATIENT_MS);
    for (int tries = 0; tries == 0 || has_child(); tries++) {
        assert_string_equal(run(ICA_BACKEND_AUTO).backend, "cpu");
        assert_true(tries < 3000);
        usleep(10000);
    }
    run(ICA_BACKEND_AUTO);
    assert_false(has_child());
    assert_string_equal(run(ICA_BACKEND_OPENCL).backend, "opencl");
}

static void the_search_for_a_gpu_rules_out_no_other_device(void **state)
{
    (void)state;
    begin("real", PATIENT_MS);
    assert_string_equal(run(ICA_BACKEND_AUTO).backend, "cpu");
    assert_string_equal(run(ICA_BACKEND_OPENCL).backend, "opencl");
    assert_string_equal(run(ICA_BACKEND_AUTO).backend, "cpu");
}

static void the_real_worker_exits_when_its_socket_closes(void **state)
{
    (void)state;
    begin("real", PATIENT_MS);
    struct opencl_process worker = {.program = "/proc/self/exe", .timeout_ms = PATIENT_MS};
    struct eeg_error err;
    struct opencl_errand errand = opencl_errand_for(OPENCL_SERVE, OPENCL_ANY_DEVICE);
    struct ica_lead lead;
    assert_ok(opencl_process_start(&worker, &errand, &err), err);
    assert_ok(opencl_process_await(&worker, &lead, sizeof lead, &err), err);
    close(worker.socket);
    int status = -1;
    assert_int_equal(waitpid(worker.pid, &status, 0), worker.pid);
    assert_int_equal(status, 0);
}

struct caller {
    pthread_t thread;
    struct mixture mixture;
    struct arena arena;
    struct ica_result result;
    enum ica_backend_choice choice;
    enum eeg_status status;
};

static void *call_repeatedly(void *context)
{
    struct caller *caller = context;
    struct eeg_error err;
    for (int i = 0; i < 5 && caller->status == EEG_OK; i++)
        caller->status = ica_runner_run(runner, &caller->mixture.input, ICA_ALL_PAIRS,
                                        caller->choice, &caller->arena, &caller->result, &err);
    return NULL;
}

static void threads_each_get_their_own_answer(void **state)
{
    (void)state;
    begin("real", PATIENT_MS);
    static struct caller callers[6];
    for (size_t i = 0; i < COUNT_OF(callers); i++) {
        callers[i].choice = i % ICA_BACKEND_CHOICE_COUNT;
        callers[i].mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES, i, &arena);
        assert_int_equal(pthread_create(&callers[i].thread, NULL, call_repeatedly, &callers[i]), 0);
    }
    for (size_t i = 0; i < COUNT_OF(callers); i++)
        assert_int_equal(pthread_join(callers[i].thread, NULL), 0);
    for (size_t i = 0; i < COUNT_OF(callers); i++) {
        assert_int_equal(callers[i].status, EEG_OK);
        assert_string_equal(callers[i].result.backend,
                            callers[i].choice == ICA_BACKEND_OPENCL ? "opencl" : "cpu");
        assert_true(mixture_amari_index(&callers[i].mixture, &callers[i].result) < 0.06);
        arena_free(&callers[i].arena);
    }
}

int main(int argc, char **argv)
{
    openblas_set_num_threads(1);
    if (argc > 1) return stand_in_worker_main(argc - 1, argv + 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_failing_worker_costs_one_fallback, end),
        cmocka_unit_test_teardown(a_missing_program_costs_a_fallback, end),
        cmocka_unit_test_teardown(a_worker_that_served_and_died_is_replaced, end),
        cmocka_unit_test_teardown(the_worker_inherits_no_descriptor, end),
        cmocka_unit_test_teardown(cpu_starts_no_worker_and_auto_waits_for_none, end),
        cmocka_unit_test_teardown(auto_takes_a_gpu_once_ready_and_only_where_faster, end),
        cmocka_unit_test_teardown(a_batch_travels_with_its_warm_starts, end),
        cmocka_unit_test_teardown(the_fallback_gets_the_original_warm_starts, end),
        cmocka_unit_test_teardown(cancelling_costs_no_fallback, end),
        cmocka_unit_test_teardown(auto_takes_a_gpu_that_wins_only_batches, end),
        cmocka_unit_test_teardown(auto_lets_go_of_a_gpu_that_wins_nothing, end),
        cmocka_unit_test_teardown(the_search_for_a_gpu_rules_out_no_other_device, end),
        cmocka_unit_test_teardown(the_real_worker_exits_when_its_socket_closes, end),
        cmocka_unit_test_teardown(threads_each_get_their_own_answer, end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

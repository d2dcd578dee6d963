/* What the runner does when its worker misbehaves. This program is also the worker, and acts out
 * the part that the environment variable WORKER_PART names. */
#include <cblas.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "ica/cpu_backend.h"
#include "ica/solver.h"
#include "jobs/ica_runner.h"
#include "jobs/opencl_process.h"
#include "jobs/opencl_protocol.h"
#include "jobs/opencl_worker.h"
#include "support/mixture.h"
#include "support/unit.h"

enum { CHANNELS = 4, SAMPLES = 1000, PATIENT_MS = 300000, IMPATIENT_MS = 300, SPARE_FD = 40 };

static bool plays(const char *part)
{
    const char *given = getenv("WORKER_PART");
    return given && strcmp(given, part) == 0;
}

static void report(struct opencl_report message)
{
    socket_send_all(OPENCL_WORKER_FD, &message, sizeof message, WAIT_FOREVER);
}

static void fail_if_playing(const char *crash, const char *hang)
{
    if (plays(crash)) (void)raise(SIGKILL);
    if (plays(hang)) poll(&(struct pollfd){.fd = OPENCL_WORKER_FD}, 1, WAIT_FOREVER);
}

/* A stand-in for a GPU's worker, which solves in C. */
static void act_as_worker(void)
{
    fail_if_playing("crash at start", "hang at start");
    if (fcntl(SPARE_FD, F_GETFD) != -1) return;
    report((struct opencl_report){
        .kind = OPENCL_READY, .faster_from = CHANNELS * SAMPLES, .text = "stand-in"});
    static float rows[CHANNELS * SAMPLES];
    double rotation[CHANNELS * CHANNELS];
    struct opencl_request request;
    while (!socket_receive_all(OPENCL_WORKER_FD, &request, sizeof request, WAIT_FOREVER)) {
        socket_receive_all(OPENCL_WORKER_FD, rows, request.count * request.samples * sizeof *rows,
                           WAIT_FOREVER);
        fail_if_playing("crash at work", "hang at work");
        for (int beat = 0; plays("never finish") && beat < 100000; beat++)
            report((struct opencl_report){.kind = OPENCL_ALIVE});
        struct ica_backend cpu = ica_cpu_backend();
        struct ica_solution solution = {.rotation = rotation};
        struct ica_data data = {request.count, request.samples, rows};
        struct eeg_error err;
        if (ica_solve(&cpu, &(struct ica_batch){1, &data, &solution, request.estimator, {0}},
                      &err) != EEG_OK)
            return;
        if (plays("talk nonsense")) rotation[1] = NAN;
        report((struct opencl_report){.kind = OPENCL_SOLVED, .converged = solution.converged});
        socket_send_all(OPENCL_WORKER_FD, rotation, sizeof rotation, WAIT_FOREVER);
        if (plays("serve once")) return;
    }
}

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
    assert_int_equal(dup2(STDERR_FILENO, SPARE_FD), SPARE_FD);
    assert_string_equal(run(ICA_BACKEND_OPENCL).backend, "opencl");
    close(SPARE_FD);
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
    assert_ok(opencl_process_start(&worker, false, &err), err);
    assert_ok(opencl_process_await_ready(&worker, &err), err);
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
    if (argc > 1 && plays("real")) return opencl_worker_main(argc - 1, argv + 1);
    if (argc > 1) {
        act_as_worker();
        _exit(EXIT_SUCCESS);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_failing_worker_costs_one_fallback, end),
        cmocka_unit_test_teardown(a_missing_program_costs_a_fallback, end),
        cmocka_unit_test_teardown(a_worker_that_served_and_died_is_replaced, end),
        cmocka_unit_test_teardown(the_worker_inherits_no_descriptor, end),
        cmocka_unit_test_teardown(cpu_starts_no_worker_and_auto_waits_for_none, end),
        cmocka_unit_test_teardown(auto_takes_a_gpu_once_ready_and_only_where_faster, end),
        cmocka_unit_test_teardown(the_search_for_a_gpu_rules_out_no_other_device, end),
        cmocka_unit_test_teardown(the_real_worker_exits_when_its_socket_closes, end),
        cmocka_unit_test_teardown(threads_each_get_their_own_answer, end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

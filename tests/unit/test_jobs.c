/* The queue's order, and what comes of workers that misbehave. This program is also the worker, and
 * acts out the part that a job's input names. */
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/json.h"
#include "jobs/job_worker.h"
#include "jobs/queue.h"
#include "jobs/workers.h"
#include "store/job_results.h"
#include "store/jobs.h"
#include "store/users.h"
#include "support/unit.h"

enum { ANN, BOB, USERS, PATIENCE_MS = 120000, LARGE_BYTES = 1 << 20 };

static struct {
    char folder[64];
    struct store *store;
    struct config config;
    struct workers *workers;
    struct arena arena;
    struct eeg_error err;
    struct txn txn;
    int64_t users[USERS];
} world;

#define OK(call) assert_ok(call, world.err)

/* Each run of a part leaves a byte in a file. Gives how many there are now. */
static off_t note_run(const char *path)
{
    int file = open(path, O_WRONLY | O_CREAT | O_APPEND, 0600);
    if (file < 0 || write(file, "x", 1) != 1) abort();
    off_t runs = lseek(file, 0, SEEK_CUR);
    close(file);
    return runs;
}

/* Of this process's autogroup; -1 where the kernel has none. */
static int session_nice(void)
{
    char line[64] = "";
    FILE *file = fopen("/proc/self/autogroup", "r");
    const char *nice = file && fgets(line, sizeof line, file) ? strstr(line, "nice ") : NULL;
    if (file) (void)fclose(file);
    return nice ? (int)strtol(nice + strlen("nice "), NULL, 10) : -1;
}

static enum eeg_status act(const struct job_task *task, struct arena *arena, json_t **result,
                           struct eeg_error *err)
{
    (void)arena;
    const char *part, *tally, *echo;
    if (json_unpack((json_t *)task->input, "{s:s, s:s, s:s}", "act", &part, "tally", &tally, "echo",
                    &echo) != 0)
        abort();
    off_t runs = note_run(tally);
    if (strcmp(part, "crash") == 0 || (strcmp(part, "crash once") == 0 && runs == 2))
        (void)raise(SIGKILL);
    if (strcmp(part, "hang") == 0) pause();
    if (strcmp(part, "exit") == 0) _exit(7);
    if (strcmp(part, "babble") == 0) (void)dprintf(CHILD_FD, "Hello\n");
    if (strcmp(part, "refuse") == 0) return EEG_FAIL(err, EEG_INVALID, "no_good", "Never.");
    if (strcmp(part, "stumble") == 0) return EEG_FAIL(err, EEG_IO, "io", "Not now.");
    bool stalls = strcmp(part, "stall") == 0 || (strcmp(part, "stall once") == 0 && runs == 3);
    while (stalls && task->goes_on(task->context, 0.5))
        usleep(1000);
    *result = json_pack("{s:i, s:i, s:i, s:s, s:[{s:I, s:i, s:i, s:s, s:f, s:f, s:{}}]}",
                        "session_nice", session_nice(), "nice", getpriority(PRIO_PROCESS, 0),
                        "policy", sched_getscheduler(0), "echo", echo, "events", "start_us",
                        (json_int_t)task->part, "duration_us", 1, "peak_us", 0, "channel", "Cz",
                        "score", 1.0, "share", 1.0, "detail");
    return EEG_OK;
}

static int begin(void **state)
{
    (void)state;
    memset(&world, 0, sizeof world);
    (void)snprintf(world.folder, sizeof world.folder, "/tmp/eegnet-jobs-XXXXXX");
    require(mkdtemp(world.folder), "No scratch folder");
    OK(store_open(world.folder, &world.store, &world.err));
    world.txn = (struct txn){.store = world.store, .arena = &world.arena, .err = &world.err};
    config_defaults(&world.config);
    world.config.job_workers = 1;
    world.config.job_low_priority = false;
    OK(txn_write(&world.txn));
    for (size_t i = 0; i < USERS; i++) {
        struct user user = {.name = i == ANN ? "ann" : "bob", .role = ROLE_ANALYST};
        OK(store_add_user(&world.txn, &user, "none"));
        world.users[i] = user.id;
    }
    OK(txn_commit(&world.txn));
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void stop_workers(void)
{
    workers_stop(world.workers);
    world.workers = NULL;
}

static int end(void **state)
{
    (void)state;
    txn_end(&world.txn);
    stop_workers();
    store_close(world.store);
    arena_free(&world.arena);
    bool no_child = waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD;
    return nftw(world.folder, remove_entry, 8, FTW_DEPTH) == 0 && no_child ? 0 : -1;
}

static void start_workers(void)
{
    txn_end(&world.txn);
    OK(workers_start(world.store, &world.config, &world.workers, &world.err));
}

static const char *tally_of(const char *part)
{
    return arena_format(&world.arena, "%s/%s.runs", world.folder, part);
}

static off_t runs_of(const char *part)
{
    return note_run(tally_of(part)) - 1;
}

static int64_t add_echoing(size_t user, const char *part, int64_t parts, const char *echo)
{
    json_t *input =
        json_pack("{s:s, s:s, s:s}", "act", part, "tally", tally_of(part), "echo", echo);
    struct job job = {.kind = strcmp(part, "unknown") == 0 ? "opera" : "play",
                      .input = json_to_text(input, &world.arena),
                      .part_count = parts,
                      .created_by = world.users[user]};
    json_decref(input);
    OK(txn_write(&world.txn));
    OK(store_add_job(&world.txn, &job));
    OK(txn_commit(&world.txn));
    return job.id;
}

static int64_t add(size_t user, const char *part, int64_t parts)
{
    return add_echoing(user, part, parts, "");
}

static struct job look(int64_t id)
{
    struct job job;
    OK(store_get_job(&world.txn, id, &job));
    txn_end(&world.txn);
    return job;
}

#define AWAIT(condition)                                    \
    for (int ms = 0; !(condition); ms++) {                  \
        require(ms < PATIENCE_MS, "Never: %s", #condition); \
        usleep(1000);                                       \
    }

static struct job await_end(int64_t id)
{
    struct job job;
    AWAIT((job = look(id), !job_is_active(&job)));
    return job;
}

static void assert_one_event_a_part(int64_t id, size_t parts)
{
    struct job_event_list events;
    assert_int_equal(await_end(id).state, JOB_DONE);
    OK(store_job_events(&world.txn, id, 0, &events));
    assert_int_equal(events.count, parts);
    for (size_t i = 0; i < events.count; i++)
        assert_int_equal(events.items[i].start_us, i);
}

static int64_t sum_of(int64_t id, const char *member)
{
    int64_t sum;
    OK(store_sum_over_parts(&world.txn, id, member, &sum));
    return sum;
}

static struct part_ticket take(struct queue_turn *turn)
{
    struct part_ticket ticket = {0};
    json_t *task;
    OK(queue_take(&world.txn, turn, &ticket, &task));
    txn_end(&world.txn);
    json_decref(task);
    return ticket;
}

static void settle(struct part_ticket ticket, const char *text)
{
    json_t *outcome = json_loads(text, 0, NULL);
    OK(queue_settle(&world.txn, ticket, outcome, 2));
    json_decref(outcome);
}

#define NOTHING_FOUND "{\"result\": {}}"

static void users_take_turns_and_short_jobs_pass_long_ones(void **state)
{
    (void)state;
    struct queue_turn turn = {0};
    int64_t day = add(ANN, "work", 1440), hour = add(ANN, "work", 60), clip = add(ANN, "work", 1);
    int64_t other = add(BOB, "work", 3);
    const int64_t expected[] = {day, other, clip, other, day, other, hour, day, hour, day};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        struct part_ticket ticket = take(&turn);
        assert_int_equal(ticket.job_id, expected[i]);
        settle(ticket, NOTHING_FOUND);
    }
    assert_int_equal(look(clip).state, JOB_DONE);
    assert_int_equal(look(day).parts_done, 4);
}

static void a_late_or_repeated_outcome_is_dropped(void **state)
{
    (void)state;
    struct queue_turn turn = {0};
    int64_t id = add(ANN, "work", 2);
    struct part_ticket lapsed = take(&turn), second = take(&turn);
    assert_int_equal(take(&turn).job_id, 0);
    settle(second, NOTHING_FOUND);
    settle(second, NOTHING_FOUND);
    OK(queue_resume(&world.txn));
    struct part_ticket again = take(&turn);
    assert_int_equal(again.part, lapsed.part);
    settle(lapsed, NOTHING_FOUND);
    assert_int_equal(look(id).parts_done, 1);
    settle(again, NOTHING_FOUND);
    assert_int_equal(look(id).state, JOB_DONE);
}

static void a_result_of_the_wrong_form_is_a_failure(void **state)
{
    (void)state;
    struct queue_turn turn = {0};
    int64_t id = add(ANN, "work", 1);
    settle(take(&turn), "{\"result\": {\"events\": [{\"start_us\": 1}]}}");
    assert_int_equal(look(id).state, JOB_RUNNING);
    settle(take(&turn), "[]");
    assert_string_equal(look(id).failure_code, "worker_confused");
    assert_int_equal(look(id).events, 0);
}

static void parts_are_shared_and_idle_workers_exit(void **state)
{
    (void)state;
    world.config.job_workers = 3;
    int64_t held = add(ANN, "stall", 2), id = add(BOB, "work", 100);
    start_workers();
    assert_one_event_a_part(id, 100);
    assert_int_equal(runs_of("work"), 100);
    struct parts_under_way parts;
    AWAIT(workers_under_way(world.workers, &world.arena, &parts, &world.err) == EEG_OK &&
          parts.count == 2 && parts.items[0].share + parts.items[1].share == 1);
    OK(txn_write(&world.txn));
    OK(store_end_job(&world.txn, held, JOB_CANCELLED, NULL, NULL));
    OK(txn_commit(&world.txn));
    workers_wake(world.workers);
    siginfo_t child;
    AWAIT(waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) < 0);
}

static void failures_are_retried_a_few_times_and_then_named(void **state)
{
    (void)state;
    static const struct {
        const char *part, *code, *message;
        off_t runs;
    } cases[] = {
        {"crash", "worker_crashed",
         "The worker died of signal 9 (Killed), which may mean that memory ran out. "
         "Part 1 of 1 was tried 3 times.",
         3},
        {"exit", "worker_crashed",
         "The worker exited with status 7. Part 1 of 1 was tried 3 times.", 3},
        {"babble", "worker_confused",
         "The worker's answer was not JSON. Part 1 of 1 was tried 3 times.", 3},
        {"stumble", "io", "Not now. Part 1 of 1 was tried 3 times.", 3},
        {"refuse", "no_good", "Never.", 1},
        {"unknown", "unknown_kind", "This eegnet cannot run a job of kind 'opera'.", 0},
    };
    int64_t ids[COUNT_OF(cases)];
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ids[i] = add(ANN, cases[i].part, 1);
    world.config.job_workers = COUNT_OF(cases);
    start_workers();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct job job = await_end(ids[i]);
        assert_int_equal(job.state, JOB_FAILED);
        assert_string_equal(job.failure_code, cases[i].code);
        assert_string_equal(job.failure_message, cases[i].message);
        assert_int_equal(runs_of(cases[i].part), cases[i].runs);
    }
}

static void one_crash_costs_one_part(void **state)
{
    (void)state;
    int64_t id = add(ANN, "crash once", 4);
    start_workers();
    assert_one_event_a_part(id, 4);
    assert_int_equal(runs_of("crash once"), 5);
}

static void a_silent_worker_counts_as_hung(void **state)
{
    (void)state;
    world.config.job_silent_seconds = world.config.job_tries = 1;
    int64_t id = add(ANN, "hang", 1);
    start_workers();
    assert_string_equal(await_end(id).failure_message, "The worker gave no sign of life for 1 s.");
}

static void a_restart_repeats_only_the_part_under_way(void **state)
{
    (void)state;
    struct parts_under_way parts;
    int64_t id = add(ANN, "stall once", 5);
    start_workers();
    AWAIT(workers_under_way(world.workers, &world.arena, &parts, &world.err) == EEG_OK &&
          parts.count == 1 && parts.items[0].share > 0);
    stop_workers();
    assert_int_equal(look(id).parts_done, 2);
    start_workers();
    assert_one_event_a_part(id, 5);
    assert_int_equal(runs_of("stall once"), 6);
}

static void messages_may_be_larger_than_the_socket_holds(void **state)
{
    (void)state;
    struct text_list echoes;
    char *echo = ARENA_NEW(&world.arena, char, LARGE_BYTES + 1);
    require(echo, "No memory");
    int64_t id = add_echoing(ANN, "work", 2, memset(echo, '\n', LARGE_BYTES));
    start_workers();
    assert_one_event_a_part(id, 2);
    OK(store_texts_over_parts(&world.txn, id, "echo", &echoes));
    require(echoes.count == 1 && strcmp(echoes.texts[0], echo) == 0, "The echo differs");
}

static void workers_take_the_lowest_priority(void **state)
{
    (void)state;
    int own = session_nice();
    bool has_sessions = own != -1 && access("/proc/self/autogroup", W_OK) == 0;
    world.config.job_low_priority = true;
    world.config.job_workers = 2;
    int64_t id = add(ANN, "work", 2);
    start_workers();
    assert_one_event_a_part(id, 2);
    assert_int_equal(sum_of(id, "nice"), 2 * 19);
    assert_int_equal(sum_of(id, "policy"), 2 * SCHED_IDLE);
    if (has_sessions) assert_int_equal(sum_of(id, "session_nice"), 2 * 19);
    assert_int_equal(session_nice(), own);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, begin, end)

int main(int argc, char **argv)
{
    static const struct job_kind play = {"play", act};
    if (argc > 1)
        return job_worker_main((const struct job_kind *[]){&play, NULL}, argc - 1, argv + 1);
    const struct CMUnitTest tests[] = {
        TEST(users_take_turns_and_short_jobs_pass_long_ones),
        TEST(a_late_or_repeated_outcome_is_dropped),
        TEST(a_result_of_the_wrong_form_is_a_failure),
        TEST(parts_are_shared_and_idle_workers_exit),
        TEST(failures_are_retried_a_few_times_and_then_named),
        TEST(one_crash_costs_one_part),
        TEST(a_silent_worker_counts_as_hung),
        TEST(a_restart_repeats_only_the_part_under_way),
        TEST(messages_may_be_larger_than_the_socket_holds),
        TEST(workers_take_the_lowest_priority),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

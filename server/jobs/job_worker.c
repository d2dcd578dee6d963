#include "jobs/job_worker.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "formats/json.h"
#include "jobs/queue.h"

enum { REPORT_EVERY_US = 100000, NICEST = 19, GROUP_TRIES = 300, GROUP_RETRY_US = 100000 };

struct worker {
    const struct job_kind *const *kinds;
    const char *folder;
    struct ica_runner *ica;
    int64_t reported_us;
};

/* Takes the reference. False where the server has gone, or memory ran out. */
static bool send_line(json_t *message)
{
    struct buffer line = {0};
    json_to_buffer(message, &line);
    json_decref(message);
    bool sent = !line.failed && dprintf(CHILD_FD, "%s\n", line.bytes) >= 0;
    buffer_free(&line);
    return sent;
}

static bool report_share(void *context, double share)
{
    struct worker *worker = context;
    int64_t now_us = clock_monotonic_us();
    if (now_us - worker->reported_us < REPORT_EVERY_US) return true;
    worker->reported_us = now_us;
    return send_line(json_pack("{s:f}", "share", share));
}

static enum eeg_status bad_task(struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_INVALID, "bad_task", "The worker cannot understand its task.");
}

static enum eeg_status correct(struct edf_reader *reader, json_t *list, struct arena *arena,
                               struct eeg_error *err)
{
    size_t count = json_array_size(list);
    if (count == 0) return EEG_OK;
    struct edf_correction *fixes = ARENA_NEW(arena, struct edf_correction, count);
    if (!fixes) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        json_int_t signal;
        int inverted, bad;
        if (json_unpack(json_array_get(list, i), "{s:I, s?s, s?s, s:b, s:b}", "signal", &signal,
                        "label", &fixes[i].label, "unit", &fixes[i].unit, "inverted", &inverted,
                        "bad", &bad) != 0)
            return bad_task(err);
        fixes[i].signal = (size_t)signal;
        fixes[i].inverted = inverted;
        fixes[i].bad = bad;
    }
    return edf_reader_correct(reader, fixes, count, err);
}

/* Close the reader after a failure too. */
static enum eeg_status open_recording(const char *folder, json_t *recording, struct arena *arena,
                                      struct edf_reader **reader, struct eeg_error *err)
{
    const char *hash;
    json_t *corrections;
    struct edf_reader *opened;
    struct eeg_error cause;
    if (json_unpack(recording, "{s:s, s:o}", "hash", &hash, "corrections", &corrections) != 0)
        return bad_task(err);
    const char *path = arena_format(arena, "%s/%s", folder, hash);
    if (!path) return EEG_FAIL_MEMORY(err);
    if (edf_reader_open_stored(path, &opened, &cause) != EEG_OK) {
        log_line(LOG_ERROR, "%s: %s", path, cause.message);
        return EEG_FAIL(err, EEG_IO, "recording_unreadable",
                        "The recording's file cannot be read; the server's log says why.");
    }
    *reader = opened;
    return correct(opened, corrections, arena, err);
}

static enum eeg_status run_task(struct worker *worker, json_t *message, struct arena *arena,
                                json_t **result, struct eeg_error *err)
{
    const char *name;
    json_t *input, *recording;
    json_int_t part, part_count;
    if (json_unpack(message, "{s:s, s:o, s:I, s:I, s:o}", "kind", &name, "input", &input, "part",
                    &part, "part_count", &part_count, "recording", &recording) != 0 ||
        part < 0 || part >= part_count)
        return bad_task(err);
    const struct job_kind *const *kind = worker->kinds;
    while (*kind && strcmp((*kind)->name, name) != 0)
        kind++;
    if (!*kind)
        return EEG_FAIL(err, EEG_INVALID, "unknown_kind",
                        "This eegnet cannot run a job of kind '%s'.", name);
    struct edf_reader *reader = NULL;
    enum eeg_status status = json_is_null(recording)
                                 ? EEG_OK
                                 : open_recording(worker->folder, recording, arena, &reader, err);
    const struct job_task task = {.input = input,
                                  .part = (size_t)part,
                                  .part_count = (size_t)part_count,
                                  .reader = reader,
                                  .ica = worker->ica,
                                  .goes_on = report_share,
                                  .context = worker};
    if (status == EEG_OK) status = (*kind)->run(&task, arena, result, err);
    edf_reader_close(reader);
    return status;
}

static bool answer(struct worker *worker, const char *line)
{
    struct arena arena = {0};
    struct eeg_error err;
    json_t *message = json_loads(line, 0, NULL), *result = NULL;
    enum eeg_status status = run_task(worker, message, &arena, &result, &err);
    json_decref(message);
    arena_free(&arena);
    return send_line(status == EEG_OK ? json_pack("{s:o}", "result", result) : queue_failure(&err));
}

/* Where Linux shares the processor between sessions first (autogroups, as on desktops), a priority
 * counts only within one, and a browser on this machine would gain nothing by it. */
static void take_nicest_session(void)
{
    int file = open("/proc/self/autogroup", O_WRONLY | O_CLOEXEC);
    if (file < 0) return;
    /* The kernel takes ten such changes a second, from all processes together. */
    if (setsid() >= 0)
        for (int i = 0; i < GROUP_TRIES && dprintf(file, "%d", NICEST) < 0 && errno == EAGAIN; i++)
            usleep(GROUP_RETRY_US);
    close(file);
}

/* Each step may be refused, in a sandbox say, and the work is worth doing all the same. */
static void yield_to_readers(void)
{
    take_nicest_session();
    (void)setpriority(PRIO_PROCESS, 0, NICEST);
    (void)sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){0});
}

/* Where memory runs out, the kernel should take a worker and not the server. */
static void volunteer_for_oom_killer(void)
{
    int file = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (file < 0) return;
    (void)dprintf(file, "1000");
    close(file);
}

int job_worker_main(const struct job_kind *const *kinds, int argc, char **argv)
{
    if (!child_take_socket(JOB_WORKER_COMMAND) || argc < 2) return EXIT_FAILURE;
    /* A server that died before this line has closed the socket, which ends the worker too.
     * Ctrl-C and the stop of a service reach workers too, but are for the server to act on. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || signal(SIGINT, SIG_IGN) == SIG_ERR ||
        signal(SIGTERM, SIG_IGN) == SIG_ERR)
        return EXIT_FAILURE;
    (void)prctl(PR_SET_NAME, "eegnet-job");
    if (argc > 2 && strcmp(argv[2], JOB_WORKER_LOW_PRIORITY) == 0) yield_to_readers();
    volunteer_for_oom_killer();

    struct worker worker = {kinds, argv[1],
                            .ica = ica_runner_create(&(struct ica_runner_options){.threads = 1})};
    FILE *tasks = fdopen(CHILD_FD, "r");
    char *line = NULL;
    size_t capacity = 0;
    bool well = worker.ica && tasks;
    while (well && getline(&line, &capacity, tasks) > 0)
        well = answer(&worker, line);
    free(line);
    ica_runner_destroy(worker.ica);
    if (tasks) (void)fclose(tasks);
    return well ? EXIT_SUCCESS : EXIT_FAILURE;
}

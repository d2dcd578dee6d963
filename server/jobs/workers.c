/* Each worker process has a thread here, its minder, which takes a part, waits for the outcome and
 * stores it. `lock` guards `stopping`, `wakes` and each minder's `under_way`. */
#include "jobs/workers.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/team.h"
#include "jobs/queue.h"
#include "jobs/worker_process.h"
#include "store/files.h"

enum {
    TICK_MS = 50,             /* How soon a busy minder hears of a stop or a wake. */
    CHECK_EVERY_US = 1000000, /* A job also goes, unannounced, with its recording. */
    REST_AFTER_FAILURE_MS = 250,
    REST_FOR_DATABASE_MS = 5000,
};

struct minder {
    struct workers *workers;
    pthread_t thread;
    struct worker_process process;
    struct part_under_way under_way; /* Its job's id is 0 while there is none. */
    struct arena arena;
    struct eeg_error err;
    struct txn txn;
};

struct workers {
    const struct config *config;
    char folder[PATH_MAX]; /* Of the recordings. */
    struct queue_turn turn;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool stopping;
    uint64_t wakes;
    size_t count; /* Of minders whose threads run. */
    struct minder minders[];
};

/* False once the workers are stopping. */
static bool goes_on(struct workers *workers, uint64_t *wakes)
{
    pthread_mutex_lock(&workers->lock);
    bool stopping = workers->stopping;
    *wakes = workers->wakes;
    pthread_mutex_unlock(&workers->lock);
    return !stopping;
}

static void await_wake(struct workers *workers, uint64_t wakes_seen)
{
    pthread_mutex_lock(&workers->lock);
    while (!workers->stopping && workers->wakes == wakes_seen)
        pthread_cond_wait(&workers->changed, &workers->lock);
    pthread_mutex_unlock(&workers->lock);
}

/* False, at once, when the workers are stopping. */
static bool rest(struct workers *workers, int milliseconds)
{
    uint64_t wakes;
    for (; milliseconds > 0 && goes_on(workers, &wakes); milliseconds -= TICK_MS)
        usleep(TICK_MS * 1000);
    return goes_on(workers, &wakes);
}

static void set_under_way(struct minder *minder, struct part_ticket ticket, double share)
{
    pthread_mutex_lock(&minder->workers->lock);
    minder->under_way = (struct part_under_way){ticket, fmin(fmax(share, 0), 1)};
    pthread_mutex_unlock(&minder->workers->lock);
}

/* Let go of the database after a call that gave `status`, and say whether it went well. */
static bool went_well(struct minder *minder, enum eeg_status status)
{
    txn_end(&minder->txn);
    arena_free(&minder->arena);
    if (status != EEG_OK) log_line(LOG_ERROR, "Jobs are held up. %s", minder->err.message);
    return status == EEG_OK;
}

static bool is_wanted(struct minder *minder, struct part_ticket ticket)
{
    bool holds = true;
    return !went_well(minder, store_ticket_holds(&minder->txn, ticket, &holds)) || holds;
}

/* `*outcome` is a new reference, or NULL where the part was dropped: it is no longer wanted, or the
 * workers are stopping. Without an outcome there is no process left either. */
static enum eeg_status await_outcome(struct minder *minder, struct part_ticket ticket,
                                     uint64_t wakes_seen, json_t **outcome, struct eeg_error *err)
{
    int64_t silent_seconds = minder->workers->config->job_silent_seconds;
    int64_t heard_us = clock_monotonic_us(), checked_us = heard_us;
    enum eeg_status status = EEG_OK;
    for (uint64_t wakes; status == EEG_OK && goes_on(minder->workers, &wakes); wakes_seen = wakes) {
        json_t *message;
        EEG_TRY(worker_process_hear(&minder->process, TICK_MS, &message, err));
        int64_t now_us = clock_monotonic_us();
        const json_t *share = json_object_get(message, "share");
        if (message && !share) {
            *outcome = message;
            return EEG_OK;
        }
        if (share) {
            set_under_way(minder, ticket, json_number_value(share));
            json_decref(message);
            heard_us = now_us;
        }
        if (wakes != wakes_seen || now_us - checked_us >= CHECK_EVERY_US) {
            if (!is_wanted(minder, ticket)) break;
            checked_us = now_us;
        }
        if (now_us - heard_us > silent_seconds * US_PER_SECOND)
            status = EEG_FAIL(err, EEG_UNAVAILABLE, "worker_hung",
                              "The worker gave no sign of life for %" PRId64 " s.", silent_seconds);
    }
    worker_process_kill(&minder->process);
    return status;
}

static void run_part(struct minder *minder, struct part_ticket ticket, const json_t *task,
                     uint64_t wakes_seen)
{
    struct workers *workers = minder->workers;
    const struct config *config = workers->config;
    struct eeg_error err;
    json_t *outcome = NULL;
    enum eeg_status status = worker_process_tell(&minder->process, task, &err);
    if (status == EEG_OK) status = await_outcome(minder, ticket, wakes_seen, &outcome, &err);
    if (status == EEG_OK && !outcome) return;
    if (status != EEG_OK) outcome = queue_failure(&err);
    /* While the disk is full, say, the outcome waits here. */
    while (!went_well(minder, queue_settle(&minder->txn, ticket, outcome, config->job_tries)) &&
           rest(workers, REST_FOR_DATABASE_MS))
        continue;
    if (!json_object_get(outcome, "result")) {
        worker_process_dismiss(&minder->process); /* The next try starts clean. */
        workers_wake(workers);                    /* Others may hold parts of a failed job. */
        (void)rest(workers, REST_AFTER_FAILURE_MS);
    }
    json_decref(outcome);
}

static void *mind(void *context)
{
    struct minder *minder = context;
    struct workers *workers = minder->workers;
    for (uint64_t wakes; goes_on(workers, &wakes);) {
        struct part_ticket ticket;
        json_t *task;
        bool asked = went_well(minder, queue_take(&minder->txn, &workers->turn, &ticket, &task));
        if (task) {
            set_under_way(minder, ticket, 0);
            run_part(minder, ticket, task, wakes);
            set_under_way(minder, (struct part_ticket){0}, 0);
            json_decref(task);
            continue;
        }
        worker_process_dismiss(&minder->process);
        if (asked)
            await_wake(workers, wakes);
        else
            (void)rest(workers, REST_FOR_DATABASE_MS);
    }
    worker_process_dismiss(&minder->process);
    return NULL;
}

static enum eeg_status resume(struct store *store, struct eeg_error *err)
{
    struct arena arena = {0};
    struct txn txn = {.store = store, .arena = &arena, .err = err};
    enum eeg_status status = queue_resume(&txn);
    txn_end(&txn);
    arena_free(&arena);
    return status;
}

enum eeg_status workers_start(struct store *store, const struct config *config,
                              struct workers **workers, struct eeg_error *err)
{
    size_t count = config->job_workers ? (size_t)config->job_workers : core_count();
    EEG_TRY(resume(store, err));
    struct workers *made = calloc(1, sizeof *made + count * sizeof made->minders[0]);
    if (!made) return EEG_FAIL_MEMORY(err);
    made->config = config;
    (void)snprintf(made->folder, sizeof made->folder, "%s/" RECORDINGS_FOLDER, store_folder(store));
    made->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    made->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    for (; made->count < count; made->count++) {
        struct minder *minder = &made->minders[made->count];
        minder->workers = made;
        minder->process.folder = made->folder;
        minder->process.low_priority = config->job_low_priority;
        minder->txn = (struct txn){.store = store, .arena = &minder->arena, .err = &minder->err};
        int code = pthread_create(&minder->thread, NULL, mind, minder);
        if (!code) continue;
        workers_stop(made);
        return EEG_FAIL(err, EEG_IO, "io", "Cannot start a thread: %s.", strerror(code));
    }
    *workers = made;
    return EEG_OK;
}

void workers_stop(struct workers *workers)
{
    if (!workers) return;
    pthread_mutex_lock(&workers->lock);
    workers->stopping = true;
    pthread_cond_broadcast(&workers->changed);
    pthread_mutex_unlock(&workers->lock);
    for (size_t i = 0; i < workers->count; i++)
        pthread_join(workers->minders[i].thread, NULL);
    pthread_cond_destroy(&workers->changed);
    pthread_mutex_destroy(&workers->lock);
    free(workers);
}

void workers_wake(struct workers *workers)
{
    pthread_mutex_lock(&workers->lock);
    workers->wakes++;
    pthread_cond_broadcast(&workers->changed);
    pthread_mutex_unlock(&workers->lock);
}

enum eeg_status workers_under_way(struct workers *workers, struct arena *arena,
                                  struct parts_under_way *parts, struct eeg_error *err)
{
    *parts = (struct parts_under_way){ARENA_NEW(arena, struct part_under_way, workers->count), 0};
    if (!parts->items) return EEG_FAIL_MEMORY(err);
    pthread_mutex_lock(&workers->lock);
    for (size_t i = 0; i < workers->count; i++)
        if (workers->minders[i].under_way.ticket.job_id)
            parts->items[parts->count++] = workers->minders[i].under_way;
    pthread_mutex_unlock(&workers->lock);
    return EEG_OK;
}

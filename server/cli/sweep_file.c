#include "cli/sweep_file.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "base/pool.h"
#include "cli/progress.h"
#include "formats/marks.h"
#include "recording/edf_reader.h"

enum { STEPS_IN_PART = 1000 }; /* Of progress. */

struct part_run {
    struct task task;
    struct file_run *file;
    int64_t steps;
    struct buffer table; /* With its header. Empty until the part is done, and once printed. */
};

struct file_run {
    const struct edf_reader *reader;
    struct sweep_plan plan;
    struct ica_runner *runner;
    enum ica_backend_choice backend;
    struct part_run *parts;
    pthread_mutex_t lock; /* Guards all below, and the parts' steps and tables. */
    size_t printed;       /* Parts. */
    size_t windows, events;
    const char *used; /* The back end of the last part. */
    int64_t steps;
    struct progress progress;
    struct eeg_error failure; /* The first. */
};

static bool goes_on(void *context, double share_done)
{
    struct part_run *part = context;
    struct file_run *file = part->file;
    int64_t steps = (int64_t)(share_done * STEPS_IN_PART);
    pthread_mutex_lock(&file->lock);
    file->steps += steps - part->steps;
    part->steps = steps;
    progress_show(&file->progress, file->steps);
    bool healthy = file->failure.status == EEG_OK;
    pthread_mutex_unlock(&file->lock);
    return healthy;
}

static enum eeg_status tabulate(const struct sweep_events *events, struct arena *arena,
                                struct buffer *table, struct eeg_error *err)
{
    struct mark_file marks = {.format = MARKS_BIDS,
                              .marks = ARENA_NEW(arena, struct file_mark, events->count),
                              .count = events->count};
    if (!marks.marks) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < events->count; i++) {
        const struct sweep_event *event = &events->items[i];
        marks.marks[i] =
            sweep_mark(event->start_us, event->duration_us, &event->channel, event->score);
    }
    struct mark_output output = {0};
    enum eeg_status status = marks_write(arena, &marks, &output, err);
    *table = output.bytes;
    buffer_free(&output.sidecar);
    return status;
}

static enum eeg_status print_finished(struct file_run *file, struct eeg_error *err)
{
    for (; file->printed < file->plan.part_count; file->printed++) {
        struct buffer *table = &file->parts[file->printed].table;
        if (!table->bytes) break;
        progress_hide(&file->progress);
        size_t header = file->printed == 0 ? 0 : strcspn(table->bytes, "\n") + 1;
        if (fputs(table->bytes + header, stdout) == EOF || fflush(stdout) != 0)
            return EEG_FAIL(err, EEG_IO, "io", "Cannot write the output: %s.", strerror(errno));
        buffer_free(table);
    }
    return EEG_OK;
}

static void run_part(void *context)
{
    struct part_run *part = context;
    struct file_run *file = part->file;
    if (!goes_on(part, 0)) return;
    struct arena arena = {0};
    struct buffer table = {0};
    struct sweep_events events = {0};
    struct eeg_error err;
    enum eeg_status status = sweep_run_part(
        file->reader, &file->plan, (size_t)(part - file->parts), file->runner, file->backend,
        &(struct sweep_watcher){goes_on, part}, &arena, &events, &err);
    if (status == EEG_OK) status = tabulate(&events, &arena, &table, &err);
    arena_free(&arena);

    pthread_mutex_lock(&file->lock);
    part->table = table;
    file->windows += events.windows;
    file->events += events.count;
    file->used = events.backend;
    if (file->failure.status == EEG_OK &&
        (status != EEG_OK || print_finished(file, &err) != EEG_OK))
        file->failure = err;
    pthread_mutex_unlock(&file->lock);
}

static enum eeg_status run_parts(struct file_run *file, size_t threads, struct eeg_error *err)
{
    size_t count = file->plan.part_count;
    struct pool *pool;
    EEG_TRY(pool_start(threads < count ? threads : count, &pool, err));
    file->progress = progress_begin((int64_t)count * STEPS_IN_PART, false);
    for (struct part_run *part = file->parts; part < file->parts + count; part++)
        *part = (struct part_run){.task = {.run = run_part, .context = part}, .file = file};
    for (size_t p = 0; p < count; p++)
        pool_submit(pool, &file->parts[p].task);
    pool_stop(pool);
    progress_hide(&file->progress);
    for (size_t p = 0; p < count; p++)
        buffer_free(&file->parts[p].table);
    if (file->failure.status != EEG_OK) return (*err = file->failure).status;
    (void)fprintf(stderr, "%zu %s in %zu %s of %zu channels, on %s.\n", file->events,
                  file->events == 1 ? "event" : "events", file->windows,
                  file->windows == 1 ? "window" : "windows", file->plan.channels, file->used);
    return EEG_OK;
}

enum eeg_status sweep_file(const char *path, const struct sweep_settings *settings,
                           enum ica_backend_choice backend, size_t threads, struct eeg_error *err)
{
    struct edf_reader *reader;
    EEG_TRY(edf_reader_open(path, &reader, err));
    struct arena arena = {0};
    struct file_run file = {
        .reader = reader, .backend = backend, .lock = PTHREAD_MUTEX_INITIALIZER};
    enum eeg_status status = sweep_plan_make(reader, settings, &arena, &file.plan, err);
    if (status == EEG_OK) {
        file.parts = ARENA_NEW(&arena, struct part_run, file.plan.part_count);
        file.runner = ica_runner_create(
            &(struct ica_runner_options){.single_use = file.plan.part_count == 1, .threads = 1});
        status = file.parts && file.runner ? run_parts(&file, threads, err) : EEG_FAIL_MEMORY(err);
    }
    ica_runner_destroy(file.runner);
    edf_reader_close(reader);
    arena_free(&arena);
    return status;
}

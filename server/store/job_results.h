/* job_results.h: what the parts of a job have found. */
#pragma once

#include "store/store.h"

struct job_event {
    int64_t id;
    int64_t start_us, duration_us, peak_us;
    const char *channel;
    double score, share;
    const char *detail; /* JSON; NULL in a list. */
};

struct job_event_list {
    struct job_event *items;
    size_t count;
};

enum eeg_status store_add_job_event(struct txn *txn, int64_t job_id, const struct job_event *event);

enum eeg_status store_get_job_event(struct txn *txn, int64_t job_id, int64_t id,
                                    struct job_event *event);

/* By time, without those below `min_score`. */
enum eeg_status store_job_events(struct txn *txn, int64_t job_id, double min_score,
                                 struct job_event_list *list);

/* The JSON of a finished part, without its events. */
enum eeg_status store_part_result(struct txn *txn, int64_t job_id, int64_t part,
                                  const char **result);

/* Of one member of those results, over the job's parts: the sum, or each text once, in order. */
enum eeg_status store_sum_over_parts(struct txn *txn, int64_t job_id, const char *member,
                                     int64_t *sum);
enum eeg_status store_texts_over_parts(struct txn *txn, int64_t job_id, const char *member,
                                       struct text_list *texts);

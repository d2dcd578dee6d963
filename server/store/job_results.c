#include "store/job_results.h"

#include "store/sql.h"

#define OF(member) COLUMN(struct job_event, member)
static const struct sql_shape event_shape =
    SHAPE(struct job_event, OF(id), OF(start_us), OF(duration_us), OF(peak_us), OF(channel),
          OF(score), OF(share), OF(detail));
static const struct sql_shape text_shape = SHAPE(const char *, {.type = SQL_TEXT});

#define EVENT_COLUMNS "start_us, duration_us, peak_us, channel, score, share"

enum eeg_status store_add_job_event(struct txn *txn, int64_t job_id, const struct job_event *event)
{
    return sql_run(txn,
                   "INSERT INTO job_events (job_id, " EVENT_COLUMNS ", detail)"
                   " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                   ARGS(INT(job_id), INT(event->start_us), INT(event->duration_us),
                        INT(event->peak_us), TEXT(event->channel), REAL(event->score),
                        REAL(event->share), TEXT(event->detail)));
}

enum eeg_status store_get_job_event(struct txn *txn, int64_t job_id, int64_t id,
                                    struct job_event *event)
{
    return sql_row(txn, &event_shape, event, "event",
                   "SELECT id, " EVENT_COLUMNS ", detail FROM job_events"
                   " WHERE job_id = ? AND id = ?",
                   ARGS(INT(job_id), INT(id)));
}

enum eeg_status store_job_events(struct txn *txn, int64_t job_id, double min_score,
                                 struct job_event_list *list)
{
    return sql_rows(txn, &event_shape, &list->items, &list->count,
                    "SELECT id, " EVENT_COLUMNS ", NULL FROM job_events"
                    " WHERE job_id = ? AND score >= ? ORDER BY start_us, peak_us, channel",
                    ARGS(INT(job_id), REAL(min_score)));
}

enum eeg_status store_part_result(struct txn *txn, int64_t job_id, int64_t part,
                                  const char **result)
{
    return sql_row(txn, &text_shape, result, "part",
                   "SELECT result FROM job_parts WHERE job_id = ? AND part = ? AND state = 'done'",
                   ARGS(INT(job_id), INT(part)));
}

enum eeg_status store_sum_over_parts(struct txn *txn, int64_t job_id, const char *member,
                                     int64_t *sum)
{
    return sql_int(txn, sum, "SELECT sum(result ->> ?) FROM job_parts WHERE job_id = ?",
                   ARGS(TEXT(member), INT(job_id)));
}

enum eeg_status store_texts_over_parts(struct txn *txn, int64_t job_id, const char *member,
                                       struct text_list *texts)
{
    return sql_texts(txn, texts,
                     "SELECT DISTINCT result ->> ? AS text FROM job_parts"
                     " WHERE job_id = ? AND text NOT NULL ORDER BY 1",
                     ARGS(TEXT(member), INT(job_id)));
}

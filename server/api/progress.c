#include "study/progress.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/common.h"
#include "api/handlers.h"
#include "api/trials.h"
#include "base/clock.h"
#include "formats/csv.h"

/* What the caller may know of a cell. A count is negative, and a time 0, where there is none. */
static struct work_cell shown(const struct progress *progress, struct work_cell cell,
                              const char **state)
{
    bool begun = !progress->veiled && (cell.done > 0 || cell.marks > 0);
    *state = begun ? "begun" : "waiting";
    if (cell.done >= cell.total) *state = "done";
    if (progress->veiled || !trial_takes_marks(&progress->trial)) cell.marks = -1;
    if (progress->veiled) {
        cell.done = cell.total = cell.reading_ms = -1;
        cell.last_at = 0;
    }
    return cell;
}

static json_t *time_to_json(int64_t at)
{
    return at ? json_string(clock_timestamp(at).text) : json_null();
}

static json_t *cells_to_json(const struct progress *progress, const struct work_cell_list *cells)
{
    json_t *list = json_array();
    for (size_t i = 0; i < cells->count; i++) {
        const char *state;
        struct work_cell cell = shown(progress, cells->items[i], &state);
        list = json_push(
            list, json_pack("{s:I, s:s, s:o, s:o, s:o, s:o, s:o}", "recording_id",
                            JSON_INT(cell.recording_id), "state", state, "done",
                            count_to_json(cell.done), "total", count_to_json(cell.total), "marks",
                            count_to_json(cell.marks), "reading_ms", count_to_json(cell.reading_ms),
                            "last_activity", time_to_json(cell.last_at)));
    }
    return list;
}

static json_t *row_as_json(const struct progress *progress, const struct progress_row *row,
                           bool with_cells)
{
    bool has_marks = !progress->veiled && trial_takes_marks(&progress->trial);
    json_t *json = trial_scorer_to_json(&row->scorer, 0);
    json = json_put(json, "recordings", json_integer(JSON_INT(row->cells.count)));
    json = json_put(json, "marks", count_to_json(has_marks ? row->marks : -1));
    json = json_put(json, "reading_ms", count_to_json(row->reading_ms));
    json = json_put(json, "seconds_left", count_to_json(row->seconds_left));
    json = json_put(json, "last_activity", time_to_json(row->last_at));
    return with_cells ? json_put(json, "cells", cells_to_json(progress, &row->cells)) : json;
}

static struct number_text count_text(int64_t count)
{
    struct number_text text = {""};
    if (count >= 0) (void)snprintf(text.text, sizeof text.text, "%lld", (long long)count);
    return text;
}

static void write_cell(struct buffer *out, const struct progress *progress, const char *scorer,
                       struct work_cell stored)
{
    const char *state;
    struct work_cell cell = shown(progress, stored, &state);
    const struct recording *recording =
        bsearch(&cell.recording_id, progress->recordings.items, progress->recordings.count,
                sizeof *recording, compare_ids);
    struct number_text id = count_text(cell.recording_id), done = count_text(cell.done),
                       total = count_text(cell.total), marks = count_text(cell.marks),
                       reading = count_text(cell.reading_ms);
    struct timestamp last = clock_timestamp(cell.last_at);
    const char *cells[] = {scorer,     id.text,      recording ? recording->name : NULL,
                           state,      done.text,    total.text,
                           marks.text, reading.text, cell.last_at ? last.text : NULL};
    csv_row(out, cells, COUNT_OF(cells));
}

static enum eeg_status reply_csv(struct request *req, const struct progress *progress)
{
    static const char *const header[] = {"scorer", "recording_id", "recording",
                                         "state",  "done",         "total",
                                         "marks",  "reading_ms",   "last_activity"};
    csv_row(&req->reply.body, header, COUNT_OF(header));
    for (const struct progress_row *row = progress->rows; row < progress->rows + progress->count;
         row++)
        for (size_t i = 0; i < row->cells.count; i++)
            write_cell(&req->reply.body, progress, row->scorer.name, row->cells.items[i]);
    return reply_download(req, "attachment; filename=\"progress.csv\"");
}

enum eeg_status get_progress(struct request *req)
{
    struct progress progress;
    int64_t scorer_id = 0;
    bool with_cells = true, as_csv;
    EEG_TRY(read_format(req, &as_csv));
    EEG_TRY(read_query(req,
                       FIELDS({"scorer_id", .whole = &scorer_id}, {"cells", .flag = &with_cells})));
    EEG_TRY(study_progress(&req->call, req->ids[0], scorer_id, with_cells || as_csv, &progress));
    if (as_csv) return reply_csv(req, &progress);
    json_t *rows = json_array();
    for (size_t i = 0; i < progress.count; i++)
        rows = json_push(rows, row_as_json(&progress, &progress.rows[i], with_cells));
    json_t *json = json_pack("{s:s, s:b, s:o}", "state", trial_state_names[progress.trial.state],
                             "veiled", progress.veiled, "scorers", rows);
    if (with_cells)
        json = json_put(json, "recordings",
                        json_rows(progress.recordings.items, progress.recordings.count,
                                  recording_summary_to_json));
    return reply_json(req, 200, json);
}

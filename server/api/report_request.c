#include "api/report_request.h"

#include <inttypes.h>
#include <string.h>

#include "api/common.h"
#include "formats/report_csv.h"

enum eeg_status read_resampling(struct request *req, struct resampling *resampling)
{
    int64_t seed = BOOTSTRAP_DEFAULT_SEED, resamples = BOOTSTRAP_DEFAULT_RESAMPLES;
    EEG_TRY(read_query(req, FIELDS({"seed", .whole = &seed}, {"resamples", .whole = &resamples})));
    if (resamples && (resamples < BOOTSTRAP_MIN_RESAMPLES || resamples > BOOTSTRAP_MAX_RESAMPLES))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'resamples' must be from %d to %d, or 0 for no intervals.",
                            BOOTSTRAP_MIN_RESAMPLES, BOOTSTRAP_MAX_RESAMPLES);
    *resampling = (struct resampling){.seed = (uint64_t)seed, .resamples = (size_t)resamples};
    return EEG_OK;
}

enum eeg_status read_scorer_ids(struct request *req, struct id_list *ids)
{
    const char *text = request_argument(req, "scorers");
    *ids = (struct id_list){0};
    if (!text) return EEG_OK;
    char *rest = arena_text(&req->call.arena, text, strlen(text));
    if (!rest) return EEG_FAIL_MEMORY(&req->call.err);
    CALL_ALLOCATE(&req->call, ids->ids, strlen(text) + 1);
    for (const char *id; (id = strsep(&rest, ","));)
        if (!text_to_int(id, &ids->ids[ids->count++]))
            return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                                "'scorers' must be scorers' ids with commas between, as 2,3,5.");
    return EEG_OK;
}

static enum eeg_status reply_csv(struct request *req, const char *name, json_t *report)
{
    const char *file =
        arena_format(&req->call.arena, "trial-%" PRId64 "-%s.csv", req->ids[0], name);
    if (!file) return EEG_FAIL_MEMORY(&req->call.err);
    report_to_csv(report, &req->reply.body);
    EEG_TRY(reply_attachment(req, file));
    return reply_body(req, "text/csv; charset=utf-8");
}

enum eeg_status reply_report(struct request *req, const char *name, json_t *report)
{
    bool as_csv = false;
    enum eeg_status status = read_format(req, &as_csv);
    if (status == EEG_OK && !as_csv) return reply_json(req, 200, report);
    if (status == EEG_OK) status = reply_csv(req, name, report);
    json_decref(report);
    return status;
}

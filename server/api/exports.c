#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/common.h"
#include "api/export_reply.h"
#include "api/handlers.h"
#include "exchange/export.h"
#include "formats/json.h"
#include "store/exports.h"

enum { LISTED_FILES = 1000, LOSSES_HEADER_BYTES = 2800 }; /* nginx allows all headers 4 KiB. */

/* A list in JSON, in ASCII, of as many as fit. */
static enum eeg_status losses_header(struct request *req, const struct text_list *losses)
{
    struct buffer value = {0};
    buffer_text(&value, "[");
    for (size_t i = 0; i < losses->count; i++) {
        json_t *loss = json_string(losses->texts[i]);
        char *text = loss ? json_dumps(loss, JSON_ENCODE_ANY | JSON_ENSURE_ASCII) : NULL;
        bool fits = text && value.length + strlen(text) < LOSSES_HEADER_BYTES;
        if (i > 0) buffer_text(&value, ",");
        if (fits) buffer_text(&value, text);
        if (!text) value.failed = true;
        free(text);
        json_decref(loss);
        if (fits) continue;
        buffer_format(&value, "\"And %zu more.\"", losses->count - i);
        break;
    }
    buffer_text(&value, "]");
    const char *kept =
        value.failed ? NULL : arena_text(&req->call.arena, value.bytes, value.length);
    buffer_free(&value);
    if (!kept) return EEG_FAIL_MEMORY(&req->call.err);
    reply_header(req, "Eegnet-Losses", kept);
    return EEG_OK;
}

static struct bundle new_bundle(struct request *req, enum bundle_kind kind)
{
    return (struct bundle){
        .kind = kind, .fd = -1, .scratch_fd = -1, .arena = &req->call.arena, .err = &req->call.err};
}

/* Sends the bundle's file if `status` is good, and closes it if not. */
static enum eeg_status reply_bundle(struct request *req, struct bundle *bundle,
                                    const struct export_outline *outline, enum eeg_status status)
{
    status = bundle_end(bundle, status);
    if (bundle->scratch_fd >= 0) close(bundle->scratch_fd);
    if (status == EEG_OK) status = reply_attachment(req, outline->name);
    if (status == EEG_OK) status = losses_header(req, &outline->losses);
    if (status == EEG_OK) return reply_file(req, bundle->fd, outline->content_type);
    if (bundle->fd >= 0) close(bundle->fd);
    return status;
}

static json_t *entry_to_json(const void *entries, size_t index)
{
    const struct bundle_entry *entry = (const struct bundle_entry *)entries + index;
    return json_pack("{s:s, s:I}", "name", entry->name, "size", JSON_INT(entry->size));
}

static enum eeg_status reply_preview(struct request *req, struct export_job *job,
                                     const struct export_outline *outline)
{
    struct bundle list = new_bundle(req, BUNDLE_LIST);
    EEG_TRY(bundle_end(&list, export_write(job, &list)));
    size_t listed = list.count < LISTED_FILES ? list.count : LISTED_FILES;
    json_t *json = json_pack("{s:s, s:b, s:I, s:I, s:I, s:I, s:I}", "name", outline->name, "zip",
                             outline->many_files, "size", JSON_INT(list.size), "recordings",
                             JSON_INT(outline->recordings), "scorers", JSON_INT(outline->scorers),
                             "marks", JSON_INT(outline->marks), "file_count", JSON_INT(list.count));
    json = json_put(json, "losses", json_texts(outline->losses.texts, outline->losses.count));
    return reply_json(req, 200,
                      json_put(json, "files", json_rows(list.entries, listed, entry_to_json)));
}

enum eeg_status reply_export(struct request *req, struct export_request request)
{
    int format = 0;
    bool preview = false;
    EEG_TRY(read_query(req, FIELDS({"format", REQUIRED, CHOICE(&format, export_format_names)})));
    request.format = (enum export_format)format;
    request.signals = request.format == EXPORT_BIDS;
    EEG_TRY(read_query(req, FIELDS({"scorer_id", .whole = &request.scorer_id},
                                   {"recording_id", .whole = &request.recording_id},
                                   {"signals", .flag = &request.signals},
                                   {"stored_channels", .flag = &request.stored_channels},
                                   {"names", .flag = &request.names},
                                   {"annotations", .flag = &request.annotations},
                                   {"zip", .flag = &request.many_files},
                                   {"preview", .flag = &preview})));
    if (request.format == EXPORT_BIDS && !request.signals)
        return REQUEST_FAIL(
            req, EEG_INVALID, "bad_export",
            "A BIDS dataset needs its signals. For marks alone, use format=events.");
    struct export_job *job;
    struct export_outline *outline;
    EEG_TRY(study_plan_export(&req->call, &request, preview, &job, &outline));
    if (preview) return reply_preview(req, job, outline);

    struct bundle bundle = new_bundle(req, outline->many_files ? BUNDLE_ZIP : BUNDLE_FILE);
    enum eeg_status status = store_scratch_file(&req->call.txn, &bundle.fd);
    if (status == EEG_OK && outline->many_files)
        status = store_scratch_file(&req->call.txn, &bundle.scratch_fd);
    if (status == EEG_OK) status = export_write(job, &bundle);
    return reply_bundle(req, &bundle, outline, status);
}

enum eeg_status get_export(struct request *req)
{
    return reply_export(req, (struct export_request){.trial_id = req->ids[0]});
}

enum eeg_status get_recording_file(struct request *req)
{
    bool annotations = false;
    EEG_TRY(read_query(req, FIELDS({"annotations", .flag = &annotations})));
    struct export_outline outline = {0};
    struct bundle bundle = new_bundle(req, BUNDLE_FILE);
    EEG_TRY(store_scratch_file(&req->call.txn, &bundle.fd));
    enum eeg_status status =
        study_export_recording(&req->call, req->ids[0], annotations, &bundle, &outline);
    return reply_bundle(req, &bundle, &outline, status);
}

/* common.h: what more than one resource parses or prints. JSON comes as a new reference, or NULL
 * when memory runs out. */
#pragma once

#include "agreement/similarity.h"
#include "formats/faults.h"
#include "http/fields.h"
#include "store/annotations.h"
#include "store/recordings.h"
#include "store/trials.h"

/* For json_pack's "I", which reads exactly this type from its arguments. */
#define JSON_INT(value) ((json_int_t)(value))

/* Null for an id of 0. */
json_t *id_to_json(int64_t id);

/* Null for a negative one, which stands for unknown. */
json_t *count_to_json(int64_t count);

/* For JSON that the database holds as text. A NULL text is null. */
json_t *stored_to_json(const char *text);

/* The way back. Takes the reference to `value`. */
enum eeg_status json_to_stored(struct request *req, json_t *value, const char **text);

/* What a mark and its copy in a clustering have in common. */
json_t *mark_to_json(const struct annotation *mark);

/* A row_to_json for an array of struct recording. */
json_t *recording_summary_to_json(const void *recordings, size_t index);

/* Put the name, patient, age, state, labels and parent into `json`, as json_put does. */
json_t *details_put(json_t *json, const struct recording *recording);

/* The body's bytes; never NULL. */
const char *request_bytes(const struct request *req);

/* Gives `status`, having put the faults beside the error if they are its cause. */
enum eeg_status refuse_with_faults(struct request *req, enum eeg_status status,
                                   const struct faults *faults);

json_t *progress_to_json(const struct trial_scorer *scorer);

enum eeg_status reply_recording(struct request *req, unsigned status, int64_t id);

/* Whether the query's `format` asks for CSV. */
enum eeg_status read_format(struct request *req, bool *as_csv);

/* Whether the Accept header asks for a binary answer and not for JSON. */
bool wants_binary(const struct request *req);

/* For a handler that has written CSV into the reply. `disposition` must be a literal. */
enum eeg_status reply_download(struct request *req, const char *disposition);

/* The body's `display` as JSON text with only its known members; NULL where there is none. */
enum eeg_status read_display(struct request *req, const char **display);

/* Override the rule's delta, omega and polarity from the body or the query. */
enum eeg_status read_edge_rule(struct request *req,
                               enum eeg_status (*read)(struct request *, const struct field *,
                                                       size_t),
                               struct edge_rule *rule);

/* Whether the body that was read has this member, even as null, which clears in a PATCH. */
bool has_member(const struct request *req, const char *name);

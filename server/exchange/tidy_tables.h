/* tidy_tables.h: a trial's marks and answers as CSV, one a row. Programs rely on the columns'
 * names and order, so new ones go at the end. */
#pragma once

#include "base/buffer.h"
#include "formats/rows.h"
#include "store/annotations.h"
#include "store/items.h"
#include "store/recordings.h"
#include "study/call.h"

/* The lists are those that the caller was allowed to read. */
enum eeg_status study_annotations_csv(struct call *call, int64_t trial_id,
                                      const struct annotation_list *list, struct buffer *out);
enum eeg_status study_classifications_csv(struct call *call, int64_t trial_id,
                                          const struct showing_list *list, struct buffer *out);

/* A trial's recordings in order of id, each with its recording_key(). */
struct keyed_recordings {
    struct recording *items;
    const char **keys;
    size_t count;
};

enum eeg_status key_recordings(struct call *call, struct recording_list list,
                               struct keyed_recordings *recordings);

/* Checks nothing about the caller. */
enum eeg_status load_keyed_recordings(struct call *call, int64_t trial_id,
                                      struct keyed_recordings *recordings);

static inline const char *key_of(const struct keyed_recordings *recordings,
                                 const struct recording *one)
{
    return recordings->keys[one - recordings->items];
}

/* The tables again, for a caller who has the recordings. */
void tidy_annotations(const struct annotation_list *list, const struct keyed_recordings *recordings,
                      struct buffer *out);
void tidy_classifications(const struct showing_list *list,
                          const struct keyed_recordings *recordings, struct buffer *out);

/* The cells `recording` and `patient`: names that identify nobody.  */
void row_recording(struct rows *rows, const struct keyed_recordings *recordings, int64_t id);

/* NULL where it is not there. */
const struct recording *recording_with_id(const struct keyed_recordings *recordings, int64_t id);

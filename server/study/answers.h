/* answers.h: what a scorer gives: marks, "done", and classes.
 *
 * An edit may carry the client's revision. One below the stored revision, or equal to it with other
 * content, is EEG_CONFLICT ("stale_revision"), so a late or repeated request can neither double nor
 * undo work. With NO_REVISION the last write wins. */
#pragma once

#include "store/annotations.h"
#include "store/items.h"
#include "store/rounds.h"
#include "store/trials.h"
#include "study/call.h"

enum { NO_REVISION = -1 };
enum { MAX_NOTE = 4000, MAX_CHANNEL_NAME = 64 }; /* In characters. */

#define NO_ANSWER \
    ((struct classification){.revision = NO_REVISION, .criteria = -1, .reading_ms = -1})

enum edit_outcome { EDIT_CREATED, EDIT_CHANGED, EDIT_REPEATED, EDIT_STALE };

/* Takes the mark's uuid, revision, recording, span, channel, montage, class_name, note and display.
 * Leaves the stored state in `mark`, also where the outcome is EDIT_STALE. */
enum eeg_status study_put_annotation(struct call *call, int64_t trial_id, struct annotation *mark,
                                     enum edit_outcome *outcome);

/* The same, taking the uuid and the revision. */
enum eeg_status study_delete_annotation(struct call *call, int64_t trial_id,
                                        struct annotation *mark, enum edit_outcome *outcome);

/* A caller who is blind to others' marks gets their own, whatever the filter says. */
enum eeg_status study_list_annotations(struct call *call, int64_t trial_id,
                                       struct annotation_filter filter,
                                       struct annotation_list *list);

/* `reading_ms` is negative where unknown. */
enum eeg_status study_set_done(struct call *call, int64_t trial_id, int64_t recording_id, bool done,
                               int64_t reading_ms, struct trial_scorer *progress);

/* Those of the caller's latest round. */
enum eeg_status study_list_items(struct call *call, int64_t trial_id, struct page page,
                                 struct showing_list *list);

/* For a list from study_list_items. While a later round is open, `earlier` runs beside it, with
 * answers whose scorers must stay unnamed; else it is NULL. Refuses a caller who has blind work
 * left on the same recordings. */
enum eeg_status study_earlier_answers(struct call *call, int64_t trial_id,
                                      const struct showing_list *list,
                                      struct round_answer_list **earlier);

/* Takes the answer's class by name. Leaves the stored state in `showing`, as above. */
enum eeg_status study_classify(struct call *call, int64_t trial_id, int64_t showing_id,
                               struct classification answer, struct showing *showing,
                               enum edit_outcome *outcome);

/* A NULL reason takes the flag back. */
enum eeg_status study_flag(struct call *call, int64_t trial_id, int64_t showing_id,
                           const char *reason, struct showing *showing);

/* Every scorer's answers and flags. */
enum eeg_status study_list_classifications(struct call *call, int64_t trial_id, bool only_flagged,
                                           struct page page, struct showing_list *list);

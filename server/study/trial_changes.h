/* trial_changes.h: what an administrator can do to a trial once it exists. */
#pragma once

#include "store/trial_changes.h"
#include "study/trials.h"

/* Start a write, and give the trial as a plan, with no list of scorers or classes. */
enum eeg_status study_begin_edit(struct call *call, int64_t id, struct trial_plan *plan);

/* Finish it. A draft takes any change. Once opened, a trial keeps what its work was dealt by; and
 * from the first answer, its classes' names and whatever else shapes the reading. Absent lists of
 * scorers and classes stay as they are. */
enum eeg_status study_edit_trial(struct call *call, struct trial_plan *plan);

/* A draft with the same settings, recordings and panel, and no answers. `name` may be NULL. */
enum eeg_status study_copy_trial(struct call *call, int64_t id, const char *name, int64_t *copy_id);

/* Archiving closes an open trial, so that nobody is held to work that they cannot find. */
enum eeg_status study_archive_trial(struct call *call, int64_t id, bool archived);

/* In an opened trial they are dealt at once, after the work that each scorer has. */
enum eeg_status study_add_trial_recordings(struct call *call, int64_t id,
                                           struct id_list dataset_ids,
                                           struct id_list recording_ids);

/* Marks and flags are negative for a caller who is blind to them. */
enum eeg_status study_trial_contents(struct call *call, int64_t id,
                                     struct trial_contents *contents);

/* Only a draft goes unless `confirmed`, and no trial that another depends on. */
enum eeg_status study_delete_trial(struct call *call, int64_t id, bool confirmed);

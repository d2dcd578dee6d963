/* blinding.h: who may reach which trial, recording and result. Every such rule is here.
 *
 * A scorer knows of their own trials, and of the recordings of those that are open. Staff know of
 * everything, but while one has work left as a scorer in an open trial, they are blind to its
 * results, and to whatever else says what is on its recordings. */
#pragma once

#include "store/recordings.h"
#include "store/trials.h"
#include "study/call.h"

/* Load a trial that the caller may know of. `scores` says whether they are one of its scorers. */
enum eeg_status reach_trial(struct call *call, int64_t id, struct trial *trial, bool *scores);

/* Load a trial that the caller scores in. */
enum eeg_status reach_trial_as_scorer(struct call *call, int64_t id, struct trial *trial);

/* The same, and it must be open, and they must not have seen its results. */
enum eeg_status reach_trial_to_answer(struct call *call, int64_t id, struct trial *trial);

/* Load a recording whose samples the caller may read. Its name is NULL where they are blind. */
enum eeg_status reach_recording(struct call *call, int64_t id, struct recording *recording);

/* Blank the names that the caller is blind to. */
enum eeg_status hide_file_names(struct call *call, struct recording_list *list);

/* These two apply the strictest of the trials in which the caller is reading the recording. */
enum eeg_status hide_age_and_state(struct call *call, struct recording *recording);
enum eeg_status reach_split_view(struct call *call, int64_t recording_id);

/* Refuse a caller who is blind to the file's own annotations, and log the look of any other. */
enum eeg_status reach_file_events(struct call *call, int64_t recording_id);

/* Results are others' marks and answers, and whatever is made from them. */
enum eeg_status is_blind_to_results(struct call *call, int64_t trial_id, bool *blind);

/* Load a trial whose results the caller may see, and log the look as `action`. If they score in
 * it, their own answers are final from then on. */
enum eeg_status reach_results(struct call *call, int64_t trial_id, const char *action,
                              struct trial *trial);

/* The same for mere totals, which are not logged and fix no answers. */
enum eeg_status reach_totals(struct call *call, int64_t trial_id, struct trial *trial);

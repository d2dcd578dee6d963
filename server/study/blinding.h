/* blinding.h: who may reach which trial, recording and result. Every such rule is here.
 *
 * A scorer knows of their own trials, and of the recordings of those that are open. Staff know of
 * everything, but while one has work left as a scorer in an open trial, they are blind to its
 * results, and to whatever else says what is on its recordings. A recording, its parent and
 * its clips hold the same EEG: whoever is blind to one is blind to the whole family. */
#pragma once

#include "store/gold.h"
#include "store/recordings.h"
#include "store/trials.h"
#include "study/call.h"

/* Load a trial that the caller may know of. `scores` says whether they are one of its scorers. */
enum eeg_status reach_trial(struct call *call, int64_t id, struct trial *trial, bool *scores);

/* Load a trial that the caller scores in. */
enum eeg_status reach_trial_as_scorer(struct call *call, int64_t id, struct trial *trial);

/* The same, and it must be open, and they must not have seen its results. */
enum eeg_status reach_trial_to_answer(struct call *call, int64_t id, struct trial *trial);

/* Load a recording whose samples the caller may read, through hide_details. */
enum eeg_status reach_recording(struct call *call, int64_t id, struct recording *recording);

/* The same, but quicker, with nothing hidden: for callers that pass on only its samples. */
enum eeg_status reach_samples(struct call *call, int64_t id, struct recording *recording);

/* Where the caller is blind, blank the name, and with it the patient, parent and labels. */
enum eeg_status hide_file_names(struct call *call, struct recording_list *list);

/* That, and also the age and state that a trial which the caller is reading hides. */
enum eeg_status hide_details(struct call *call, struct recording_list *list);

/* Refuse a caller who is blind to the name, details or annotations of the recording, or of any in
 * the dataset, trial or gold standard. For whatever matches, changes or exports them. Logs nothing.
 */
enum eeg_status reach_details(struct call *call, int64_t recording_id);
enum eeg_status reach_dataset_details(struct call *call, int64_t dataset_id);
enum eeg_status reach_trial_details(struct call *call, int64_t trial_id);
enum eeg_status reach_gold_recordings(struct call *call, const struct gold_recording_list *list);

/* Applies the strictest of the trials in which the caller is reading the recording. */
enum eeg_status reach_split_view(struct call *call, int64_t recording_id);

/* Refuse a caller who is blind to the file's own annotations, and log the look of any other. */
enum eeg_status reach_file_events(struct call *call, int64_t recording_id);

/* The same for what a job found on the recording. */
enum eeg_status reach_job_result(struct call *call, int64_t recording_id);

/* Results are others' marks and answers, and whatever is made from them. */
enum eeg_status is_blind_to_results(struct call *call, int64_t trial_id, bool *blind);

/* Load a trial whose results the caller may see, and log the look as `action`. If they score in
 * it, their own answers are final from then on. */
enum eeg_status reach_results(struct call *call, int64_t trial_id, const char *action,
                              struct trial *trial);

/* The same for mere totals, which are not logged and fix no answers. */
enum eeg_status reach_totals(struct call *call, int64_t trial_id, struct trial *trial);

/* Within a write, for a caller who is shown the trial's results. A classify trial's items show
 * where others marked, so this holds for its marking trial too, if they have finished that. */
enum eeg_status make_answers_final(struct call *call, const struct trial *trial);

/* A later round shows others' answers. Refuse a caller who has blind work left on its recordings
 * in another trial. */
enum eeg_status reach_earlier_answers(struct call *call, int64_t trial_id);

/* A training trial's feedback says what is on its recordings. Gives a trial of blind work on them
 * that the scorer has yet to finish, or 0. */
enum eeg_status find_feedback_blinder(struct call *call, int64_t trial_id, int64_t scorer_id,
                                      int64_t *blinder);

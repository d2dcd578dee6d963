/* handlers.h: the routes' handlers, by file. Each parses, calls study/ and replies. */
#pragma once

#include "http/fields.h"
#include "http/paging.h"
#include "http/route.h"

typedef enum eeg_status handler(struct request *req);

/* accounts.c */
handler post_session, get_session, delete_session, put_password;
handler post_token, list_tokens, delete_token, post_user, list_users;

/* preferences.c */
handler list_preferences, put_preference, delete_preference;

/* datasets.c */
handler post_dataset, list_datasets, get_dataset, list_dataset_recordings, post_recording;
extern const struct body_stream recording_upload;

/* recordings.c */
handler get_recording, list_events, post_ica;

/* samples.c */
handler get_signal, get_spectrogram;

/* trials.c */
handler post_trial, list_trials, get_trial, delete_trial, open_trial, close_trial;
handler put_trial_scorer, delete_trial_scorer, list_trial_recordings, put_done, delete_done;

/* annotations.c */
handler put_annotation, delete_annotation, list_annotations;

/* clusterings.c */
handler post_clustering, list_clusterings, get_clustering;

/* items.c */
handler list_items, put_classification, put_flag, delete_flag;

/* classifications.c */
handler list_classifications;

/* reports.c */
handler get_f_score, get_kappa;

/* details.c */
handler patch_recording, post_details, list_patients;

/* erasing.c */
handler patch_dataset, delete_dataset, delete_dataset_recording, remove_dataset_recordings,
    list_texts, erase_dataset_texts, erase_recording_texts, post_events;

/* corrections.c */
handler patch_channels, list_corrections;

/* clips.c */
handler post_clip, list_clips, post_clip_table;

/* imports.c */
handler post_import, list_imports, delete_import;

/* exports.c */
handler get_export, get_recording_file;

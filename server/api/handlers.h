/* handlers.h: the routes' handlers, by file. Each parses, calls study/ and replies. */
#pragma once

#include "http/fields.h"
#include "http/paging.h"
#include "http/route.h"

typedef enum eeg_status handler(struct request *req);

/* accounts.c */
handler post_session, get_session, delete_session, put_password;
handler post_token, list_tokens, delete_token, accept_invitation;

/* preferences.c */
handler list_preferences, put_preference, delete_preference;

/* datasets.c */
handler post_dataset, list_datasets, get_dataset, list_dataset_recordings, post_recording;
extern const struct body_stream recording_upload;

/* recordings.c */
handler get_recording, list_events;

/* ica.c */
handler post_ica;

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
handler get_kappa, get_items_report, get_consensus_report, get_panel_size_report, get_study_report;

/* f_score.c */
handler get_f_score;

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

/* users.c */
handler list_imported_readers, patch_imported_reader;
handler post_user, list_users, patch_user, reset_user, import_users, post_invitation,
    check_invitation;

/* cluster_tools.c */
handler post_cluster_edits, get_cluster_summary, post_comparison;

/* trial_changes.c */
handler patch_trial, copy_trial, archive_trial, unarchive_trial, get_trial_contents,
    post_trial_recordings, get_progress, get_trial_preview;

/* rounds.c */
handler post_round, list_rounds, close_round, list_withdrawals, put_withdrawal, delete_withdrawal;

/* gold.c */
handler post_gold, list_gold, get_gold, delete_gold, export_gold;

/* jobs.c */
handler list_jobs, get_job, cancel_job, cancel_own_jobs, retry_job, delete_job;

/* sweeps.c */
handler post_sweep, post_dataset_sweeps, list_sweep_presets, export_job_events, get_job_event;

/* training.c */
handler get_training, post_item_feedback, post_recording_feedback, get_learning_report;

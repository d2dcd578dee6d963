#include "api/routes.h"

#include "api/handlers.h"
#include "http/static_files.h"

static enum eeg_status get_health(struct request *req)
{
    return reply_json(req, 200, json_pack("{s:s, s:s}", "status", "ok", "version", EEGNET_VERSION));
}

static enum eeg_status get_description(struct request *req)
{
    return reply_embedded(req, "schema/openapi.json");
}

#define V1 "/api/v1"
#define TRIAL V1 "/trials/{id}"

/* The roles here are the outer gate. study/blinding.h narrows them to trials and recordings. */
const struct route api_routes[] = {
    {"GET", "/healthz", FOR_ANYONE, .handler = get_health},
    {"GET", V1 "/openapi.json", FOR_ANYONE, .handler = get_description},

    {"POST", V1 "/session", FOR_ANYONE, .handler = post_session, .lane = LANE_PASSWORD},
    {"GET", V1 "/session", FOR_USERS, .handler = get_session},
    {"DELETE", V1 "/session", FOR_USERS, .handler = delete_session},
    {"PUT", V1 "/session/password", FOR_USERS, .handler = put_password, .lane = LANE_PASSWORD},
    {"POST", V1 "/tokens", FOR_ANYONE, .handler = post_token, .lane = LANE_PASSWORD},
    {"GET", V1 "/tokens", FOR_USERS, .handler = list_tokens},
    {"DELETE", V1 "/tokens/{id}", FOR_USERS, .handler = delete_token},
    {"POST", V1 "/users", FOR_ADMINS, .handler = post_user, .lane = LANE_PASSWORD},
    {"GET", V1 "/users", FOR_ADMINS, .handler = list_users},
    {"GET", V1 "/preferences", FOR_USERS, .handler = list_preferences},
    {"PUT", V1 "/preferences/{name}", FOR_USERS, .handler = put_preference},
    {"DELETE", V1 "/preferences/{name}", FOR_USERS, .handler = delete_preference},

    {"POST", V1 "/datasets", FOR_ADMINS, .handler = post_dataset},
    {"GET", V1 "/datasets", FOR_STAFF, .handler = list_datasets},
    {"GET", V1 "/datasets/{id}", FOR_STAFF, .handler = get_dataset},
    {"GET", V1 "/datasets/{id}/recordings", FOR_STAFF, .handler = list_dataset_recordings},
    {"POST", V1 "/datasets/{id}/recordings", FOR_ADMINS, .handler = post_recording,
     .stream = &recording_upload},

    {"GET", V1 "/recordings/{id}", FOR_PEOPLE, .handler = get_recording},
    {"GET", V1 "/recordings/{id}/signal", FOR_PEOPLE, .handler = get_signal},
    {"GET", V1 "/recordings/{id}/spectrogram", FOR_PEOPLE, .handler = get_spectrogram,
     .lane = LANE_COMPUTE},
    {"GET", V1 "/recordings/{id}/events", FOR_PEOPLE, .handler = list_events},
    {"POST", V1 "/recordings/{id}/ica", FOR_PEOPLE, .handler = post_ica, .lane = LANE_SPLIT},

    {"POST", V1 "/trials", FOR_ADMINS, .handler = post_trial},
    {"GET", V1 "/trials", FOR_PEOPLE, .handler = list_trials},
    {"GET", TRIAL, FOR_PEOPLE, .handler = get_trial},
    {"DELETE", TRIAL, FOR_ADMINS, .handler = delete_trial},
    {"POST", TRIAL "/open", FOR_ADMINS, .handler = open_trial},
    {"POST", TRIAL "/close", FOR_ADMINS, .handler = close_trial},
    {"PUT", TRIAL "/scorers/{scorer}", FOR_ADMINS, .handler = put_trial_scorer},
    {"DELETE", TRIAL "/scorers/{scorer}", FOR_ADMINS, .handler = delete_trial_scorer},

    {"GET", TRIAL "/recordings", FOR_PEOPLE, .handler = list_trial_recordings},
    {"PUT", TRIAL "/recordings/{recording}/done", FOR_PEOPLE, .handler = put_done},
    {"DELETE", TRIAL "/recordings/{recording}/done", FOR_PEOPLE, .handler = delete_done},
    {"GET", TRIAL "/annotations", FOR_PEOPLE, .handler = list_annotations},
    {"PUT", TRIAL "/annotations/{uuid}", FOR_PEOPLE, .handler = put_annotation},
    {"DELETE", TRIAL "/annotations/{uuid}", FOR_PEOPLE, .handler = delete_annotation},
    {"GET", TRIAL "/items", FOR_PEOPLE, .handler = list_items},
    {"PUT", TRIAL "/items/{item}/classification", FOR_PEOPLE, .handler = put_classification},
    {"PUT", TRIAL "/items/{item}/flag", FOR_PEOPLE, .handler = put_flag},
    {"DELETE", TRIAL "/items/{item}/flag", FOR_PEOPLE, .handler = delete_flag},

    {"GET", TRIAL "/classifications", FOR_STAFF, .handler = list_classifications},
    {"POST", TRIAL "/clusterings", FOR_ADMINS, .handler = post_clustering, .lane = LANE_COMPUTE},
    {"GET", TRIAL "/clusterings", FOR_STAFF, .handler = list_clusterings},
    {"GET", V1 "/clusterings/{id}", FOR_STAFF, .handler = get_clustering},
    {"GET", TRIAL "/reports/f-score", FOR_STAFF, .handler = get_f_score, .lane = LANE_COMPUTE},
    {"GET", TRIAL "/reports/kappa", FOR_STAFF, .handler = get_kappa, .lane = LANE_COMPUTE},

    {"PATCH", V1 "/recordings/{id}", FOR_ADMINS, .handler = patch_recording},
    {"POST", V1 "/datasets/{id}/details", FOR_ADMINS, .handler = post_details, .lane = LANE_COMPUTE,
     .holds_tables = true},
    {"GET", V1 "/patients", FOR_STAFF, .handler = list_patients},

    {"PATCH", V1 "/datasets/{id}", FOR_ADMINS, .handler = patch_dataset},
    {"DELETE", V1 "/datasets/{id}", FOR_ADMINS, .handler = delete_dataset, .lane = LANE_COMPUTE},
    {"DELETE", V1 "/datasets/{id}/recordings/{recording}", FOR_ADMINS,
     .handler = delete_dataset_recording, .lane = LANE_COMPUTE},
    {"POST", V1 "/datasets/{id}/remove", FOR_ADMINS, .handler = remove_dataset_recordings,
     .lane = LANE_COMPUTE},
    {"GET", V1 "/datasets/{id}/texts", FOR_ADMINS, .handler = list_texts, .lane = LANE_COMPUTE},
    {"POST", V1 "/datasets/{id}/erase", FOR_ADMINS, .handler = erase_dataset_texts,
     .lane = LANE_COMPUTE, .holds_tables = true},
    {"POST", V1 "/recordings/{id}/erase", FOR_ADMINS, .handler = erase_recording_texts,
     .lane = LANE_COMPUTE, .holds_tables = true},
    {"POST", V1 "/recordings/{id}/events", FOR_ADMINS, .handler = post_events, .lane = LANE_COMPUTE,
     .holds_tables = true},

    {"PATCH", V1 "/recordings/{id}/channels", FOR_ADMINS, .handler = patch_channels,
     .lane = LANE_COMPUTE},
    {"GET", V1 "/recordings/{id}/corrections", FOR_STAFF, .handler = list_corrections},

    {"POST", V1 "/recordings/{id}/clips", FOR_ADMINS, .handler = post_clip, .lane = LANE_COMPUTE},
    {"GET", V1 "/recordings/{id}/clips", FOR_STAFF, .handler = list_clips},
    {"POST", V1 "/datasets/{id}/clips", FOR_ADMINS, .handler = post_clip_table,
     .lane = LANE_COMPUTE, .holds_tables = true},

    {"POST", TRIAL "/imports", FOR_ADMINS, .handler = post_import, .lane = LANE_COMPUTE,
     .holds_tables = true},
    {"GET", TRIAL "/imports", FOR_STAFF, .handler = list_imports},
    {"DELETE", TRIAL "/imports/{scorer}", FOR_ADMINS, .handler = delete_import,
     .lane = LANE_COMPUTE},

    {"GET", TRIAL "/export", FOR_STAFF, .handler = get_export, .lane = LANE_COMPUTE},
    {"GET", V1 "/recordings/{id}/file", FOR_STAFF, .handler = get_recording_file,
     .lane = LANE_COMPUTE},

    {"PATCH", V1 "/users/{id}", FOR_ADMINS, .handler = patch_user},
    {"POST", V1 "/users/{id}/reset", FOR_ADMINS, .handler = reset_user},
    {"POST", V1 "/users/import", FOR_ADMINS, .handler = import_users, .lane = LANE_COMPUTE,
     .holds_tables = true},
    {"GET", V1 "/imported-readers", FOR_ADMINS, .handler = list_imported_readers},
    {"PATCH", V1 "/imported-readers/{id}", FOR_ADMINS, .handler = patch_imported_reader},
    {"POST", V1 "/invitations", FOR_ADMINS, .handler = post_invitation},
    {"POST", V1 "/invitations/check", FOR_ANYONE, .handler = check_invitation},
    {"POST", V1 "/invitations/accept", FOR_ANYONE, .handler = accept_invitation,
     .lane = LANE_PASSWORD},

    {"GET", TRIAL "/reports/items", FOR_STAFF, .handler = get_items_report, .lane = LANE_COMPUTE},
    {"GET", TRIAL "/reports/consensus", FOR_STAFF, .handler = get_consensus_report,
     .lane = LANE_COMPUTE},
    {"GET", TRIAL "/reports/panel-size", FOR_STAFF, .handler = get_panel_size_report,
     .lane = LANE_COMPUTE},
    {"GET", TRIAL "/reports/study", FOR_STAFF, .handler = get_study_report, .lane = LANE_COMPUTE},

    {"POST", V1 "/clusterings/{id}/edits", FOR_ADMINS, .handler = post_cluster_edits,
     .lane = LANE_COMPUTE},
    {"GET", V1 "/clusterings/{id}/summary", FOR_STAFF, .handler = get_cluster_summary,
     .lane = LANE_COMPUTE},
    {"POST", TRIAL "/comparisons", FOR_STAFF, .handler = post_comparison, .lane = LANE_COMPUTE},

    {"PATCH", TRIAL, FOR_ADMINS, .handler = patch_trial},
    {"POST", TRIAL "/copy", FOR_ADMINS, .handler = copy_trial},
    {"PUT", TRIAL "/archive", FOR_ADMINS, .handler = archive_trial},
    {"DELETE", TRIAL "/archive", FOR_ADMINS, .handler = unarchive_trial},
    {"GET", TRIAL "/contents", FOR_ADMINS, .handler = get_trial_contents},
    {"POST", TRIAL "/recordings", FOR_ADMINS, .handler = post_trial_recordings},
    {"GET", TRIAL "/progress", FOR_STAFF, .handler = get_progress},
    {"GET", TRIAL "/preview", FOR_ADMINS, .handler = get_trial_preview, .lane = LANE_COMPUTE},

    {"POST", TRIAL "/rounds", FOR_ADMINS, .handler = post_round, .lane = LANE_COMPUTE},
    {"GET", TRIAL "/rounds", FOR_STAFF, .handler = list_rounds},
    {"POST", TRIAL "/rounds/{round}/close", FOR_ADMINS, .handler = close_round},
    {"GET", TRIAL "/withdrawals", FOR_STAFF, .handler = list_withdrawals},
    {"PUT", TRIAL "/withdrawals/{item}", FOR_ADMINS, .handler = put_withdrawal},
    {"DELETE", TRIAL "/withdrawals/{item}", FOR_ADMINS, .handler = delete_withdrawal},

    {"POST", TRIAL "/gold-standards", FOR_STAFF, .handler = post_gold, .lane = LANE_COMPUTE},
    {"GET", V1 "/gold-standards", FOR_STAFF, .handler = list_gold},
    {"GET", V1 "/gold-standards/{id}", FOR_STAFF, .handler = get_gold},
    {"DELETE", V1 "/gold-standards/{id}", FOR_ADMINS, .handler = delete_gold},
    {"GET", V1 "/gold-standards/{id}/export", FOR_STAFF, .handler = export_gold,
     .lane = LANE_COMPUTE},

    {"POST", TRIAL "/items/{item}/feedback", FOR_PEOPLE, .handler = post_item_feedback},
    {"POST", TRIAL "/recordings/{recording}/feedback", FOR_PEOPLE,
     .handler = post_recording_feedback},
    {"GET", TRIAL "/training", FOR_PEOPLE, .handler = get_training},
    {"GET", TRIAL "/reports/learning", FOR_PEOPLE, .handler = get_learning_report,
     .lane = LANE_COMPUTE},

    {"GET", V1 "/jobs", FOR_STAFF, .handler = list_jobs},
    {"POST", V1 "/jobs/cancel", FOR_STAFF, .handler = cancel_own_jobs},
    {"GET", V1 "/jobs/{id}", FOR_STAFF, .handler = get_job},
    {"DELETE", V1 "/jobs/{id}", FOR_STAFF, .handler = delete_job, .lane = LANE_COMPUTE},
    {"POST", V1 "/jobs/{id}/cancel", FOR_STAFF, .handler = cancel_job},
    {"POST", V1 "/jobs/{id}/retry", FOR_STAFF, .handler = retry_job},
    {"GET", V1 "/jobs/{id}/export", FOR_STAFF, .handler = export_job_events, .lane = LANE_COMPUTE},
    {"GET", V1 "/jobs/{id}/events/{event}", FOR_STAFF, .handler = get_job_event},
    {"GET", V1 "/sweep-presets", FOR_STAFF, .handler = list_sweep_presets},
    {"POST", V1 "/recordings/{id}/sweeps", FOR_STAFF, .handler = post_sweep},
    {"POST", V1 "/datasets/{id}/sweeps", FOR_STAFF, .handler = post_dataset_sweeps,
     .lane = LANE_COMPUTE},
    {0},
};

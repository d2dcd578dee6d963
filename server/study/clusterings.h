/* clusterings.h: clustering a trial's marks, and the saved results. */
#pragma once

#include "store/clusterings.h"
#include "store/trials.h"
#include "study/call.h"

/* Takes the clustering's trial_id, rule, min_scorers, scorer_ids and dataset_ids, and fills in the
 * rest. */
enum eeg_status study_cluster(struct call *call, bool save, struct clustering *clustering);

/* The same for one recording, as a quick preview. */
enum eeg_status study_cluster_recording(struct call *call, int64_t recording_id,
                                        struct clustering *clustering);

enum eeg_status study_get_clustering(struct call *call, int64_t id, struct clustering *clustering);

enum eeg_status study_list_clusterings(struct call *call, int64_t trial_id, struct page page,
                                       struct clustering_list *list);

/* study_cluster without saving, and without any check of the caller. For study/ only. */
enum eeg_status cluster_trial(struct call *call, struct clustering *clustering);

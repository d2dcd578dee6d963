/* removal.h: undoing uploads. A recording that is left in no dataset is deleted, with its file.
 * What a trial or a clip still needs is EEG_CONFLICT ("in_use"). */
#pragma once

#include "study/call.h"

/* All or none. Sorts `ids`. */
enum eeg_status study_remove_recordings(struct call *call, int64_t dataset_id, struct id_list ids);
enum eeg_status study_delete_dataset(struct call *call, int64_t dataset_id);

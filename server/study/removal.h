/* removal.h: undoing uploads. A recording that is left in no dataset is deleted, with its file.
 * What a trial or a clip still needs is EEG_CONFLICT ("in_use"). */
#pragma once

#include "study/call.h"

enum eeg_status study_remove_recording(struct call *call, int64_t dataset_id, int64_t recording_id);
enum eeg_status study_delete_dataset(struct call *call, int64_t dataset_id);

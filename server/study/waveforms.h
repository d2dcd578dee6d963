/* waveforms.h: one recording's marks, as agreement/ takes them. For study/ only. */
#pragma once

#include "agreement/similarity.h"
#include "store/annotations.h"
#include "store/recordings.h"
#include "study/call.h"

/* Everyone's marks on the recording, in order of start and then of UUID. */
enum eeg_status recording_marks(struct call *call, int64_t trial_id, int64_t recording_id,
                                struct annotation_list *marks);

/* One wave_mark for each of those marks, with its index as id. They go in `scratch`, because a
 * whole trial's waveforms could be large. Without `with_waveforms` the file is not read. */
enum eeg_status make_wave_marks(struct call *call, struct arena *scratch,
                                const struct recording *recording,
                                const struct annotation_list *marks, bool with_waveforms,
                                struct wave_mark **waves);

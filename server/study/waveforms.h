/* waveforms.h: one recording's marks, as agreement/ takes them. For study/ only. */
#pragma once

#include "agreement/similarity.h"
#include "store/annotations.h"
#include "store/recordings.h"
#include "study/call.h"

/* The marks of the panel, which is everyone but machines, in order of start and then of UUID. */
enum eeg_status recording_marks(struct call *call, int64_t trial_id, int64_t recording_id,
                                struct annotation_list *marks);

/* One wave_mark for each mark, with its index as id. They go in `scratch`, because a whole trial's
 * waveforms could be large. With `with_waveforms`, each has its waveform or else is timed; without,
 * they are bare spans and the file is not read. */
enum eeg_status make_wave_marks(struct call *call, struct arena *scratch,
                                const struct recording *recording,
                                const struct annotation_list *marks, bool with_waveforms,
                                struct wave_mark **waves);

/* The same, reading only the waveforms that overlap another scorer's. */
enum eeg_status make_marks_to_match(struct call *call, struct arena *scratch,
                                    const struct recording *recording,
                                    const struct annotation_list *marks, struct wave_mark **waves);

/* corrections.h: putting a channel's label, unit or polarity right, without touching the file. */
#pragma once

#include "recording/edf_reader.h"
#include "store/corrections.h"
#include "study/call.h"

enum switch_change { SWITCH_KEPT, SWITCH_OFF, SWITCH_ON };

/* Members that are left 0 change nothing. An empty text goes back to the file's. */
struct channel_change {
    size_t signal;
    const char *label, *unit;
    enum switch_change inverted, bad;
};

/* Change a recording and its clips. With a `dataset_id`, also the signals that have the same stored
 * label in that dataset's recordings. `changed` counts the recordings that are now different.
 * Marks stay on the signals that they were drawn on, and take those signals' new names. */
enum eeg_status study_correct_channels(struct call *call, int64_t recording_id, int64_t dataset_id,
                                       const struct channel_change *changes, size_t count,
                                       size_t *changed);

enum eeg_status study_correction_history(struct call *call, int64_t recording_id, struct page page,
                                         struct correction_list *list);

/* `*name` stood for those `signals` at the call's `recording_version`. Make it today's name. */
enum eeg_status name_as_now(struct call *call, int64_t recording_id, const char *signals,
                            const char **name);

/* Make `*name`, which named a trace of `before`, that trace's name in `after`. */
enum eeg_status follow_channel(struct call *call, const struct edf_info *before,
                               const struct edf_info *after, const char **name);

/* Give a reader that was just opened its corrections, up to the call's `recording_version`. */
enum eeg_status apply_corrections(struct call *call, int64_t recording_id,
                                  struct edf_reader *reader);

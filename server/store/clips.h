/* clips.h: the rows that tie a clip to the recording that it was cut from. */
#pragma once

#include "store/recordings.h"

/* In order of offset. Sets only the id, name, duration, parent and offset of each. */
enum eeg_status store_list_clips(struct txn *txn, int64_t parent_id, struct page page,
                                 struct recording_list *list);

/* Give a new clip those of its parent's own events that touch it, with times from its start. */
enum eeg_status store_inherit_events(struct txn *txn, const struct recording *clip);

enum eeg_status store_inherit_warning(struct txn *txn, int64_t clip_id, const char *text);

/* clips.h: the rows that tie a clip to the recording that it was cut from. */
#pragma once

#include "store/files.h"
#include "store/recordings.h"

/* In order of offset. Sets only the id, name, duration, parent and offset of each. */
enum eeg_status store_list_clips(struct txn *txn, int64_t parent_id, struct page page,
                                 struct recording_list *list);

/* Give a new clip those of its parent's own events that touch it, with times from its start. */
enum eeg_status store_inherit_events(struct txn *txn, const struct recording *clip);

enum eeg_status store_inherit_warning(struct txn *txn, int64_t clip_id, const char *text);

/* As store_keep_file, for a file that is synced and closed, but without syncing the folder. */
enum eeg_status store_move_clip_file(struct txn *txn, struct incoming_file *file, const char *hash);

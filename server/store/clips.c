#include "store/clips.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "store/sql.h"

static const struct sql_shape clip_shape =
    SHAPE(struct recording, COLUMN(struct recording, id), COLUMN(struct recording, name),
          COLUMN(struct recording, duration_us), COLUMN(struct recording, parent_id),
          COLUMN(struct recording, parent_offset_us));

enum eeg_status store_list_clips(struct txn *txn, int64_t parent_id, struct page page,
                                 struct recording_list *list)
{
    return sql_rows(txn, &clip_shape, &list->items, &list->count,
                    "SELECT r.id,"
                    " (SELECT name FROM dataset_recordings WHERE recording_id = r.id ORDER BY id),"
                    " r.duration_us, r.parent_id, r.parent_offset_us FROM recordings r"
                    " WHERE r.parent_id = ? ORDER BY r.parent_offset_us, r.id LIMIT ? OFFSET ?",
                    ARGS(INT(parent_id), PAGE(page)));
}

enum eeg_status store_inherit_events(struct txn *txn, const struct recording *clip)
{
    return sql_run(
        txn,
        "INSERT INTO recording_events (recording_id, start_us, duration_us, text, channel)"
        " SELECT ?1, start_us - ?3, duration_us, text, channel FROM recording_events"
        " WHERE recording_id = ?2 AND start_us < ?3 + ?4"
        " AND (start_us >= ?3 OR start_us + duration_us > ?3) ORDER BY start_us, id",
        ARGS(INT(clip->id), INT(clip->parent_id), INT(clip->parent_offset_us),
             INT(clip->duration_us)));
}

enum eeg_status store_inherit_warning(struct txn *txn, int64_t clip_id, const char *text)
{
    return sql_run(txn, "INSERT INTO recording_warnings (recording_id, text) VALUES (?, ?)",
                   ARGS(INT(clip_id), TEXT(text)));
}

enum eeg_status store_move_clip_file(struct txn *txn, struct incoming_file *file, const char *hash)
{
    const char *path;
    EEG_TRY(store_file_path(txn, hash, &path));
    if (rename(file->path, path) != 0)
        return EEG_FAIL(txn->err, EEG_IO, "io", "Cannot store the clip: %s.", strerror(errno));
    file->path = NULL;
    file->new_hash = hash;
    return EEG_OK;
}

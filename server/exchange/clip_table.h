/* clip_table.h: cutting clips from a table of times. docs/clips.md describes its columns. */
#pragma once

#include "formats/faults.h"
#include "study/clips.h"

enum { MAX_TABLE_CLIPS = 5000 };

struct clip_table {
    const char *bytes;
    size_t length;
    int64_t from_dataset_id; /* Holds the recordings that the rows name. */
    int64_t dataset_id;      /* Takes the clips. */
    int64_t duration_us;     /* For rows that give none; may be 0. */
    bool preview;            /* Cut nothing, and succeed whatever the faults. */

    /* The results, set after "bad_table" too. */
    struct faults faults;
    struct clip *clips; /* Of the rows without an error. */
    size_t count;
};

enum eeg_status study_cut_table(struct call *call, struct clip_table *order);

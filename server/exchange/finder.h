/* finder.h: which recording a cell of a user's table means.
 *
 * A name may come in any letter case, and with or without its folders, its extension and `_eeg`;
 * that of a file of marks beside the recording (`x_events.tsv`) will do too. The closest wins. */
#pragma once

#include "store/recordings.h"
#include "study/call.h"

struct finder; /* Lives in the call's arena. */

/* These check nothing about the caller. What is found gives names away: see reach_*_details. */
enum eeg_status finder_for_trial(struct call *call, int64_t id, struct finder **finder);
enum eeg_status finder_for_list(struct call *call, const struct recording_list *list,
                                struct finder **finder);

/* An id is "12", or "recording-12" with any separator. */
enum find_by { BY_NAME = 1, BY_ID = 2, BY_EITHER = BY_NAME | BY_ID };

struct found {
    enum { FOUND_NONE, FOUND_ONE, FOUND_SEVERAL } count;
    int64_t id;          /* Of the one, or of one of several. */
    const char *problem; /* A sentence for a fault, to follow the quoted text; NULL for one. */
};

struct found finder_find(const struct finder *finder, const char *text, enum find_by by);

/* What exports call a recording, as in "rec12x3fa9c1": it gives no file name away, and fits no
 * recording of another server by chance. BY_NAME finds it within a name. NULL without memory. */
const char *recording_key(struct arena *arena, int64_t id, const char *content_hash);

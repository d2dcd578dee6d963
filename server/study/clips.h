/* clips.h: cutting recordings out of longer ones. clip_table.h has the spans from a table. */
#pragma once

#include "recording/edf_copy.h"
#include "study/details.h"

struct clip {
    int64_t parent_id;
    struct edf_span asked;
    const char *name;       /* Planning gives it one where it is NULL. */
    struct details details; /* On top of the parent's. */
    size_t row;             /* Of a table. */

    /* Set by planning. */
    struct edf_span span; /* As near as the samples allow. */
    const char *parent_name;
    int64_t bytes;

    /* Set by cutting. */
    int64_t id;
    bool created; /* False where that span had been cut before. */
};

/* Keeps a parent open from one clip to the next. Starts as {0}; end it with cutter_close. */
struct cutter {
    struct recording parent;
    struct edf_reader *reader;
};

enum eeg_status cutter_open(struct call *call, struct cutter *cutter, int64_t parent_id);
void cutter_close(struct cutter *cutter);

/* Fails with "bad_span" where the span leaves the parent or holds no sample. Does not ask whether
 * the caller is blind. */
enum eeg_status plan_clip(struct call *call, struct cutter *cutter, struct clip *clip);

/* Cut planned clips into a dataset: all of them, or none. */
enum eeg_status cut_clips(struct call *call, int64_t dataset_id, struct clip *clips, size_t count);

/* Both steps for one clip, if the caller is not blind to its parent. */
enum eeg_status study_cut_clip(struct call *call, int64_t dataset_id, struct clip *clip);

enum eeg_status study_list_clips(struct call *call, int64_t parent_id, struct page page,
                                 struct recording_list *list);

/* export.h: a trial, a gold standard or a recording as files. docs/exporting.md has the layout. */
#pragma once

#include "formats/bundle.h"
#include "store/gold.h"
#include "study/call.h"

enum export_format {
    EXPORT_BIDS,
    EXPORT_EVENTS,
    EXPORT_MNE,
    EXPORT_EDF,
    EXPORT_TEMPLE,
    EXPORT_TEMPLE_BI,
    EXPORT_SZCORE,
    EXPORT_CSV,
    EXPORT_FORMATS
};
extern const char *const export_format_names[EXPORT_FORMATS];

struct export_request {
    int64_t trial_id, gold_id; /* One of them. */
    enum export_format format;
    int64_t scorer_id, recording_id; /* 0 for all. */
    bool signals;                    /* A BIDS dataset has them in any case. */
    bool stored_channels;            /* Name the file's signals behind a channel such as F7-T3. */
    bool many_files;                 /* Even where one file would do. */
    /* These two may identify a patient. */
    bool names;       /* Add a table of file names and patient codes. */
    bool annotations; /* Put the recordings' own annotations in with their signals. */
};

struct export_outline {
    const char *name;         /* For the one file, or else for a ZIP. */
    const char *content_type; /* Likewise. */
    bool many_files;
    size_t recordings, scorers, marks;
    /* What the files cannot hold, or hold in another way than one might think. A sentence each;
     * export_write() fills it in. */
    struct text_list losses;
};

struct export_job;

/* Check and log the caller's look, and load the marks from one snapshot. The job of a `preview` is
 * for a BUNDLE_LIST only. */
enum eeg_status study_plan_export(struct call *call, const struct export_request *request,
                                  bool preview, struct export_job **planned,
                                  struct export_outline **outline);

/* Once for a job. Holds nothing of the database while it copies. Does not end the bundle. */
enum eeg_status export_write(struct export_job *job, struct bundle *bundle);

/* One whole recording, with its corrections, into a BUNDLE_FILE. */
enum eeg_status study_export_recording(struct call *call, int64_t id, bool annotations,
                                       struct bundle *bundle, struct export_outline *outline);

/* The name of a gold standard's file, as in "gold-3-v2.json". NULL without memory. */
const char *export_gold_name(struct arena *arena, const struct gold *gold, const char *suffix);

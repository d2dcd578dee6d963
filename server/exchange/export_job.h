/* export_job.h: what the files behind export.h share. */
#pragma once

#include <inttypes.h>

#include "exchange/export.h"
#include "exchange/tidy_tables.h"
#include "formats/json.h"
#include "formats/marks.h"
#include "store/exports.h"
#include "study/details.h"

/* A mark, or an answer that counts. */
struct export_mark {
    struct file_mark file;
    size_t recording, scorer; /* Places in the job's lists. */
    size_t order;             /* In which it was loaded. */
    const char *signals;      /* Of its first channel, as derivation_to_text gives them. */
    bool whole;               /* It is about the whole recording. */
};

/* One scorer's work on one recording. */
struct export_reading {
    struct coverage coverage; /* Zeros where they were given none. */
    size_t marks;
    bool withheld; /* A file of it would state what is not known. */
};

/* A sentence that is said once, however many recordings it holds for. */
struct export_note {
    const char *text;
    const struct recording *first, *last; /* NULL where it is about the whole export. */
    size_t recordings;
};

/* There is one for each name among the recordings' labels. */
struct label_column {
    const char *label;
    const char *column; /* Letters, digits and underscores, and like no other column's name. */
};

struct label_columns {
    struct label_column *items;
    size_t count;
};

struct export_job {
    struct call *call;
    struct export_request request;
    struct export_outline outline;
    struct trial trial; /* Of a gold standard, only a name and the mode that fits it. */
    struct gold gold;   /* Its id is 0 in the export of a trial. */
    struct gold_content gold_content;
    bool simulated;
    struct class_list classes;
    struct scorer_list scorers;         /* Those asked for, in order of id. */
    struct keyed_recordings recordings; /* Likewise. */
    struct export_reading *readings;    /* By recording, then by scorer. */
    struct annotation_list annotations;
    struct showing_list answers;
    struct export_mark *marks; /* By recording, then by time. */
    size_t mark_count;
    size_t *first_mark; /* Of each recording, and then `mark_count`. */

    struct bundle *bundle;
    struct label_columns label_columns;
    struct rows recordings_table;
    struct export_note *notes;
    size_t note_count;
};

static inline struct export_reading *reading_of(const struct export_job *job, size_t recording,
                                                size_t scorer)
{
    return &job->readings[recording * job->scorers.count + scorer];
}

/* A stretch of a recording that goes out as one file of signals, or of each scorer's marks. */
struct export_part {
    const char *stem;       /* The start of those files' paths or names. */
    struct edf_copied copy; /* Only its span is set unless the signals go too. */
    int64_t from_us, to_us; /* It takes the marks that start in here; every time has a part. */
};

/* The recording that is being written. */
struct export_source {
    size_t index;
    const struct recording *row;
    const char *key;
    struct edf_reader *reader; /* NULL where it is unreadable and the marks can go without. */
    const char *const *labels; /* Of its signals: unique, and fit for an EDF header. */
    struct edf_events events;  /* Its own, where they were asked for. */
    struct export_part *parts; /* More than one only where gaps split it. */
    size_t part_count;
    struct arena scratch; /* Freed with the reader. */
};

/* export.c. `about` may be NULL. A NULL text stands for a lack of memory. */
enum eeg_status export_note(struct export_job *job, const struct recording *about,
                            const char *text);

/* export_load.c */
enum eeg_status export_load(struct export_job *job);

/* Sort and count the marks, once they are loaded. */
enum eeg_status export_index(struct export_job *job);

/* export_gold.c. Loading checks the caller, and logs the look as `action`. */
enum eeg_status export_load_gold(struct export_job *job, const char *action);
enum eeg_status export_note_gold(struct export_job *job);
void export_gold_table(const struct export_job *job, struct buffer *out);

/* export_source.c. Ends the job's snapshot. Close the source after a failure too. */
enum eeg_status export_open_source(struct export_job *job, size_t index,
                                   struct export_source *source);
void export_close_source(struct export_source *source);

/* The file is `stem`, then ".edf" or ".bdf". `marks` may be NULL; their times are the part's. */
enum eeg_status export_signals(struct export_job *job, struct export_source *source,
                               const struct export_part *part, const char *stem,
                               const struct edf_events *marks);

/* "edf" or "bdf", for a format such as "EDF+C". */
static inline const char *edf_extension(const char *format)
{
    return format[0] == 'B' ? "bdf" : "edf";
}

/* export_marks.c */
#define EVERY_SCORER SIZE_MAX

const struct mark_format_info *export_mark_format(const struct export_job *job);

/* Whether a file of this scorer's marks, even an empty one, would tell the truth. */
bool export_has_read(const struct export_job *job, size_t recording, size_t scorer);

/* Add the part's marks, by one scorer or all, as the file `stem` and the format's suffix. */
enum eeg_status export_marks(struct export_job *job, struct export_source *source,
                             const struct export_part *part, size_t scorer, const char *stem);

/* Note what the format loses of all the marks; and, for BIDS, add their sidecar as `name`. */
enum eeg_status export_mark_losses(struct export_job *job, const char *sidecar_name);

/* export_tables.c. `folder` is empty, or ends with a slash. */
void export_describe_recording(struct export_job *job, const struct export_source *source);
enum eeg_status export_answers_table(struct export_job *job, const char *name);
enum eeg_status export_tables(struct export_job *job, const char *folder);
enum eeg_status export_readme(struct export_job *job, const char *name);

/* export_labels.c. Sets the job's `label_columns`. */
enum eeg_status export_label_columns(struct export_job *job);

/* export_bids.c: everything but the README and the tidy tables. */
enum eeg_status export_bids(struct export_job *job);

/* export_bids_run.c: one part's files, whose paths start with `stem`. */
enum eeg_status export_bids_run(struct export_job *job, struct export_source *source,
                                const struct export_part *part, const char *stem);

/* Takes the reference to `value`. */
enum eeg_status export_json(struct export_job *job, const char *name, json_t *value);

/* imports.h: marks from files become scorers of a trial. docs/importing-marks.md has the rules. */
#pragma once

#include "formats/marks.h"
#include "store/imports.h"
#include "study/call.h"

enum { MAX_IMPORT_MARKS = 500000, MAX_IMPORT_SCORERS = 200 };

struct import_file {
    struct mark_source source; /* Its name and bytes. A name ending in .json is a BIDS sidecar. */
    int64_t recording_id;      /* 0 to go by names. */
    const char *scorer;        /* May be NULL. */
};

/* The user's word on one label, or on one name of a recording or a scorer. */
struct import_rule {
    const char *text;
    const char *name;     /* The class, where NULL is none; or the scorer's new name. */
    int64_t recording_id; /* 0 to leave its rows out. */
    bool leave_out;       /* For a label. */
};

struct import_rules {
    struct import_rule *items;
    size_t count;
};

enum import_reading {
    READ_OWN,      /* Each scorer read the recordings that it has a file or a row for. */
    READ_IMPORTED, /* Each read all that any file or row is for. */
    READ_ALL,
};

/* Marks come from files that are sent, from the recordings' own annotations, or from sweeps. */
enum import_source { FROM_FILES, FROM_RECORDINGS, FROM_SWEEPS, IMPORT_SOURCE_COUNT };
extern const char *const import_source_names[IMPORT_SOURCE_COUNT];

enum label_fate { LABEL_UNKNOWN, LABEL_KEPT, LABEL_LEFT_OUT, LABEL_CLASS };

struct import_request {
    int64_t trial_id;
    bool preview, replace;
    enum import_source source;
    struct id_list job_ids; /* The sweeps; where there are none, each recording's newest. */
    double min_score;       /* Of a sweep's events. */
    struct import_file *files;
    size_t file_count;
    const char *format; /* The one expected; may be NULL. */
    const char *scorer; /* May be NULL where the files name theirs. */
    bool machine;
    enum import_reading reading;
    struct id_list read_ids; /* Where there are any, they settle what was read. */
    struct import_rules labels, recordings, scorers;
    enum label_fate other_labels; /* LABEL_UNKNOWN is a fault where the trial asks for classes. */
    bool keep_unknown_channels, skip_unknown_recordings, trim;
};

struct file_summary {
    const char *name, *format; /* The format is NULL for a file that could not be read. */
    int64_t recording_id;      /* 0 where it is unknown, or the rows name several. */
    bool names_several;
    size_t marks; /* As read, with those that are left out. */
};

struct label_summary {
    const char *label; /* NULL for marks without one. */
    enum label_fate fate;
    const char *class_name;
    int64_t class_id;
    size_t marks;
};

/* A recording as the rows of a table name it. */
struct named_recording {
    const char *name;
    int64_t id; /* 0 where there is none. */
    size_t marks;
};

struct scorer_summary {
    int64_t id; /* 0 for one that a preview would make. */
    const char *given_name, *name;
    size_t marks, recordings;
    int64_t replaced; /* Earlier marks that go. */
};

struct import_result {
    struct faults faults;
    struct file_summary *files;
    struct label_summary *labels;
    struct named_recording *recordings;
    struct scorer_summary *scorers;
    struct annotation *marks; /* By recording, scorer and time. */
    size_t file_count, label_count, recording_count, scorer_count, mark_count;
    size_t left_out;
};

/* A preview changes no mark, and succeeds whatever its faults. Otherwise it is all or nothing: an
 * error among the faults gives "bad_marks", or "already_imported" where there is no other. */
enum eeg_status study_import_marks(struct call *call, const struct import_request *request,
                                   struct import_result *result);

enum eeg_status study_list_imports(struct call *call, int64_t trial_id, struct page page,
                                   struct import_list *list);

enum eeg_status study_delete_import(struct call *call, int64_t trial_id, int64_t scorer_id);

/* folder.h: finds the recordings in a folder of the server's disk, and the files that go with each.
 * Reads no more of a file than its header. docs/importing-recordings.md gives the rules. */
#pragma once

#include "formats/detail_columns.h"

struct bids_dataset {
    const char *path, *name;
    const char *patient_prefix;
    /* participants.tsv, once folder_details.h has needed it. */
    bool loaded;
    struct table participants;
    struct detail_columns columns;
    struct bids_dataset *next;
};

/* The texts are paths. */
struct marks_file {
    const char *path;
    const char *sidecar; /* Its BIDS events.json, or NULL. */
    bool other_start; /* It is EDF, and its header starts at another time than the recording's. */
};

struct found_file {
    const char *path;
    const char *name; /* From the folder that was given; printable. */
    int64_t bytes;
    const char *refusal; /* Why it cannot be read; usually NULL. */
    struct marks_file *marks;
    size_t mark_count;
    struct bids_dataset *bids;    /* May be NULL, as may the next two. */
    const char *channels, *scans; /* Paths of its BIDS tables. */
};

/* Starts with `arena` and `err` set and all else 0. End it with folder_scan_end. */
struct folder_scan {
    struct arena *arena;
    struct eeg_error *err;
    const char *patient_prefix; /* Optional; else each BIDS dataset's name. */
    const char *title;          /* For a dataset: the first path's BIDS name, or its folder's. */
    struct found_file *files;
    size_t count;

    void *listings; /* A tree of the folders that were read. */
    const char **tops;
    size_t top_count;
    struct bids_dataset *datasets;
};

/* Add what is at `path`: a file, or all below a folder, in order of name. */
enum eeg_status folder_scan_add(struct folder_scan *scan, const char *path);

/* The files stay valid as long as the arena. */
void folder_scan_end(struct folder_scan *scan);

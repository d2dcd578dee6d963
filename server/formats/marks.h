/* marks.h: marks in the files of other tools. Pure functions on bytes; docs/mark-formats.md says
 * what each format holds. Times are microseconds from the recording's first sample. */
#pragma once

#include "base/buffer.h"
#include "formats/table.h"
#include "recording/edf_types.h"

enum mark_format {
    MARKS_BIDS,
    MARKS_MNE,
    MARKS_EDF,
    MARKS_TEMPLE,
    MARKS_TEMPLE_BI,
    MARKS_SZCORE,
    MARKS_CSV,
    MARK_FORMATS
};

struct mark_format_info {
    const char *name;   /* In the API: bids, mne, edf, temple, temple_bi, szcore or csv. */
    const char *title;  /* For people. */
    const char *suffix; /* Follows the recording's name in a file's, as "_events.tsv" does. */
    const char *content_type;
};
extern const struct mark_format_info mark_formats[MARK_FORMATS];

/* Find a format by its name, in any letter case. */
bool mark_format_named(const char *name, enum mark_format *format);

/* Text is UTF-8, and NULL where there is none; it is never empty. */
struct file_mark {
    int64_t start_us;    /* May be negative. */
    int64_t duration_us; /* 0 or more. */
    const char *const *channels;
    size_t channel_count;  /* 0 for a mark on the whole recording. */
    const char *label;     /* A class, or free text. */
    const char *own_label; /* What it was called before `label` became its class. Not written. */
    const char *note;
    bool has_score;
    double score;
    const char *scorer;
    const char *recording; /* A name, as the row gives it. */
    int64_t recording_id;  /* 0 for none. */
    const char *id;
    const char *montage;
    size_t row; /* For faults. In EDF+ it counts the annotations in order of time, from 1. */
};

/* Where a file keeps each part of a mark, for faults: from 1, or 0 for nowhere. */
struct mark_columns {
    size_t start, duration, channel, label, note, score, scorer, recording, id, montage;
};

struct mark_file {
    enum mark_format format;
    struct file_mark *marks;
    size_t count;

    /* What the file states about its recording, or NULL and 0. */
    const char *recording;
    int64_t duration_us;

    /* Set by reading only. */
    struct mark_columns columns;
    size_t background_rows; /* They say "read, and nothing here", and are not among `marks`. */
    bool nothing_found;     /* No marks and no errors: background only, or a header alone. */
};

struct mark_source {
    const char *name; /* The file's; may be NULL. The content decides the format. */
    const char *bytes;
    size_t length;
    const char *sidecar; /* The bytes of a BIDS events.json, or NULL. */
    size_t sidecar_length;
    const struct config *config; /* For the limits; NULL for the default ones. */
    bool wants_own_labels;       /* Read a column `label` beside `class`, and do not warn of it. */
};

/* Find the format and read the marks, in the file's order. Whatever is wrong with the bytes goes to
 * `faults`, under the source's name, and a faulty row is left out. Fails only with EEG_TOO_LARGE,
 * EEG_NO_MEMORY or EEG_IO. */
enum eeg_status marks_read(struct arena *arena, const struct mark_source *source,
                           struct faults *faults, struct mark_file *out, struct eeg_error *err);

/* The same for annotations that have been read already. An event's `channel` may list several,
 * joined by bars. */
enum eeg_status marks_from_events(struct arena *arena, const struct edf_events *events,
                                  struct faults *faults, struct mark_file *out,
                                  struct eeg_error *err);

/* Starts as {0}. */
struct mark_output {
    struct buffer bytes;
    struct buffer sidecar; /* BIDS only: events.json. */
    const char **losses;   /* Sentences on what the format could not hold as it is; in the arena. */
    size_t loss_count;
};

/* Write `file` in its format, in order of time. Only CSV tells recordings apart, and only it and
 * BIDS name a mark's scorer, id and montage: leave out those that need no mention among the losses.
 * Temple and SzCORE need the file's duration, and Temple its recording's name.
 * Free `out` after a failure too. */
enum eeg_status marks_write(struct arena *arena, const struct mark_file *file,
                            struct mark_output *out, struct eeg_error *err);

/* The marks as the annotations of an EDF+ file with signals, whatever `file`'s format. `out` gets
 * only the losses. */
enum eeg_status marks_to_events(struct arena *arena, const struct mark_file *file,
                                struct edf_events *events, struct mark_output *out,
                                struct eeg_error *err);

void mark_output_free(struct mark_output *out);

/* Append an events.json for marks with these labels, which may repeat or be NULL. It describes
 * every column that marks_write() can put in BIDS events. */
void marks_bids_sidecar(const char *const *labels, size_t count, struct buffer *out);

/* For HEDVersion in a BIDS dataset with such a sidecar: the newest that the validator holds. */
#define MARKS_HED_VERSION "score_1.1.0"

/* The HED tags of a class, or NULL where its name gives no sure ones. */
const char *marks_hed_tags(const char *label);

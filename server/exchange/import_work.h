/* import_work.h: what the steps of an import share. For exchange/import*.c only. */
#pragma once

#include "exchange/imports.h"
#include "store/recordings.h"
#include "store/trials.h"

/* A file, or one recording's own annotations, once read. */
struct read_file {
    struct import_file given;
    struct mark_file content;
    bool failed;
};

/* A mark on its way in. */
struct candidate {
    const struct file_mark *mark;
    const struct read_file *file;
    size_t recording, scorer, label; /* Indices into the work's and the result's lists. */
};

/* What the import says of one scorer on one recording. */
enum coverage { NOT_READ, SAID_TO_BE_READ, IN_FILES };

struct import_scorer {
    unsigned char *coverage; /* An enum coverage for each recording. */
    const char *format;
};

struct import_work {
    struct call *call;
    const struct import_request *request;
    struct import_result *result;
    struct faults *faults;
    struct trial trial;
    struct recording_list recordings; /* The trial's, in order of id. */
    struct read_file *files;
    size_t file_count;
    struct import_scorer scorers[MAX_IMPORT_SCORERS]; /* Beside the result's. */
    struct candidate *candidates;
    size_t candidate_count;
};

/* `name` without its folders. */
const char *import_base_name(const char *name);

/* Refuses more marks than one import takes. */
enum eeg_status import_check_total(struct call *call, size_t marks);

/* Take the next of `files` for marks that are stored with the recording. Faults then name it. */
enum eeg_status import_add_stored_file(struct import_work *work, const struct recording *recording,
                                       struct read_file **file);

/* The steps, in order. Each adds what it finds amiss to the faults, and goes on. */

/* Fills `files`. The first calls the second where the source is sweeps. */
enum eeg_status import_read_files(struct import_work *work);
enum eeg_status import_read_sweeps(struct import_work *work);

/* Gives each mark its recording, scorer and class, which makes it a candidate. */
enum eeg_status import_sort_marks(struct import_work *work);

/* Checks the candidates against their recordings, and fills the result's marks. Their `scorer_id`
 * is still an index into the result's scorers, and they have no UUID. */
enum eeg_status import_place_marks(struct import_work *work);

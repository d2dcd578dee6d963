/* details_table.h: details of many recordings from a table, such as BIDS's participants.tsv or
 * scans.tsv. docs/datasets.md says which columns it knows. */
#pragma once

#include "formats/detail_columns.h"
#include "study/details.h"

struct details_options {
    bool preview;               /* Work out the changes, and make none. */
    const char *patient_prefix; /* Goes before every patient's code; may be NULL. */
};

enum detail_kind { DETAIL_PATIENT, DETAIL_AGE, DETAIL_STATE, DETAIL_LABEL };

struct detail_change {
    size_t row;                        /* As a spreadsheet shows it. */
    const struct recording *recording; /* As it was. */
    enum detail_kind kind;
    const char *label;     /* Its name, for DETAIL_LABEL. */
    const char *from, *to; /* `from` may be NULL. An age is a number of months. */
};

enum { DETAIL_CHANGES_LISTED = 20000 };

struct details_outcome {
    size_t rows, matched_rows;
    size_t changed_recordings, change_count;
    struct detail_change *changes; /* By recording. */
    size_t listed;
    bool shared_codes; /* Another dataset uses one of the new patient codes. */
};

/* All or nothing, inside the caller's write where there is one. Adds to `faults`; unless it is a
 * preview, any error there is EEG_INVALID ("bad_table"). Does not ask whether the caller is blind.
 */
enum eeg_status study_import_details(struct call *call, int64_t dataset_id,
                                     const struct table *table,
                                     const struct details_options *options, struct faults *faults,
                                     struct details_outcome *outcome);

/* The same from a user's file. They must not be blind to any of the dataset's recordings. */
enum eeg_status study_upload_details(struct call *call, int64_t dataset_id, const char *bytes,
                                     size_t length, const struct details_options *options,
                                     struct faults *faults, struct details_outcome *outcome);

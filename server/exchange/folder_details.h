/* folder_details.h: what a BIDS dataset says of one of its recordings. What is amiss with its
 * tables goes to `faults`, and the rest is taken. */
#pragma once

#include "exchange/folder.h"
#include "study/details.h"

/* From the file's name, participants.tsv and scans.tsv. `lasting` is the scan's arena. */
enum eeg_status bids_details(struct call *call, struct arena *lasting,
                             const struct found_file *file, struct faults *faults,
                             struct details *details);

/* Mark as bad what channels.tsv calls so, but for channels that were ever corrected here. */
enum eeg_status bids_mark_bad(struct call *call, const struct found_file *file,
                              int64_t recording_id, struct faults *faults, size_t *marked);

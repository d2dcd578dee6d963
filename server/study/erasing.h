/* erasing.h: reviewing and erasing the text that came with files, which may name people. Both reach
 * whole families, and are closed to whoever is blind to any of them. */
#pragma once

#include "store/erasing.h"
#include "study/call.h"

/* The look is logged. */
enum eeg_status study_dataset_texts(struct call *call, int64_t dataset_id, struct page page,
                                    struct text_uses *uses);

struct erasure {
    int64_t dataset_id, recording_id; /* One is 0. */
    struct text_list texts;           /* Annotations with exactly one of these go. */
    bool all_texts, file_names;
};

struct erased {
    int64_t events, file_names;
};

/* When this succeeds, no byte of what it erased is left in the data folder. */
enum eeg_status study_erase(struct call *call, const struct erasure *erasure,
                            struct erased *erased);

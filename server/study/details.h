/* details.h: a recording's patient, age, state and labels. details_table.h has them from a table.
 */
#pragma once

#include "store/recordings.h"
#include "study/call.h"

enum {
    MAX_FILE_NAME_LENGTH = 1024,
    MAX_PATIENT_LENGTH = 100,
    MAX_STATE_LENGTH = 60,
    MAX_LABELS = 200, /* On one recording. */
    MAX_LABEL_NAME_LENGTH = 100,
    MAX_LABEL_LENGTH = 1000,
};

/* What to change. A text that is set to NULL is cleared, and so is a negative age. */
struct details {
    bool set_name, set_patient, set_age, set_state;
    const char *name, *patient, *state;
    int64_t age_months; /* As age_parse gives it. */
    bool clear_labels;  /* Before `labels` are set. Otherwise, labels that are not named stay. */
    struct label_list labels;
};

/* Checks and trims the texts, and joins the caller's write where there is one. The recording's
 * clips take its patient and age, and its state and labels unless they have others of their own.
 * Does not ask whether the caller is blind. */
enum eeg_status study_set_details(struct call *call, int64_t recording_id,
                                  const struct details *details);

/* The same for a user, who must not be blind to the recording. */
enum eeg_status study_edit_details(struct call *call, int64_t recording_id,
                                   const struct details *details);

/* `text` trimmed, with a space for each run of spaces and control characters; NULL where that
 * leaves nothing, or it was NULL. */
enum eeg_status one_line(struct call *call, const char *text, const char **line);

/* NULL where there is no label of that name, in any letter case. */
const char *label_value(const struct label_list *labels, const char *name);

struct patient {
    int64_t id;
    const char *code;
    int64_t recordings, clips; /* The first counts the second. */
    int64_t duration_us;       /* Of those that are not clips. */
};

/* In order of code, without the recordings that the caller is blind to. */
enum eeg_status study_list_patients(struct call *call, struct page page, struct patient **patients,
                                    size_t *count);

/* faults.h: what is wrong with the files of an import, collected so that a preview can show it all
 * at once. A failure to add is remembered, so check once at the end. */
#pragma once

#include <jansson.h>
#include <stdarg.h>
#include <stdbool.h>

#include "base/arena.h"
#include "base/error.h"

/* An error stops the import; a warning tells of a liberty taken. */
enum fault_severity { FAULT_ERROR, FAULT_WARNING };

enum { FAULTS_LISTED = 200 }; /* Of each severity. Further ones are only counted. */

struct fault {
    const char *file;   /* May be NULL. */
    size_t row, column; /* From 1, as a spreadsheet shows them; 0 for a whole file or row. */
    const char *message;
    enum fault_severity severity;
};

/* Starts as {.arena = ...}. */
struct faults {
    struct arena *arena;
    const char *file; /* Given to the faults that are added from now on; not copied. */
    struct fault *items;
    size_t count;
    size_t errors, warnings; /* Listed or not. */
    bool failed;             /* Memory ran out. */
};

/* The message is a sentence that leaves out the file, row and column. A warning that is listed
 * already is not added again. */
void faults_add(struct faults *faults, enum fault_severity severity, size_t row, size_t column,
                const char *format, ...) __attribute__((format(printf, 5, 6)));
void faults_add_list(struct faults *faults, enum fault_severity severity, size_t row, size_t column,
                     const char *format, va_list args) __attribute__((format(printf, 5, 0)));

/* EEG_OK if there is no error. Otherwise EEG_INVALID with `code`, the first error, where it is and
 * how many follow; or EEG_NO_MEMORY. */
enum eeg_status faults_check(const struct faults *faults, const char *code, struct eeg_error *err);

/* Put into `object`, as json_put() does: "errors" and "warnings" (counts), and "faults", a list of
 * {"file", "row", "column", "message", "severity": "error" or "warning"}, errors first, with null
 * for what does not apply. */
json_t *faults_put(json_t *object, const struct faults *faults);

#include "exchange/details_table.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "exchange/finder.h"
#include "formats/personal.h"
#include "store/details.h"
#include "study/blinding.h"

/* The fields come in the order of enum detail_kind. The first label takes the ages that are given
 * only as a range. */
enum { AGE_RANGE = DETAIL_LABEL, FIRST_OWN_LABEL };

enum { MAX_VALUES = 20000000 }; /* Each row's, times the recordings that it reaches. */

struct field {
    size_t column, most; /* `most` characters. */
    const char *label;
};

/* What the table gives one field of one recording. */
struct value {
    const char *text; /* NULL for nothing. */
    size_t row;
};

/* A patient's code, or the "sub-X" in a file's name. */
struct patient_key {
    const char *text;
    const struct recording *recording;
};

struct import {
    struct call *call;
    struct faults *faults;
    struct faults unmatched; /* Held back, since they would bury the warnings that matter more. */
    const struct table *table;
    const char *prefix;
    struct detail_columns columns;
    struct field *fields;
    size_t field_count, values_left;
    struct recording_list recordings; /* In order of id. */
    struct value **values;            /* For each recording: NULL, or one for each field. */
    struct finder *finder;
    struct patient_key *keys;
    size_t key_count;
    const char **cells; /* The row in hand, by field, once it has matched. */
    bool matched;
    const char *last_code; /* The one last looked for in other datasets. */
};

static enum eeg_status with_prefix(struct call *call, const char *prefix, const char **code)
{
    if (!prefix) return EEG_OK;
    *code = arena_format(&call->arena, "%s%s", prefix, *code);
    return *code ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static int compare_keys(const void *a, const void *b)
{
    return strcasecmp(((const struct patient_key *)a)->text, ((const struct patient_key *)b)->text);
}

/* Where the last "sub-X" of a name starts, or NULL. */
static const char *bids_subject(const char *name)
{
    const char *last = NULL;
    for (const char *at = name; at && (at = strcasestr(at, "sub-")); at++)
        if ((at == name || !isalnum((unsigned char)at[-1])) && isalnum((unsigned char)at[4]))
            last = at;
    return last;
}

static enum eeg_status index_patients(struct import *import)
{
    struct call *call = import->call;
    CALL_ALLOCATE(call, import->keys, 2 * import->recordings.count);
    for (size_t i = 0; i < import->recordings.count; i++) {
        const struct recording *recording = &import->recordings.items[i];
        if (recording->patient)
            import->keys[import->key_count++] = (struct patient_key){recording->patient, recording};
        const char *subject = bids_subject(recording->name);
        if (!subject) continue;
        subject =
            arena_text(&call->arena, subject, 4 + strspn(subject + 4, LETTERS_AND_DIGITS "+"));
        if (!subject) return EEG_FAIL_MEMORY(&call->err);
        import->keys[import->key_count++] = (struct patient_key){subject, recording};
    }
    qsort(import->keys, import->key_count, sizeof *import->keys, compare_keys);
    return EEG_OK;
}

/* A column called "name" is the key where it names files. Else it is taken to name people. */
static size_t column_of_names(const struct import *import)
{
    size_t column = table_column(import->table, COLUMN_NAMES("name"));
    for (size_t i = 0; column != NO_COLUMN && i < import->table->row_count; i++) {
        const char *text = table_text(&import->table->rows[i], column);
        if (text && finder_find(import->finder, text, BY_NAME).count != FOUND_NONE) return column;
    }
    return NO_COLUMN;
}

static enum eeg_status find_fields(struct import *import)
{
    struct call *call = import->call;
    const struct table_row *header = &import->table->header;
    struct detail_columns *columns = &import->columns;
    if (!detail_columns_find(import->table, column_of_names(import), &call->arena, import->faults,
                             columns))
        return EEG_FAIL_MEMORY(&call->err);
    if (columns->file == NO_COLUMN && columns->id == NO_COLUMN && columns->patient == NO_COLUMN)
        faults_add(import->faults, FAULT_ERROR, header->number, 0,
                   "No column says which recordings a row is about. Name one file, recording_id, "
                   "patient or participant_id.");
    if (columns->label_count > MAX_LABELS)
        faults_add(import->faults, FAULT_ERROR, header->number, columns->labels[MAX_LABELS] + 1,
                   "A recording can have up to %d labels, and this column is one more.",
                   MAX_LABELS);
    import->field_count = FIRST_OWN_LABEL + columns->label_count;
    CALL_ALLOCATE(call, import->fields, import->field_count);
    CALL_ALLOCATE(call, import->cells, import->field_count);
    struct field *fields = import->fields;
    fields[DETAIL_PATIENT] = (struct field){columns->patient, MAX_PATIENT_LENGTH, NULL};
    fields[DETAIL_AGE] = (struct field){columns->age, MAX_LABEL_LENGTH, NULL};
    fields[DETAIL_STATE] = (struct field){columns->state, MAX_STATE_LENGTH, NULL};
    fields[AGE_RANGE] = (struct field){columns->age, MAX_LABEL_LENGTH, "age_range"};
    for (size_t i = 0; i < columns->label_count; i++) {
        struct field *field = &fields[FIRST_OWN_LABEL + i];
        *field = (struct field){columns->labels[i], MAX_LABEL_LENGTH, NULL};
        EEG_TRY(one_line(call, header->cells[field->column], &field->label));
        if (!field->label || text_characters(field->label) > MAX_LABEL_NAME_LENGTH)
            faults_add(import->faults, FAULT_ERROR, header->number, field->column + 1,
                       "A label's name must be from 1 to %d characters long.",
                       MAX_LABEL_NAME_LENGTH);
    }
    return EEG_OK;
}

static enum eeg_status read_age(struct import *import, const struct table_row *row)
{
    const char *text = import->cells[DETAIL_AGE];
    size_t column = import->columns.age + 1;
    int64_t months;
    import->cells[DETAIL_AGE] = import->cells[AGE_RANGE] = NULL;
    if (!text) return EEG_OK;
    if (age_parse(text, import->columns.age_unit, &months)) {
        import->cells[DETAIL_AGE] = arena_format(&import->call->arena, "%" PRId64, months);
        if (!import->cells[DETAIL_AGE]) return EEG_FAIL_MEMORY(&import->call->err);
    } else if (age_is_range(text)) {
        import->cells[AGE_RANGE] = text;
        faults_add(import->faults, FAULT_WARNING, import->table->header.number, column,
                   "A range is not an age. Ranges become the label age_range.");
    } else {
        faults_add(import->faults, FAULT_ERROR, row->number, column, "'%.40s' is not " AGE_ADVICE,
                   text);
    }
    return EEG_OK;
}

/* Only a row that matches is read, so that a fault in another study's row stops nothing. */
static enum eeg_status read_cells(struct import *import, const struct table_row *row)
{
    struct call *call = import->call;
    for (size_t i = 0; i < import->field_count; i++) {
        const struct field *field = &import->fields[i];
        const char **cell = &import->cells[i];
        EEG_TRY(one_line(call, i == AGE_RANGE ? NULL : table_text(row, field->column), cell));
        if (*cell && i == DETAIL_PATIENT) EEG_TRY(with_prefix(call, import->prefix, cell));
        if (!*cell || text_characters(*cell) <= field->most) continue;
        faults_add(import->faults, FAULT_ERROR, row->number, field->column + 1,
                   "This is over %zu characters long.", field->most);
        *cell = NULL;
    }
    return read_age(import, row);
}

/* Whether `code` is the recording's own but for letter case, or a prefix that it was given. */
static bool is_own_code(const struct recording *recording, const char *code)
{
    if (!recording->patient) return false;
    size_t own = strlen(recording->patient), given = strlen(code);
    return own >= given && strcasecmp(recording->patient + own - given, code) == 0;
}

static enum eeg_status give_row(struct import *import, const struct table_row *row,
                                const struct recording *recording, bool by_patient)
{
    if (!import->matched) EEG_TRY(read_cells(import, row));
    import->matched = true;
    if (import->values_left < import->field_count)
        return CALL_FAIL(import->call, EEG_TOO_LARGE, "table_too_large",
                         "The table sets more than %d values. Split it.", MAX_VALUES);
    import->values_left -= import->field_count;
    struct value **values = &import->values[recording - import->recordings.items];
    if (!*values) CALL_ALLOCATE(import->call, *values, import->field_count);
    for (size_t i = 0; i < import->field_count; i++) {
        struct value *value = &(*values)[i];
        const char *text = import->cells[i];
        if (text && i == DETAIL_PATIENT && by_patient && is_own_code(recording, text))
            text = recording->patient;
        if (!text || text_same(text, value->text)) continue;
        if (value->text)
            faults_add(import->faults, FAULT_ERROR, row->number, import->fields[i].column + 1,
                       "Row %zu gives another value for the same recording, %" PRId64 " (%.200s).",
                       value->row, recording->id, recording->name ? recording->name : "no name");
        else
            *value = (struct value){text, row->number};
    }
    return EEG_OK;
}

static enum eeg_status give_to_key(struct import *import, const struct table_row *row,
                                   const char *text)
{
    const struct patient_key wanted = {.text = text}, *end = import->keys + import->key_count;
    const struct patient_key *key =
        bsearch(&wanted, import->keys, import->key_count, sizeof wanted, compare_keys);
    if (!key) return EEG_OK;
    while (key > import->keys && compare_keys(key - 1, &wanted) == 0)
        key--;
    for (const struct recording *last = NULL; key < end && compare_keys(key, &wanted) == 0; key++) {
        if (key->recording != last) EEG_TRY(give_row(import, row, key->recording, true));
        last = key->recording;
    }
    return EEG_OK;
}

static enum eeg_status match_patient(struct import *import, const struct table_row *row,
                                     const char *code)
{
    const char *prefixed = code, *subject = code;
    EEG_TRY(with_prefix(import->call, import->prefix, &prefixed));
    if (strncasecmp(code, "sub-", 4) != 0) EEG_TRY(with_prefix(import->call, "sub-", &subject));
    EEG_TRY(give_to_key(import, row, code));
    if (prefixed != code) EEG_TRY(give_to_key(import, row, prefixed));
    if (subject != code) EEG_TRY(give_to_key(import, row, subject));
    if (!import->matched)
        faults_add(&import->unmatched, FAULT_WARNING, row->number, import->columns.patient + 1,
                   "No recording here is of the patient '%.100s'.", code);
    return EEG_OK;
}

static enum eeg_status match_row(struct import *import, const struct table_row *row)
{
    const struct detail_columns *columns = &import->columns;
    const char *file = table_text(row, columns->file), *id = table_text(row, columns->id);
    const char *code = table_text(row, columns->patient);
    import->matched = false;
    if (!file && !id && code) return match_patient(import, row, code);
    if (!file && !id) {
        faults_add(&import->unmatched, FAULT_WARNING, row->number, 0,
                   "The row names no recording or patient.");
        return EEG_OK;
    }
    struct found found = {0};
    if (file) found = finder_find(import->finder, file, columns->file_or_id ? BY_EITHER : BY_NAME);
    bool by_id = id && (!file || found.count == FOUND_SEVERAL);
    if (by_id) found = finder_find(import->finder, id, BY_ID);
    if (found.count != FOUND_ONE) {
        bool none = found.count == FOUND_NONE;
        faults_add(none ? &import->unmatched : import->faults, none ? FAULT_WARNING : FAULT_ERROR,
                   row->number, (by_id ? columns->id : columns->file) + 1, "'%.200s' %s",
                   by_id ? id : file, found.problem);
        return EEG_OK;
    }
    const struct recording_list *list = &import->recordings;
    const struct recording *recording =
        bsearch(&found.id, list->items, list->count, sizeof *list->items, compare_ids);
    return recording ? give_row(import, row, recording, false) : EEG_OK;
}

static enum eeg_status warn_of_shared_code(struct import *import, int64_t dataset_id,
                                           const struct value *code,
                                           struct details_outcome *outcome)
{
    const char *other;
    if (text_same(code->text, import->last_code)) return EEG_OK;
    import->last_code = code->text;
    EEG_TRY(store_patient_elsewhere(&import->call->txn, code->text, dataset_id, &other));
    if (!other) return EEG_OK;
    outcome->shared_codes = true;
    faults_add(import->faults, FAULT_WARNING, code->row, import->columns.patient + 1,
               "The dataset '%s' has a patient '%s' too, and they will count as one person. If "
               "they are two, give a patient prefix.",
               other, code->text);
    return EEG_OK;
}

static enum eeg_status list_changes(struct import *import, const struct recording *recording,
                                    const struct value *values, struct details_outcome *outcome)
{
    struct arena *arena = &import->call->arena;
    const char *age = arena_format(arena, "%" PRId64, recording->age_months);
    if (!age) return EEG_FAIL_MEMORY(&import->call->err);
    const char *now[] = {recording->patient, recording->age_months < 0 ? NULL : age,
                         recording->state};
    size_t before = outcome->change_count, labels = recording->labels.count;
    for (size_t i = 0; i < import->field_count; i++) {
        const char *label = import->fields[i].label;
        const char *from = i < DETAIL_LABEL ? now[i] : label_value(&recording->labels, label);
        if (!values[i].text || text_same(from, values[i].text)) continue;
        if (label && !from && ++labels == MAX_LABELS + 1)
            faults_add(import->faults, FAULT_ERROR, values[i].row, import->fields[i].column + 1,
                       "The recording would have more than %d labels.", MAX_LABELS);
        if (outcome->change_count++ >= DETAIL_CHANGES_LISTED) continue;
        outcome->changes =
            arena_grow(arena, outcome->changes, outcome->listed, sizeof *outcome->changes);
        if (!outcome->changes) return EEG_FAIL_MEMORY(&import->call->err);
        enum detail_kind kind = label ? DETAIL_LABEL : (enum detail_kind)i;
        outcome->changes[outcome->listed++] =
            (struct detail_change){values[i].row, recording, kind, label, from, values[i].text};
    }
    outcome->changed_recordings += outcome->change_count > before;
    return EEG_OK;
}

static enum eeg_status apply(struct import *import, int64_t id, const struct value *values)
{
    struct details details = {.set_patient = values[DETAIL_PATIENT].text != NULL,
                              .patient = values[DETAIL_PATIENT].text,
                              .set_state = values[DETAIL_STATE].text != NULL,
                              .state = values[DETAIL_STATE].text};
    details.set_age =
        values[DETAIL_AGE].text && text_to_int(values[DETAIL_AGE].text, &details.age_months);
    CALL_ALLOCATE(import->call, details.labels.items, import->field_count);
    for (size_t i = DETAIL_LABEL; i < import->field_count; i++)
        if (values[i].text)
            details.labels.items[details.labels.count++] =
                (struct label){import->fields[i].label, values[i].text};
    return study_set_details(import->call, id, &details);
}

/* Clips go last, so that their own rows count for more than their parents'. */
static enum eeg_status apply_all(struct import *import)
{
    for (int clips = 0; clips <= 1; clips++)
        for (size_t i = 0; i < import->recordings.count; i++) {
            const struct recording *recording = &import->recordings.items[i];
            if (import->values[i] && (recording->parent_id != 0) == clips)
                EEG_TRY(apply(import, recording->id, import->values[i]));
        }
    return EEG_OK;
}

static void add_warnings(struct faults *faults, const struct faults *more)
{
    for (size_t i = 0; i < more->count; i++)
        faults_add(faults, FAULT_WARNING, more->items[i].row, more->items[i].column, "%s",
                   more->items[i].message);
    faults->warnings += more->warnings - more->count;
    faults->failed |= more->failed;
}

static enum eeg_status plan(struct import *import, int64_t dataset_id,
                            struct details_outcome *outcome)
{
    struct call *call = import->call;
    struct recording_list *list = &import->recordings;
    size_t earlier_errors = import->faults->errors;
    EEG_TRY(store_dataset_recordings(&call->txn, dataset_id, WHOLE_LIST, list));
    if (list->count > 0) qsort(list->items, list->count, sizeof *list->items, compare_ids);
    import->values = ARENA_NEW(&call->arena, struct value *, list->count);
    if (!import->values) return EEG_FAIL_MEMORY(&call->err);
    EEG_TRY(finder_for_list(call, list, &import->finder));
    EEG_TRY(index_patients(import));
    EEG_TRY(find_fields(import));
    if (import->faults->errors > earlier_errors) return EEG_OK;
    for (size_t i = 0; i < import->table->row_count; i++) {
        EEG_TRY(match_row(import, &import->table->rows[i]));
        outcome->matched_rows += import->matched;
    }
    if (outcome->matched_rows == 0 && import->faults->errors == 0)
        faults_add(import->faults, FAULT_ERROR, 0, 0, "%s",
                   list->count ? "No row matches a recording of this dataset."
                               : "This dataset has no recordings yet. Upload them first.");
    for (size_t i = 0; i < list->count; i++) {
        const struct value *values = import->values[i];
        if (!values) continue;
        EEG_TRY(list_changes(import, &list->items[i], values, outcome));
        const struct value *code = &values[DETAIL_PATIENT];
        if (code->text && !text_same(code->text, list->items[i].patient))
            EEG_TRY(warn_of_shared_code(import, dataset_id, code, outcome));
    }
    return EEG_OK;
}

enum eeg_status study_import_details(struct call *call, int64_t dataset_id,
                                     const struct table *table,
                                     const struct details_options *options, struct faults *faults,
                                     struct details_outcome *outcome)
{
    struct import import = {.call = call,
                            .faults = faults,
                            .unmatched = {.arena = &call->arena},
                            .table = table,
                            .values_left = MAX_VALUES};
    *outcome = (struct details_outcome){.rows = table->row_count};
    EEG_TRY(one_line(call, options->patient_prefix, &import.prefix));
    EEG_TRY(check_length(call, "patient prefix", import.prefix, MAX_PATIENT_LENGTH / 2));
    if (!options->preview) EEG_TRY(txn_write(&call->txn));
    if (table->header.count > 0) EEG_TRY(plan(&import, dataset_id, outcome));
    add_warnings(faults, &import.unmatched);
    if (faults->failed) return EEG_FAIL_MEMORY(&call->err);
    if (options->preview) return EEG_OK;
    EEG_TRY(faults_check(faults, "bad_table", &call->err));
    EEG_TRY(apply_all(&import));
    return txn_commit(&call->txn);
}

enum eeg_status study_upload_details(struct call *call, int64_t dataset_id, const char *bytes,
                                     size_t length, const struct details_options *options,
                                     struct faults *faults, struct details_outcome *outcome)
{
    struct table table;
    const struct table_options reading = {.config = call->study->config,
                                          .header_names = detail_key_names};
    EEG_TRY(table_read(&call->arena, bytes, length, &reading, faults, &table, &call->err));
    if (!options->preview) EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_dataset_details(call, dataset_id));
    EEG_TRY(study_import_details(call, dataset_id, &table, options, faults, outcome));
    if (options->preview) return EEG_OK;
    EEG_TRY(store_log_dataset_action(&call->txn, call->user.id, "import_details", dataset_id, 0));
    return txn_commit(&call->txn);
}

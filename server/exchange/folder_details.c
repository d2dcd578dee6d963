#include "exchange/folder_details.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/text.h"
#include "base/text_file.h"
#include "exchange/folder_listing.h"
#include "formats/personal.h"
#include "study/corrections.h"
#include "study/recordings.h"

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* A table that cannot be read is a fault, and has no rows. */
static enum eeg_status load_table(struct call *call, struct arena *arena, const char *path,
                                  struct faults *faults, struct table *table)
{
    const struct table_options options = {.config = call->study->config};
    struct buffer bytes = {0};
    faults->file = base_name(path);
    enum eeg_status status =
        text_file_read(path, (size_t)options.config->table_mib << 20, &bytes, &call->err);
    if (status == EEG_OK)
        status = table_read(arena, bytes.bytes ? bytes.bytes : "", bytes.length, &options, faults,
                            table, &call->err);
    buffer_free(&bytes);
    if (status == EEG_OK || status == EEG_NO_MEMORY) return status;
    *table = (struct table){0};
    faults_add(faults, FAULT_ERROR, 0, 0, "%s", call->err.message);
    return EEG_OK;
}

/* A later value replaces an earlier one. */
static enum eeg_status put_label(struct call *call, struct label_list *labels, struct label label)
{
    if (!label.value) return EEG_OK;
    for (size_t i = 0; i < labels->count; i++) {
        if (strcasecmp(labels->items[i].name, label.name) != 0) continue;
        labels->items[i] = label;
        return EEG_OK;
    }
    labels->items = arena_grow(&call->arena, labels->items, labels->count, sizeof label);
    if (!labels->items) return EEG_FAIL_MEMORY(&call->err);
    labels->items[labels->count++] = label;
    return EEG_OK;
}

/* "sub-01_ses-2_task-rest_eeg.edf" has the subject "sub-01" and the labels session and task. */
static enum eeg_status read_name(struct call *call, const char *name, const char **subject,
                                 struct label_list *labels)
{
    *subject = arena_text(&call->arena, name, strcspn(name, "_."));
    if (!*subject) return EEG_FAIL_MEMORY(&call->err);
    for (const char *part = strchr(name, '_'); part && strchr(part + 1, '_');
         part = strchr(part, '_')) {
        part++;
        char *key = arena_text(&call->arena, part, strcspn(part, "_"));
        if (!key) return EEG_FAIL_MEMORY(&call->err);
        char *dash = strchr(key, '-');
        if (!dash || dash == key || !dash[1]) continue;
        *dash = '\0';
        const char *label = text_same(key, "ses")   ? "session"
                            : text_same(key, "acq") ? "acquisition"
                                                    : key;
        EEG_TRY(put_label(call, labels, (struct label){label, dash + 1}));
    }
    return EEG_OK;
}

static enum eeg_status read_row(struct call *call, const struct table *table,
                                const struct table_row *row, const struct detail_columns *columns,
                                struct faults *faults, struct details *details)
{
    const char *age = table_text(row, columns->age), *state = table_text(row, columns->state);
    if (state) details->state = state;
    if (age && age_parse(age, columns->age_unit, &details->age_months))
        details->set_age = true;
    else if (age && age_is_range(age))
        EEG_TRY(put_label(call, &details->labels, (struct label){"age_range", age}));
    else if (age)
        faults_add(faults, FAULT_ERROR, row->number, columns->age + 1, "'%.40s' is not " AGE_ADVICE,
                   age);
    for (size_t i = 0; i < columns->label_count; i++) {
        size_t column = columns->labels[i];
        struct label label = {table->header.cells[column], table_text(row, column)};
        EEG_TRY(put_label(call, &details->labels, label));
    }
    return EEG_OK;
}

/* Years, unless participants.json says otherwise. */
static void read_age_unit(struct arena *arena, const char *path, struct detail_columns *columns)
{
    json_t *sidecar = read_json_file(arena, path);
    const char *word = json_string_value(json_object_get(json_object_get(sidecar, "age"), "Units"));
    if (word && age_unit_named(word) > 0) columns->age_unit = age_unit_named(word);
    json_decref(sidecar);
}

static enum eeg_status load_participants(struct call *call, struct arena *lasting,
                                         struct bids_dataset *bids, struct faults *faults)
{
    const char *table = arena_format(lasting, "%s/participants.tsv", bids->path);
    const char *sidecar = arena_format(lasting, "%s/participants.json", bids->path);
    if (!table || !sidecar) return EEG_FAIL_MEMORY(&call->err);
    bids->loaded = true;
    if (access(table, F_OK) != 0) return EEG_OK;
    EEG_TRY(load_table(call, lasting, table, faults, &bids->participants));
    if (!detail_columns_find(&bids->participants, NO_COLUMN, lasting, faults, &bids->columns))
        return EEG_FAIL_MEMORY(&call->err);
    if (bids->columns.patient == NO_COLUMN && bids->participants.row_count > 0)
        faults_add(faults, FAULT_ERROR, 0, 0, "There is no column participant_id.");
    read_age_unit(lasting, sidecar, &bids->columns);
    return EEG_OK;
}

static enum eeg_status read_participant(struct call *call, const struct bids_dataset *bids,
                                        const char *subject, struct faults *faults,
                                        struct details *details)
{
    const struct table *table = &bids->participants;
    const struct table_row *found = NULL;
    faults->file = "participants.tsv";
    for (size_t i = 0; i < table->row_count; i++) {
        const char *id = table_text(&table->rows[i], bids->columns.patient);
        if (!id || (strcasecmp(id, subject) != 0 && strcasecmp(id, subject + strlen("sub-")) != 0))
            continue;
        if (found) {
            faults_add(faults, FAULT_ERROR, table->rows[i].number, bids->columns.patient + 1,
                       "Row %zu is of %s too, so neither is used.", found->number, subject);
            return EEG_OK;
        }
        found = &table->rows[i];
    }
    if (found) return read_row(call, table, found, &bids->columns, faults, details);
    if (table->row_count > 0) faults_add(faults, FAULT_WARNING, 0, 0, "No row is of %s.", subject);
    return EEG_OK;
}

static enum eeg_status read_scan(struct call *call, const struct found_file *file,
                                 struct faults *faults, struct details *details)
{
    /* The time of day, and what an export of ours says of the server that it came from. */
    static const char *const not_labels[] = {"acq_time",      "offset",    "parent",
                                             "parent_offset", "simulated", "read_by"};
    struct table table;
    struct detail_columns columns;
    struct faults unsaid = {.arena = &call->arena}; /* They would recur for every recording. */
    EEG_TRY(load_table(call, &call->arena, file->scans, faults, &table));
    if (table.row_count == 0) return EEG_OK;
    if (!detail_columns_find(&table, NO_COLUMN, &call->arena, &unsaid, &columns))
        return EEG_FAIL_MEMORY(&call->err);
    size_t kept = 0;
    for (size_t i = 0; i < columns.label_count; i++)
        if (text_index_of(table.header.cells[columns.labels[i]], not_labels, COUNT_OF(not_labels)) <
            0)
            columns.labels[kept++] = columns.labels[i];
    columns.label_count = kept;
    for (size_t i = 0; i < table.row_count; i++) {
        const char *name = table_text(&table.rows[i], columns.file);
        if (name && strcmp(base_name(name), base_name(file->path)) == 0)
            return read_row(call, &table, &table.rows[i], &columns, faults, details);
    }
    return EEG_OK;
}

enum eeg_status bids_details(struct call *call, struct arena *lasting,
                             const struct found_file *file, struct faults *faults,
                             struct details *details)
{
    const char *subject;
    *details = (struct details){.set_patient = true};
    if (!file->bids->loaded) EEG_TRY(load_participants(call, lasting, file->bids, faults));
    EEG_TRY(read_name(call, base_name(file->name), &subject, &details->labels));
    EEG_TRY(read_participant(call, file->bids, subject, faults, details));
    if (file->scans) EEG_TRY(read_scan(call, file, faults, details));
    details->set_state = details->state != NULL;
    details->patient = arena_format(&call->arena, "%s%s", file->bids->patient_prefix, subject);
    return details->patient ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

/* Sets `bad` for each signal. */
static void find_bad(const struct table *table, const struct edf_info *info, struct faults *faults,
                     bool *bad)
{
    size_t names = table_column(table, COLUMN_NAMES("name"));
    size_t states = table_column(table, COLUMN_NAMES("status"));
    for (size_t i = 0; i < table->row_count; i++) {
        const char *name = table_text(&table->rows[i], names);
        const char *state = table_text(&table->rows[i], states);
        if (!name || !state || strcasecmp(state, "bad") != 0) continue;
        size_t matches = 0, signal = 0;
        for (size_t n = 0; n < info->signal_count; n++)
            if (strcasecmp(info->signals[n].stored_label, name) == 0 && (matches++ == 0 || n == i))
                signal = n;
        if (matches == 1 || (matches > 1 && signal == i))
            bad[signal] = true;
        else
            faults_add(faults, FAULT_ERROR, table->rows[i].number, names + 1,
                       "The recording has %s channel '%.60s' to mark as bad.",
                       matches ? "more than one" : "no", name);
    }
}

enum eeg_status bids_mark_bad(struct call *call, const struct found_file *file,
                              int64_t recording_id, struct faults *faults, size_t *marked)
{
    struct table table;
    struct correction_list earlier;
    struct edf_reader *reader;
    EEG_TRY(load_table(call, &call->arena, file->channels, faults, &table));
    EEG_TRY(store_corrections(&call->txn, recording_id, LATEST_VERSION, &earlier));
    EEG_TRY(reach_file(call, recording_id, &reader));
    size_t count = edf_reader_info(reader)->signal_count, changed;
    bool *bad = ARENA_NEW(&call->arena, bool, count);
    struct channel_change *changes = ARENA_NEW(&call->arena, struct channel_change, count);
    if (bad) find_bad(&table, edf_reader_info(reader), faults, bad);
    edf_reader_close(reader);
    if (!bad || !changes) return EEG_FAIL_MEMORY(&call->err);
    for (size_t i = 0; i < earlier.count; i++)
        if (earlier.items[i].signal < count) bad[earlier.items[i].signal] = false;
    size_t listed = 0;
    for (size_t n = 0; n < count; n++)
        if (bad[n]) changes[listed++] = (struct channel_change){.signal = n, .bad = SWITCH_ON};
    if (listed > 0)
        EEG_TRY(study_correct_channels(call, recording_id, 0, changes, listed, &changed));
    *marked = listed;
    return EEG_OK;
}

#include "exchange/clip_table.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/text.h"
#include "exchange/finder.h"
#include "formats/personal.h"
#include "formats/table.h"
#include "study/blinding.h"

#define RECORDING_NAMES "recording", "file", "filename", "recording_name", "parent", "edf"
#define CENTRE_NAMES "centre", "center", "midpoint", "middle", "peak"

enum { NOTABLE_CHANGE_US = 100000 };

struct reading {
    struct call *call;
    struct clip_table *order;
    struct table table;
    struct finder *finder;
    struct cutter cutter;
    int64_t only_recording; /* The one that a table without such a column means. */
    struct span_columns span;
    size_t recording, recording_id, centre, name, state;
    bool *is_label; /* For each column. */
};

/* NO_COLUMN becomes 0, which stands for the whole row. */
#define ERROR_AT(reading, row, column, ...) \
    faults_add(&(reading)->order->faults, FAULT_ERROR, (row)->number, (column) + 1, __VA_ARGS__)
#define WARNING_AT(reading, row, column, ...) \
    faults_add(&(reading)->order->faults, FAULT_WARNING, (row)->number, (column) + 1, __VA_ARGS__)

/* Turn a check's refusal into a fault of that cell. Other failures pass. */
static enum eeg_status blame(struct reading *reading, const struct table_row *row, size_t column,
                             enum eeg_status status)
{
    if (status != EEG_INVALID && status != EEG_TOO_LARGE) return status;
    ERROR_AT(reading, row, column, "%s", reading->call->err.message);
    return EEG_OK;
}

static bool could_identify(const struct table *table, size_t column)
{
    for (size_t i = 0; i < table->row_count; i++)
        if (cell_is_date(table->rows[i].cells[column])) return true;
    return heading_identifies(table->header.cells[column]);
}

static enum eeg_status find_labels(struct reading *reading)
{
    const struct table_row *header = &reading->table.header;
    const size_t taken[] = {reading->recording, reading->recording_id,  reading->span.start,
                            reading->span.end,  reading->span.duration, reading->centre,
                            reading->name,      reading->state};
    const size_t inherited[] = {table_column(&reading->table, COLUMN_NAMES("patient")),
                                table_column(&reading->table, COLUMN_NAMES("age"))};
    CALL_ALLOCATE(reading->call, reading->is_label, header->count);
    size_t labels = 0;
    for (size_t column = 0; column < header->count; column++) {
        bool is_label = header->cells[column][0] != '\0';
        for (size_t i = 0; i < COUNT_OF(taken); i++)
            is_label = is_label && column != taken[i];
        if (column == inherited[0] || column == inherited[1]) {
            WARNING_AT(reading, header, column,
                       "This column is not used: a clip has its recording's patient and age.");
        } else if (is_label && could_identify(&reading->table, column)) {
            WARNING_AT(reading, header, column,
                       "This column is left out: it looks as if it could identify a person.");
        } else if (is_label) {
            reading->is_label[column] = true;
            if (++labels == MAX_LABELS + 1)
                ERROR_AT(reading, header, column, "A clip can have %d labels.", MAX_LABELS);
            EEG_TRY(blame(reading, header, column,
                          check_length(reading->call, "label's name", header->cells[column],
                                       MAX_LABEL_NAME_LENGTH)));
        }
    }
    return EEG_OK;
}

static enum eeg_status find_columns(struct reading *reading, const struct recording_list *sources)
{
    const struct table *table = &reading->table;
    reading->recording = table_column(table, COLUMN_NAMES(RECORDING_NAMES));
    reading->recording_id = table_column(table, COLUMN_NAMES("recording_id", "parent_id"));
    reading->span = table_span_columns(table);
    reading->centre = table_column(table, COLUMN_NAMES(CENTRE_NAMES));
    reading->name = table_column(table, COLUMN_NAMES("name", "clip", "clip_name"));
    reading->state = table_column(table, COLUMN_NAMES("state"));
    size_t uncut = 0;
    for (size_t i = 0; i < sources->count; i++)
        if (!sources->items[i].parent_id && uncut++ == 0)
            reading->only_recording = sources->items[i].id;
    if (reading->recording == NO_COLUMN && reading->recording_id == NO_COLUMN && uncut != 1)
        ERROR_AT(reading, &table->header, NO_COLUMN,
                 "There is no column 'recording', to say which recording each clip is cut from.");
    if (reading->span.start == NO_COLUMN && reading->centre == NO_COLUMN)
        ERROR_AT(reading, &table->header, NO_COLUMN, "There is no column 'start' or 'centre'.");
    else if (reading->span.duration == NO_COLUMN && reading->span.end == NO_COLUMN &&
             reading->order->duration_us == 0)
        ERROR_AT(reading, &table->header, NO_COLUMN,
                 "There is no column 'duration' or 'end', and no length was given for all rows.");
    return find_labels(reading);
}

/* 0 after a fault. */
static int64_t read_parent(struct reading *reading, const struct table_row *row)
{
    if (reading->recording == NO_COLUMN && reading->recording_id == NO_COLUMN)
        return reading->only_recording;
    bool by_id = !table_text(row, reading->recording) && reading->recording_id != NO_COLUMN;
    size_t column = by_id ? reading->recording_id : reading->recording;
    const char *text = table_text(row, column);
    if (!text) {
        ERROR_AT(reading, row, column, "The recording is missing.");
        return 0;
    }
    struct found found = finder_find(reading->finder, text, by_id ? BY_ID : BY_EITHER);
    if (found.count == FOUND_ONE) return found.id;
    ERROR_AT(reading, row, column, "'%s' %s", text, found.problem);
    return 0;
}

static bool has_centre(const struct reading *reading, const struct table_row *row)
{
    return reading->span.start == NO_COLUMN ||
           (!table_text(row, reading->span.start) && table_text(row, reading->centre));
}

static void read_span(struct reading *reading, const struct table_row *row, struct edf_span *span)
{
    bool centred = has_centre(reading, row);
    struct span_columns columns = reading->span;
    if (centred) columns = (struct span_columns){reading->centre, columns.duration, NO_COLUMN};
    if (!table_span(&reading->table, row, &columns, &reading->order->faults, &span->start_us,
                    &span->duration_us))
        return;
    if (span->duration_us == 0) span->duration_us = reading->order->duration_us;
    if (span->duration_us == 0)
        ERROR_AT(reading, row, columns.duration != NO_COLUMN ? columns.duration : columns.end,
                 "The clip has no length.");
    if (centred) span->start_us -= span->duration_us / 2;
}

/* An event near either end of a recording still deserves its clip. */
static void shorten_centred(struct reading *reading, const struct table_row *row,
                            struct edf_span *span)
{
    int64_t length = reading->cutter.parent.duration_us;
    int64_t centre = span->start_us + span->duration_us / 2;
    int64_t end = span->start_us + span->duration_us;
    if (centre < 0 || centre > length || (span->start_us >= 0 && end <= length)) return;
    if (span->start_us < 0) span->start_us = 0;
    span->duration_us = (end < length ? end : length) - span->start_us;
    WARNING_AT(reading, row, reading->centre,
               "The clip would leave the recording, so it is only %.15g s long and off centre.",
               us_to_seconds(span->duration_us));
}

static enum eeg_status read_text(struct reading *reading, const struct table_row *row,
                                 size_t column, const char *what, size_t most, const char **text)
{
    EEG_TRY(one_line(reading->call, table_text(row, column), text));
    return blame(reading, row, column, check_length(reading->call, what, *text, most));
}

static enum eeg_status read_details(struct reading *reading, const struct table_row *row,
                                    struct clip *clip)
{
    const struct table_row *header = &reading->table.header;
    struct label_list *labels = &clip->details.labels;
    EEG_TRY(read_text(reading, row, reading->name, "name", MAX_FILE_NAME_LENGTH, &clip->name));
    EEG_TRY(
        read_text(reading, row, reading->state, "state", MAX_STATE_LENGTH, &clip->details.state));
    clip->details.set_state = clip->details.state != NULL;
    CALL_ALLOCATE(reading->call, labels->items, header->count);
    for (size_t column = 0; column < header->count; column++) {
        struct label label = {.name = header->cells[column]};
        if (reading->is_label[column])
            EEG_TRY(read_text(reading, row, column, "label", MAX_LABEL_LENGTH, &label.value));
        if (label.value) labels->items[labels->count++] = label;
    }
    return EEG_OK;
}

static bool same_details(const struct details *a, const struct details *b)
{
    bool same = text_same(a->state, b->state) && a->labels.count == b->labels.count;
    for (size_t i = 0; same && i < a->labels.count; i++)
        same = text_same(a->labels.items[i].name, b->labels.items[i].name) &&
               text_same(a->labels.items[i].value, b->labels.items[i].value);
    return same;
}

/* One span is one recording, which cannot hold what two rows say of it. */
static bool repeats_a_row(struct reading *reading, const struct table_row *row,
                          const struct clip *clip)
{
    for (const struct clip *other = reading->order->clips; other < clip; other++) {
        if (other->parent_id != clip->parent_id || other->span.start_us != clip->span.start_us ||
            other->span.duration_us != clip->span.duration_us)
            continue;
        if (same_details(&other->details, &clip->details))
            WARNING_AT(reading, row, NO_COLUMN, "This is the span of row %zu, and is cut once.",
                       other->row);
        else
            ERROR_AT(reading, row, NO_COLUMN,
                     "This is the span of row %zu, with another state or label.", other->row);
        return true;
    }
    return false;
}

static enum eeg_status read_row(struct reading *reading, const struct table_row *row)
{
    struct clip_table *order = reading->order;
    struct clip *clip = &order->clips[order->count];
    size_t errors = order->faults.errors;
    *clip = (struct clip){.row = row->number, .parent_id = read_parent(reading, row)};
    read_span(reading, row, &clip->asked);
    bool placed = order->faults.errors == errors, centred = has_centre(reading, row);
    EEG_TRY(read_details(reading, row, clip));
    if (!placed) return EEG_OK;
    EEG_TRY(cutter_open(reading->call, &reading->cutter, clip->parent_id));
    if (centred) shorten_centred(reading, row, &clip->asked);
    size_t column = centred ? reading->centre : reading->span.start;
    EEG_TRY(blame(reading, row, column, plan_clip(reading->call, &reading->cutter, clip)));
    if (order->faults.errors > errors || repeats_a_row(reading, row, clip)) return EEG_OK;
    if (imaxabs(clip->span.duration_us - clip->asked.duration_us) > NOTABLE_CHANGE_US)
        WARNING_AT(reading, row, column,
                   "A gap or a slow signal makes this clip %.15g s long, from %.15g s.",
                   us_to_seconds(clip->span.duration_us), us_to_seconds(clip->span.start_us));
    order->count++;
    return EEG_OK;
}

static enum eeg_status read_rows(struct reading *reading)
{
    struct call *call = reading->call;
    struct clip_table *order = reading->order;
    struct table *table = &reading->table;
    struct table_options options = {.config = call->study->config,
                                    .header_names =
                                        COLUMN_NAMES("start", "onset", "start_time", CENTRE_NAMES)};
    EEG_TRY(table_read(&call->arena, order->bytes, order->length, &options, &order->faults, table,
                       &call->err));
    if (table->header.count == 0) return EEG_OK;
    if (table->row_count > MAX_TABLE_CLIPS)
        return CALL_FAIL(call, EEG_TOO_LARGE, "table_too_large",
                         "The table has %zu rows; the limit is %d clips at a time.",
                         table->row_count, MAX_TABLE_CLIPS);
    struct recording_list sources;
    EEG_TRY(store_dataset_recordings(&call->txn, order->from_dataset_id, WHOLE_LIST, &sources));
    EEG_TRY(finder_for_list(call, &sources, &reading->finder));
    size_t errors = order->faults.errors;
    EEG_TRY(find_columns(reading, &sources));
    if (order->faults.errors > errors) return EEG_OK;
    if (table->row_count == 0 && errors == 0)
        ERROR_AT(reading, &table->header, NO_COLUMN, "The table has no row below its header.");
    CALL_ALLOCATE(call, order->clips, table->row_count);
    for (size_t i = 0; i < table->row_count; i++)
        EEG_TRY(read_row(reading, &table->rows[i]));
    return EEG_OK;
}

enum eeg_status study_cut_table(struct call *call, struct clip_table *order)
{
    struct dataset dataset;
    order->faults = (struct faults){.arena = &call->arena};
    EEG_TRY(store_get_dataset(&call->txn, order->dataset_id, &dataset));
    EEG_TRY(store_get_dataset(&call->txn, order->from_dataset_id, &dataset));
    EEG_TRY(reach_dataset_details(call, order->from_dataset_id));
    struct reading reading = {.call = call, .order = order};
    enum eeg_status status = read_rows(&reading);
    cutter_close(&reading.cutter);
    if (status != EEG_OK || (order->preview && !order->faults.failed)) return status;
    EEG_TRY(faults_check(&order->faults, "bad_table", &call->err));
    return cut_clips(call, order->dataset_id, order->clips, order->count);
}

/* The events.json that describes a BIDS events.tsv. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/text_file.h"
#include "formats/csv.h"
#include "formats/json.h"
#include "formats/marks_io.h"
#include "formats/table_columns.h"

static const char *member_text(const json_t *sidecar, const char *column, const char *member)
{
    const char *key;
    json_t *description;
    json_object_foreach((json_t *)sidecar, key, description)
    {
        if (strcasecmp(key, column) == 0)
            return json_string_value(json_object_get(description, member));
    }
    return NULL;
}

static enum eeg_status take_sidecar(struct mark_reader *reader, const json_t *sidecar,
                                    const char *column, const char **delimiter)
{
    static const char *const times[] = {"onset", "duration"};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const char *unit = member_text(sidecar, times[i], "Units");
        if (unit && time_unit_named(unit) > UNIT_SECONDS)
            faults_add(reader->faults, FAULT_ERROR, 0, 0,
                       "The sidecar gives '%s' in %.20s, but BIDS has it in seconds. Correct the "
                       "sidecar, or leave it out and name the unit in the header, as in '%s (ms)'.",
                       times[i], unit, times[i]);
    }
    const char *stated = member_text(sidecar, column, "Delimiter");
    if (!stated || !stated[0]) return EEG_OK;
    *delimiter = arena_text(reader->arena, stated, strlen(stated));
    return *delimiter ? EEG_OK : EEG_FAIL_MEMORY(reader->err);
}

enum eeg_status marks_read_sidecar(struct mark_reader *reader, const char *column,
                                   const char **delimiter)
{
    const struct mark_source *source = reader->source;
    char *text = NULL;
    EEG_TRY(table_check_size(source->config, source->sidecar_length, reader->err));
    enum eeg_status status = text_file_decode(reader->arena, source->sidecar,
                                              source->sidecar_length, &text, reader->err);
    if (status == EEG_INVALID)
        faults_add(reader->faults, FAULT_ERROR, 0, 0, "The sidecar: %s", reader->err->message);
    if (status != EEG_OK) return status == EEG_INVALID ? EEG_OK : status;
    json_error_t error;
    json_t *sidecar = json_loads(text, 0, &error);
    if (json_is_object(sidecar))
        status = take_sidecar(reader, sidecar, column, delimiter);
    else if (sidecar)
        faults_add(reader->faults, FAULT_ERROR, 0, 0, "The sidecar is not a JSON object.");
    else
        faults_add(reader->faults, FAULT_ERROR, 0, 0,
                   "The sidecar is not JSON: %s, in its line %d, column %d.", error.text,
                   error.line, error.column);
    json_decref(sidecar);
    return status;
}

/* A level's name is the cell as it stands in the table. */
static json_t *describe_classes(const char *const *labels, size_t count)
{
    json_t *levels = json_object(), *tags = json_object();
    for (size_t i = 0; i < count && levels; i++) {
        if (!labels[i]) continue;
        struct buffer cell = {0};
        tsv_cell(&cell, labels[i]);
        if (cell.failed) {
            levels = json_put(levels, "", NULL);
        } else if (!json_object_get(levels, cell.bytes)) {
            const char *hed = marks_hed_tags(labels[i]);
            levels = json_put(levels, cell.bytes, json_sprintf("Marked as: %s", labels[i]));
            if (hed) tags = json_put(tags, cell.bytes, json_string(hed));
        }
        buffer_free(&cell);
    }
    json_t *column = json_pack("{s:s}", "Description", "The class that the scorer gave the mark.");
    if (!levels || json_object_size(levels) > 0)
        column = json_put(column, "Levels", json_incref(levels));
    if (!tags || json_object_size(tags) > 0) column = json_put(column, "HED", json_incref(tags));
    json_decref(levels);
    json_decref(tags);
    return column;
}

void marks_bids_sidecar(const char *const *labels, size_t count, struct buffer *out)
{
    static const char *const plain[][2] = {
        {"score", "How sure the scorer or detector was; higher is surer."},
        {"note", "The scorer's note. {TAB}, {LF} and the like stand for those characters."},
        {"scorer", "Who or what made the mark."},
        {"id", "The mark's identifier."},
        {"montage", "The montage in which the mark was made."},
    };
    json_t *sidecar = json_pack(
        "{s:{s:s, s:s}, s:{s:s, s:s}, s:o, s:{s:s, s:s}}", "onset", "Description",
        "The mark's start, from the recording's first sample.", "Units", "s", "duration",
        "Description", "The mark's length.", "Units", "s", "trial_type",
        describe_classes(labels, count), "channel", "Description",
        "The channels or derivations that the mark is on; n/a for all.", "Delimiter", "|");
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        sidecar = json_put(sidecar, plain[i][0], json_pack("{s:s}", "Description", plain[i][1]));
    char *text = json_dumps(sidecar, JSON_INDENT(2));
    out->failed = out->failed || !text;
    if (text) buffer_format(out, "%s\n", text);
    free(text);
    json_decref(sidecar);
}

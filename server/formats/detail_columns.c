#include "formats/detail_columns.h"

#include <string.h>

#include "base/text.h"
#include "formats/personal.h"

/* As heading_key gives them, best first. */
#define FILE_NAMES                                                                          \
    "file", "filename", "recording", "recordingname", "path", "filepath", "edf", "edffile", \
        "eegfile"
#define PATIENT_NAMES                                                                              \
    "patient", "patientcode", "pseudonym", "participantid", "participant", "patientid", "subject", \
        "subjectid"

const char *const detail_key_names[] = {FILE_NAMES, "recordingid", PATIENT_NAMES, NULL};

static bool is_called(const struct table *table, size_t column, const char *name)
{
    char key[HEADING_KEY_SIZE];
    heading_key(table->header.cells[column], key);
    return strcmp(key, name) == 0;
}

/* Unlike table_column, a unit counts: "age (months)" is not "age". */
static size_t first_called(const struct table *table, const char *const *names)
{
    for (; *names; names++)
        for (size_t column = 0; column < table->header.count; column++)
            if (is_called(table, column, *names)) return column;
    return NO_COLUMN;
}

static bool is_among(const struct table *table, size_t column, const char *const *names)
{
    while (*names && !is_called(table, column, *names))
        names++;
    return *names != NULL;
}

/* The unit in which a column gives ages, in months; 0 where it gives none. */
static double age_unit_of(const char *heading)
{
    char key[HEADING_KEY_SIZE];
    heading_key(heading, key);
    const char *rest = key + (strncmp(key, "patient", 7) == 0 ? 7 : 0);
    if (strncmp(rest, "age", 3) != 0) return 0;
    rest += strncmp(rest, "agein", 5) == 0 ? 5 : 3;
    return *rest ? age_unit_named(rest) : MONTHS_IN_YEAR;
}

static bool any_cell(const struct table *table, size_t column, bool (*test)(const char *))
{
    for (size_t row = 0; row < table->row_count; row++) {
        const char *text = table_text(&table->rows[row], column);
        if (text && (!test || test(text))) return true;
    }
    return false;
}

/* Why a column that has no other use must not become a label, or NULL. */
static const char *reason_to_leave(const struct table *table, size_t column)
{
    const char *heading = table->header.cells[column];
    if (!*heading) return "it has no heading";
    if (is_among(table, column, COLUMN_NAMES(FILE_NAMES))) return "another names the file";
    if (age_unit_of(heading) > 0) return "another gives the age";
    if (heading_identifies(heading) || is_among(table, column, COLUMN_NAMES("id", PATIENT_NAMES)))
        return "it looks as if it could identify a person";
    return any_cell(table, column, cell_is_date) ? "its dates could identify a person" : NULL;
}

bool detail_columns_find(const struct table *table, size_t file, struct arena *arena,
                         struct faults *faults, struct detail_columns *columns)
{
    size_t named = first_called(table, COLUMN_NAMES(FILE_NAMES)), header = table->header.number;
    struct detail_columns found = {
        .file = named != NO_COLUMN ? named : file,
        .id = first_called(table, COLUMN_NAMES("recordingid")),
        .patient = first_called(table, COLUMN_NAMES(PATIENT_NAMES)),
        .age = NO_COLUMN,
        .state = first_called(table, COLUMN_NAMES("state", "vigilance")),
        .labels = ARENA_NEW(arena, size_t, table->header.count),
    };
    if (!found.labels) return false;
    found.file_or_id = named != NO_COLUMN && is_called(table, named, "recording");
    if (found.file == NO_COLUMN && found.id == NO_COLUMN &&
        first_called(table, COLUMN_NAMES("participantid")) == NO_COLUMN &&
        (found.id = first_called(table, COLUMN_NAMES("id"))) != NO_COLUMN)
        faults_add(faults, FAULT_WARNING, header, found.id + 1,
                   "The column '%s' is taken to hold this server's recording ids. Remove it if it "
                   "holds something else.",
                   table->header.cells[found.id]);
    for (size_t i = 0; i < table->header.count; i++) {
        const char *heading = table->header.cells[i], *reason;
        if (i == found.file || i == found.id || i == found.patient || i == found.state ||
            !any_cell(table, i, NULL))
            continue;
        if (found.age == NO_COLUMN && (found.age_unit = age_unit_of(heading)) > 0)
            found.age = i;
        else if ((reason = reason_to_leave(table, i)))
            faults_add(faults, FAULT_WARNING, header, i + 1, "The column '%.100s' is left out: %s.",
                       heading, reason);
        else
            found.labels[found.label_count++] = i;
    }
    *columns = found;
    return true;
}

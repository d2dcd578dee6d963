#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "exchange/export_job.h"

/* Those of the tables that labels join, and those to which BIDS gives a meaning of its own there.
 */
static const char *const taken_columns[] = {
    "recording_id", "recording", "patient",        "duration",  "age",
    "age_months",   "state",     "simulated",      "parent_id", "parent_offset",
    "gaps",         "warnings",  "bad_channels",   "filename",  "offset",
    "read_by",      "acq_time",  "participant_id", "HED",
};

static bool is_taken(const struct label_columns *columns, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(taken_columns); i++)
        if (strcasecmp(name, taken_columns[i]) == 0) return true;
    for (size_t i = 0; i < columns->count; i++)
        if (strcasecmp(name, columns->items[i].column) == 0) return true;
    return false;
}

/* NULL without memory. */
static const char *column_name(struct arena *arena, const struct label_columns *columns,
                               const char *label)
{
    char *plain = arena_text(arena, label, strlen(label));
    if (!plain) return NULL;
    size_t length = 0;
    for (const char *c = label; *c; c++) {
        if (strchr(LETTERS_AND_DIGITS, *c))
            plain[length++] = *c;
        else if (length > 0 && plain[length - 1] != '_')
            plain[length++] = '_';
    }
    plain[length] = '\0';
    /* R would change a name that starts with a digit. */
    const char *name = plain[0] > '9' ? plain : arena_format(arena, "label_%s", plain);
    for (size_t n = 1; name && is_taken(columns, name); n++)
        name = arena_format(arena, "label%zu_%s", n, plain);
    return name;
}

static enum eeg_status add_column(struct call *call, struct label_columns *columns,
                                  const char *label)
{
    for (size_t i = 0; i < columns->count; i++)
        if (strcasecmp(label, columns->items[i].label) == 0) return EEG_OK;
    const char *name = column_name(&call->arena, columns, label);
    columns->items =
        arena_grow(&call->arena, columns->items, columns->count, sizeof *columns->items);
    if (!name || !columns->items) return EEG_FAIL_MEMORY(&call->err);
    columns->items[columns->count++] = (struct label_column){label, name};
    return EEG_OK;
}

enum eeg_status export_label_columns(struct export_job *job)
{
    for (size_t i = 0; i < job->recordings.count; i++) {
        const struct label_list *labels = &job->recordings.items[i].labels;
        for (size_t k = 0; k < labels->count; k++)
            EEG_TRY(add_column(job->call, &job->label_columns, labels->items[k].name));
    }
    return EEG_OK;
}

/* import_files.c: the first step of an import: from bytes, or stored annotations, to marks. */
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "exchange/import_work.h"

const char *const import_source_names[IMPORT_SOURCE_COUNT] = {"files", "recordings", "sweeps"};

const char *import_base_name(const char *name)
{
    const char *slash = strrchr(name, '/');
    return slash ? slash + 1 : name;
}

static bool is_sidecar(const struct import_file *file)
{
    const char *extension = file->source.name ? strrchr(file->source.name, '.') : NULL;
    return extension && strcasecmp(extension, ".json") == 0;
}

/* Whether the part between two underscores is among those of `name`. */
static bool has_part(const char *name, const char *part, size_t length)
{
    for (;; name++) {
        size_t own = strcspn(name, "_.");
        if (own == length && strncasecmp(name, part, length) == 0) return true;
        name += own;
        if (!*name) return false;
    }
}

/* As in BIDS, a sidecar describes the files in or below its folder whose names hold all the parts
 * of its own. */
static bool describes(const char *sidecar, const char *file)
{
    const char *part = import_base_name(sidecar), *end = strrchr(part, '.');
    if (strncmp(sidecar, file, (size_t)(part - sidecar)) != 0) return false;
    while (part < end) {
        size_t length = strcspn(part, "_.");
        if (!has_part(import_base_name(file), part, length)) return false;
        part += length + 1;
    }
    return true;
}

struct sidecars {
    struct sidecar {
        const struct mark_source *source;
        bool applies;
    } * items;
    size_t count;
};

/* The longest name is that of the nearest and most specific. */
static void attach_sidecar(struct sidecars *sidecars, struct mark_source *source)
{
    const struct mark_source *best = NULL;
    for (size_t i = 0; source->name && i < sidecars->count; i++) {
        const struct mark_source *sidecar = sidecars->items[i].source;
        if (!describes(sidecar->name, source->name)) continue;
        sidecars->items[i].applies = true;
        if (!best || strlen(sidecar->name) > strlen(best->name)) best = sidecar;
    }
    if (!best) return;
    source->sidecar = best->bytes;
    source->sidecar_length = best->length;
}

static enum eeg_status read_one(struct import_work *work, struct read_file *file)
{
    struct call *call = work->call;
    const char *expected = work->request->format;
    size_t errors = work->faults->errors;
    file->given.source.config = call->study->config;
    file->given.source.wants_own_labels = true;
    EEG_TRY(
        marks_read(&call->arena, &file->given.source, work->faults, &file->content, &call->err));
    file->failed = work->faults->errors > errors && file->content.count == 0;
    const struct mark_format_info *found = &mark_formats[file->content.format];
    work->faults->file = file->given.source.name;
    if (expected && !file->failed && strcasecmp(expected, found->name) != 0)
        faults_add(work->faults, FAULT_WARNING, 0, 0,
                   "The content is that of the format '%s', not '%s', and is read as such.",
                   found->name, expected);
    return EEG_OK;
}

enum eeg_status import_check_total(struct call *call, size_t marks)
{
    if (marks <= MAX_IMPORT_MARKS) return EEG_OK;
    return CALL_FAIL(call, EEG_TOO_LARGE, "too_many_marks",
                     "One import takes up to %d marks. Send the recordings in several.",
                     MAX_IMPORT_MARKS);
}

static enum eeg_status read_given_files(struct import_work *work)
{
    const struct import_request *request = work->request;
    struct sidecars sidecars = {0};
    size_t total = 0;
    CALL_ALLOCATE(work->call, work->files, request->file_count);
    CALL_ALLOCATE(work->call, sidecars.items, request->file_count);
    for (size_t i = 0; i < request->file_count; i++) {
        if (is_sidecar(&request->files[i]))
            sidecars.items[sidecars.count++].source = &request->files[i].source;
        else
            work->files[work->file_count++].given = request->files[i];
    }
    for (size_t i = 0; i < work->file_count; i++) {
        attach_sidecar(&sidecars, &work->files[i].given.source);
        EEG_TRY(read_one(work, &work->files[i]));
        EEG_TRY(import_check_total(work->call, total += work->files[i].content.count));
    }
    for (size_t i = 0; i < sidecars.count; i++) {
        work->faults->file = sidecars.items[i].source->name;
        if (!sidecars.items[i].applies)
            faults_add(work->faults, FAULT_WARNING, 0, 0,
                       "By its name, this sidecar describes none of the files.");
    }
    return EEG_OK;
}

enum eeg_status import_add_stored_file(struct import_work *work, const struct recording *recording,
                                       struct read_file **file)
{
    const char *name = recording->name;
    if (!name) name = arena_format(&work->call->arena, "Recording %" PRId64, recording->id);
    if (!name) return EEG_FAIL_MEMORY(&work->call->err);
    *file = &work->files[work->file_count++];
    (*file)->given = (struct import_file){.source = {.name = name}, .recording_id = recording->id};
    work->faults->file = name;
    return EEG_OK;
}

static enum eeg_status read_own_annotations(struct import_work *work)
{
    struct call *call = work->call;
    size_t total = 0;
    CALL_ALLOCATE(call, work->files, work->recordings.count);
    for (size_t r = 0; r < work->recordings.count; r++) {
        const struct recording *recording = &work->recordings.items[r];
        const struct id_list *chosen = &work->request->read_ids;
        struct edf_events events;
        if (chosen->count && !id_list_holds(chosen, recording->id)) continue;
        EEG_TRY(store_recording_events(&call->txn, recording->id, WHOLE_LIST, &events));
        if (events.count == 0) continue;
        EEG_TRY(import_check_total(call, total += events.count));
        struct read_file *file;
        EEG_TRY(import_add_stored_file(work, recording, &file));
        EEG_TRY(marks_from_events(&call->arena, &events, work->faults, &file->content, &call->err));
    }
    return EEG_OK;
}

enum eeg_status import_read_files(struct import_work *work)
{
    if (work->request->source == FROM_SWEEPS) return import_read_sweeps(work);
    bool own = work->request->source == FROM_RECORDINGS;
    EEG_TRY(own ? read_own_annotations(work) : read_given_files(work));
    work->faults->file = NULL;
    if (work->file_count == 0)
        faults_add(work->faults, FAULT_ERROR, 0, 0, "%s",
                   own ? "These recordings have no annotations of their own."
                       : "There is no file of marks.");
    return EEG_OK;
}

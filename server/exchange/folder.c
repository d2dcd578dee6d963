#include "exchange/folder.h"

#include <errno.h>
#include <limits.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/text_file.h"
#include "exchange/folder_listing.h"

/* One name in a folder. */
struct folder_item {
    const struct listing *folder;
    const char *name, *path;
    const char *shown; /* Its path from the folder that was given. */
};

static enum eeg_status add_file(struct folder_scan *scan, const struct folder_item *entry,
                                const char *refusal)
{
    char *name;
    if (text_file_decode(scan->arena, entry->shown, strlen(entry->shown), &name, scan->err) !=
        EEG_OK)
        name = arena_format(scan->arena, "%s", entry->shown);
    scan->files = arena_grow(scan->arena, scan->files, scan->count, sizeof *scan->files);
    if (!scan->files || !name) return EEG_FAIL_MEMORY(scan->err);
    text_make_printable(name);
    scan->files[scan->count++] =
        (struct found_file){.path = entry->path, .name = name, .refusal = refusal};
    return EEG_OK;
}

static enum eeg_status add_unreadable(struct folder_scan *scan, const struct folder_item *entry,
                                      int error)
{
    const char *refusal = arena_format(scan->arena, "It cannot be read: %s.", strerror(error));
    return refusal ? add_file(scan, entry, refusal) : EEG_FAIL_MEMORY(scan->err);
}

/* For a recording in a format that we do not read; else NULL. */
static const char *other_format(const char *name)
{
    if (NAME_ENDS(name, ".vhdr")) return "BrainVision files are not read. Convert it to EDF.";
    if (NAME_ENDS(name, ".set")) return "EEGLAB files are not read. Convert it to EDF.";
    if (NAME_ENDS(name, ".fif", ".cnt", ".gdf", ".nwb", ".trc", ".mff", ".mefd"))
        return "This format is not read. Convert it to EDF.";
    if (NAME_ENDS(name, ".edf.gz", ".bdf.gz", ".edf.zip", ".bdf.zip", ".edfz"))
        return "It is compressed. Unpack it first.";
    return NULL;
}

static const char *pointer_kind(const char *path)
{
    char start[64], target[PATH_MAX] = "";
    read_file_start(path, start, sizeof start);
    if (!start[0] && readlink(path, target, sizeof target - 1) < 0) return NULL;
    if (strstr(target, "annex/objects/") || strstr(start, "/annex/objects/") == start)
        return "It is a git-annex pointer, not the recording. Run 'datalad get' or 'git annex "
               "get'.";
    if (strstr(start, "version https://git-lfs") == start)
        return "It is a Git LFS pointer, not the recording. Run 'git lfs pull'.";
    return NULL;
}

/* Whether a recording in the same folder is what this file goes with, or was converted to. */
static enum eeg_status has_recording(struct folder_scan *scan, const struct folder_item *entry,
                                     bool *has)
{
    *has = false;
    for (size_t i = 0; i < entry->folder->count && !*has; i++) {
        const char *other = entry->folder->names[i];
        if (!names_match(other, entry->name) || !NAME_ENDS(other, EDF_ENDINGS)) continue;
        const char *path = listing_path(scan, entry->folder, other);
        if (!path) return EEG_FAIL_MEMORY(scan->err);
        *has = !holds_only_annotations(path);
    }
    return EEG_OK;
}

/* A file that was `named` by the user is tried whatever it is called. */
static enum eeg_status visit_file(struct folder_scan *scan, const struct folder_item *entry,
                                  bool named)
{
    const char *refusal = other_format(entry->name);
    if (!refusal && !named && !NAME_ENDS(entry->name, EDF_ENDINGS)) return EEG_OK;
    if (!refusal && holds_only_annotations(entry->path))
        refusal = "It holds annotations only, and no recording beside it has a matching name. Add "
                  "it on its recording's page.";
    if (refusal) {
        bool covered;
        EEG_TRY(has_recording(scan, entry, &covered));
        return covered ? EEG_OK : add_file(scan, entry, refusal);
    }
    struct stat file;
    if ((refusal = pointer_kind(entry->path))) return add_file(scan, entry, refusal);
    if (stat(entry->path, &file) != 0) return add_unreadable(scan, entry, errno);
    if (!S_ISREG(file.st_mode)) return add_file(scan, entry, "It is not an ordinary file.");
    EEG_TRY(add_file(scan, entry, NULL));
    scan->files[scan->count - 1].bytes = file.st_size;
    return find_companions(scan, entry->folder, entry->name, &scan->files[scan->count - 1]);
}

static bool lies_within(const char *path, const char *folder)
{
    size_t length = folder[1] ? strlen(folder) : 0;
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

static enum eeg_status add_top(struct folder_scan *scan, const char *path)
{
    scan->tops = arena_grow(scan->arena, scan->tops, scan->top_count, sizeof *scan->tops);
    if (!scan->tops || !path) return EEG_FAIL_MEMORY(scan->err);
    scan->tops[scan->top_count++] = path;
    return EEG_OK;
}

/* Where to go on for a folder. NULL for a link into or above what is walked anyway, which could
 * lead round in a circle. */
static enum eeg_status follow(struct folder_scan *scan, const char **path)
{
    char real[PATH_MAX];
    if (!realpath(*path, real) || strcmp(real, *path) == 0) return EEG_OK;
    *path = NULL;
    for (size_t i = 0; i < scan->top_count; i++)
        if (lies_within(real, scan->tops[i]) || lies_within(scan->tops[i], real)) return EEG_OK;
    *path = arena_format(scan->arena, "%s", real);
    return add_top(scan, *path);
}

static bool is_left_out(const struct listing *folder, const char *name)
{
    static const char *const of_bids[] = {"derivatives", "sourcedata", "code", "stimuli"};
    static const char *const of_systems[] = {"__MACOSX", "$RECYCLE.BIN", "lost+found",
                                             "System Volume Information"};
    return text_index_of(name, of_systems, COUNT_OF(of_systems)) >= 0 ||
           (text_index_of(name, of_bids, COUNT_OF(of_bids)) >= 0 &&
            listing_has(folder, "dataset_description.json"));
}

static enum eeg_status walk(struct folder_scan *scan, const struct folder_item *top)
{
    const struct listing *folder;
    EEG_TRY(listing_of(scan, top->path, &folder));
    if (folder->error) EEG_TRY(add_unreadable(scan, top, folder->error));
    for (size_t i = 0; i < folder->count; i++) {
        const char *name = folder->names[i];
        struct folder_item entry = {folder, name, listing_path(scan, folder, name), name};
        if (top->folder) entry.shown = arena_format(scan->arena, "%s/%s", top->shown, name);
        if (!entry.path || !entry.shown) return EEG_FAIL_MEMORY(scan->err);
        struct stat file;
        if (is_left_out(folder, name)) continue;
        if (stat(entry.path, &file) != 0 || !S_ISDIR(file.st_mode) ||
            NAME_ENDS(name, ".mff", ".mefd")) {
            EEG_TRY(visit_file(scan, &entry, false));
            continue;
        }
        EEG_TRY(follow(scan, &entry.path));
        if (entry.path) EEG_TRY(walk(scan, &entry));
    }
    return EEG_OK;
}

static enum eeg_status set_title(struct folder_scan *scan, const struct listing *folder)
{
    struct bids_dataset *bids;
    EEG_TRY(find_bids(scan, folder, &bids));
    const char *below = folder->path + (bids ? strlen(bids->path) : 0);
    if (bids && (!below[0] || strncmp(below, "/sub-", 5) == 0)) {
        scan->title = bids->name;
        return EEG_OK;
    }
    char *title = arena_format(scan->arena, "%s", strrchr(folder->path, '/') + 1);
    if (!title) return EEG_FAIL_MEMORY(scan->err);
    text_make_printable(title);
    scan->title = title;
    return EEG_OK;
}

enum eeg_status folder_scan_add(struct folder_scan *scan, const char *path)
{
    struct stat file;
    char real[PATH_MAX];
    const char *slash = strrchr(path, '/'), *place = path;
    bool is_folder = stat(path, &file) == 0 && S_ISDIR(file.st_mode);
    if (!is_folder) place = slash ? arena_text(scan->arena, path, (size_t)(slash - path) + 1) : ".";
    if (!place) return EEG_FAIL_MEMORY(scan->err);
    if (lstat(path, &file) != 0 || !realpath(place, real))
        return EEG_FAIL(scan->err, EEG_IO, "io", "Cannot read %s: %s.", path, strerror(errno));
    const struct listing *folder;
    EEG_TRY(listing_of(scan, arena_format(scan->arena, "%s", real), &folder));
    if (!scan->title) EEG_TRY(set_title(scan, folder));
    if (is_folder) {
        EEG_TRY(add_top(scan, folder->path));
        return walk(scan, &(struct folder_item){.path = folder->path, .shown = path});
    }
    const char *name = slash ? slash + 1 : path;
    return visit_file(scan, &(struct folder_item){folder, name, path, name}, true);
}

static void leave_in_arena(void *listing)
{
    (void)listing;
}

void folder_scan_end(struct folder_scan *scan)
{
    tdestroy(scan->listings, leave_in_arena);
    scan->listings = NULL;
}

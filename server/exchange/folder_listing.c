#include "exchange/folder_listing.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <search.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/text.h"
#include "base/text_file.h"
#include "recording/edf_reader.h"

enum { BIDS_DEPTH = 3, LONGEST_BIDS_NAME = 200, LONGEST_PREFIX = 48 };

static int by_path(const void *a, const void *b)
{
    return strcmp(((const struct listing *)a)->path, ((const struct listing *)b)->path);
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

/* False when memory runs out. */
static bool read_names(struct arena *arena, DIR *dir, struct listing *folder)
{
    for (const struct dirent *entry; errno = 0, (entry = readdir(dir));) {
        if (entry->d_name[0] == '.') continue;
        const char *name = arena_format(arena, "%s", entry->d_name);
        folder->names = arena_grow(arena, folder->names, folder->count, sizeof *folder->names);
        if (!name || !folder->names) return false;
        folder->names[folder->count++] = name;
    }
    folder->error = errno;
    if (folder->count) qsort(folder->names, folder->count, sizeof *folder->names, by_name);
    return true;
}

enum eeg_status listing_of(struct folder_scan *scan, const char *path, const struct listing **out)
{
    struct listing *folder = ARENA_NEW(scan->arena, struct listing, 1);
    if (!folder || !path) return EEG_FAIL_MEMORY(scan->err);
    folder->path = path;
    struct listing *const *node = tsearch(folder, &scan->listings, by_path);
    if (!node) return EEG_FAIL_MEMORY(scan->err);
    *out = *node;
    if (*node != folder) return EEG_OK;
    DIR *dir = opendir(path);
    if (!dir) {
        folder->error = errno;
        return EEG_OK;
    }
    bool whole = read_names(scan->arena, dir, folder);
    closedir(dir);
    return whole ? EEG_OK : EEG_FAIL_MEMORY(scan->err);
}

const char *listing_path(struct folder_scan *scan, const struct listing *folder, const char *name)
{
    return arena_format(scan->arena, "%s/%s", folder->path[1] ? folder->path : "", name);
}

bool listing_has(const struct listing *folder, const char *name)
{
    return folder->count && bsearch(&name, folder->names, folder->count, sizeof name, by_name);
}

/* The root is its own parent. */
static enum eeg_status go_up(struct folder_scan *scan, const struct listing **folder)
{
    const char *path = (*folder)->path;
    size_t length = (size_t)(strrchr(path, '/') - path);
    return listing_of(scan, arena_text(scan->arena, path, length ? length : 1), folder);
}

size_t name_ending(const char *name, size_t length, const char *const *endings)
{
    for (; *endings; endings++) {
        size_t size = strlen(*endings);
        if (size < length && strncasecmp(name + length - size, *endings, size) == 0) return size;
    }
    return 0;
}

void read_file_start(const char *path, char *bytes, size_t size)
{
    memset(bytes, 0, size);
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0) return;
    if (pread(fd, bytes, size - 1, 0) < 0) bytes[0] = '\0';
    close(fd);
}

bool holds_only_annotations(const char *path)
{
    struct edf_reader *reader;
    struct eeg_error ignored; /* Importing it will give the cause. */
    if (edf_reader_open_stored(path, &reader, &ignored) != EEG_OK) return false;
    bool only = edf_reader_info(reader)->signal_count == 0;
    edf_reader_close(reader);
    return only;
}

static size_t stem_length(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot - name) : strlen(name);
}

/* The length of what says that a file holds marks, such as "_events"; perhaps 0. */
static size_t marks_tail(const char *name)
{
    return name_ending(name, stem_length(name),
                       COLUMN_NAMES("_events", "-events", "_annotations", "-annotations", "_annot",
                                    "-annot", "_marks", "_hypnogram", "-hypnogram"));
}

/* Sleep-EDF ends a hypnogram's code with its scorer's letter, where the recording has a 0. */
static bool is_sleep_edf_pair(const char *recording, const char *marks)
{
    enum { CODE = 8 };
    return strlen(recording) > CODE && strlen(marks) > CODE && recording[CODE - 1] == '0' &&
           isalpha((unsigned char)marks[CODE - 1]) &&
           strncasecmp(recording, marks, CODE - 1) == 0 &&
           strcasecmp(recording + CODE, "-PSG.edf") == 0 &&
           strcasecmp(marks + CODE, "-Hypnogram.edf") == 0;
}

bool names_match(const char *recording, const char *marks)
{
    if (is_sleep_edf_pair(recording, marks)) return true;
    if (strncasecmp(recording, marks, 1) != 0 || strcmp(recording, marks) == 0) return false;
    size_t whole = stem_length(recording), theirs = stem_length(marks) - marks_tail(marks);
    size_t bare =
        whole - name_ending(recording, whole, COLUMN_NAMES("_eeg", "_ieeg", "_emg", "-psg"));
    return (theirs == whole || theirs == bare) && strncasecmp(recording, marks, theirs) == 0;
}

/* The start of `text` on one line, cut between characters. */
static char *shortened(struct arena *arena, const char *text, size_t most_bytes)
{
    size_t length = strnlen(text, most_bytes);
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    char *copy = arena_text(arena, text, length);
    if (copy) text_make_printable(copy);
    return copy ? text_trim(copy) : NULL;
}

/* Long names that differ only near their ends must still give different prefixes. */
static const char *prefix_for(struct arena *arena, const char *name)
{
    if (strlen(name) <= LONGEST_PREFIX) return arena_format(arena, "%s/", name);
    unsigned char hash[crypto_generichash_BYTES_MIN];
    crypto_generichash(hash, sizeof hash, (const unsigned char *)name, strlen(name), NULL, 0);
    const char *start = shortened(arena, name, LONGEST_PREFIX - 7);
    return start ? arena_format(arena, "%s~%02x%02x%02x/", start, hash[0], hash[1], hash[2]) : NULL;
}

static enum eeg_status add_bids(struct folder_scan *scan, const struct listing *root)
{
    struct bids_dataset *bids = ARENA_NEW(scan->arena, struct bids_dataset, 1);
    const char *path = listing_path(scan, root, "dataset_description.json");
    if (!bids || !path) return EEG_FAIL_MEMORY(scan->err);
    json_t *description = read_json_file(scan->arena, path);
    const char *name = json_string_value(json_object_get(description, "Name"));
    if (!name || !name[strspn(name, " \t\r\n")]) name = strrchr(root->path, '/') + 1;
    *bids = (struct bids_dataset){.path = root->path,
                                  .name = shortened(scan->arena, name, LONGEST_BIDS_NAME),
                                  .patient_prefix = scan->patient_prefix,
                                  .next = scan->datasets};
    json_decref(description);
    if (bids->name && !bids->patient_prefix)
        bids->patient_prefix = prefix_for(scan->arena, bids->name);
    if (!bids->name || !bids->patient_prefix) return EEG_FAIL_MEMORY(scan->err);
    for (const struct bids_dataset *other = scan->datasets; other; other = other->next)
        if (strcmp(other->patient_prefix, bids->patient_prefix) == 0)
            return EEG_FAIL(scan->err, EEG_INVALID, "same_prefix",
                            "Two BIDS datasets would share their patients' codes. Import them one "
                            "at a time, each with a --patient-prefix: %s and %s.",
                            other->path, bids->path);
    scan->datasets = bids;
    return EEG_OK;
}

json_t *read_json_file(struct arena *arena, const char *path)
{
    struct buffer bytes = {0};
    struct eeg_error ignored;
    char *text;
    bool readable = text_file_read(path, 1 << 24, &bytes, &ignored) == EEG_OK && bytes.bytes &&
                    text_file_decode(arena, bytes.bytes, bytes.length, &text, &ignored) == EEG_OK;
    buffer_free(&bytes);
    return readable ? json_loads(text, 0, NULL) : NULL;
}

enum eeg_status find_bids(struct folder_scan *scan, const struct listing *folder,
                          struct bids_dataset **bids)
{
    *bids = NULL;
    for (int level = 0; !listing_has(folder, "dataset_description.json"); level++) {
        if (level == BIDS_DEPTH) return EEG_OK;
        EEG_TRY(go_up(scan, &folder));
    }
    for (*bids = scan->datasets; *bids; *bids = (*bids)->next)
        if (strcmp((*bids)->path, folder->path) == 0) return EEG_OK;
    EEG_TRY(add_bids(scan, folder));
    *bids = scan->datasets;
    return EEG_OK;
}

/* Whether `other` is `suffix` after parts such as "run-1_" that `name` all has. */
static bool applies_to(const char *name, const char *other, const char *suffix)
{
    for (const char *end; (end = strchr(other, '_')); other = end + 1) {
        const char *part = name;
        while (part && strncmp(part, other, (size_t)(end - other) + 1) != 0)
            if ((part = strchr(part, '_'))) part++;
        if (!part) return false;
    }
    return strcasecmp(other, suffix) == 0;
}

/* By the inheritance of BIDS: the nearest that applies, and there the most specific; or NULL. */
static enum eeg_status inherited(struct folder_scan *scan, const struct listing *folder,
                                 const struct bids_dataset *bids, const char *name,
                                 const char *suffix, const char **path)
{
    for (*path = NULL;;) {
        const char *best = "";
        for (size_t i = 0; i < folder->count; i++)
            if (strlen(folder->names[i]) > strlen(best) &&
                applies_to(name, folder->names[i], suffix))
                best = folder->names[i];
        if (best[0] && !(*path = listing_path(scan, folder, best)))
            return EEG_FAIL_MEMORY(scan->err);
        if (*path || !bids || strcmp(folder->path, bids->path) == 0) return EEG_OK;
        EEG_TRY(go_up(scan, &folder));
    }
}

/* A bare NAME.csv or NAME.txt could be anything, so it must say that it is Temple's or MNE's. */
static bool holds_marks(const char *name, const char *path)
{
    char start[256];
    if (NAME_ENDS(name, EDF_ENDINGS)) return holds_only_annotations(path);
    if (!NAME_ENDS(name, ".tsv", ".csv", ".csv_bi", ".txt")) return false;
    if (marks_tail(name) > 0) return true;
    read_file_start(path, start, sizeof start);
    return strstr(start, "MNE-Annotations") || strstr(start, "csv_v1");
}

static bool start_apart(const char *recording, const char *marks)
{
    enum { AT = 168, WIDTH = 16 };
    char ours[AT + WIDTH + 1], theirs[sizeof ours];
    read_file_start(recording, ours, sizeof ours);
    read_file_start(marks, theirs, sizeof theirs);
    const char *unknown = "01.01.8500.00.00";
    return strcmp(ours + AT, theirs + AT) != 0 && strcmp(ours + AT, unknown) != 0 &&
           strcmp(theirs + AT, unknown) != 0;
}

static enum eeg_status add_marks(struct folder_scan *scan, struct found_file *file,
                                 struct marks_file marks)
{
    file->marks = arena_grow(scan->arena, file->marks, file->mark_count, sizeof marks);
    if (!file->marks) return EEG_FAIL_MEMORY(scan->err);
    file->marks[file->mark_count++] = marks;
    return EEG_OK;
}

enum eeg_status find_companions(struct folder_scan *scan, const struct listing *folder,
                                const char *name, struct found_file *file)
{
    struct marks_file events = {0};
    if (strncmp(name, "sub-", 4) == 0) EEG_TRY(find_bids(scan, folder, &file->bids));
    if (file->bids) {
        EEG_TRY(inherited(scan, folder, file->bids, name, "channels.tsv", &file->channels));
        EEG_TRY(inherited(scan, folder, file->bids, name, "scans.tsv", &file->scans));
        EEG_TRY(inherited(scan, folder, file->bids, name, "events.tsv", &events.path));
        EEG_TRY(inherited(scan, folder, file->bids, name, "events.json", &events.sidecar));
        if (events.path) EEG_TRY(add_marks(scan, file, events));
    }
    for (size_t i = 0; i < folder->count; i++) {
        const char *other = folder->names[i];
        if (!names_match(name, other)) continue;
        struct marks_file marks = {.path = listing_path(scan, folder, other)};
        const char *json = arena_format(scan->arena, "%.*s.json", (int)stem_length(other), other);
        if (!marks.path || !json) return EEG_FAIL_MEMORY(scan->err);
        if (text_same(marks.path, events.path) || !holds_marks(other, marks.path)) continue;
        if (NAME_ENDS(other, ".tsv") && listing_has(folder, json) &&
            !(marks.sidecar = listing_path(scan, folder, json)))
            return EEG_FAIL_MEMORY(scan->err);
        marks.other_start = NAME_ENDS(other, EDF_ENDINGS) && start_apart(file->path, marks.path);
        EEG_TRY(add_marks(scan, file, marks));
    }
    return EEG_OK;
}

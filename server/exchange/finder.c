#include "exchange/finder.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "store/details.h"

struct entry {
    int64_t id;
    const char *name;
    const char *stem; /* Within `name`: past its folders, and without its endings. */
    size_t stem_length;
};

/* In order of stem. */
struct index {
    struct entry *entries;
    size_t count;
};

struct finder {
    struct index names;
    struct index keys;          /* Each recording's own. */
    struct index keys_in_names; /* Of recordings that came from an export, and have new ids. */
    struct id_list ids;         /* In order. */
};

static bool is_slash(char c)
{
    return c == '/' || c == '\\';
}

static const char *file_base_name(const char *name)
{
    const char *base = name + strlen(name);
    while (base > name && !is_slash(base[-1]))
        base--;
    return base;
}

static void drop_ending(struct entry *entry, const char *const *endings, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(endings[i]);
        if (entry->stem_length > length &&
            strncasecmp(entry->stem + entry->stem_length - length, endings[i], length) == 0) {
            entry->stem_length -= length;
            return;
        }
    }
}

static struct entry entry_of(int64_t id, const char *name)
{
    static const char *const of_marks[] = {".tsv", ".csv", ".csv_bi", ".txt"};
    static const char *const of_recordings[] = {".edf", ".bdf", ".rec"};
    static const char *const suffixes[] = {"_eeg", "_ieeg", "_emg", "_events"};
    struct entry entry = {.id = id, .name = name, .stem = file_base_name(name)};
    entry.stem_length = strlen(entry.stem);
    drop_ending(&entry, of_marks, COUNT_OF(of_marks));
    drop_ending(&entry, of_recordings, COUNT_OF(of_recordings));
    drop_ending(&entry, suffixes, COUNT_OF(suffixes));
    return entry;
}

const char *recording_key(struct arena *arena, int64_t id, const char *content_hash)
{
    return arena_format(arena, "rec%" PRId64 "x%.6s", id, content_hash);
}

/* The key in a name, as an entry without folders or ending. Its stem is NULL where there is none.
 */
static struct entry key_in(int64_t id, const char *name)
{
    const char *base = file_base_name(name);
    for (const char *at = base; (at = strcasestr(at, "rec")); at++) {
        size_t digits = strspn(at + 3, "0123456789");
        const char *hash = at + 3 + digits + 1;
        if (digits > 0 && tolower((unsigned char)hash[-1]) == 'x' &&
            strspn(hash, "0123456789abcdefABCDEF") == 6 && !isalnum((unsigned char)hash[6]) &&
            (at == base || !isalnum((unsigned char)at[-1])))
            return (struct entry){.id = id, .stem = at, .stem_length = (size_t)(hash + 6 - at)};
    }
    return (struct entry){0};
}

static int compare_stems(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->stem_length != b->stem_length) return a->stem_length < b->stem_length ? -1 : 1;
    return strncasecmp(a->stem, b->stem, a->stem_length);
}

static void add_entry(struct index *index, struct entry entry)
{
    if (entry.stem) index->entries[index->count++] = entry;
}

static enum eeg_status finder_for_names(struct call *call, const struct name_list *names,
                                        struct finder **finder)
{
    struct finder *made;
    CALL_ALLOCATE(call, made, 1);
    CALL_ALLOCATE(call, made->ids.ids, names->count);
    struct index *indexes[] = {&made->names, &made->keys, &made->keys_in_names};
    for (size_t i = 0; i < COUNT_OF(indexes); i++)
        CALL_ALLOCATE(call, indexes[i]->entries, names->count);
    for (size_t i = 0; i < names->count; i++) {
        const struct recording_name *item = &names->items[i];
        int64_t id = made->ids.ids[made->ids.count++] = item->recording_id;
        const char *key = recording_key(&call->arena, id, item->content_hash);
        if (!key) return EEG_FAIL_MEMORY(&call->err);
        add_entry(&made->keys, key_in(id, key));
        if (!item->name) continue;
        add_entry(&made->names, entry_of(id, item->name));
        add_entry(&made->keys_in_names, key_in(id, item->name));
    }
    for (size_t i = 0; i < COUNT_OF(indexes); i++)
        qsort(indexes[i]->entries, indexes[i]->count, sizeof(struct entry), compare_stems);
    qsort(made->ids.ids, made->ids.count, sizeof(int64_t), compare_ids);
    *finder = made;
    return EEG_OK;
}

enum eeg_status finder_for_list(struct call *call, const struct recording_list *list,
                                struct finder **finder)
{
    struct name_list names = {.count = list->count};
    CALL_ALLOCATE(call, names.items, names.count);
    for (size_t i = 0; i < names.count; i++)
        names.items[i] = (struct recording_name){list->items[i].id, list->items[i].name,
                                                 list->items[i].content_hash};
    return finder_for_names(call, &names, finder);
}

enum eeg_status finder_for_trial(struct call *call, int64_t id, struct finder **finder)
{
    struct name_list names;
    EEG_TRY(store_trial_names(&call->txn, id, &names));
    return finder_for_names(call, &names, finder);
}

/* How many characters of their folders agree, from the inside out; -1 unless one path ends the
 * other. Leading "./" and "../" say nothing. */
static int shared_folders(const struct entry *one, const struct entry *other)
{
    const char *a_start = one->name + strspn(one->name, "./\\"), *a = one->stem;
    const char *b_start = other->name + strspn(other->name, "./\\"), *b = other->stem;
    int shared = 0;
    for (; a > a_start && b > b_start; a--, b--, shared++)
        if (tolower((unsigned char)a[-1]) != tolower((unsigned char)b[-1]) &&
            !(is_slash(a[-1]) && is_slash(b[-1])))
            return -1;
    bool whole = (a <= a_start || is_slash(a[-1])) && (b <= b_start || is_slash(b[-1]));
    return whole ? shared : -1;
}

/* Of two with one stem. Higher is closer; negative where they are different files. */
static int closeness(const struct entry *stored, const struct entry *asked)
{
    if (!stored->name) return 0;
    int folders = shared_folders(stored, asked);
    if (folders < 0) return -1;
    const char *ending = asked->stem + asked->stem_length;
    /* A bare stem fits every ending as well as any other. */
    bool same_ending = *ending && strcasecmp(stored->stem + stored->stem_length, ending) == 0;
    return 4 * folders + 2 * same_ending + (strcmp(stored->name, asked->name) == 0);
}

static void consider(struct found *found, int64_t id)
{
    if (found->count == FOUND_NONE)
        *found = (struct found){.count = FOUND_ONE, .id = id};
    else if (id != found->id)
        found->count = FOUND_SEVERAL;
}

static struct found look_up(const struct index *index, struct entry asked)
{
    const struct entry *end = index->entries + index->count;
    const struct entry *at =
        bsearch(&asked, index->entries, index->count, sizeof asked, compare_stems);
    struct found found = {0};
    if (!at) return found;
    while (at > index->entries && compare_stems(at - 1, &asked) == 0)
        at--;
    for (int best = 0; at < end && compare_stems(at, &asked) == 0; at++) {
        int score = closeness(at, &asked);
        if (score < best) continue;
        if (score > best) found.count = FOUND_NONE;
        best = score;
        consider(&found, at->id);
    }
    return found;
}

static struct found find_name(const struct finder *finder, const char *text)
{
    struct found found = look_up(&finder->names, entry_of(0, text));
    struct entry key = key_in(0, text);
    if (key.stem && found.count == FOUND_NONE) found = look_up(&finder->keys, key);
    if (key.stem && found.count == FOUND_NONE) found = look_up(&finder->keys_in_names, key);
    return found;
}

static bool parse_id(const char *text, int64_t *id)
{
    static const char word[] = "recording";
    if (strncasecmp(text, word, strlen(word)) == 0)
        text += strlen(word) + strspn(text + strlen(word), " -_");
    return isdigit((unsigned char)*text) && text_to_int(text, id);
}

/* An export with signals names the stretches between gaps like rec12x3fa9c1parts_run-2. */
static bool is_exported_run(const char *name)
{
    int end = 0;
    const char *key = strstr(file_base_name(name), "rec");
    if (key) (void)sscanf(key, "rec%*[0-9]x%*6[0-9a-f]parts_%n", &end);
    return end > 0;
}

struct found finder_find(const struct finder *finder, const char *text, enum find_by by)
{
    struct found found = by & BY_NAME ? find_name(finder, text) : (struct found){0};
    int64_t id;
    if (by & BY_ID && parse_id(text, &id) &&
        bsearch(&id, finder->ids.ids, finder->ids.count, sizeof id, compare_ids))
        consider(&found, id);
    if (found.count == FOUND_NONE)
        found.problem =
            is_exported_run(text)
                ? "matches no recording here: it is a run of a recording with gaps, and "
                  "its times count from its own start. Import the export's "
                  "annotations.csv instead, or marks exported without signals."
                : "matches no recording here.";
    if (found.count == FOUND_SEVERAL)
        found.problem = "fits more than one recording. Give the whole file name, or the "
                        "recording's id in a column named recording_id.";
    return found;
}

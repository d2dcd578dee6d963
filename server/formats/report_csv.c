#include "formats/report_csv.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "formats/csv.h"

/* clang-format off */
enum column {
    SECTION, SPLIT, LEVEL, OTHER_LEVEL, ITEM, RECORDING, START, DURATION, CHANNEL, SCORER,
    OTHER_SCORER, CLASS, OTHER_CLASS, POSITION, MEASURE, VALUE, LOW, HIGH, TEXT, NOTE, COLUMN_COUNT,
};

static const char *const header[COLUMN_COUNT] = {
    "section", "split", "level", "other_level", "item", "recording_id", "start", "duration",
    "channel", "scorer", "other_scorer", "class", "other_class", "position", "measure", "value",
    "low", "high", "text", "note",
};
/* clang-format on */

/* Members that say what their object is about, and so fill a column in all of its rows. */
static const struct key {
    const char *within; /* The name of the list or object that has it; NULL for any. */
    const char *member;
    enum column column;
    bool is_unique; /* In its list, so that no position is needed. */
} keys[] = {
    {"comparisons", "a", LEVEL, true},
    {"comparisons", "b", OTHER_LEVEL, true},
    {"pairs", "a", SCORER, true},
    {"pairs", "b", OTHER_SCORER, true},
    {NULL, "scorer", SCORER, false},
    {"scorers", "name", SCORER, true},
    {"panel", "name", SCORER, true},
    {"strata", "name", LEVEL, true},
    {"split", "by", SPLIT, true},
    {"splits", "by", SPLIT, true},
    {"exclusions", "what", LEVEL, false},
    {"items", "id", ITEM, true},
    {"items", "recording_id", RECORDING, false},
    {"items", "start", START, false},
    {"items", "duration", DURATION, false},
    {"items", "channel", CHANNEL, false},
};

/* Objects with a member for each class, and lists with an element for each. */
static const char *const class_maps[] = {"by_class", "class_counts", "prevalence"};
static const char *const class_lists[] = {"support", "counts", "confusion"};

/* Where the walk is. Each level works on a copy, which may point into those above it. */
struct place {
    const char *cells[COLUMN_COUNT];
    const json_t *classes, *scorers; /* The nearest lists of those names. */
    struct buffer *out;
};

struct joined {
    char text[256];
};

static const char *join(struct joined *room, const char *first, char between, const char *second)
{
    if (!first) return second;
    (void)snprintf(room->text, sizeof room->text, "%s%c%s", first, between, second);
    return room->text;
}

/* With the digits that JSON gets. NULL for null. */
static const char *scalar_text(const json_t *value, struct number_text *room)
{
    if (json_is_boolean(value)) return json_is_true(value) ? "TRUE" : "FALSE";
    if (!json_is_number(value)) return json_string_value(value);
    if (json_is_integer(value))
        (void)snprintf(room->text, sizeof room->text, "%lld", (long long)json_integer_value(value));
    else
        (void)snprintf(room->text, sizeof room->text, "%.15g", json_real_value(value));
    return room->text;
}

static bool is_scalar(const json_t *value)
{
    return !json_is_object(value) && !json_is_array(value);
}

static bool is_figure(const json_t *value)
{
    const json_t *number = json_object_get(value, "value");
    return (json_is_number(number) && json_object_get(value, "low")) ||
           (json_is_null(number) && json_object_get(value, "reason"));
}

static void write_row(struct place at, const char *measure, const json_t *value)
{
    struct number_text number, low, high;
    if (!at.cells[SECTION]) at.cells[SECTION] = "report";
    at.cells[MEASURE] = measure;
    if (json_is_object(value)) {
        const json_t *reason = json_object_get(value, "reason");
        at.cells[VALUE] = scalar_text(json_object_get(value, "value"), &number);
        at.cells[LOW] = scalar_text(json_object_get(value, "low"), &low);
        at.cells[HIGH] = scalar_text(json_object_get(value, "high"), &high);
        at.cells[TEXT] = json_string_value(json_object_get(value, "strength"));
        at.cells[NOTE] =
            json_string_value(reason ? reason : json_object_get(value, "interval_reason"));
    } else {
        at.cells[json_is_number(value) ? VALUE : TEXT] = scalar_text(value, &number);
    }
    csv_row(at.out, at.cells, COLUMN_COUNT);
}

static const struct key *find_key(const char *within, const char *member, const json_t *value)
{
    for (size_t i = 0; value && is_scalar(value) && i < COUNT_OF(keys); i++)
        if (strcmp(keys[i].member, member) == 0 &&
            (!keys[i].within || text_same(keys[i].within, within)))
            return &keys[i];
    return NULL;
}

static bool names_itself(const char *within, const json_t *object)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i].is_unique &&
            find_key(within, keys[i].member, json_object_get(object, keys[i].member)) == &keys[i])
            return true;
    return false;
}

static const char *name_at(const json_t *names, size_t index)
{
    return json_string_value(json_array_get(names, index));
}

static bool is_names(const json_t *list)
{
    return name_at(list, 0) != NULL;
}

/* The depth of this recursion is that of a report, which the program itself has built. */
/* NOLINTBEGIN(misc-no-recursion) */
static void walk(struct place at, const char *name, json_t *value);

static void walk_members(struct place at, const char *name, json_t *object)
{
    struct number_text numbers[COLUMN_COUNT];
    const char *member;
    json_t *value;
    json_object_foreach(object, member, value)
    {
        const struct key *key = find_key(name, member, value);
        if (key) at.cells[key->column] = scalar_text(value, &numbers[key->column]);
        if (strcmp(member, "classes") == 0 && is_names(value)) at.classes = value;
        if (strcmp(member, "scorers") == 0 && is_names(value)) at.scorers = value;
    }
    json_object_foreach(object, member, value) if (!find_key(name, member, value))
        walk(at, member, value);
}

/* Each vote is an index into the classes, or null. */
static void walk_votes(struct place at, const json_t *votes)
{
    for (size_t i = 0; i < json_array_size(votes); i++) {
        const json_t *vote = json_array_get(votes, i);
        at.cells[SCORER] = name_at(at.scorers, i);
        if (json_is_integer(vote))
            write_row(at, "vote", json_array_get(at.classes, (size_t)json_integer_value(vote)));
    }
}

static void walk_list(struct place at, const char *name, json_t *list)
{
    bool by_class = text_index_of(name, class_lists, COUNT_OF(class_lists)) >= 0 &&
                    json_array_size(list) == json_array_size(at.classes);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *element = json_array_get(list, i);
        struct place inner = at;
        struct joined position;
        char number[24];
        (void)snprintf(number, sizeof number, "%zu", i + 1);
        if (by_class)
            inner.cells[at.cells[CLASS] ? OTHER_CLASS : CLASS] = name_at(at.classes, i);
        else if (!names_itself(name, element))
            inner.cells[POSITION] = join(&position, at.cells[POSITION], '_', number);
        walk(inner, name, element);
    }
}

static void walk_object(struct place at, const char *name, json_t *object)
{
    struct joined section;
    at.cells[SECTION] = join(&section, at.cells[SECTION], '.', name);
    walk_members(at, name, object);
}

static void walk_classes(struct place at, const char *name, json_t *map)
{
    const char *class_name;
    json_t *value;
    json_object_foreach(map, class_name, value)
    {
        at.cells[CLASS] = class_name;
        if (json_is_object(value) && !is_figure(value))
            walk_object(at, name, value);
        else
            walk(at, name, value);
    }
}

static void walk(struct place at, const char *name, json_t *value)
{
    if (is_scalar(value) || is_figure(value))
        write_row(at, name, value);
    else if (json_is_array(value) && strcmp(name, "votes") == 0 && at.scorers && at.classes)
        walk_votes(at, value);
    else if (json_is_array(value))
        walk_list(at, name, value);
    else if (text_index_of(name, class_maps, COUNT_OF(class_maps)) >= 0)
        walk_classes(at, name, value);
    else
        walk_object(at, name, value);
}
/* NOLINTEND(misc-no-recursion) */

void report_to_csv(json_t *report, struct buffer *out)
{
    if (!report) {
        out->failed = true;
        return;
    }
    csv_row(out, header, COLUMN_COUNT);
    walk_members((struct place){.out = out}, NULL, report);
}

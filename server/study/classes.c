#include "study/classes.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "store/trial_changes.h"
#include "study/trials.h"

enum { MAX_CLASS_NAME = 64 };

/* The reading screens leave these free. static/new-trial/class-rows.js has them too. */
static const char keys[] = "1234567890qwertyuiop";

/* The colours of the original eegNet. None here is yellow, which means unclassified. */
static const struct trial_class usual_classes[] = {
    {.name = "artifact", .colour = "#2e8b3d"},
    {.name = "normal", .colour = "#2563c9"},
    {.name = "epileptiform", .colour = "#d12f2f"},
};

static const char *const other_colours[sizeof keys - 1] = {
    "#8440b8", "#d9660b", "#0b8a8f", "#c2308a", "#7a5230", "#566573", "#6b7a0f",
    "#1f3a7a", "#8c1c3c", "#0f5c45", "#5d5fe0", "#b5533c", "#0a7fb5", "#5a2a6b",
    "#94670a", "#3d4a1c", "#a0568f", "#2b2f36", "#4f8a6b", "#7d7291",
};

static enum eeg_status check_class(struct call *call, const char **names, size_t index)
{
    EEG_TRY(check_name(call, "name of a class", &names[index], MAX_CLASS_NAME));
    if (strcasecmp(names[index], NOT_MARKED_CLASS) == 0)
        return CALL_FAIL(call, EEG_INVALID, "bad_classes",
                         "No class may be named '" NOT_MARKED_CLASS "': reports use that name.");
    for (size_t earlier = 0; earlier < index; earlier++)
        if (strcasecmp(names[earlier], names[index]) == 0)
            return CALL_FAIL(call, EEG_INVALID, "bad_classes", "The class '%s' is given twice.",
                             names[index]);
    return EEG_OK;
}

static bool has_key(const struct class_list *classes, const char *key)
{
    for (size_t i = 0; i < classes->count; i++)
        if (text_same(classes->items[i].key, key)) return true;
    return false;
}

static bool has_colour(const struct class_list *classes, const char *colour)
{
    for (size_t i = 0; i < classes->count; i++)
        if (text_same(classes->items[i].colour, colour)) return true;
    return false;
}

static enum eeg_status lower_case(struct call *call, const char **text)
{
    if (!*text) return EEG_OK;
    char *lower = arena_text(&call->arena, *text, strlen(*text));
    if (!lower) return EEG_FAIL_MEMORY(&call->err);
    for (char *at = lower; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    *text = lower;
    return EEG_OK;
}

/* `classes` are those before it. Either may be NULL. */
static enum eeg_status check_style(struct call *call, const struct class_list *classes,
                                   struct trial_class *class)
{
    EEG_TRY(lower_case(call, &class->colour));
    EEG_TRY(lower_case(call, &class->key));
    const char *colour = class->colour, *key = class->key;
    if (colour &&
        (colour[0] != '#' || strlen(colour) != 7 || strspn(colour + 1, "0123456789abcdef") != 6))
        return CALL_FAIL(call, EEG_INVALID, "bad_classes",
                         "The colour of '%s' must be written like #2563c9.", class->name);
    if (key && (strlen(key) != 1 || !strchr(keys, key[0])))
        return CALL_FAIL(call, EEG_INVALID, "bad_classes",
                         "The key of '%s' must be one of %s: the reading screens keep the others "
                         "for themselves.",
                         class->name, keys);
    if (key && has_key(classes, key))
        return CALL_FAIL(call, EEG_INVALID, "bad_classes", "Two classes have the key %s.", key);
    return EEG_OK;
}

/* Where a class was given no colour or key, it takes that of its namesake, if that is free. */
static void inherit(struct class_list *classes, const struct trial_class *others, size_t count)
{
    for (struct trial_class *class = classes->items; class < classes->items + classes->count;
         class ++)
        for (size_t i = 0; i < count; i++) {
            if (strcasecmp(class->name, others[i].name) != 0) continue;
            if (!class->colour) class->colour = others[i].colour;
            if (!class->key && others[i].key && !has_key(classes, others[i].key))
                class->key = others[i].key;
        }
}

/* There are as many keys and colours as there can be classes, so each search ends with one. */
static enum eeg_status fill_in(struct call *call, struct class_list *classes,
                               struct trial_class *class)
{
    for (size_t i = 0; !class->colour && i < COUNT_OF(other_colours); i++)
        if (!has_colour(classes, other_colours[i])) class->colour = other_colours[i];
    for (size_t i = 0; !class->key && keys[i]; i++) {
        const char *key = arena_text(&call->arena, &keys[i], 1);
        if (!key) return EEG_FAIL_MEMORY(&call->err);
        if (!has_key(classes, key)) class->key = key;
    }
    return EEG_OK;
}

static enum eeg_status store_classes(struct call *call, int64_t trial_id,
                                     const struct class_list *old, const struct class_list *classes,
                                     bool locked)
{
    bool same = old->count == classes->count;
    for (size_t i = 0; same && i < classes->count; i++)
        same = text_same(old->items[i].name, classes->items[i].name);
    if (!same && locked)
        return CALL_FAIL(call, EEG_CONFLICT, "classes_locked",
                         "The trial has answers, so its classes keep their names and their order. "
                         "Only their colours and keys can change.");
    if (!same) EEG_TRY(store_clear_classes(&call->txn, trial_id));
    for (size_t i = 0; i < classes->count; i++)
        EEG_TRY((same ? store_restyle_class : store_add_class)(&call->txn, trial_id,
                                                               &classes->items[i]));
    return EEG_OK;
}

enum eeg_status set_classes(struct call *call, int64_t trial_id, struct text_list names,
                            const struct trial_class *styles, bool locked)
{
    const char *usual[] = {usual_classes[0].name, usual_classes[1].name, usual_classes[2].name};
    struct class_list old, classes = {0};
    if (!names.texts) names = (struct text_list){usual, COUNT_OF(usual)};
    if (names.count < 2 || names.count > strlen(keys))
        return CALL_FAIL(call, EEG_INVALID, "bad_classes", "A trial needs 2 to %zu classes.",
                         strlen(keys));
    CALL_ALLOCATE(call, classes.items, names.count);
    for (size_t i = 0; i < names.count; i++) {
        EEG_TRY(check_class(call, names.texts, i));
        struct trial_class class = styles ? styles[i] : (struct trial_class){0};
        class.name = names.texts[i];
        EEG_TRY(check_style(call, &classes, &class));
        classes.items[classes.count++] = class;
    }
    EEG_TRY(store_trial_classes(&call->txn, trial_id, &old));
    inherit(&classes, old.items, old.count);
    inherit(&classes, usual_classes, COUNT_OF(usual_classes));
    for (size_t i = 0; i < classes.count; i++)
        EEG_TRY(fill_in(call, &classes, &classes.items[i]));
    return store_classes(call, trial_id, &old, &classes, locked);
}

enum eeg_status find_class(struct call *call, int64_t trial_id, const char *name, int64_t *id)
{
    struct class_list classes;
    *id = 0;
    if (!name) return EEG_OK;
    EEG_TRY(store_trial_classes(&call->txn, trial_id, &classes));
    for (size_t i = 0; i < classes.count; i++)
        if (strcmp(classes.items[i].name, name) == 0) *id = classes.items[i].id;
    if (*id) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "unknown_class", "The trial has no class '%s'.", name);
}

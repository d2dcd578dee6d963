#include "study/classes.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "study/trials.h"

enum { MAX_CLASS_NAME = 64 };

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

static const char *class_colour(const char *name, size_t *others_used)
{
    for (size_t i = 0; i < COUNT_OF(usual_classes); i++)
        if (strcasecmp(name, usual_classes[i].name) == 0) return usual_classes[i].colour;
    return other_colours[(*others_used)++];
}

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

enum eeg_status add_classes(struct call *call, int64_t trial_id, struct text_list names)
{
    const char *usual[] = {usual_classes[0].name, usual_classes[1].name, usual_classes[2].name};
    if (!names.texts) names = (struct text_list){usual, COUNT_OF(usual)};
    if (names.count < 2 || names.count > strlen(keys))
        return CALL_FAIL(call, EEG_INVALID, "bad_classes", "A trial needs 2 to %zu classes.",
                         strlen(keys));
    size_t others_used = 0;
    for (size_t i = 0; i < names.count; i++) {
        EEG_TRY(check_class(call, names.texts, i));
        const char key[] = {keys[i], '\0'};
        struct trial_class class = {.name = names.texts[i], .key = key};
        class.colour = class_colour(class.name, &others_used);
        EEG_TRY(store_add_class(&call->txn, trial_id, &class));
    }
    return EEG_OK;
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

/* import_sorter.h: what import_sort.c and import_labels.c share. */
#pragma once

#include "exchange/finder.h"
#include "exchange/import_work.h"
#include "formats/vocabulary.h"

#define NONE SIZE_MAX

/* The json_t objects serve as hash tables, from a text to its index in a list. */
struct sorter {
    struct import_work *work;
    struct finder *finder;
    struct class_list classes;
    struct vocabulary class_words; /* The classes first, then the labels. */
    bool classes_distinct;         /* As that tells names apart. */
    struct vocabulary scorers;
    json_t *labels, *recordings;
    json_t *label_rules, *recording_rules, *scorer_rules;
    bool several_scorers; /* Named by the rows of all the files together. */
    bool asked_for_name;
};

static inline size_t look_up(const json_t *table, const char *text)
{
    const json_t *index = json_object_get(table, text);
    return index ? (size_t)json_integer_value(index) : NONE;
}

static inline enum eeg_status enter(struct sorter *sorter, json_t *table, const char *text,
                                    size_t index)
{
    if (json_object_set_new_nocheck(table, text, json_integer((json_int_t)index)) == 0)
        return EEG_OK;
    return EEG_FAIL_MEMORY(&sorter->work->call->err);
}

static inline const struct import_rule *rule_for(const json_t *table,
                                                 const struct import_rules *rules, const char *text)
{
    size_t index = look_up(table, text);
    return index == NONE ? NULL : &rules->items[index];
}

enum eeg_status import_load_classes(struct sorter *sorter);

/* The place of the mark's label among the result's; a new one is judged and added. */
enum eeg_status import_find_label(struct sorter *sorter, const struct read_file *file,
                                  const struct file_mark *mark, size_t *index);

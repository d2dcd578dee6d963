/* import_labels.c: what becomes of each label in an import's files. */
#include <strings.h>

#include "exchange/import_sorter.h"

enum eeg_status import_load_classes(struct sorter *sorter)
{
    struct call *call = sorter->work->call;
    EEG_TRY(store_trial_classes(&call->txn, sorter->work->trial.id, &sorter->classes));
    for (size_t i = 0, word; i < sorter->classes.count; i++)
        if (!vocabulary_add(&sorter->class_words, sorter->classes.items[i].name, &word))
            return EEG_FAIL_MEMORY(&call->err);
    sorter->classes_distinct = sorter->class_words.count == sorter->classes.count;
    return EEG_OK;
}

/* "Normal." is the class "normal", and "2.0" is "2", unless two classes are that alike. */
static bool take_class(struct sorter *sorter, const char *name, struct label_summary *label)
{
    const struct class_list *classes = &sorter->classes;
    size_t index = 0;
    if (!name) return false;
    while (index < classes->count && strcasecmp(classes->items[index].name, name) != 0)
        index++;
    if (index == classes->count && sorter->classes_distinct &&
        !vocabulary_add(&sorter->class_words, name, &index))
        sorter->work->faults->failed = true;
    if (index >= classes->count) return false;
    label->fate = LABEL_CLASS;
    label->class_id = classes->items[index].id;
    label->class_name = classes->items[index].name;
    return true;
}

static void judge_label(struct sorter *sorter, size_t row, size_t column,
                        struct label_summary *label)
{
    struct import_work *work = sorter->work;
    const char *text = label->label ? label->label : "";
    const struct import_rule *rule = rule_for(sorter->label_rules, &work->request->labels, text);
    if (rule && (rule->leave_out || !rule->name)) {
        label->fate = rule->leave_out ? LABEL_LEFT_OUT : LABEL_KEPT;
    } else if (rule) {
        if (!take_class(sorter, rule->name, label))
            faults_add(work->faults, FAULT_ERROR, row, column,
                       "The label '%.100s' is to become '%.100s', but the trial has no such class.",
                       text, rule->name);
    } else if (!take_class(sorter, label->label, label)) {
        label->fate = work->request->other_labels;
        if (label->fate != LABEL_UNKNOWN) return;
        if (work->trial.mode == MODE_ANNOTATE || !label->label) label->fate = LABEL_KEPT;
        if (work->trial.mode == MODE_ANNOTATE) return;
        if (!label->label)
            faults_add(work->faults, FAULT_WARNING, row, column,
                       "Marks without a label get no class, and so no vote in kappa.");
        else
            faults_add(work->faults, FAULT_ERROR, row, column,
                       "The label '%.100s' is no class of this trial. Give it one, keep it without "
                       "a class, or leave it out.",
                       text);
    }
}

enum eeg_status import_find_label(struct sorter *sorter, const struct read_file *file,
                                  const struct file_mark *mark, size_t *index)
{
    struct call *call = sorter->work->call;
    struct import_result *result = sorter->work->result;
    const char *text = mark->label ? mark->label : "";
    if ((*index = look_up(sorter->labels, text)) != NONE) return EEG_OK;
    result->labels =
        arena_grow(&call->arena, result->labels, result->label_count, sizeof *result->labels);
    if (!result->labels) return EEG_FAIL_MEMORY(&call->err);
    *index = result->label_count++;
    result->labels[*index] = (struct label_summary){.label = mark->label};
    judge_label(sorter, mark->row, file->content.columns.label, &result->labels[*index]);
    return enter(sorter, sorter->labels, text, *index);
}

#include "study/details.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/personal.h"
#include "store/details.h"
#include "store/families.h"
#include "study/blinding.h"

const char *label_value(const struct label_list *labels, const char *name)
{
    for (size_t i = 0; i < labels->count; i++)
        if (strcasecmp(labels->items[i].name, name) == 0) return labels->items[i].value;
    return NULL;
}

enum eeg_status one_line(struct call *call, const char *text, const char **line)
{
    char *copy;
    size_t length = 0;
    *line = NULL;
    if (!text) return EEG_OK;
    CALL_ALLOCATE(call, copy, strlen(text) + 1);
    for (bool gap = false; *text; text++) {
        bool space = (unsigned char)*text <= ' ' || *text == 0x7F;
        if (!space && gap && length > 0) copy[length++] = ' ';
        if (!space) copy[length++] = *text;
        gap = space;
    }
    text_make_printable(copy);
    if (length > 0) *line = copy;
    return EEG_OK;
}

/* Blank text clears, as NULL does. */
static enum eeg_status check_text(struct call *call, const char *what, const char **text,
                                  size_t most)
{
    if (*text && !(*text)[strspn(*text, " \t\r\n")]) *text = NULL;
    return *text ? check_name(call, what, text, most) : EEG_OK;
}

static enum eeg_status check_label(struct call *call, struct label *label)
{
    EEG_TRY(check_name(call, "label's name", &label->name, MAX_LABEL_NAME_LENGTH));
    EEG_TRY(check_text(call, "label's value", &label->value, MAX_LABEL_LENGTH));
    if (!label->value || !heading_identifies(label->name)) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "identifying_label",
                     "A label called '%s' looks as if it could identify a person, so it is not "
                     "stored. If it cannot, call it something else.",
                     label->name);
}

static enum eeg_status too_many_labels(struct call *call)
{
    return CALL_FAIL(call, EEG_INVALID, "too_many_labels", "A recording can have up to %d labels.",
                     MAX_LABELS);
}

static enum eeg_status check_details(struct call *call, struct details *details)
{
    EEG_TRY(check_text(call, "file's name", &details->name, MAX_FILE_NAME_LENGTH));
    EEG_TRY(check_text(call, "patient's code", &details->patient, MAX_PATIENT_LENGTH));
    EEG_TRY(check_text(call, "state", &details->state, MAX_STATE_LENGTH));
    const struct label_list given = details->labels;
    if (given.count > 2 * (size_t)MAX_LABELS) return too_many_labels(call);
    CALL_ALLOCATE(call, details->labels.items, given.count);
    for (size_t i = 0; i < given.count; i++) {
        details->labels.items[i] = given.items[i];
        EEG_TRY(check_label(call, &details->labels.items[i]));
    }
    return EEG_OK;
}

/* Whether a clip's value is merely the one that it took from the recording. */
static bool follows(const char *clips, const char *recordings)
{
    return !clips || text_same(clips, recordings);
}

static enum eeg_status set_label(struct txn *txn, const struct recording *edited,
                                 const struct recording *target, struct label label)
{
    if (!follows(label_value(&target->labels, label.name),
                 label_value(&edited->labels, label.name)))
        return EEG_OK;
    return store_set_label(txn, target->id, label.name, label.value);
}

/* `target` is `edited` or one of its clips; both are as they were before. */
static enum eeg_status apply(struct txn *txn, const struct details *details,
                             const struct recording *edited, const struct recording *target)
{
    if (details->set_patient) EEG_TRY(store_set_patient(txn, target->id, details->patient));
    if (details->set_age) EEG_TRY(store_set_age(txn, target->id, details->age_months));
    if (details->set_state && follows(target->state, edited->state))
        EEG_TRY(store_set_state(txn, target->id, details->state));
    for (size_t i = 0; details->clear_labels && i < edited->labels.count; i++)
        EEG_TRY(set_label(txn, edited, target, (struct label){edited->labels.items[i].name, NULL}));
    for (size_t i = 0; i < details->labels.count; i++)
        EEG_TRY(set_label(txn, edited, target, details->labels.items[i]));
    return EEG_OK;
}

enum eeg_status study_set_details(struct call *call, int64_t recording_id,
                                  const struct details *details)
{
    struct details checked = *details;
    struct recording edited, target;
    struct id_list reached;
    EEG_TRY(check_details(call, &checked));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_recording(&call->txn, recording_id, &edited));
    if (checked.set_name) EEG_TRY(store_set_file_name(&call->txn, recording_id, checked.name));
    EEG_TRY(store_with_clips(&call->txn, recording_id, &reached));
    for (size_t i = 0; i < reached.count; i++) {
        EEG_TRY(store_get_recording(&call->txn, reached.ids[i], &target));
        EEG_TRY(apply(&call->txn, &checked, &edited, &target));
    }
    EEG_TRY(store_get_recording(&call->txn, recording_id, &target));
    if (target.labels.count > MAX_LABELS && target.labels.count > edited.labels.count)
        return too_many_labels(call);
    return txn_commit(&call->txn);
}

enum eeg_status study_edit_details(struct call *call, int64_t recording_id,
                                   const struct details *details)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_details(call, recording_id));
    EEG_TRY(study_set_details(call, recording_id, details));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "set_details", 0, recording_id));
    return txn_commit(&call->txn);
}

enum eeg_status study_list_patients(struct call *call, struct page page, struct patient **patients,
                                    size_t *count)
{
    struct recording_list list;
    struct patient *all;
    size_t total = 0;
    EEG_TRY(store_patient_recordings(&call->txn, &list));
    EEG_TRY(hide_file_names(call, &list));
    CALL_ALLOCATE(call, all, list.count);
    for (size_t i = 0; i < list.count; i++) {
        const struct recording *recording = &list.items[i];
        if (!recording->patient) continue;
        if (total == 0 || all[total - 1].id != recording->patient_id)
            all[total++] =
                (struct patient){.id = recording->patient_id, .code = recording->patient};
        all[total - 1].recordings++;
        all[total - 1].clips += recording->parent_id != 0;
        all[total - 1].duration_us += recording->parent_id ? 0 : recording->duration_us;
    }
    size_t first = (size_t)page.offset < total ? (size_t)page.offset : total;
    *patients = all + first;
    *count =
        page.limit >= 0 && (size_t)page.limit < total - first ? (size_t)page.limit : total - first;
    return EEG_OK;
}

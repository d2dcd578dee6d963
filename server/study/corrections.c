#include "study/corrections.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "recording/derivation.h"
#include "study/blinding.h"
#include "study/recordings.h"

/* The widths of EDF's own fields, so that an export can hold what was typed. */
enum { MAX_LABEL = 16, MAX_UNIT = 8 };

enum eeg_status apply_corrections(struct call *call, int64_t recording_id,
                                  struct edf_reader *reader)
{
    struct correction_list list;
    struct edf_correction *fixes;
    EEG_TRY(store_corrections(&call->txn, recording_id, call->recording_version, &list));
    if (list.count == 0) return EEG_OK;
    CALL_ALLOCATE(call, fixes, list.count);
    for (size_t i = 0; i < list.count; i++) {
        const struct correction *row = &list.items[i];
        fixes[i] = (struct edf_correction){.signal = row->signal,
                                           .label = row->label,
                                           .unit = row->unit,
                                           .inverted = row->inverted,
                                           .bad = row->bad};
    }
    return edf_reader_correct(reader, fixes, list.count, &call->err);
}

enum eeg_status study_correction_history(struct call *call, int64_t recording_id, struct page page,
                                         struct correction_list *list)
{
    struct recording recording;
    EEG_TRY(reach_recording(call, recording_id, &recording));
    return store_correction_history(&call->txn, recording_id, page, list);
}

/* Trims the text, and spells a leading micro sign or mu as 'u'. */
static enum eeg_status check_field(struct call *call, const char *what, const char **text,
                                   size_t most)
{
    if (!*text || !**text) return EEG_OK;
    EEG_TRY(check_name(call, what, text, most));
    if (strncmp(*text, "µ", 2) == 0 || strncmp(*text, "μ", 2) == 0)
        *text = arena_format(&call->arena, "u%s", *text + 2);
    if (!*text) return EEG_FAIL_MEMORY(&call->err);
    if (strlen(*text) != text_characters(*text))
        return CALL_FAIL(call, EEG_INVALID, "bad_name",
                         "The %s '%s' must be plain ASCII, as in an EDF header.", what, *text);
    if (strcasecmp(*text, "EDF Annotations") != 0 && strcasecmp(*text, "BDF Annotations") != 0)
        return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "bad_name", "The %s '%s' is reserved.", what, *text);
}

/* A change, and the signal that it was made for, to know that signal's like in other files. */
struct wanted {
    struct channel_change change;
    const char *stored_label, *stored_unit;
    size_t same_before; /* Earlier signals with that label. */
};

static enum eeg_status describe_change(struct call *call, const struct edf_info *info,
                                       const struct channel_change *change, struct wanted *wanted)
{
    if (change->signal >= info->signal_count)
        return CALL_FAIL(call, EEG_INVALID, "unknown_channel",
                         "There is no channel with index %zu; the recording has %zu.",
                         change->signal, info->signal_count);
    const struct edf_signal *signal = &info->signals[change->signal];
    *wanted = (struct wanted){*change, arena_format(&call->arena, "%s", signal->stored_label),
                              arena_format(&call->arena, "%s", signal->stored_unit), 0};
    if (!wanted->stored_label || !wanted->stored_unit) return EEG_FAIL_MEMORY(&call->err);
    for (size_t i = 0; i < change->signal; i++)
        wanted->same_before += strcmp(info->signals[i].stored_label, signal->stored_label) == 0;
    EEG_TRY(check_field(call, "label", &wanted->change.label, MAX_LABEL));
    return check_field(call, "unit", &wanted->change.unit, MAX_UNIT);
}

static const struct edf_signal *find_like(const struct edf_info *info, const struct wanted *wanted)
{
    size_t same = 0;
    for (size_t i = 0; i < info->signal_count; i++)
        if (strcmp(info->signals[i].stored_label, wanted->stored_label) == 0 &&
            same++ == wanted->same_before)
            return &info->signals[i];
    return NULL;
}

/* NULL where the result is the file's own text. */
static const char * override(const char *given, const char *current, const char *stored)
{
    const char *text = given ? given : current;
    return text[0] && strcmp(text, stored) != 0 ? text : NULL;
}

static bool switched(enum switch_change change, bool current)
{
    return change == SWITCH_KEPT ? current : change == SWITCH_ON;
}

static enum eeg_status add_version(struct call *call, int64_t recording_id,
                                   const struct edf_info *info, const struct wanted *wanted,
                                   bool *added)
{
    const struct edf_signal *signal = find_like(info, wanted);
    if (!signal) return EEG_OK;
    const struct channel_change *change = &wanted->change;
    /* "Its mV are really uV" says nothing of a file that names another unit. */
    const char *unit = strcmp(signal->stored_unit, wanted->stored_unit) == 0 ? change->unit : NULL;
    struct correction next = {.signal = (size_t)(signal - info->signals),
                              .label = override(change->label, signal->label, signal->stored_label),
                              .unit = override(unit, signal->assumed_unit, signal->stored_unit),
                              .inverted = switched(change->inverted, signal->inverted),
                              .bad = switched(change->bad, signal->bad)};
    if (text_same(next.label, override(NULL, signal->label, signal->stored_label)) &&
        text_same(next.unit, override(NULL, signal->assumed_unit, signal->stored_unit)) &&
        next.inverted == signal->inverted && next.bad == signal->bad)
        return EEG_OK;
    *added = true;
    return store_add_correction(&call->txn, recording_id, &next, call->user.id);
}

/* Leave `*name` as it is while it names those stored `signals`; else set it to a name that does. */
static enum eeg_status follow_signals(struct call *call, const struct edf_info *info,
                                      const char *signals, const char **name)
{
    struct derivation derivation;
    EEG_TRY(derivation_from_text(info, signals, &derivation, &call->err));
    if (derivation_is_named(info, &derivation, *name)) return EEG_OK;
    *name = arena_format(&call->arena, "%s", derivation_name(info, &derivation).text);
    return *name ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

enum eeg_status follow_channel(struct call *call, const struct edf_info *before,
                               const struct edf_info *after, const char **name)
{
    struct derivation derivation;
    struct eeg_error unknown;
    if (derivation_resolve(before, *name, &derivation, &unknown) != EEG_OK) return EEG_OK;
    return follow_signals(call, after, derivation_to_text(&derivation).text, name);
}

enum eeg_status name_as_now(struct call *call, int64_t recording_id, const char *signals,
                            const char **name)
{
    int64_t latest;
    struct edf_reader *reader;
    EEG_TRY(store_recording_version(&call->txn, recording_id, &latest));
    if (latest <= call->recording_version) return EEG_OK;
    call->recording_version = LATEST_VERSION;
    EEG_TRY(reach_file(call, recording_id, &reader));
    enum eeg_status status = follow_signals(call, edf_reader_info(reader), signals, name);
    edf_reader_close(reader);
    return status;
}

static enum eeg_status rename_marks(struct call *call, int64_t recording_id,
                                    const struct edf_info *before, const struct edf_info *after)
{
    struct marked_channel_list list;
    EEG_TRY(store_marked_channels(&call->txn, recording_id, &list));
    for (size_t i = 0; i < list.count; i++) {
        struct marked_channel *channel = &list.items[i];
        const char *name = channel->name;
        EEG_TRY(channel->signals ? follow_signals(call, after, channel->signals, &name)
                                 : follow_channel(call, before, after, &name));
        if (strcmp(name, channel->name) != 0) channel->new_name = name;
    }
    return store_rename_channels(&call->txn, recording_id, &list);
}

static enum eeg_status correct_recording(struct call *call, int64_t id, const struct wanted *wanted,
                                         size_t count, size_t *changed)
{
    struct edf_reader *before, *after = NULL;
    bool added = false;
    EEG_TRY(reach_file(call, id, &before));
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; i < count && status == EEG_OK; i++)
        status = add_version(call, id, edf_reader_info(before), &wanted[i], &added);
    if (status == EEG_OK && added) {
        status = reach_file(call, id, &after);
        if (status == EEG_OK) {
            status = rename_marks(call, id, edf_reader_info(before), edf_reader_info(after));
            edf_reader_close(after);
        }
    }
    edf_reader_close(before);
    *changed += added;
    return status;
}

static enum eeg_status describe_changes(struct call *call, const struct edf_info *info,
                                        const struct channel_change *changes, size_t count,
                                        struct wanted *wanted)
{
    for (size_t i = 0; i < count; i++) {
        EEG_TRY(describe_change(call, info, &changes[i], &wanted[i]));
        for (size_t j = 0; j < i; j++)
            if (changes[j].signal == changes[i].signal)
                return CALL_FAIL(call, EEG_INVALID, "bad_field", "Index %zu is given twice.",
                                 changes[i].signal);
    }
    return EEG_OK;
}

enum eeg_status study_correct_channels(struct call *call, int64_t recording_id, int64_t dataset_id,
                                       const struct channel_change *changes, size_t count,
                                       size_t *changed)
{
    struct edf_reader *reader;
    struct wanted *wanted;
    struct dataset dataset;
    struct id_list ids;
    CALL_ALLOCATE(call, wanted, count);
    EEG_TRY(txn_write(&call->txn));
    if (dataset_id) EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    EEG_TRY(reach_file(call, recording_id, &reader));
    enum eeg_status status =
        describe_changes(call, edf_reader_info(reader), changes, count, wanted);
    edf_reader_close(reader);
    if (status != EEG_OK) return status;
    EEG_TRY(store_recordings_to_correct(&call->txn, recording_id, dataset_id, &ids));
    *changed = 0;
    for (size_t i = 0; i < ids.count; i++)
        EEG_TRY(correct_recording(call, ids.ids[i], wanted, count, changed));
    return txn_commit(&call->txn);
}

#include "study/answers.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "recording/derivation.h"
#include "study/blinding.h"
#include "study/classes.h"
#include "study/corrections.h"
#include "study/recordings.h"
#include "study/training.h"

/* Settle an edit of something stored. `revision` becomes the one to store. */
static enum eeg_status judge_edit(struct call *call, int64_t stored, bool same_content,
                                  int64_t *revision, enum edit_outcome *outcome)
{
    if (*revision == NO_REVISION) *revision = same_content ? stored : stored + 1;
    if (*revision > stored || (*revision == stored && same_content)) {
        *outcome = *revision > stored ? EDIT_CHANGED : EDIT_REPEATED;
        return EEG_OK;
    }
    *outcome = EDIT_STALE;
    return CALL_FAIL(call, EEG_CONFLICT, "stale_revision",
                     "Revision %" PRId64 " comes too late: another edit is stored, as revision "
                     "%" PRId64 ".",
                     *revision, stored);
}

/* Start the write of an answer. `marks` says which kind of trial takes it. */
static enum eeg_status begin_answer(struct call *call, int64_t trial_id, bool marks)
{
    struct trial trial;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_trial_to_answer(call, trial_id, &trial));
    if (trial_takes_marks(&trial) == marks) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode", "In a trial of mode %s, scorers %s.",
                     trial_mode_names[trial.mode],
                     marks ? "classify its items, and cannot mark" : "mark, and have no items");
}

static enum eeg_status normalise_uuid(struct call *call, const char **uuid)
{
    static const char pattern[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    char *lower;
    CALL_ALLOCATE(call, lower, sizeof pattern);
    for (size_t i = 0; i < sizeof pattern; i++) {
        unsigned char given = (unsigned char)(*uuid)[i];
        if (pattern[i] == 'x' ? !isxdigit(given) : given != (unsigned char)pattern[i])
            return CALL_FAIL(call, EEG_INVALID, "bad_uuid",
                             "An annotation's id must be a UUID, and '%s' is not.", *uuid);
        lower[i] = (char)tolower(given);
    }
    *uuid = lower;
    return EEG_OK;
}

static enum eeg_status check_span(struct call *call, const struct annotation *mark,
                                  const struct edf_info *info)
{
    int64_t end_us = mark->start_us + mark->duration_us;
    int64_t longest = call->study->config->mark_seconds;
    if (mark->duration_us <= 0 || mark->duration_us > longest * US_PER_SECOND)
        return CALL_FAIL(call, EEG_INVALID, "bad_duration",
                         "A mark's duration must be above 0 and at most %" PRId64 " s.", longest);
    /* Start and duration are rounded apart, so a mark on the very end may pass it by one unit. */
    if (mark->start_us < 0 || mark->start_us >= info->duration_us || end_us > info->duration_us + 1)
        return CALL_FAIL(
            call, EEG_INVALID, "outside_recording",
            "The mark, from %.12g to %.12g s, is outside the recording (0 to %.12g s).",
            us_to_seconds(mark->start_us), us_to_seconds(end_us), us_to_seconds(info->duration_us));
    for (size_t i = 0; i < info->gap_count; i++) {
        const struct edf_gap *gap = &info->gaps[i];
        if (mark->start_us >= gap->start_us && end_us <= gap->start_us + gap->duration_us)
            return CALL_FAIL(call, EEG_INVALID, "outside_recording",
                             "The mark lies in a gap of the recording, which starts at %.12g s.",
                             us_to_seconds(gap->start_us));
    }
    return EEG_OK;
}

/* Check the mark against its recording, and note the signals that its channel stands for. */
static enum eeg_status place_mark(struct call *call, int64_t trial_id, struct annotation *mark)
{
    bool in_trial;
    struct recording recording;
    struct edf_reader *reader;
    struct derivation derivation;
    EEG_TRY(store_scorer_has_recording(&call->txn, trial_id, call->user.id, mark->recording_id,
                                       &in_trial));
    if (!in_trial)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found",
                         "The trial has no recording %" PRId64 ".", mark->recording_id);
    EEG_TRY(store_get_recording(&call->txn, mark->recording_id, &recording));
    EEG_TRY(open_recording_file(call, &recording, &reader));
    const struct edf_info *info = edf_reader_info(reader);
    enum eeg_status status = check_span(call, mark, info);
    if (status == EEG_OK) status = derivation_resolve(info, mark->channel, &derivation, &call->err);
    edf_reader_close(reader);
    if (status != EEG_OK) return status;
    mark->signals = arena_format(&call->arena, "%s", derivation_to_text(&derivation).text);
    if (!mark->signals) return EEG_FAIL_MEMORY(&call->err);
    return name_as_now(call, mark->recording_id, mark->signals, &mark->channel);
}

static bool same_mark(const struct annotation *a, const struct annotation *b)
{
    return a->recording_id == b->recording_id && a->start_us == b->start_us &&
           a->duration_us == b->duration_us && a->class_id == b->class_id &&
           text_same(a->channel, b->channel) && text_same(a->montage, b->montage) &&
           text_same(a->note, b->note);
}

/* Store a mark or a tombstone as its revision allows, and commit. */
static enum eeg_status commit_edit(struct call *call, int64_t trial_id, struct annotation *mark,
                                   enum edit_outcome *outcome)
{
    struct annotation stored;
    EEG_TRY(normalise_uuid(call, &mark->uuid));
    mark->scorer_id = call->user.id;
    mark->scorer = call->user.name;
    enum eeg_status status = store_get_annotation(&call->txn, trial_id, mark->uuid, &stored);
    if (status == EEG_OK) {
        if (stored.scorer_id != call->user.id)
            return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "There is no such annotation.");
        status =
            judge_edit(call, stored.revision, same_mark(mark, &stored), &mark->revision, outcome);
        if (*outcome != EDIT_CHANGED) *mark = stored;
    } else if (status == EEG_NOT_FOUND && (mark->recording_id || mark->revision != NO_REVISION)) {
        /* A numbered deletion may overtake the mark itself, which its tombstone then stops. */
        *outcome = EDIT_CREATED;
        if (mark->revision == NO_REVISION) mark->revision = 1;
        status = EEG_OK;
    }
    if (status != EEG_OK) return status;
    if (*outcome != EDIT_REPEATED) {
        EEG_TRY(training_may_mark(call, trial_id, mark->recording_id, mark->uuid));
        EEG_TRY(store_put_annotation(&call->txn, trial_id, mark));
    }
    return txn_commit(&call->txn);
}

enum eeg_status study_put_annotation(struct call *call, int64_t trial_id, struct annotation *mark,
                                     enum edit_outcome *outcome)
{
    EEG_TRY(begin_answer(call, trial_id, true));
    EEG_TRY(check_length(call, "channel's name", mark->channel, MAX_CHANNEL_NAME));
    EEG_TRY(check_length(call, "montage's name", mark->montage, MAX_NAME_LENGTH));
    EEG_TRY(check_length(call, "note", mark->note, MAX_NOTE));
    EEG_TRY(find_class(call, trial_id, mark->class_name, &mark->class_id));
    EEG_TRY(place_mark(call, trial_id, mark));
    return commit_edit(call, trial_id, mark, outcome);
}

enum eeg_status study_delete_annotation(struct call *call, int64_t trial_id,
                                        struct annotation *mark, enum edit_outcome *outcome)
{
    *mark = (struct annotation){.uuid = mark->uuid, .revision = mark->revision};
    EEG_TRY(begin_answer(call, trial_id, true));
    return commit_edit(call, trial_id, mark, outcome);
}

enum eeg_status study_list_annotations(struct call *call, int64_t trial_id,
                                       struct annotation_filter filter,
                                       struct annotation_list *list)
{
    struct trial trial;
    bool scores, blind;
    EEG_TRY(reach_trial(call, trial_id, &trial, &scores));
    EEG_TRY(is_blind_to_results(call, trial_id, &blind));
    if (blind && scores) filter.scorer_id = call->user.id;
    if (filter.scorer_id != call->user.id)
        EEG_TRY(reach_results(call, trial_id, "view_annotations", &trial));
    return store_list_annotations(&call->txn, trial_id, &filter, list);
}

enum eeg_status study_set_done(struct call *call, int64_t trial_id, int64_t recording_id, bool done,
                               int64_t reading_ms, struct trial_scorer *progress)
{
    struct txn *txn = &call->txn;
    struct reading reading;
    struct scorer_list own;
    EEG_TRY(begin_answer(call, trial_id, true));
    EEG_TRY(store_get_reading(txn, trial_id, call->user.id, recording_id, &reading));
    if (!done) EEG_TRY(training_may_mark(call, trial_id, recording_id, NULL));
    EEG_TRY(store_set_done(txn, trial_id, call->user.id, recording_id, done, reading_ms));
    EEG_TRY(store_trial_scorers(txn, trial_id, call->user.id, &own));
    *progress = own.items[0];
    return txn_commit(txn);
}

enum eeg_status study_list_items(struct call *call, int64_t trial_id, struct page page,
                                 struct showing_list *list)
{
    struct trial trial;
    EEG_TRY(reach_trial_as_scorer(call, trial_id, &trial));
    return store_list_showings(&call->txn, trial_id, call->user.id, page, list);
}

enum eeg_status study_earlier_answers(struct call *call, int64_t trial_id,
                                      const struct showing_list *list,
                                      struct round_answer_list **earlier)
{
    struct trial trial;
    *earlier = NULL;
    EEG_TRY(reach_trial_as_scorer(call, trial_id, &trial));
    if (list->count == 0 || list->items->round == 1 || list->items->frozen ||
        trial.state != TRIAL_OPEN)
        return EEG_OK;
    EEG_TRY(reach_earlier_answers(call, trial_id));
    CALL_ALLOCATE(call, *earlier, list->count);
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(store_earlier_answers(&call->txn, list->items[i].item_id, list->items[i].round,
                                      &(*earlier)[i]));
    return EEG_OK;
}

static enum eeg_status check_answer(struct call *call, const struct classification *answer)
{
    if (answer->cannot_read && answer->class_name)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "An answer has a class or 'cannot_read', not both.");
    EEG_TRY(check_length(call, "reason", answer->reason, MAX_NOTE));
    return check_length(call, "montage's name", answer->montage, MAX_NAME_LENGTH);
}

static bool same_answer(const struct classification *a, const struct classification *b)
{
    return a->class_id == b->class_id && a->cannot_read == b->cannot_read &&
           a->confidence == b->confidence && a->criteria == b->criteria &&
           text_same(a->reason, b->reason);
}

/* A retry of what was stored in time has lost nothing, so it is no failure. */
static enum eeg_status answer_too_late(struct call *call, const struct showing *showing,
                                       const struct classification *answer,
                                       enum edit_outcome *outcome)
{
    *outcome = EDIT_REPEATED;
    if (showing->answered && same_answer(answer, &showing->answer)) return txn_commit(&call->txn);
    return CALL_FAIL(call, EEG_CONFLICT, "round_closed",
                     "Round %" PRId64 " has ended, so its answers can no longer change.",
                     showing->round);
}

enum eeg_status study_classify(struct call *call, int64_t trial_id, int64_t showing_id,
                               struct classification answer, struct showing *showing,
                               enum edit_outcome *outcome)
{
    struct txn *txn = &call->txn;
    EEG_TRY(begin_answer(call, trial_id, false));
    EEG_TRY(store_get_showing(txn, trial_id, call->user.id, showing_id, showing));
    EEG_TRY(check_answer(call, &answer));
    EEG_TRY(find_class(call, trial_id, answer.class_name, &answer.class_id));
    if (showing->frozen) return answer_too_late(call, showing, &answer, outcome);
    if (showing->answered) {
        EEG_TRY(judge_edit(call, showing->answer.revision, same_answer(&answer, &showing->answer),
                           &answer.revision, outcome));
    } else {
        *outcome = EDIT_CREATED;
        if (answer.revision == NO_REVISION) answer.revision = 1;
    }
    if (*outcome != EDIT_REPEATED) {
        EEG_TRY(training_may_classify(call, showing_id));
        EEG_TRY(store_put_classification(txn, showing_id, &answer));
        /* A skipped item comes back after its repeat, and the earlier answer must be the one that
         * counts. */
        if (answer.after_skip && (answer.class_id || answer.cannot_read))
            EEG_TRY(store_make_first_showing(txn, showing_id));
    }
    EEG_TRY(store_get_showing(txn, trial_id, call->user.id, showing_id, showing));
    return txn_commit(txn);
}

enum eeg_status study_flag(struct call *call, int64_t trial_id, int64_t showing_id,
                           const char *reason, struct showing *showing)
{
    EEG_TRY(begin_answer(call, trial_id, false));
    EEG_TRY(store_get_showing(&call->txn, trial_id, call->user.id, showing_id, showing));
    EEG_TRY(check_length(call, "reason", reason, MAX_NOTE));
    EEG_TRY(store_put_flag(&call->txn, showing_id, reason));
    showing->flag = reason;
    return txn_commit(&call->txn);
}

enum eeg_status study_list_classifications(struct call *call, int64_t trial_id, bool only_flagged,
                                           struct page page, struct showing_list *list)
{
    struct trial trial;
    EEG_TRY(reach_results(call, trial_id, "view_classifications", &trial));
    return store_list_answers(&call->txn, trial_id, only_flagged, page, list);
}

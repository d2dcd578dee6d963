/* import_sort.c: the second step of an import: whose each mark is, on which recording, and of what
 * class. A name is judged once, so its fault is given where it first occurs. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "exchange/import_sorter.h"

enum { MAX_SCORER_NAME = 100 };

static size_t recording_index(const struct import_work *work, int64_t id)
{
    const struct recording_list *list = &work->recordings;
    const struct recording *found =
        list->count ? bsearch(&id, list->items, list->count, sizeof *found, compare_ids) : NULL;
    return found ? (size_t)(found - list->items) : NONE;
}

/* An id that the user gave; 0, with a fault, unless the trial has it. */
static int64_t in_trial(struct import_work *work, int64_t id)
{
    if (recording_index(work, id) != NONE) return id;
    faults_add(work->faults, FAULT_ERROR, 0, 0, "The trial has no recording %" PRId64 ".", id);
    return 0;
}

static int64_t accept_found(struct import_work *work, struct found found, const char *name,
                            size_t row, size_t column)
{
    if (found.count == FOUND_ONE) return found.id;
    bool skip = found.count == FOUND_NONE && work->request->skip_unknown_recordings;
    faults_add(work->faults, skip ? FAULT_WARNING : FAULT_ERROR, row, column, "'%.200s' %s%s", name,
               found.problem, skip ? " Its marks are left out." : "");
    return 0;
}

/* What a row calls its recording; `number` is room for an id. NULL where it names none. */
static const char *name_in_row(const struct file_mark *mark, char number[static 32])
{
    if (mark->recording || !mark->recording_id) return mark->recording;
    (void)snprintf(number, 32, "%" PRId64, mark->recording_id);
    return number;
}

static enum eeg_status find_named(struct sorter *sorter, const struct read_file *file,
                                  const struct file_mark *mark, const char *name,
                                  struct named_recording **named)
{
    struct import_work *work = sorter->work;
    struct import_result *result = work->result;
    struct arena *arena = &work->call->arena;
    size_t index = look_up(sorter->recordings, name);
    if (index == NONE) {
        const struct import_rule *rule =
            rule_for(sorter->recording_rules, &work->request->recordings, name);
        struct named_recording made = {.name = arena_text(arena, name, strlen(name))};
        if (!rule) {
            struct found found =
                finder_find(sorter->finder, name, mark->recording ? BY_NAME : BY_ID);
            made.id = accept_found(work, found, name, mark->row, file->content.columns.recording);
        } else if (rule->recording_id) {
            made.id = in_trial(work, rule->recording_id);
        }
        result->recordings =
            arena_grow(arena, result->recordings, result->recording_count, sizeof made);
        if (!result->recordings || !made.name) return EEG_FAIL_MEMORY(&work->call->err);
        index = result->recording_count++;
        result->recordings[index] = made;
        EEG_TRY(enter(sorter, sorter->recordings, name, index));
    }
    *named = &result->recordings[index];
    return EEG_OK;
}

/* The recording of a file whose rows name none: by the file's name, or by what it says inside. */
static int64_t recording_of_file(struct sorter *sorter, const struct read_file *file)
{
    struct import_work *work = sorter->work;
    const char *name = file->given.source.name, *stated = file->content.recording;
    if (!name && !stated && work->recordings.count == 1) return work->recordings.items[0].id;
    if (!name && !stated) {
        faults_add(work->faults, FAULT_ERROR, 0, 0,
                   "Nothing says which recording this file is for. Give its name or recording_id.");
        return 0;
    }
    struct found found = finder_find(sorter->finder, name ? name : stated, BY_NAME);
    if (name && stated) {
        struct found inside = finder_find(sorter->finder, stated, BY_NAME);
        if (found.count == FOUND_ONE && inside.count == FOUND_ONE && inside.id != found.id) {
            faults_add(work->faults, FAULT_ERROR, 0, 0,
                       "The file is named after one recording, but says that it is for '%.200s'. "
                       "Say which recording is meant.",
                       stated);
            return 0;
        }
        if (inside.count == FOUND_ONE) found = inside;
    }
    return accept_found(work, found, name ? import_base_name(name) : stated, 0, 0);
}

static enum eeg_status add_scorer(struct sorter *sorter, const char *given, size_t row,
                                  size_t column, size_t *index)
{
    struct import_work *work = sorter->work;
    struct import_result *result = work->result;
    if (result->scorer_count == MAX_IMPORT_SCORERS)
        return CALL_FAIL(work->call, EEG_TOO_LARGE, "too_many_scorers",
                         "One import takes up to %d scorers.", MAX_IMPORT_SCORERS);
    const struct import_rule *rule = rule_for(sorter->scorer_rules, &work->request->scorers, given);
    const char *name = rule && rule->name ? rule->name : given;
    enum eeg_status status = check_name(work->call, "scorer's name", &name, MAX_SCORER_NAME);
    if (status == EEG_INVALID)
        faults_add(work->faults, FAULT_ERROR, row, column, "%s", work->call->err.message);
    else if (status != EEG_OK)
        return status;
    *index = result->scorer_count++;
    result->scorers[*index] = (struct scorer_summary){.given_name = given, .name = name};
    CALL_ALLOCATE(work->call, work->scorers[*index].coverage, work->recordings.count);
    return EEG_OK;
}

static enum eeg_status find_scorer(struct sorter *sorter, const char *given, size_t row,
                                   size_t column, size_t *index)
{
    struct import_work *work = sorter->work;
    if (!vocabulary_add(&sorter->scorers, given, index)) return EEG_FAIL_MEMORY(&work->call->err);
    if (*index == work->result->scorer_count) return add_scorer(sorter, given, row, column, index);
    const char *first = work->result->scorers[*index].given_name;
    if (strcasecmp(first, given) != 0)
        faults_add(work->faults, FAULT_WARNING, 0, column,
                   "The scorer '%.100s' is taken as '%.100s'.", given, first);
    return EEG_OK;
}

/* A name that the user gives renames one scorer, but never merges several. */
static const char *scorer_name(const struct sorter *sorter, const struct read_file *file,
                               const char *in_row)
{
    const char *given = file->given.scorer ? file->given.scorer : sorter->work->request->scorer;
    return in_row && (sorter->several_scorers || !given) ? in_row : given;
}

static void cover(struct import_work *work, const struct read_file *file, size_t scorer,
                  size_t recording)
{
    struct import_scorer *own = &work->scorers[scorer];
    enum import_source source = work->request->source;
    const char *format = source == FROM_FILES ? mark_formats[file->content.format].name
                                              : import_source_names[source];
    own->format = !own->format || strcmp(own->format, format) == 0 ? format : "mixed";
    own->coverage[recording] = IN_FILES;
}

/* What a file's rows name. */
struct survey {
    bool some_recording, several_recordings, some_without_recording, some_without_scorer;
};

static struct survey survey_of(const struct mark_file *content)
{
    struct survey survey = {.some_without_recording = !content->count,
                            .some_without_scorer = !content->count};
    const struct file_mark *first = NULL;
    for (size_t i = 0; i < content->count; i++) {
        const struct file_mark *mark = &content->marks[i];
        survey.some_without_scorer |= !mark->scorer;
        if (!mark->recording && !mark->recording_id) {
            survey.some_without_recording = true;
            continue;
        }
        if (!first) first = mark;
        survey.several_recordings |= !text_same(first->recording, mark->recording) ||
                                     first->recording_id != mark->recording_id;
    }
    survey.some_recording = first != NULL;
    return survey;
}

static enum eeg_status sort_mark(struct sorter *sorter, const struct read_file *file,
                                 const struct file_mark *mark, int64_t recording_id)
{
    struct import_work *work = sorter->work;
    struct candidate candidate = {mark, file, .recording = recording_index(work, recording_id)};
    const char *scorer = scorer_name(sorter, file, mark->scorer);
    if (candidate.recording == NONE) {
        work->result->left_out++;
        return EEG_OK;
    }
    EEG_TRY(import_find_label(sorter, file, mark, &candidate.label));
    struct label_summary *label = &work->result->labels[candidate.label];
    label->marks++;
    if (!scorer) scorer = "(no name)"; /* That is a fault already; its others should show too. */
    EEG_TRY(
        find_scorer(sorter, scorer, mark->row, file->content.columns.scorer, &candidate.scorer));
    cover(work, file, candidate.scorer, candidate.recording);
    if (label->fate == LABEL_LEFT_OUT)
        work->result->left_out++;
    else
        work->candidates[work->candidate_count++] = candidate;
    return EEG_OK;
}

static enum eeg_status sort_row(struct sorter *sorter, const struct read_file *file,
                                const struct file_mark *mark, struct file_summary *summary)
{
    struct faults *faults = sorter->work->faults;
    const struct mark_columns *columns = &file->content.columns;
    char number[32];
    const char *name = name_in_row(mark, number);
    int64_t id = summary->recording_id;
    if (summary->names_several && !name) {
        faults_add(faults, FAULT_ERROR, mark->row, columns->recording,
                   "This row names no recording, though others do.");
    } else if (name && (summary->names_several || !file->given.recording_id)) {
        struct named_recording *named;
        EEG_TRY(find_named(sorter, file, mark, name, &named));
        named->marks++;
        id = named->id;
        if (!summary->names_several) summary->recording_id = id;
    }
    if (!mark->scorer && sorter->several_scorers && !scorer_name(sorter, file, NULL))
        faults_add(faults, FAULT_ERROR, mark->row, columns->scorer,
                   "This row names no scorer, though others do.");
    return sort_mark(sorter, file, mark, id);
}

static enum eeg_status sort_file(struct sorter *sorter, const struct read_file *file,
                                 struct file_summary *summary)
{
    struct import_work *work = sorter->work;
    const struct mark_file *content = &file->content;
    struct survey survey = survey_of(content);
    work->faults->file = file->given.source.name;
    *summary = (struct file_summary){.name = file->given.source.name, .marks = content->count};
    if (file->failed) return EEG_OK;
    summary->format = mark_formats[content->format].name;
    summary->names_several =
        survey.several_recordings ||
        (survey.some_recording && survey.some_without_recording && !file->given.recording_id);
    if (file->given.recording_id && summary->names_several)
        faults_add(work->faults, FAULT_ERROR, 0, content->columns.recording,
                   "The rows name several recordings, so the file cannot be given to one.");
    else if (file->given.recording_id)
        summary->recording_id = in_trial(work, file->given.recording_id);
    else if (!survey.some_recording)
        summary->recording_id = recording_of_file(sorter, file);

    const char *scorer = scorer_name(sorter, file, NULL);
    if (content->count == 0 && summary->recording_id && scorer) {
        size_t index;
        EEG_TRY(find_scorer(sorter, scorer, 0, 0, &index));
        cover(work, file, index, recording_index(work, summary->recording_id));
    } else if (content->count == 0 && !scorer) {
        faults_add(work->faults, FAULT_WARNING, 0, 0,
                   "The file has no marks and names no scorer, so it counts as nobody's reading.");
    } else if (survey.some_without_scorer && !scorer && !sorter->several_scorers &&
               !sorter->asked_for_name) {
        sorter->asked_for_name = true;
        faults_add(work->faults, FAULT_ERROR, 0, 0,
                   "The file does not say whose marks these are. Give the scorer a name.");
    }
    for (size_t i = 0; i < content->count; i++)
        EEG_TRY(sort_row(sorter, file, &content->marks[i], summary));
    return EEG_OK;
}

static bool rows_name_several_scorers(const struct import_work *work)
{
    const char *first = NULL;
    for (size_t f = 0; f < work->file_count; f++) {
        for (size_t i = 0; i < work->files[f].content.count; i++) {
            const char *scorer = work->files[f].content.marks[i].scorer;
            if (!first) first = scorer;
            if (scorer && strcasecmp(first, scorer) != 0) return true;
        }
    }
    return false;
}

static enum eeg_status index_rules(struct sorter *sorter, json_t *table,
                                   const struct import_rules *rules)
{
    for (size_t i = 0; i < rules->count; i++)
        EEG_TRY(enter(sorter, table, rules->items[i].text, i));
    return EEG_OK;
}

static void warn_of_idle_options(const struct sorter *sorter)
{
    const struct import_request *request = sorter->work->request;
    struct faults *faults = sorter->work->faults;
    faults->file = NULL;
    for (size_t i = 0; i < request->labels.count; i++)
        if (look_up(sorter->labels, request->labels.items[i].text) == NONE)
            faults_add(faults, FAULT_WARNING, 0, 0, "No mark has the label '%.100s'.",
                       request->labels.items[i].text);
    if (request->scorer && sorter->several_scorers)
        faults_add(faults, FAULT_WARNING, 0, 0,
                   "The files name several scorers, so '%.100s' gets only the rows that name none.",
                   request->scorer);
}

static enum eeg_status sort_files(struct sorter *sorter)
{
    struct import_work *work = sorter->work;
    struct call *call = work->call;
    size_t total = 0;
    for (size_t i = 0; i < work->file_count; i++)
        total += work->files[i].content.count;
    CALL_ALLOCATE(call, work->candidates, total);
    CALL_ALLOCATE(call, work->result->files, work->file_count);
    CALL_ALLOCATE(call, work->result->scorers, MAX_IMPORT_SCORERS);
    work->result->file_count = work->file_count;
    EEG_TRY(index_rules(sorter, sorter->label_rules, &work->request->labels));
    EEG_TRY(index_rules(sorter, sorter->recording_rules, &work->request->recordings));
    EEG_TRY(index_rules(sorter, sorter->scorer_rules, &work->request->scorers));
    EEG_TRY(finder_for_trial(call, work->trial.id, &sorter->finder));
    EEG_TRY(import_load_classes(sorter));
    for (size_t i = 0; i < work->file_count; i++)
        EEG_TRY(sort_file(sorter, &work->files[i], &work->result->files[i]));
    warn_of_idle_options(sorter);
    return EEG_OK;
}

enum eeg_status import_sort_marks(struct import_work *work)
{
    struct sorter sorter = {.work = work,
                            .class_words = {.arena = &work->call->arena},
                            .scorers = {.arena = &work->call->arena},
                            .several_scorers = rows_name_several_scorers(work)};
    json_t **tables[] = {&sorter.labels, &sorter.recordings, &sorter.label_rules,
                         &sorter.recording_rules, &sorter.scorer_rules};
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        if (!(*tables[i] = json_object())) status = EEG_FAIL_MEMORY(&work->call->err);
    if (status == EEG_OK) status = sort_files(&sorter);
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        json_decref(*tables[i]);
    vocabulary_free(&sorter.class_words);
    vocabulary_free(&sorter.scorers);
    return status;
}

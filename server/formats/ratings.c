#include "formats/ratings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/encoding.h"
#include "formats/vocabulary.h"

/* A vote, or an empty cell of the wide layout, and where it stands. */
struct entry {
    const char *item;
    size_t scorer, class_index, patient;
    size_t row;
};

static const size_t NO_CLASS = SIZE_MAX;

struct reader {
    struct arena scratch;
    const struct table *table;
    bool is_long;
    size_t item_column, patient_column;
    struct vocabulary scorers, classes, patients;
    size_t steps; /* Of the scale, which are the first classes; or 0. */
    struct entry *entries;
    size_t count;
    size_t worded_missing; /* Votes that read NA or the like, which could be a class's name. */
    struct buffer *notes;
    struct eeg_error *err;
};

static enum eeg_status refuse_cell(const struct reader *reader, const struct table_row *row,
                                   size_t column, const char *fault)
{
    const char *name = reader->table->header.cells[column];
    return EEG_FAIL(reader->err, EEG_INVALID, "bad_ratings", "Row %zu, column %zu (%.80s): %s.",
                    row->number, column + 1, name[0] ? name : "no name", fault);
}

static enum eeg_status check_for_error(const struct reader *reader, const struct table_row *row,
                                       size_t column)
{
    static const char *const errors[] = {"#REF!",  "#VALUE!", "#DIV/0!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    const char *text = row->cells[column];
    if (text[0] == '#' && text_index_of(text, errors, COUNT_OF(errors)) >= 0)
        return refuse_cell(reader, row, column, "the cell holds a spreadsheet's error");
    return EEG_OK;
}

static enum eeg_status read_name(struct reader *reader, const struct table_row *row, size_t column,
                                 struct vocabulary *vocabulary, size_t *name)
{
    const char *text = row->cells[column];
    EEG_TRY(check_for_error(reader, row, column));
    /* A header may be wrapped. Elsewhere a line break means that stray quotes swallowed rows. */
    for (const char *at = text; *at && row != &reader->table->header; at++)
        if ((unsigned char)*at < ' ')
            return refuse_cell(reader, row, column,
                               "the name holds a line break or a control character");
    if (!vocabulary_add(vocabulary, text, name)) return EEG_FAIL_MEMORY(reader->err);
    if (vocabulary == &reader->classes && reader->steps > 0 && *name >= reader->steps)
        return refuse_cell(reader, row, column, "the class is not on the scale");
    if (vocabulary == &reader->patients || vocabulary->spelling_count <= RATINGS_MAX_SPELLINGS)
        return EEG_OK;
    return EEG_FAIL(reader->err, EEG_TOO_LARGE, "table_too_large",
                    "Row %zu, column %zu: the table has more than %d different %s.", row->number,
                    column + 1, RATINGS_MAX_SPELLINGS,
                    vocabulary == &reader->classes ? "classes" : "scorers");
}

static enum eeg_status read_vote(struct reader *reader, const struct table_row *row, size_t scorer,
                                 size_t class_column)
{
    struct entry entry = {row->cells[reader->item_column], scorer, NO_CLASS, 0, row->number};
    if (!table_is_missing(row->cells[class_column]))
        EEG_TRY(read_name(reader, row, class_column, &reader->classes, &entry.class_index));
    else if (row->cells[class_column][0] != '\0')
        reader->worded_missing++;
    if (table_is_missing(entry.item) || strcmp(entry.item, "-") == 0)
        return refuse_cell(reader, row, reader->item_column, "the item has no id");
    EEG_TRY(check_for_error(reader, row, reader->item_column));
    if (entry.class_index != NO_CLASS && reader->patient_column != NO_COLUMN) {
        if (table_is_missing(row->cells[reader->patient_column]))
            return refuse_cell(reader, row, reader->patient_column,
                               "the patient is missing; give one in every row, or in none");
        EEG_TRY(read_name(reader, row, reader->patient_column, &reader->patients, &entry.patient));
    }
    /* Full-width digits, as East Asian keyboards type them. */
    if (strncmp(entry.item, "\xEF\xBC", 2) == 0) {
        const char *narrow = encoding_fold(&reader->scratch, entry.item);
        if (!narrow) return EEG_FAIL_MEMORY(reader->err);
        if (narrow[strspn(narrow, "0123456789")] == '\0') entry.item = narrow;
    }
    /* Empty cells of one scorer are kept so that a repeated row shows even where it has no vote. */
    if (entry.class_index != NO_CLASS || (!reader->is_long && scorer == 0))
        reader->entries[reader->count++] = entry;
    return EEG_OK;
}

static enum eeg_status read_long(struct reader *reader, size_t scorer_column, size_t class_column)
{
    for (size_t i = 0; i < reader->table->row_count; i++) {
        const struct table_row *row = &reader->table->rows[i];
        if (row->cells[scorer_column][0] == '\0')
            return refuse_cell(reader, row, scorer_column, "the vote has no scorer");
        size_t scorer;
        EEG_TRY(read_name(reader, row, scorer_column, &reader->scorers, &scorer));
        EEG_TRY(read_vote(reader, row, scorer, class_column));
    }
    return EEG_OK;
}

static bool names_comments(const char *name)
{
    static const char *const words[] = {"note",     "notes",  "comment",
                                        "comments", "remark", "remarks"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(name, words[i]) == 0) return true;
    return false;
}

static enum eeg_status read_scorer_column(struct reader *reader, size_t column)
{
    const struct table *table = reader->table;
    if (names_comments(table->header.cells[column])) {
        buffer_format(reader->notes, "The column '%s' is not counted as a scorer.\n",
                      table->header.cells[column]);
        return EEG_OK;
    }
    if (table->header.cells[column][0] == '\0') {
        for (size_t i = 0; i < table->row_count; i++)
            if (table->rows[i].cells[column][0] != '\0')
                return refuse_cell(reader, &table->rows[i], column,
                                   "the header names no scorer for this vote");
        return EEG_OK;
    }
    size_t scorer, next = reader->scorers.count;
    EEG_TRY(read_name(reader, &table->header, column, &reader->scorers, &scorer));
    if (scorer != next)
        return refuse_cell(reader, &table->header, column, "this scorer has a column already");
    for (size_t i = 0; i < table->row_count; i++)
        EEG_TRY(read_vote(reader, &table->rows[i], scorer, column));
    return EEG_OK;
}

static enum eeg_status read_wide(struct reader *reader, size_t patient_column)
{
    const struct table_row *header = &reader->table->header;
    for (size_t column = 0; column < header->count; column++) {
        /* R and pandas put row numbers in front, without a name. */
        bool is_row_number = column == 0 && header->cells[0][0] == '\0';
        if (column != reader->item_column && column != patient_column && !is_row_number)
            EEG_TRY(read_scorer_column(reader, column));
    }
    if (reader->scorers.count > 0) return EEG_OK;
    return EEG_FAIL(reader->err, EEG_INVALID, "bad_ratings",
                    "Row %zu, the header, names no scorer. Give a column of item ids and a column "
                    "for each scorer, or the columns item, scorer and class, with commas, "
                    "semicolons or tabs between them.",
                    header->number);
}

static int by_item_scorer_and_row(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    int order = strverscmp(a->item, b->item);
    if (order != 0) return order;
    if (a->scorer != b->scorer) return a->scorer < b->scorer ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

static enum eeg_status refuse_repeat(const struct reader *reader, const struct ratings *ratings,
                                     const struct entry *first, const struct entry *second)
{
    if (reader->is_long)
        return EEG_FAIL(reader->err, EEG_INVALID, "duplicate_vote",
                        "Rows %zu and %zu are both votes by scorer '%.80s' on item '%.80s'. Keep "
                        "one.",
                        first->row, second->row, ratings->scorers[first->scorer], first->item);
    return EEG_FAIL(reader->err, EEG_INVALID, "duplicate_vote",
                    "Rows %zu and %zu both have the item id '%.80s' in column %zu. Give each item "
                    "one row, or use the header item,scorer,class for a vote a row.",
                    first->row, second->row, first->item, reader->item_column + 1);
}

static int by_text(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* `reader->entries` are sorted. `places` says where each class is in the report. */
static enum eeg_status list_items(const struct reader *reader, const size_t *places,
                                  struct kappa_vote *votes, int64_t *units, struct ratings *out)
{
    struct kappa_table *table = &out->table;
    const struct entry *first = NULL; /* The first vote on this item. */
    for (size_t i = 0; i < reader->count; i++) {
        const struct entry *entry = &reader->entries[i];
        if (i == 0 || strcmp(entry[-1].item, entry->item) != 0)
            first = NULL;
        else if (entry[-1].scorer == entry->scorer)
            return refuse_repeat(reader, out, entry - 1, entry);
        if (entry->class_index == NO_CLASS) continue;
        if (!first) {
            first = entry;
            units[table->item_count] = (int64_t)entry->patient;
            out->items[table->item_count++] = entry->item;
        }
        if (entry->patient != first->patient)
            return EEG_FAIL(reader->err, EEG_INVALID, "bad_ratings",
                            "Rows %zu and %zu give item '%.80s' two different patients. No two "
                            "items may share an id.",
                            first->row, entry->row, entry->item);
        votes[table->vote_count++] = (struct kappa_vote){(int64_t)table->item_count - 1,
                                                         entry->scorer, places[entry->class_index]};
    }
    return EEG_OK;
}

static enum eeg_status list_votes(struct arena *arena, struct reader *reader, struct ratings *out)
{
    size_t class_count = reader->classes.count;
    const char **classes = vocabulary_names(&reader->classes, "class", reader->notes);
    struct kappa_vote *votes = ARENA_NEW(arena, struct kappa_vote, reader->count);
    int64_t *units = ARENA_NEW(arena, int64_t, reader->count);
    size_t *places = ARENA_NEW(&reader->scratch, size_t, class_count);
    *out = (struct ratings){
        .table = {.votes = votes,
                  .scorer_count = reader->scorers.count,
                  .class_count = class_count,
                  .units = reader->patient_column == NO_COLUMN ? NULL : units,
                  .ordered = reader->steps > 0},
        .items = ARENA_NEW(arena, const char *, reader->count),
        .scorers = vocabulary_names(&reader->scorers, "scorer", reader->notes),
        .classes = ARENA_NEW(arena, const char *, class_count),
    };
    if (!classes || !votes || !units || !places || !out->items || !out->scorers || !out->classes ||
        !vocabulary_names(&reader->patients, "patient", reader->notes))
        return EEG_FAIL_MEMORY(reader->err);
    memcpy(out->classes, classes, class_count * sizeof *classes);
    if (reader->steps == 0) qsort(out->classes, class_count, sizeof *classes, by_text);
    for (size_t k = 0; k < class_count; k++)
        places[k] = (size_t)text_index_of(classes[k], out->classes, class_count);
    qsort(reader->entries, reader->count, sizeof *reader->entries, by_item_scorer_and_row);
    return list_items(reader, places, votes, units, out);
}

/* Without a header, the first item would be lost and its votes taken for the scorers' names. */
static enum eeg_status check_has_header(const struct reader *reader, const struct ratings *ratings)
{
    const struct table_row *header = &reader->table->header;
    if (!strpbrk(header->cells[reader->item_column], "0123456789")) return EEG_OK;
    for (size_t i = 0; i < ratings->table.scorer_count; i++)
        if (text_index_of(ratings->scorers[i], ratings->classes, ratings->table.class_count) < 0)
            return EEG_OK;
    return EEG_FAIL(reader->err, EEG_INVALID, "bad_ratings",
                    "Row %zu holds votes where a header should name the scorers. Add one, such as "
                    "item,reader1,reader2.",
                    header->number);
}

/* A column of times or ages passes for a scorer, but shares no class with one. */
static enum eeg_status check_are_scorers(struct reader *reader, const struct ratings *ratings)
{
    enum { NO_VOTES, OWN_CLASSES_ONLY, SHARES_A_CLASS };
    size_t *last_voter =
        ARENA_NEW(&reader->scratch, size_t, ratings->table.class_count); /* From 1. */
    int *state = ARENA_NEW(&reader->scratch, int, ratings->table.scorer_count);
    if (!last_voter || !state) return EEG_FAIL_MEMORY(reader->err);
    for (size_t i = 0; i < ratings->table.vote_count; i++) {
        const struct kappa_vote *vote = &ratings->table.votes[i];
        size_t other = last_voter[vote->class_index];
        if (state[vote->scorer] == NO_VOTES) state[vote->scorer] = OWN_CLASSES_ONLY;
        if (other && other - 1 != vote->scorer)
            state[vote->scorer] = state[other - 1] = SHARES_A_CLASS;
        last_voter[vote->class_index] = vote->scorer + 1;
    }
    for (size_t i = 0; i < ratings->table.scorer_count && ratings->table.scorer_count > 1; i++)
        if (state[i] == OWN_CLASSES_ONLY)
            buffer_format(reader->notes,
                          "The column '%s' shares no class with any other. It is counted as a "
                          "scorer: remove it if it is none.\n",
                          ratings->scorers[i]);
    return EEG_OK;
}

/* Gives the column of patients, which the reader uses unless it is empty or holds the ids. */
static size_t find_patients(struct reader *reader)
{
    const struct table *table = reader->table;
    size_t column = table_column(
        table, COLUMN_NAMES("patient", "patient_id", "subject", "subject_id", "participant_id"));
    reader->patient_column = NO_COLUMN;
    if (column == NO_COLUMN || column == reader->item_column) return NO_COLUMN;
    for (size_t i = 0; i < table->row_count; i++)
        if (!table_is_missing(table->rows[i].cells[column])) reader->patient_column = column;
    if (reader->patient_column == NO_COLUMN)
        buffer_format(reader->notes, "The column '%s' is empty, so intervals resample items.\n",
                      table->header.cells[column]);
    return column;
}

static enum eeg_status read_scale(struct reader *reader, const char *const *scale)
{
    for (size_t i = 0; i < reader->steps; i++) {
        size_t step;
        if (!vocabulary_add(&reader->classes, scale[i], &step)) return EEG_FAIL_MEMORY(reader->err);
        if (step != i)
            return EEG_FAIL(reader->err, EEG_INVALID, "bad_scale",
                            "The class '%.80s' is on the scale twice.", scale[i]);
    }
    return EEG_OK;
}

static enum eeg_status read_ratings(struct arena *arena, struct reader *reader, struct ratings *out)
{
    const struct table *table = reader->table;
    size_t scorer_column = 0, class_column = 0;
    reader->is_long = table_find_column(table, "item", &reader->item_column) &&
                      table_find_column(table, "scorer", &scorer_column) &&
                      table_find_column(table, "class", &class_column);
    size_t most = table->row_count * (reader->is_long ? 1 : table->header.count);
    reader->entries = ARENA_NEW(&reader->scratch, struct entry, most);
    if (!reader->entries) return EEG_FAIL_MEMORY(reader->err);
    if (table->title_rows > 0)
        buffer_format(reader->notes,
                      "Row %zu is read as the header, and the text above it as a "
                      "title.\n",
                      table->header.number);
    size_t patient_column = find_patients(reader);
    EEG_TRY(reader->is_long ? read_long(reader, scorer_column, class_column)
                            : read_wide(reader, patient_column));
    if (reader->worded_missing > 0)
        buffer_format(reader->notes,
                      "Cells that read NA, n/a, #N/A or NaN are taken as missing votes: %zu.\n",
                      reader->worded_missing);
    size_t comments = table->comment_count - table->title_rows;
    if (comments > 0)
        buffer_format(reader->notes, "Lines that start with # are skipped as comments: %zu.\n",
                      comments);
    EEG_TRY(list_votes(arena, reader, out));
    if (reader->is_long) return EEG_OK;
    EEG_TRY(check_has_header(reader, out));
    return check_are_scorers(reader, out);
}

enum eeg_status ratings_from_table(struct arena *arena, const struct table *table,
                                   const char *const *scale, size_t steps, struct ratings *out,
                                   struct buffer *notes, struct eeg_error *err)
{
    struct reader reader = {
        .table = table,
        .scorers = {.arena = arena},
        .classes = {.arena = arena},
        .patients = {.arena = arena},
        .steps = steps,
        .notes = notes,
        .err = err,
    };
    enum eeg_status status = read_scale(&reader, scale);
    if (status == EEG_OK) status = read_ratings(arena, &reader, out);
    vocabulary_free(&reader.patients);
    vocabulary_free(&reader.scorers);
    vocabulary_free(&reader.classes);
    arena_free(&reader.scratch);
    return status == EEG_OK && notes->failed ? EEG_FAIL_MEMORY(err) : status;
}

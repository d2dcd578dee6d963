#include "store/trials.h"

#include "base/clock.h"
#include "store/families.h"
#include "store/sql.h"
#include "store/work_sql.h"

const char *const trial_mode_names[4] = {"annotate", "classify", "annotate_classify",
                                         "classify_recording"};
const char *const trial_state_names[3] = {"draft", "open", "closed"};
const char *const item_order_names[2] = {"shuffled", "by_recording"};

/* For a row `ts` of trial_scorers. A trial has readings or showings, never both. */
#define WORK_DONE                                              \
    "(SELECT count(done_at) FROM readings g" OF_SCORER(        \
        "g") ") + (SELECT count(*) FROM" SHOWINGS_WITH_ANSWERS \
        OF_SCORER("s") " AND i.withdrawn_at IS NULL AND " IS_ANSWERED ")"
#define WORK_TOTAL                                \
    "(SELECT count(*) FROM readings g" OF_SCORER( \
        "g") ") + (SELECT count(*) FROM" SHOWINGS_WITH_ANSWERS OF_SCORER("s") " AND " IS_WORK ")"

/* The same, and the recording ?2. */
#define HAS_RECORDING                                                                      \
    "(EXISTS (SELECT 1 FROM readings g" OF_SCORER(                                         \
        "g") " AND g.recording_id = ?2)"                                                   \
             " OR EXISTS (SELECT 1 FROM items i CROSS JOIN showings s ON s.item_id = i.id" \
             " WHERE i.recording_id = ?2 AND +i.trial_id = ts.trial_id AND s.scorer_id = " \
             "ts.scorer_id))"

static const struct sql_shape trial_shape =
    SHAPE(struct trial, COLUMN(struct trial, id), COLUMN(struct trial, name),
          ENUM_COLUMN(struct trial, mode, trial_mode_names),
          ENUM_COLUMN(struct trial, state, trial_state_names), COLUMN(struct trial, instructions),
          COLUMN(struct trial, clustering_id), ENUM_COLUMN(struct trial, order, item_order_names),
          COLUMN(struct trial, repeat_fraction), COLUMN(struct trial, seed),
          COLUMN(struct trial, practice_items), COLUMN(struct trial, display_limits),
          COLUMN(struct trial, no_split_view), COLUMN(struct trial, ask_confidence),
          COLUMN(struct trial, ask_criteria), COLUMN(struct trial, hide_age_and_state),
          COLUMN(struct trial, ordered), COLUMN(struct trial, readers_per_recording),
          COLUMN(struct trial, gold_id), COLUMN(struct trial, archived));

static const struct sql_shape class_shape =
    SHAPE(struct trial_class, COLUMN(struct trial_class, id), COLUMN(struct trial_class, name),
          COLUMN(struct trial_class, colour), COLUMN(struct trial_class, key));

static const struct sql_shape scorer_shape =
    SHAPE(struct trial_scorer, COLUMN(struct trial_scorer, id), COLUMN(struct trial_scorer, name),
          COLUMN(struct trial_scorer, kind), COLUMN(struct trial_scorer, done),
          COLUMN(struct trial_scorer, total), COLUMN(struct trial_scorer, left),
          COLUMN(struct trial_scorer, deactivated), COLUMN(struct trial_scorer, adjudicator));

enum eeg_status store_add_trial(struct txn *txn, struct trial *trial, int64_t created_by)
{
    return sql_insert(
        txn, &trial->id,
        "INSERT INTO trials (name, mode, state, instructions, clustering_id, item_order,"
        " repeat_fraction, seed, created_by, created_at, practice_items, display_limits,"
        " split_view, ask_confidence, ask_criteria, hide_age_state, ordered,"
        " readers_per_recording, gold_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, "
        "?, ?, ?)",
        ARGS(TEXT(trial->name), TEXT(trial_mode_names[trial->mode]),
             TEXT(trial_state_names[trial->state]), TEXT(trial->instructions),
             ID(trial->clustering_id), TEXT(item_order_names[trial->order]),
             REAL(trial->repeat_fraction), INT(trial->seed), INT(created_by), INT(clock_now_us()),
             INT(trial->practice_items), TEXT(trial->display_limits), INT(!trial->no_split_view),
             INT(trial->ask_confidence), INT(trial->ask_criteria), INT(trial->hide_age_and_state),
             INT(trial->ordered), ID(trial->readers_per_recording), ID(trial->gold_id)));
}

enum eeg_status store_add_clustered_recordings(struct txn *txn, int64_t id, int64_t clustering_id)
{
    return sql_run(txn,
                   "INSERT INTO trial_recordings SELECT DISTINCT ?, m.recording_id FROM clusters c"
                   " JOIN clustering_marks m ON m.clustering_id = c.clustering_id"
                   " AND m.position = c.centre WHERE c.clustering_id = ? AND c.kept",
                   ARGS(INT(id), INT(clustering_id)));
}

enum eeg_status store_add_class(struct txn *txn, int64_t trial_id, const struct trial_class *class)
{
    return sql_run(txn,
                   "INSERT INTO trial_classes (trial_id, position, name, colour, key)"
                   " SELECT ?1, count(*), ?2, ?3, ?4 FROM trial_classes WHERE trial_id = ?1",
                   ARGS(INT(trial_id), TEXT(class->name), TEXT(class->colour), TEXT(class->key)));
}

enum eeg_status store_add_trial_dataset(struct txn *txn, int64_t trial_id, int64_t dataset_id)
{
    EEG_TRY(sql_run(txn, "INSERT OR IGNORE INTO trial_datasets VALUES (?, ?)",
                    ARGS(INT(trial_id), INT(dataset_id))));
    return sql_run(txn,
                   "INSERT OR IGNORE INTO trial_recordings"
                   " SELECT ?, recording_id FROM dataset_recordings WHERE dataset_id = ?",
                   ARGS(INT(trial_id), INT(dataset_id)));
}

enum eeg_status store_assign_scorer(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    bool *added)
{
    EEG_TRY(sql_run(txn, "INSERT OR IGNORE INTO trial_scorers (trial_id, scorer_id) VALUES (?, ?)",
                    ARGS(INT(trial_id), INT(scorer_id))));
    *added = sql_changes(txn) > 0;
    return EEG_OK;
}

enum eeg_status store_unassign_scorer(struct txn *txn, int64_t trial_id, int64_t scorer_id)
{
    return sql_run(txn, "DELETE FROM trial_scorers WHERE trial_id = ? AND scorer_id = ?",
                   ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_set_trial_state(struct txn *txn, int64_t id, enum trial_state state)
{
    return sql_run(txn, "UPDATE trials SET state = ? WHERE id = ?",
                   ARGS(TEXT(trial_state_names[state]), INT(id)));
}

enum eeg_status store_get_trial(struct txn *txn, int64_t id, struct trial *trial)
{
    return sql_row(txn, &trial_shape, trial, "trial",
                   "SELECT id, name, mode, state, instructions, clustering_id, item_order,"
                   " repeat_fraction, seed, practice_items, display_limits, NOT split_view,"
                   " ask_confidence, ask_criteria, hide_age_state, ordered, readers_per_recording,"
                   " gold_id, archived_at IS NOT NULL FROM trials WHERE id = ?",
                   ARGS(INT(id)));
}

enum eeg_status store_find_trials(struct txn *txn, int64_t scorer_id, int64_t recording_id,
                                  enum archive_filter archived, struct page page,
                                  struct id_list *list)
{
    return sql_ids(
        txn, list,
        "SELECT id FROM trials WHERE (?1 = 0 OR (state != 'draft' AND id IN"
        " (SELECT trial_id FROM trial_scorers WHERE scorer_id = ?1)))"
        " AND (?6 = 0 OR id IN (SELECT trial_id FROM trial_recordings WHERE recording_id = ?6))"
        " AND iif(archived_at IS NULL, ?2, ?3) ORDER BY id LIMIT ?4 OFFSET ?5",
        ARGS(INT(scorer_id), INT(archived != ONLY_ARCHIVED), INT(archived != NOT_ARCHIVED),
             PAGE(page), INT(recording_id)));
}

enum eeg_status store_list_trials(struct txn *txn, int64_t scorer_id, struct page page,
                                  struct id_list *list)
{
    return store_find_trials(txn, scorer_id, 0, ARCHIVED_OR_NOT, page, list);
}

enum eeg_status store_count_trial_recordings(struct txn *txn, int64_t id, int64_t *recordings)
{
    return sql_int(txn, recordings, "SELECT count(*) FROM trial_recordings WHERE trial_id = ?",
                   ARGS(INT(id)));
}

enum eeg_status store_trial_classes(struct txn *txn, int64_t id, struct class_list *list)
{
    return sql_rows(txn, &class_shape, &list->items, &list->count,
                    "SELECT id, name, colour, key FROM trial_classes WHERE trial_id = ?"
                    " ORDER BY position",
                    ARGS(INT(id)));
}

enum eeg_status store_trial_datasets(struct txn *txn, int64_t id, struct id_list *list)
{
    return sql_ids(txn, list, "SELECT dataset_id FROM trial_datasets WHERE trial_id = ? ORDER BY 1",
                   ARGS(INT(id)));
}

enum eeg_status store_trial_scorers(struct txn *txn, int64_t id, int64_t scorer_id,
                                    struct scorer_list *list)
{
    return sql_rows(txn, &scorer_shape, &list->items, &list->count,
                    "SELECT s.id, s.name, s.kind, " WORK_DONE ", " WORK_TOTAL
                    ", ts.left_at IS NOT NULL, u.deactivated_at IS NOT NULL, ts.adjudicator"
                    " FROM trial_scorers ts"
                    " JOIN scorers s ON s.id = ts.scorer_id LEFT JOIN users u ON u.id = s.id"
                    " WHERE ts.trial_id = ? AND ? IN (0, s.id) ORDER BY s.name COLLATE BINARY",
                    ARGS(INT(id), INT(scorer_id)));
}

enum eeg_status store_scorers_with_clustered(struct txn *txn, int64_t id, int64_t clustering_id,
                                             struct scorer_list *list)
{
    return sql_rows(txn, &scorer_shape, &list->items, &list->count,
                    "SELECT id, name, kind, 0, 0, 0, 0, 0 FROM scorers WHERE id IN"
                    " (SELECT scorer_id FROM trial_scorers WHERE trial_id = ? UNION"
                    " SELECT scorer_id FROM clustering_marks WHERE clustering_id = ?)"
                    " ORDER BY name COLLATE BINARY",
                    ARGS(INT(id), INT(clustering_id)));
}

enum eeg_status store_trial_is_simulated(struct txn *txn, int64_t id, bool *simulated)
{
    return sql_exists(txn, simulated,
                      "SELECT 1 FROM trial_recordings JOIN recordings r ON r.id = recording_id"
                      " WHERE trial_id = ?1 AND r.simulated UNION ALL"
                      " SELECT 1 FROM trial_scorers JOIN scorers s ON s.id = scorer_id"
                      " WHERE trial_id = ?1 AND s.kind = 'simulated'",
                      ARGS(INT(id)));
}

enum eeg_status store_trial_has_scorer(struct txn *txn, int64_t id, int64_t scorer_id, bool *has)
{
    return sql_exists(txn, has, "SELECT 1 FROM trial_scorers WHERE trial_id = ? AND scorer_id = ?",
                      ARGS(INT(id), INT(scorer_id)));
}

enum eeg_status store_set_unblinded(struct txn *txn, int64_t id, int64_t scorer_id)
{
    return sql_run(txn,
                   "UPDATE trial_scorers SET unblinded_at = coalesce(unblinded_at, ?)"
                   " WHERE trial_id = ? AND scorer_id = ?",
                   ARGS(INT(clock_now_us()), INT(id), INT(scorer_id)));
}

enum eeg_status store_is_unblinded(struct txn *txn, int64_t id, int64_t scorer_id, bool *unblinded)
{
    return sql_exists(txn, unblinded,
                      "SELECT 1 FROM trial_scorers WHERE trial_id = ? AND scorer_id = ?"
                      " AND unblinded_at IS NOT NULL",
                      ARGS(INT(id), INT(scorer_id)));
}

enum eeg_status store_trial_has_recording(struct txn *txn, int64_t id, int64_t recording_id,
                                          bool *has)
{
    return sql_exists(txn, has,
                      "SELECT 1 FROM trial_recordings WHERE trial_id = ? AND recording_id = ?",
                      ARGS(INT(id), INT(recording_id)));
}

enum eeg_status store_scorer_has_recording(struct txn *txn, int64_t id, int64_t scorer_id,
                                           int64_t recording_id, bool *has)
{
    return sql_exists(txn, has,
                      "SELECT 1 FROM trial_scorers ts WHERE scorer_id = ?1 AND trial_id = ?3"
                      " AND " HAS_RECORDING,
                      ARGS(INT(scorer_id), INT(recording_id), INT(id)));
}

enum eeg_status store_trials_of_recording(struct txn *txn, int64_t scorer_id, int64_t recording_id,
                                          struct id_list *list)
{
    return sql_ids(
        txn, list,
        "SELECT t.id FROM trial_recordings JOIN trial_scorers ts USING (trial_id)"
        " JOIN trials t ON t.id = ts.trial_id"
        " WHERE scorer_id = ?1 AND recording_id = ?2 AND t.state = 'open' AND " HAS_RECORDING,
        ARGS(INT(scorer_id), INT(recording_id)));
}

enum eeg_status store_unfinished_trials(struct txn *txn, int64_t scorer_id, struct id_list *list)
{
    return sql_ids(txn, list,
                   "SELECT t.id FROM trial_scorers ts JOIN trials t ON t.id = ts.trial_id"
                   " WHERE ts.scorer_id = ? AND (t.state = 'open'"
                   " AND ts.unblinded_at IS NULL AND ts.left_at IS NULL AND " WORK_DONE
                   " < " WORK_TOTAL
                   " OR t.state = 'draft' AND t.id IN (SELECT trial_id FROM imports))",
                   ARGS(INT(scorer_id)));
}

enum eeg_status store_scorers_still_marking(struct txn *txn, int64_t id, struct text_list *names)
{
    return sql_texts(
        txn, names,
        "SELECT name FROM scorers s JOIN trial_scorers ts ON ts.scorer_id = s.id"
        " WHERE ts.trial_id = ?1 AND EXISTS (SELECT 1 FROM trial_scorers other"
        " JOIN trials t ON t.id = other.trial_id JOIN readings USING (trial_id, scorer_id)"
        " JOIN recordings r ON r.id = recording_id"
        " WHERE scorer_id = s.id AND t.state = 'open' AND done_at IS NULL"
        " AND other.left_at IS NULL AND " FAMILY_OF_R " IN (SELECT " FAMILY_OF_R
        " FROM trial_recordings"
        " JOIN recordings r ON r.id = recording_id WHERE trial_id = ?1))"
        " ORDER BY name",
        ARGS(INT(id)));
}

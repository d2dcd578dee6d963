#include "store/votes.h"

#include "store/families.h"
#include "store/sql.h"

static const struct sql_shape place_shape =
    SHAPE(struct item_place, COLUMN(struct item_place, id), COLUMN(struct item_place, recording_id),
          COLUMN(struct item_place, has_span), COLUMN(struct item_place, start_us),
          COLUMN(struct item_place, duration_us), COLUMN(struct item_place, channel),
          COLUMN(struct item_place, signals), COLUMN(struct item_place, montage),
          COLUMN(struct item_place, practice), COLUMN(struct item_place, withdrawn),
          COLUMN(struct item_place, withdrawn_reason));

static const struct sql_shape answer_shape =
    SHAPE(struct answer_row, COLUMN(struct answer_row, item_id),
          COLUMN(struct answer_row, scorer_id), COLUMN(struct answer_row, round),
          COLUMN(struct answer_row, position), COLUMN(struct answer_row, is_repeat),
          COLUMN(struct answer_row, class_id), COLUMN(struct answer_row, cannot_read));

static const struct sql_shape round_shape =
    SHAPE(struct round_outline, COLUMN(struct round_outline, round),
          COLUMN(struct round_outline, by_adjudicator), COLUMN(struct round_outline, closed),
          COLUMN(struct round_outline, items));

static const struct sql_shape origin_shape =
    SHAPE(struct recording_origin, COLUMN(struct recording_origin, id),
          COLUMN(struct recording_origin, family_id), COLUMN(struct recording_origin, patient_id),
          COLUMN(struct recording_origin, dataset_id), COLUMN(struct recording_origin, dataset),
          COLUMN(struct recording_origin, duration_us), COLUMN(struct recording_origin, simulated));

static const struct sql_shape member_shape =
    SHAPE(struct panel_member, COLUMN(struct panel_member, id), COLUMN(struct panel_member, name),
          COLUMN(struct panel_member, kind), COLUMN(struct panel_member, group),
          COLUMN(struct panel_member, affiliation), COLUMN(struct panel_member, certification),
          COLUMN(struct panel_member, years), COLUMN(struct panel_member, in_trial),
          COLUMN(struct panel_member, only_decides));

enum eeg_status store_item_places(struct txn *txn, int64_t trial_id, struct item_place **places,
                                  size_t *count)
{
    return sql_rows(txn, &place_shape, places, count,
                    "SELECT id, recording_id, start_us IS NOT NULL, start_us, duration_us, channel,"
                    " signals, montage, practice, withdrawn_at IS NOT NULL, withdrawn_reason"
                    " FROM items WHERE trial_id = ? ORDER BY recording_id, start_us, id",
                    ARGS(INT(trial_id)));
}

enum eeg_status store_answer_rows(struct txn *txn, int64_t trial_id, struct answer_row **rows,
                                  size_t *count)
{
    /* Ids are random. Taken in order, each page of both tables is read once. */
    return sql_rows(txn, &answer_shape, rows, count,
                    "SELECT s.item_id, s.scorer_id, s.round, s.position, s.repeat_of IS NOT NULL,"
                    " a.class_id, a.cannot_read"
                    " FROM (SELECT id FROM showings WHERE trial_id = ? ORDER BY id LIMIT -1) own"
                    " CROSS JOIN showings s ON s.id = own.id"
                    " LEFT JOIN classifications a ON a.showing_id = s.id",
                    ARGS(INT(trial_id)));
}

enum eeg_status store_round_outlines(struct txn *txn, int64_t trial_id,
                                     struct round_outline **rounds, size_t *count)
{
    return sql_rows(txn, &round_shape, rounds, count,
                    "SELECT r.round, r.kind = 'adjudicator', r.closed_at IS NOT NULL,"
                    " (SELECT count(DISTINCT s.item_id) FROM showings s"
                    " WHERE s.trial_id = r.trial_id AND s.round = r.round)"
                    " FROM rounds r WHERE r.trial_id = ? ORDER BY r.round",
                    ARGS(INT(trial_id)));
}

enum eeg_status store_recording_origins(struct txn *txn, int64_t trial_id,
                                        struct recording_origin **origins, size_t *count)
{
    /* A classify trial has no datasets of its own: they are those of the marking trial. */
    return sql_rows(
        txn, &origin_shape, origins, count,
        "WITH RECURSIVE chosen (dataset_id) AS (SELECT dataset_id FROM trial_datasets"
        " WHERE trial_id IN (?1, (SELECT c.trial_id FROM trials t"
        " JOIN clusterings c ON c.id = t.clustering_id WHERE t.id = ?1))),"
        " own AS MATERIALIZED (SELECT r.id, r.patient_id, r.duration_us, r.simulated, " FAMILY_OF_R
        " AS family, coalesce((SELECT min(dataset_id) FROM dataset_recordings"
        " WHERE recording_id = r.id AND dataset_id IN chosen), (SELECT min(dataset_id)"
        " FROM dataset_recordings WHERE recording_id = r.id)) AS dataset_id"
        " FROM trial_recordings t JOIN recordings r ON r.id = t.recording_id"
        " WHERE t.trial_id = ?1),"
        " kin (family, id, patient_id) AS (SELECT id, id, patient_id FROM recordings"
        " WHERE id IN (SELECT family FROM own) UNION SELECT kin.family, r.id, r.patient_id"
        " FROM kin JOIN recordings r ON r.parent_id = kin.id),"
        " named AS MATERIALIZED (SELECT family, min(patient_id) AS patient_id FROM kin"
        " GROUP BY family)"
        " SELECT own.id, family, coalesce(own.patient_id, named.patient_id), d.id, d.name,"
        " duration_us, simulated FROM own JOIN named USING (family)"
        " LEFT JOIN datasets d ON d.id = own.dataset_id ORDER BY own.id",
        ARGS(INT(trial_id)));
}

enum eeg_status store_panel(struct txn *txn, int64_t trial_id, int64_t clustering_id,
                            struct panel_member **members, size_t *count)
{
    return sql_rows(
        txn, &member_shape, members, count,
        "SELECT r.id, name, kind, group_name, affiliation, certification, coalesce(years, -1),"
        " r.id IN (SELECT scorer_id FROM trial_scorers WHERE trial_id = ?1),"
        " r.id IN (SELECT scorer_id FROM trial_scorers WHERE trial_id = ?1 AND adjudicator)"
        " FROM scorers r WHERE r.id IN (SELECT scorer_id FROM trial_scorers"
        " WHERE trial_id = ?1 UNION SELECT scorer_id FROM clustering_marks"
        " WHERE clustering_id = ?2) ORDER BY name COLLATE BINARY",
        ARGS(INT(trial_id), INT(clustering_id)));
}

#include "store/families.h"

#include "store/sql.h"

enum eeg_status store_trial_families(struct txn *txn, int64_t trial_id, struct id_list *families)
{
    return sql_ids(txn, families,
                   "SELECT DISTINCT " FAMILY_OF_R " FROM trial_recordings"
                   " JOIN recordings r ON r.id = recording_id WHERE trial_id = ? ORDER BY 1",
                   ARGS(INT(trial_id)));
}

enum eeg_status store_dataset_families(struct txn *txn, int64_t dataset_id,
                                       struct id_list *families)
{
    return sql_ids(txn, families,
                   "SELECT DISTINCT " FAMILY_OF_R " FROM dataset_recordings"
                   " JOIN recordings r ON r.id = recording_id WHERE dataset_id = ? ORDER BY 1",
                   ARGS(INT(dataset_id)));
}

enum eeg_status store_with_clips(struct txn *txn, int64_t recording_id, struct id_list *list)
{
    return sql_ids(txn, list,
                   "WITH RECURSIVE down (id) AS (SELECT ? UNION SELECT r.id FROM recordings r"
                   " JOIN down ON r.parent_id = down.id) SELECT id FROM down",
                   ARGS(INT(recording_id)));
}

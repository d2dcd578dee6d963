#include "store/matching.h"

#include "store/sql.h"

enum eeg_status store_scorers_without_channels(struct txn *txn, int64_t trial_id,
                                               struct id_list *scorers)
{
    return sql_ids(txn, scorers,
                   "SELECT DISTINCT scorer_id FROM annotations CROSS JOIN readings"
                   " USING (trial_id, scorer_id, recording_id)"
                   " WHERE trial_id = ? AND channel IS NULL AND done_at IS NOT NULL",
                   ARGS(INT(trial_id)));
}

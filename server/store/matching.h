/* matching.h: what the F report must know of a trial before it reads any marks. */
#pragma once

#include "store/store.h"

/* The scorers with a mark that has no channel, on a recording that they have finished. */
enum eeg_status store_scorers_without_channels(struct txn *txn, int64_t trial_id,
                                               struct id_list *scorers);

/* gold.h: who may see or delete a gold standard. reports/gold_making.h makes one. */
#pragma once

#include "store/gold.h"
#include "study/call.h"

/* Load one that the caller may see, and log the look as `action`. While its trial exists, that is a
 * look at the trial's results. */
enum eeg_status study_get_gold(struct call *call, int64_t id, const char *action, struct gold *gold,
                               struct gold_content *content);

/* `blinded` runs beside `list`: of those, the caller may know the name but no count. */
enum eeg_status study_list_gold(struct call *call, struct page page, struct gold_list *list,
                                bool **blinded);

/* Refuses one that a training trial uses. */
enum eeg_status study_delete_gold(struct call *call, int64_t id);

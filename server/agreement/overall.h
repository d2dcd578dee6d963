/* overall.h: the part of a kappa report that is about all scorers at once. */
#pragma once

#include "agreement/vote_index.h"

/* Fills the figures of `report` and of its classes, but not their pairs. */
enum eeg_status overall_agreement(struct arena *scratch, const struct vote_index *index,
                                  struct resampling resampling, struct kappa_report *report,
                                  struct eeg_error *err);

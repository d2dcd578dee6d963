/* match_panel.h: the events on which a panel of readers agree, and a scorer's marks against them.
 */
#pragma once

#include "agreement/match.h"

/* Centres of the clusters of the panel's marks. */
struct panel_events {
    struct mark_set agreed;         /* Marked by more than half of the readers. */
    struct mark_set agreed_or_tied; /* By half or more. */
};

/* in_panel[scorer] is set for `readers` scorers. With MATCH_TIME their marks are clustered by their
 * spans alone; else they need their waveforms, where they overlap. */
enum eeg_status panel_find_events(struct mark_field *field, enum match_kind kind,
                                  const bool *in_panel, size_t readers,
                                  struct panel_events *events);

/* With `marks` as a and the agreed events as b. A mark that matches only a tie is neither a hit nor
 * a miss. */
enum eeg_status match_panel(struct mark_field *field, enum match_kind kind, struct mark_set *marks,
                            struct panel_events *events, struct match_counts *counts);

/* f_tally.h: what the F report counts, recording by recording. For reports/f_*.c only. */
#pragma once

#include "agreement/f_figures.h"
#include "reports/f_score.h"
#include "store/recordings.h"
#include "store/trials.h"
#include "study/units.h"

/* A scorer in one trial. */
struct f_side {
    int64_t scorer_id;
    const char *name, *kind;
    bool machine, by_time;
    bool present; /* False for the earlier self of one who was not in the other trial. */
    size_t recordings, marks, timed_marks, unfinished_marks;
};

struct f_stratum {
    const char *name; /* NULL for the marks without one. */
    int64_t dataset_id;
    size_t marks;
};

/* A match_row's `table`. In the second and third, a and b are both the scorer. Stratum i has
 * F_STRATA + i. */
enum { F_PAIRS, F_CONSENSUS, F_SELVES, F_STRATA };

struct f_tally {
    const struct f_score_request *request;
    struct trial trial;
    struct trial_units units;
    /* The scorers in order of name; with `against`, they follow again as they were then. */
    struct f_side *sides;
    size_t scorer_count, side_count;
    bool with_consensus;
    bool panel_by_time; /* Some reader matches by time. */
    struct f_stratum *strata;
    size_t stratum_count;
    struct match_rows rows; /* In the end by table, a, b and unit. Free `items` with free(). */
    size_t row_room;
    size_t other_scorers;       /* Not chosen. */
    size_t unpaired_recordings; /* Finished by fewer than two scorers. */
};

/* Set `request` and `trial`. Everything but the rows goes in the call's arena. */
enum eeg_status f_tally_trial(struct call *call, struct f_tally *tally);

/* Add a recording's rows. `marks` have their side as scorer_id, and only sides that are `done` have
 * any. Reorders the marks. */
enum eeg_status f_tally_recording(struct call *call, struct arena *scratch, struct f_tally *tally,
                                  const struct recording *recording, const bool *done,
                                  struct annotation_list *marks);

static inline enum match_kind f_kind_of_pair(const struct f_tally *tally, size_t a, size_t b)
{
    return tally->sides[a].by_time || tally->sides[b].by_time ? MATCH_TIME : MATCH_EDGE;
}

static inline enum match_kind f_kind_against_panel(const struct f_tally *tally, size_t scorer)
{
    return tally->panel_by_time || tally->sides[scorer].by_time ? MATCH_TIME : MATCH_EDGE;
}

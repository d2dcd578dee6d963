/* cluster_checks.h: the clusters that a person should look at. See docs/clustering.md. */
#pragma once

#include "agreement/cluster.h"

enum { DISTANT_DEGREES = 60 };

/* All but the last are about kept clusters. */
enum cluster_check {
    /* A run of clusters, each with a centre that overlaps an earlier one's. */
    CHECK_OVERLAPPING_CENTRES,
    /* Under half of its scorers have a member in it. With the others of its shared marks. */
    CHECK_MOSTLY_SHARED,
    /* A member overlaps the centre, or another member of its scorer's, by under half. */
    CHECK_CHAINED,
    /* A member's electrodes all lie over DISTANT_DEGREES from those of another of its marks. */
    CHECK_DISTANT,
    /* Too few scorers. With the clusters whose centres overlap its own. */
    CHECK_DROPPED,
    CHECK_COUNT,
};

/* As the API spells them, in the order of the enum. */
extern const char *const cluster_check_names[CHECK_COUNT];

struct checked_mark {
    int64_t recording, scorer;
    int64_t start_us, end_us;
    const char *channel; /* May be NULL. */
};

struct check_case {
    size_t *clusters; /* Indices; the first is the one in doubt. */
    size_t count;
    size_t marks[2]; /* CHAINED and DISTANT: a member, and the mark that is far from it, */
    double apart;    /* and by how many seconds or degrees. */
};

struct check_cases {
    struct check_case *items; /* In the order of their first cluster. */
    size_t count;
};

/* `clusters` are in order of their centre's recording and start. Excluded ones are in no case.
 * False without memory. */
bool cluster_checks(struct arena *arena, const struct checked_mark *marks,
                    const struct mark_cluster *clusters, size_t count,
                    struct check_cases found[CHECK_COUNT]);

/* Marks are known here by their place in the timeline, and a cluster by its root: the place of one
 * of its members. */
#include "agreement/cluster.h"

#include <math.h>
#include <stdlib.h>

#include "agreement/timeline.h"

/* Centralities closer than this differ only by the rounding of single-precision samples. */
static const double TIE = 1e-6;

static const size_t NO_CLUSTER = SIZE_MAX;

/* A mark is CORE or ASIDE only within a round; MEMBER and SHARED are final. */
enum role { CORE, ASIDE, MEMBER, SHARED };

struct node {
    enum role role;
    size_t parent;  /* Towards the root. */
    size_t reached; /* For a mark set aside: a cluster to which it has an edge. */
    bool reached_several;
};

/* One mark's tie to one cluster. */
struct link {
    size_t root, place;
    double centrality;
};

struct work {
    struct arena scratch;
    const struct wave_mark *marks;
    const struct edge_rule *rule;
    struct timeline timeline;
    struct mark_pairs overlaps;
    struct node *nodes;
    struct link *links;
    size_t link_count;
};

static size_t root_of(struct node *nodes, size_t place)
{
    while (nodes[place].parent != place) {
        nodes[place].parent = nodes[nodes[place].parent].parent;
        place = nodes[place].parent;
    }
    return place;
}

static bool contains(const struct timeline_entry *outer, const struct timeline_entry *inner)
{
    return outer->mark->start_us <= inner->mark->start_us && outer->end_us >= inner->end_us &&
           outer->mark->duration_us > inner->mark->duration_us;
}

static bool is_placed(const struct node *node)
{
    return node->role == MEMBER || node->role == SHARED;
}

/* A timed mark waits for those with waveforms, so that it never changes how they cluster. */
static bool waits_for(const struct edge_rule *rule, const struct timeline_entry *entry,
                      const struct timeline_entry *other)
{
    if (entry->mark->timed != other->mark->timed) return entry->mark->timed;
    return rule->method == CLUSTER_OVERLAP && contains(entry, other);
}

static void set_aside(struct work *work)
{
    const struct timeline_entry *entries = work->timeline.entries;
    for (size_t i = 0; i < work->overlaps.count; i++) {
        size_t a = work->overlaps.pairs[i].earlier, b = work->overlaps.pairs[i].later;
        if (is_placed(&work->nodes[a]) || is_placed(&work->nodes[b])) continue;
        if (waits_for(work->rule, &entries[a], &entries[b])) work->nodes[a].role = ASIDE;
        if (waits_for(work->rule, &entries[b], &entries[a])) work->nodes[b].role = ASIDE;
    }
}

static void connect_core(struct work *work)
{
    struct node *nodes = work->nodes;
    for (size_t i = 0; i < work->overlaps.count; i++) {
        const struct mark_pair *pair = &work->overlaps.pairs[i];
        if (!pair->edge || nodes[pair->earlier].role != CORE || nodes[pair->later].role != CORE)
            continue;
        size_t root = root_of(nodes, pair->earlier);
        nodes[root_of(nodes, pair->later)].parent = root;
    }
}

static bool add_link(struct work *work, size_t root, size_t place)
{
    work->links = arena_grow(&work->scratch, work->links, work->link_count, sizeof *work->links);
    if (!work->links) return false;
    work->links[work->link_count++] = (struct link){.root = root, .place = place};
    return true;
}

/* Link each mark that is set aside to the clusters that it reaches. False without memory. */
static bool link_set_aside(struct work *work)
{
    struct node *nodes = work->nodes;
    for (size_t i = 0; i < work->overlaps.count; i++) {
        const struct mark_pair *pair = &work->overlaps.pairs[i];
        bool earlier_is_core = nodes[pair->earlier].role == CORE;
        size_t core = earlier_is_core ? pair->earlier : pair->later;
        size_t aside = earlier_is_core ? pair->later : pair->earlier;
        if (!pair->edge || nodes[core].role != CORE || nodes[aside].role != ASIDE) continue;
        size_t root = root_of(nodes, core);
        if (nodes[aside].reached == root) continue;
        if (nodes[aside].reached != NO_CLUSTER) nodes[aside].reached_several = true;
        nodes[aside].reached = root;
        if (!add_link(work, root, aside)) return false;
    }
    return true;
}

/* Place the round's marks, and count in `left` those that go round again. False without memory. */
static bool end_round(struct work *work, size_t *left)
{
    *left = 0;
    for (size_t place = 0; place < work->timeline.count; place++) {
        struct node *node = &work->nodes[place];
        if (node->role == CORE) {
            node->role = MEMBER;
            if (!add_link(work, root_of(work->nodes, place), place)) return false;
        } else if (node->reached_several) {
            node->role = SHARED;
        } else if (node->role == ASIDE && node->reached != NO_CLUSTER) {
            node->role = MEMBER;
            node->parent = node->reached;
        } else if (node->role == ASIDE) {
            node->role = CORE;
            ++*left;
        }
    }
    return true;
}

static int by_root_and_place(const void *left, const void *right)
{
    const struct link *a = left, *b = right;
    if (a->root != b->root) return a->root < b->root ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

/* Leaves the links sorted and distinct. False without memory. */
static bool place_marks(struct work *work)
{
    size_t left = work->timeline.count;
    work->nodes = ARENA_NEW(&work->scratch, struct node, left);
    if (!work->nodes) return false;
    for (size_t place = 0; place < left; place++)
        work->nodes[place] = (struct node){.role = CORE, .parent = place, .reached = NO_CLUSTER};
    /* Marks never wait for each other in a circle, so every round places one or more. */
    while (left > 0) {
        set_aside(work);
        connect_core(work);
        if (!link_set_aside(work) || !end_round(work, &left)) return false;
    }
    if (!work->links) return true;
    qsort(work->links, work->link_count, sizeof *work->links, by_root_and_place);
    size_t distinct = 1;
    for (size_t i = 1; i < work->link_count; i++)
        if (by_root_and_place(&work->links[distinct - 1], &work->links[i]) != 0)
            work->links[distinct++] = work->links[i];
    work->link_count = distinct;
    return true;
}

/* Add to the centrality of `place` in the cluster of `other`, if it has one there. */
static void credit(struct work *work, size_t place, size_t other, double correlation)
{
    if (work->nodes[other].role != MEMBER || !work->links) return;
    struct link key = {.root = root_of(work->nodes, other), .place = place};
    struct link *link = bsearch(&key, work->links, work->link_count, sizeof key, by_root_and_place);
    if (!link) return;
    link->centrality += work->rule->polarity == POLARITY_ABSOLUTE ? fabs(correlation) : correlation;
}

static void sum_centralities(struct work *work)
{
    for (size_t place = 0; place < work->timeline.count; place++) {
        const struct wave_mark *mark = work->timeline.entries[place].mark;
        credit(work, place, place, mark_similarity(mark, mark).padded);
    }
    for (size_t i = 0; i < work->overlaps.count; i++) {
        const struct mark_pair *pair = &work->overlaps.pairs[i];
        credit(work, pair->earlier, pair->later, pair->similarity.padded);
        credit(work, pair->later, pair->earlier, pair->similarity.padded);
    }
}

static size_t count_split_by_sign(struct work *work)
{
    struct edge_rule absolute = *work->rule;
    absolute.polarity = POLARITY_ABSOLUTE;
    size_t count = 0;
    for (size_t i = 0; i < work->overlaps.count; i++) {
        const struct mark_pair *pair = &work->overlaps.pairs[i];
        count += !pair->edge && edge_rule_joins(&absolute, &pair->similarity) &&
                 root_of(work->nodes, pair->earlier) != root_of(work->nodes, pair->later);
    }
    return count;
}

static int by_value(const void *left, const void *right)
{
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

static size_t count_distinct(int64_t *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        distinct += i == 0 || values[i] != values[i - 1];
    return distinct;
}

/* The members are in order of time, so the first near the top wins a tie. A timed mark is the
 * centre only where all are. */
size_t cluster_centre(const struct wave_mark *marks, const struct mark_cluster *cluster)
{
    const struct cluster_place *members = cluster->members;
    bool timed = true;
    for (size_t i = 0; i < cluster->member_count; i++)
        timed &= marks[members[i].mark].timed;
    double highest = -INFINITY;
    for (size_t i = 0; i < cluster->member_count; i++)
        if (marks[members[i].mark].timed == timed) highest = fmax(highest, members[i].centrality);
    size_t first = 0;
    while (marks[members[first].mark].timed != timed || members[first].centrality < highest - TIE)
        first++;
    return members[first].mark;
}

/* `places` and `scorers` have room for the cluster's `count` links. */
static struct mark_cluster describe(const struct work *work, const struct link *links, size_t count,
                                    struct cluster_place *places, int64_t *scorers)
{
    size_t members = 0;
    for (size_t i = 0; i < count; i++)
        members += work->nodes[links[i].place].role == MEMBER;
    struct mark_cluster cluster = {.members = places, .shared = places + members};
    for (size_t i = 0; i < count; i++) {
        const struct wave_mark *mark = work->timeline.entries[links[i].place].mark;
        struct cluster_place place = {(size_t)(mark - work->marks), links[i].centrality};
        if (work->nodes[links[i].place].role == MEMBER)
            cluster.members[cluster.member_count++] = place;
        else
            cluster.shared[cluster.shared_count++] = place;
        scorers[i] = mark->scorer;
    }
    cluster.scorers = count_distinct(scorers, count);
    cluster.centre = cluster_centre(work->marks, &cluster);
    return cluster;
}

/* False without memory. */
static bool list_clusters(struct arena *arena, struct work *work, size_t min_scorers,
                          struct mark_clustering *out)
{
    size_t count = 0;
    for (size_t i = 0; i < work->link_count; i++)
        count += work->links[i].root == work->links[i].place;
    out->clusters = ARENA_NEW(arena, struct mark_cluster, count);
    struct cluster_place *places = ARENA_NEW(arena, struct cluster_place, work->link_count);
    int64_t *scorers = ARENA_NEW(&work->scratch, int64_t, work->link_count);
    struct mark_cluster *by_centre =
        ARENA_NEW(&work->scratch, struct mark_cluster, work->timeline.count);
    if (!out->clusters || !places || !scorers || !by_centre) return false;
    for (size_t first = 0, end = 0; first < work->link_count; first = end) {
        while (end < work->link_count && work->links[end].root == work->links[first].root)
            end++;
        struct mark_cluster cluster =
            describe(work, work->links + first, end - first, places + first, scorers);
        cluster.kept = cluster.scorers >= min_scorers;
        by_centre[cluster.centre] = cluster;
    }
    for (size_t place = 0; place < work->timeline.count; place++) {
        const struct wave_mark *mark = work->timeline.entries[place].mark;
        const struct mark_cluster *cluster = &by_centre[mark - work->marks];
        if (cluster->member_count > 0) out->clusters[out->count++] = *cluster;
    }
    return true;
}

static enum eeg_status run(struct arena *arena, struct work *work, size_t count, size_t min_scorers,
                           struct mark_clustering *out, struct eeg_error *err)
{
    EEG_TRY(timeline_make(&work->scratch, work->marks, count, 0, &work->timeline, err));
    EEG_TRY(timeline_compare(&work->scratch, &work->timeline, work->rule, &work->overlaps, err));
    if (!place_marks(work)) return EEG_FAIL_MEMORY(err);
    sum_centralities(work);
    *out = (struct mark_clustering){.split_by_sign = count_split_by_sign(work)};
    return list_clusters(arena, work, min_scorers, out) ? EEG_OK : EEG_FAIL_MEMORY(err);
}

enum eeg_status cluster_marks(struct arena *arena, const struct wave_mark *marks, size_t count,
                              const struct edge_rule *rule, size_t min_scorers,
                              struct mark_clustering *out, struct eeg_error *err)
{
    struct work work = {.marks = marks, .rule = rule};
    enum eeg_status status = run(arena, &work, count, min_scorers, out, err);
    arena_free(&work.scratch);
    return status;
}

#include "agreement/cluster_checks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "signal/electrodes.h"
#include "signal/labels.h"

const char *const cluster_check_names[CHECK_COUNT] = {"overlapping_centres", "mostly_shared",
                                                      "chained", "distant", "dropped"};

/* Of the clusters beside the one in doubt. A seizure's box may overlap hundreds. */
enum { MOST_BESIDE = 20 };

struct work {
    struct arena *arena;
    const struct checked_mark *marks;
    const struct mark_cluster *clusters;
    size_t first, end; /* The clusters of the recording in hand. */
    size_t open;       /* Those before it end before the last dropped centre starts. */
    struct check_cases *found;
    bool *listed; /* For each cluster: it is in a case of CHECK_MOSTLY_SHARED. */
};

/* Where a channel lies on the scalp. */
struct sites {
    double positions[2][3];
    size_t count;
};

static bool add_cluster(struct work *work, struct check_case *to, size_t cluster)
{
    to->clusters = arena_grow(work->arena, to->clusters, to->count, sizeof *to->clusters);
    if (!to->clusters) return false;
    to->clusters[to->count++] = cluster;
    return true;
}

/* NULL without memory. */
static struct check_case *add_case(struct work *work, enum cluster_check check, size_t cluster,
                                   struct check_case details)
{
    struct check_cases *cases = &work->found[check];
    cases->items = arena_grow(work->arena, cases->items, cases->count, sizeof *cases->items);
    if (!cases->items || !add_cluster(work, &details, cluster)) return NULL;
    cases->items[cases->count] = details;
    return &cases->items[cases->count++];
}

static const struct checked_mark *centre_of(const struct work *work, size_t cluster)
{
    return &work->marks[work->clusters[cluster].centre];
}

static bool check_centres(struct work *work)
{
    struct check_case *run = NULL;
    size_t opener = 0;
    int64_t end_us = INT64_MIN;
    for (size_t c = work->first; c < work->end; c++) {
        const struct checked_mark *centre = centre_of(work, c);
        if (!work->clusters[c].kept) continue;
        if (centre->start_us >= end_us) {
            run = NULL;
            opener = c;
        } else {
            if (!run)
                run = add_case(work, CHECK_OVERLAPPING_CENTRES, opener, (struct check_case){0});
            if (!run || !add_cluster(work, run, c)) return false;
        }
        if (centre->end_us > end_us) end_us = centre->end_us;
    }
    return true;
}

static bool share_a_mark(const struct mark_cluster *a, const struct mark_cluster *b)
{
    for (size_t i = 0; i < a->shared_count; i++)
        for (size_t j = 0; j < b->shared_count; j++)
            if (a->shared[i].mark == b->shared[j].mark) return true;
    return false;
}

static size_t member_scorers(const struct work *work, const struct mark_cluster *cluster)
{
    size_t scorers = 0;
    for (size_t i = 0; i < cluster->member_count; i++) {
        size_t first = 0;
        while (work->marks[cluster->members[first].mark].scorer !=
               work->marks[cluster->members[i].mark].scorer)
            first++;
        scorers += first == i;
    }
    return scorers;
}

static bool check_shared(struct work *work, size_t c)
{
    const struct mark_cluster *cluster = &work->clusters[c];
    if (work->listed[c] || 2 * member_scorers(work, cluster) >= cluster->scorers) return true;
    struct check_case *found = NULL;
    for (size_t other = work->first; other < work->end; other++) {
        if (other == c || !work->clusters[other].kept ||
            !share_a_mark(cluster, &work->clusters[other]))
            continue;
        if (!found) found = add_case(work, CHECK_MOSTLY_SHARED, c, (struct check_case){0});
        if (!found || !add_cluster(work, found, other)) return false;
        work->listed[other] = true;
        if (found->count > MOST_BESIDE) break;
    }
    return true;
}

/* How many seconds lie between their middles; 0 if they overlap by half of the shorter. */
static double seconds_apart(const struct checked_mark *a, const struct checked_mark *b)
{
    int64_t start_us = a->start_us > b->start_us ? a->start_us : b->start_us;
    int64_t end_us = a->end_us < b->end_us ? a->end_us : b->end_us;
    int64_t twice_us = 2 * (end_us - start_us);
    if (twice_us >= a->end_us - a->start_us || twice_us >= b->end_us - b->start_us) return 0;
    return us_to_seconds(llabs(a->start_us + a->end_us - b->start_us - b->end_us)) / 2;
}

/* Not any two members: one reader's box on a spike and another's on its slow wave are one event. */
static bool check_chain(struct work *work, size_t c)
{
    const struct mark_cluster *cluster = &work->clusters[c];
    struct check_case widest = {0};
    for (size_t i = 0; i < cluster->member_count; i++) {
        for (size_t j = 0; j < cluster->member_count; j++) {
            size_t a = cluster->members[i].mark, b = cluster->members[j].mark;
            if (a != cluster->centre && work->marks[a].scorer != work->marks[b].scorer) continue;
            double apart = seconds_apart(&work->marks[a], &work->marks[b]);
            if (apart > widest.apart) widest = (struct check_case){.marks = {a, b}, .apart = apart};
        }
    }
    return widest.apart == 0 || add_case(work, CHECK_CHAINED, c, widest);
}

static double degrees_between(const double a[3], const double b[3])
{
    return acos(fmin(fmax(a[0] * b[0] + a[1] * b[1] + a[2] * b[2], -1), 1)) * 180 / M_PI;
}

/* A distant second electrode is a reference, and says nothing of where the event is. */
static struct sites sites_of(const char *channel)
{
    struct sites sites = {0};
    struct label_meaning meaning;
    if (!channel) return sites;
    labels_parse(&channel, 1, &meaning);
    if (!electrode_position(meaning.electrode, sites.positions[0])) return sites;
    bool has_second = electrode_position(meaning.reference, sites.positions[1]) &&
                      degrees_between(sites.positions[0], sites.positions[1]) <= DISTANT_DEGREES;
    sites.count = has_second ? 2 : 1;
    return sites;
}

/* 0 where either has no known place. */
static double nearest_degrees(const struct sites *a, const struct sites *b)
{
    double nearest = a->count && b->count ? 180 : 0;
    for (size_t i = 0; i < a->count; i++)
        for (size_t j = 0; j < b->count; j++)
            nearest = fmin(nearest, degrees_between(a->positions[i], b->positions[j]));
    return nearest;
}

static bool check_distance(struct work *work, size_t c)
{
    const struct mark_cluster *cluster = &work->clusters[c];
    size_t members = cluster->member_count, count = 0;
    struct channel_place {
        size_t mark; /* The first member on that channel. */
        struct sites sites;
    } *channels = ARENA_NEW(work->arena, struct channel_place, members);
    if (!channels) return false;
    struct check_case widest = {0};
    for (size_t m = 0; m < members + cluster->shared_count; m++) {
        size_t mark = m < members ? cluster->members[m].mark : cluster->shared[m - members].mark;
        const char *name = work->marks[mark].channel;
        size_t known = 0;
        while (known < count && !text_same(work->marks[channels[known].mark].channel, name))
            known++;
        if (known < count) continue;
        struct sites sites = sites_of(name);
        for (size_t i = 0; i < count; i++) {
            double apart = nearest_degrees(&channels[i].sites, &sites);
            if (apart > widest.apart)
                widest = (struct check_case){.marks = {channels[i].mark, mark}, .apart = apart};
        }
        if (m < members) channels[count++] = (struct channel_place){mark, sites};
    }
    return widest.apart <= DISTANT_DEGREES || add_case(work, CHECK_DISTANT, c, widest);
}

static bool list_dropped(struct work *work, size_t c)
{
    const struct checked_mark *own = centre_of(work, c);
    struct check_case *found = add_case(work, CHECK_DROPPED, c, (struct check_case){0});
    if (!found) return false;
    while (work->open < c && centre_of(work, work->open)->end_us <= own->start_us)
        work->open++;
    for (size_t other = work->open; other < work->end && found->count <= MOST_BESIDE; other++) {
        const struct checked_mark *centre = centre_of(work, other);
        if (centre->start_us >= own->end_us) break;
        if (other == c || work->clusters[other].excluded || centre->end_us <= own->start_us)
            continue;
        if (!add_cluster(work, found, other)) return false;
    }
    return true;
}

static bool check_cluster(struct work *work, size_t c)
{
    if (work->clusters[c].excluded) return true;
    if (!work->clusters[c].kept) return list_dropped(work, c);
    return check_shared(work, c) && check_chain(work, c) && check_distance(work, c);
}

bool cluster_checks(struct arena *arena, const struct checked_mark *marks,
                    const struct mark_cluster *clusters, size_t count,
                    struct check_cases found[CHECK_COUNT])
{
    struct work work = {arena, marks, clusters, .found = found,
                        .listed = ARENA_NEW(arena, bool, count)};
    if (!work.listed) return false;
    memset(found, 0, CHECK_COUNT * sizeof *found);
    for (; work.first < count; work.first = work.end) {
        int64_t recording = centre_of(&work, work.first)->recording;
        while (work.end < count && centre_of(&work, work.end)->recording == recording)
            work.end++;
        work.open = work.first;
        if (!check_centres(&work)) return false;
        for (size_t c = work.first; c < work.end; c++)
            if (!check_cluster(&work, c)) return false;
    }
    return true;
}

#include "study/balance.h"

enum { TRIES_PER_SEAT = 400, LEAST_TRIES = 20000, MOST_TRIES = 400000 };

/* One step in so many may make the pairs slightly worse, which lets the search out of a dead end.
 */
enum { UPHILL_ODDS = 300, SLIGHTLY = 2 };

struct place {
    size_t recording, reader;
};

struct search {
    struct sharing *sharing;
    struct rng *rng;
    size_t readers;
    int64_t *loads;      /* Recordings, by reader. */
    double *work;        /* The sum of their sizes. */
    int64_t *meetings;   /* Readers by readers. */
    int64_t unevenness;  /* The sum over pairs of meetings squared, which is least when even. */
    struct place *given; /* The new seats. */
    size_t given_count;
};

static enum seat *row_of(const struct search *search, size_t recording)
{
    return search->sharing->seats + recording * search->readers;
}

/* Count a reader in (1) or out (-1) of a recording, beside those of its first `others` readers. */
static void tally(struct search *search, struct place at, int64_t step, size_t others)
{
    const enum seat *row = row_of(search, at.recording);
    search->loads[at.reader] += step;
    search->work[at.reader] += (double)step * search->sharing->sizes[at.recording];
    for (size_t other = 0; other < others; other++) {
        if (other == at.reader || row[other] == SEAT_NONE) continue;
        int64_t *met = &search->meetings[at.reader * search->readers + other];
        search->unevenness += 2 * step * *met + 1;
        search->meetings[other * search->readers + at.reader] = *met += step;
    }
}

static void set_seat(struct search *search, struct place at, enum seat seat)
{
    tally(search, at, seat == SEAT_NONE ? -1 : 1, search->readers);
    row_of(search, at.recording)[at.reader] = seat;
}

static void pass_on(struct search *search, struct place *at, size_t reader)
{
    set_seat(search, *at, SEAT_NONE);
    at->reader = reader;
    set_seat(search, *at, SEAT_NEW);
}

static bool is_free(const struct search *search, size_t recording, size_t reader)
{
    return search->sharing->takes_work[reader] && row_of(search, recording)[reader] == SEAT_NONE;
}

/* How often the reader has met the recording's readers, `absent` apart. */
static int64_t acquaintance(const struct search *search, size_t recording, size_t reader,
                            size_t absent)
{
    const enum seat *row = row_of(search, recording);
    int64_t sum = 0;
    for (size_t other = 0; other < search->readers; other++)
        if (row[other] != SEAT_NONE && other != absent)
            sum += search->meetings[reader * search->readers + other];
    return sum;
}

/* The free reader with the least to do, and then the least acquainted; `readers` for none. */
static size_t best_reader(struct search *search, size_t recording)
{
    size_t none = search->readers, best = none, first = rng_below(search->rng, search->readers);
    for (size_t i = 0; i < search->readers; i++) {
        size_t reader = (first + i) % search->readers;
        if (!is_free(search, recording, reader)) continue;
        if (best == none || search->loads[reader] < search->loads[best] ||
            (search->loads[reader] == search->loads[best] &&
             acquaintance(search, recording, reader, none) <
                 acquaintance(search, recording, best, none)))
            best = reader;
    }
    return best;
}

static void fill(struct search *search, size_t recording)
{
    size_t seated = 0;
    for (size_t reader = 0; reader < search->readers; reader++)
        seated += row_of(search, recording)[reader] != SEAT_NONE;
    for (; seated < search->sharing->readers_each; seated++) {
        size_t reader = best_reader(search, recording);
        if (reader == search->readers) return;
        set_seat(search, (struct place){recording, reader}, SEAT_NEW);
    }
}

/* Pass one seat to `taker` from the busiest reader who has one to spare, if any has. */
static bool relieve(struct search *search, size_t taker)
{
    struct place best = {0};
    int64_t best_load = 0, best_cost = 0;
    size_t ties = 0;
    for (size_t recording = 0; recording < search->sharing->recordings; recording++) {
        if (!is_free(search, recording, taker)) continue;
        const enum seat *row = row_of(search, recording);
        for (size_t giver = 0; giver < search->readers; giver++) {
            int64_t load = search->loads[giver];
            if (row[giver] < SEAT_LOOSE || load < search->loads[taker] + 2 || load < best_load)
                continue;
            int64_t cost = acquaintance(search, recording, taker, giver) -
                           acquaintance(search, recording, giver, giver);
            if (load == best_load && cost > best_cost) continue;
            /* Ties go by lot: else the taker would get the earliest uploads, which are no fair
             * sample. */
            ties = load == best_load && cost == best_cost ? ties + 1 : 1;
            if (rng_below(search->rng, ties) > 0) continue;
            best = (struct place){recording, giver};
            best_load = load;
            best_cost = cost;
        }
    }
    if (best_load) pass_on(search, &best, taker);
    return best_load > 0;
}

/* Each move lowers the sum of the loads squared, so this ends. */
static void even_loads(struct search *search)
{
    for (bool moved = true; moved;) {
        int64_t most = 0;
        moved = false;
        for (size_t reader = 0; reader < search->readers; reader++)
            if (search->loads[reader] > most) most = search->loads[reader];
        for (size_t reader = 0; reader < search->readers; reader++)
            if (search->sharing->takes_work[reader] && search->loads[reader] + 2 <= most)
                moved |= relieve(search, reader);
    }
}

static struct place *any_given(struct search *search)
{
    return &search->given[rng_below(search->rng, search->given_count)];
}

/* Swap the readers of two new seats, or pass one to a reader who has one fewer. Neither makes the
 * loads less even. Undone if that adds more than `allowed` to the unevenness. */
static void try_step(struct search *search, int64_t allowed)
{
    struct place *one = any_given(search), *other = any_given(search);
    size_t a = one->reader, b = other->reader;
    int64_t before = search->unevenness;
    if (!is_free(search, one->recording, b)) return;
    bool swaps = is_free(search, other->recording, a);
    if (search->loads[a] == search->loads[b] + 1 && rng_below(search->rng, 2))
        swaps = false;
    else if (!swaps)
        return;
    pass_on(search, one, b);
    if (swaps) pass_on(search, other, a);
    if (search->unevenness <= before + allowed) return;
    if (swaps) pass_on(search, other, b);
    pass_on(search, one, a);
}

/* The unevenness that there would be were all pairs within one meeting of each other. */
static int64_t least_unevenness(const struct search *search)
{
    int64_t pairs = (int64_t)(search->readers * (search->readers - 1) / 2), total = 0;
    if (pairs == 0) return 0;
    for (size_t i = 0; i < search->readers * search->readers; i++)
        total += search->meetings[i];
    int64_t each = total / 2 / pairs, left = total / 2 % pairs;
    return pairs * each * each + left * (2 * each + 1);
}

static void even_pairs(struct search *search, size_t tries)
{
    int64_t least = least_unevenness(search);
    for (size_t i = 0; i < tries && search->unevenness > least; i++) {
        bool uphill = i < tries / 4 * 3 && rng_below(search->rng, UPHILL_ODDS) == 0;
        try_step(search, uphill ? SLIGHTLY : 0);
    }
}

static bool was_held(enum seat seat)
{
    return seat == SEAT_FIXED || seat == SEAT_LOOSE;
}

/* Two recordings with only new seats can trade all their readers, which changes no count. */
static void try_trade(struct search *search, size_t first, size_t second)
{
    enum seat *one = row_of(search, first), *other = row_of(search, second);
    double gap = search->sharing->sizes[second] - search->sharing->sizes[first], change = 0;
    for (size_t reader = 0; reader < search->readers; reader++) {
        if (was_held(one[reader]) || was_held(other[reader])) return;
        if (one[reader] == other[reader]) continue;
        double step = one[reader] == SEAT_NEW ? gap : -gap;
        change += step * (2 * search->work[reader] + step);
    }
    for (size_t reader = 0; change < 0 && reader < search->readers; reader++) {
        enum seat seat = one[reader];
        if (seat != other[reader]) search->work[reader] += seat == SEAT_NEW ? gap : -gap;
        one[reader] = other[reader];
        other[reader] = seat;
    }
}

enum eeg_status share_out(struct sharing *sharing, struct rng *rng, struct arena *arena,
                          struct eeg_error *err)
{
    size_t readers = sharing->readers, recordings = sharing->recordings;
    struct search search = {.sharing = sharing, .rng = rng, .readers = readers};
    if (readers == 0) return EEG_OK;
    size_t *order = ARENA_NEW(arena, size_t, recordings);
    search.loads = ARENA_NEW(arena, int64_t, readers);
    search.work = ARENA_NEW(arena, double, readers);
    search.meetings = ARENA_NEW(arena, int64_t, readers * readers);
    search.given = ARENA_NEW(arena, struct place, recordings * readers);
    if (!order || !search.loads || !search.work || !search.meetings || !search.given)
        return EEG_FAIL_MEMORY(err);

    for (size_t i = 0; i < recordings * readers; i++)
        if (sharing->seats[i] != SEAT_NONE)
            tally(&search, (struct place){i / readers, i % readers}, 1, i % readers);
    for (size_t i = 0; i < recordings; i++)
        order[i] = i;
    rng_shuffle(rng, order, recordings);
    for (size_t i = 0; i < recordings; i++)
        fill(&search, order[i]);
    even_loads(&search);

    for (size_t i = 0; i < recordings * readers; i++)
        if (sharing->seats[i] == SEAT_NEW)
            search.given[search.given_count++] = (struct place){i / readers, i % readers};
    if (search.given_count == 0) return EEG_OK;
    size_t tries = LEAST_TRIES + TRIES_PER_SEAT * search.given_count;
    if (tries > MOST_TRIES) tries = MOST_TRIES;
    even_pairs(&search, tries);
    for (size_t i = 0; i < tries / 4; i++) {
        size_t first = rng_below(rng, recordings);
        try_trade(&search, first, rng_below(rng, recordings));
    }
    return EEG_OK;
}

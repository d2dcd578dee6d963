/* Sharing recordings out, held to the counts of known block designs. */
#include "study/balance.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

enum { MOST_READERS = 20, MOST_RECORDINGS = 1000 };

static enum seat seats[MOST_READERS * MOST_RECORDINGS];
static bool takes_work[MOST_READERS];
static double sizes[MOST_RECORDINGS];

static struct sharing blank(size_t recordings, size_t readers, size_t readers_each)
{
    memset(seats, 0, sizeof seats);
    for (size_t i = 0; i < MOST_READERS; i++)
        takes_work[i] = true;
    for (size_t i = 0; i < MOST_RECORDINGS; i++)
        sizes[i] = 1;
    return (struct sharing){recordings, readers, readers_each, seats, takes_work, sizes};
}

static void share(struct sharing *sharing, uint64_t seed)
{
    struct arena arena = {0};
    struct eeg_error err;
    assert_int_equal(share_out(sharing, &(struct rng){seed}, &arena, &err), EEG_OK);
    arena_free(&arena);
}

/* The work that two readers share; of one reader with themselves, their load. */
static double shared(const struct sharing *sharing, size_t a, size_t b)
{
    double sum = 0;
    for (size_t r = 0; r < sharing->recordings; r++)
        if (seats[r * sharing->readers + a] && seats[r * sharing->readers + b]) sum += sizes[r];
    return sum;
}

static double spread(const struct sharing *sharing, bool of_pairs)
{
    double least = INFINITY, most = 0;
    for (size_t a = 0; a < sharing->readers; a++)
        for (size_t b = 0; b <= a; b++) {
            if ((a != b) != of_pairs) continue;
            least = fmin(least, shared(sharing, a, b));
            most = fmax(most, shared(sharing, a, b));
        }
    return most - least;
}

static void assert_seated(const struct sharing *sharing, size_t expected)
{
    for (size_t r = 0; r < sharing->recordings; r++) {
        size_t seated = 0;
        for (size_t a = 0; a < sharing->readers; a++)
            seated += seats[r * sharing->readers + a] != SEAT_NONE;
        assert_int_equal(seated, expected);
    }
}

/* In each of these a design exists in which all pairs meet equally often; 7, 7, 3 is Fano's. */
static void finds_balanced_designs(void **state)
{
    (void)state;
    static const size_t designs[][3] = {{6, 4, 2}, {10, 5, 3}, {7, 7, 3}, {10, 6, 3}, {12, 9, 3}};
    for (size_t i = 0; i < sizeof designs / sizeof *designs; i++)
        for (uint64_t seed = 0; seed < 5; seed++) {
            struct sharing sharing = blank(designs[i][0], designs[i][1], designs[i][2]);
            share(&sharing, seed);
            assert_seated(&sharing, designs[i][2]);
            assert_true(spread(&sharing, false) == 0);
            assert_true(spread(&sharing, true) == 0);
        }
}

static void evens_any_size(void **state)
{
    (void)state;
    static const size_t shapes[][3] = {{1, 5, 2},   {9, 3, 1},  {11, 4, 4},
                                       {100, 7, 3}, {53, 8, 5}, {1000, 20, 3}};
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        struct sharing sharing = blank(shapes[i][0], shapes[i][1], shapes[i][2]);
        share(&sharing, i);
        assert_seated(&sharing, shapes[i][2]);
        assert_true(spread(&sharing, false) <= 1);
        assert_true(spread(&sharing, true) <= 2);
    }
}

static void spreads_long_recordings(void **state)
{
    (void)state;
    struct sharing sharing = blank(60, 6, 2);
    for (size_t r = 0; r < 6; r++)
        sizes[r] = 100;
    share(&sharing, 1);
    assert_true(spread(&sharing, false) == 0);
}

static void gives_a_newcomer_only_loose_seats(void **state)
{
    (void)state;
    enum { RECORDINGS = 30, READERS = 5, BEGUN = 10 };
    struct sharing sharing = blank(RECORDINGS, READERS, 2);
    enum seat before[RECORDINGS * READERS];
    takes_work[4] = false;
    share(&sharing, 1);
    assert_true(shared(&sharing, 4, 4) == 0);
    for (size_t i = 0; i < sizeof before / sizeof *before; i++) {
        if (seats[i]) seats[i] = i / READERS < BEGUN ? SEAT_FIXED : SEAT_LOOSE;
        before[i] = seats[i];
    }
    takes_work[4] = true;
    share(&sharing, 2);
    assert_seated(&sharing, 2);
    assert_true(spread(&sharing, false) == 0);
    assert_true(spread(&sharing, true) <= 2);
    for (size_t i = 0; i < sizeof before / sizeof *before; i++)
        if (before[i] == SEAT_FIXED) assert_int_equal(seats[i], SEAT_FIXED);
}

static void draws_a_newcomers_share_from_all_over(void **state)
{
    (void)state;
    enum { RECORDINGS = 400, READERS = 4 };
    struct sharing sharing = blank(RECORDINGS, READERS, 1);
    size_t early = 0;
    for (size_t r = 0; r < RECORDINGS; r++)
        seats[r * READERS + r % 3] = SEAT_LOOSE;
    share(&sharing, 1);
    for (size_t r = 0; r < RECORDINGS / 2; r++)
        early += seats[r * READERS + 3] != SEAT_NONE;
    assert_true(shared(&sharing, 3, 3) == 100);
    assert_in_range(early, 35, 65);
}

static void seats_as_many_as_there_are(void **state)
{
    (void)state;
    struct sharing sharing = blank(4, 3, 3);
    takes_work[0] = false;
    share(&sharing, 1);
    assert_seated(&sharing, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_balanced_designs),
        cmocka_unit_test(evens_any_size),
        cmocka_unit_test(spreads_long_recordings),
        cmocka_unit_test(gives_a_newcomer_only_loose_seats),
        cmocka_unit_test(draws_a_newcomers_share_from_all_over),
        cmocka_unit_test(seats_as_many_as_there_are),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

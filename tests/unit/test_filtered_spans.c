#include "base/random.h"
#include "base/text.h"
#include "recording/filtered_spans.h"
#include "support/edf_fixture.h"
#include "support/unit.h"

static struct eeg_error err;

struct check {
    struct edf_reader *reader;
    size_t visits, in_gap;
};

static int noise_on_an_offset(int signal, int sample)
{
    struct rng rng = {(uint64_t)signal << 32 | (uint32_t)sample};
    return 1000 * signal + (int)rng_below(&rng, 200);
}

/* Against the channel derived first, and filtered alone. */
static enum eeg_status check_span(void *context, const struct channel_span *span,
                                  const struct edf_trace *trace)
{
    struct check *check = context;
    struct arena arena = {0};
    struct edf_trace alone;
    assert_int_equal(span->tag, check->visits++);
    assert_ok(derivation_read_filtered(check->reader, span->derivation, span->start_us,
                                       span->duration_us, &arena, &alone, &err),
              err);
    assert_true(trace->first == alone.first && trace->count == alone.count);
    for (size_t i = 0; i < alone.count; i++) {
        assert_int_equal(!isnan(trace->samples[i]), !isnan(alone.samples[i]));
        check->in_gap += isnan(alone.samples[i]) != 0;
        if (!isnan(alone.samples[i])) assert_near(trace->samples[i], alone.samples[i], 1e-3);
    }
    arena_free(&arena);
    return EEG_OK;
}

/* Eleven signals at one rate and two at another, so that lanes are left over. Gives how many of the
 * samples lay in a gap. */
static size_t check_spans(struct edf_fixture fixture, int64_t step_us)
{
    static const char *const labels[] = {"Fp1", "F7", "T3", "T5", "O1", "Fp2", "F8",
                                         "T4",  "T6", "O2", "Cz", "A1", "A2"};
    static const char *const forms[] = {"0-1", "11-12", "-4", "2-0,1,2,3,4,5,6,7,8,9,10", "12"};
    for (size_t i = 0; i < COUNT_OF(labels); i++)
        fixture.signals[i] = (struct edf_fixture_signal){labels[i], .count = i < 11 ? 256 : 100};
    fixture.stored = noise_on_an_offset;
    struct check check = {.reader = edf_fixture_open(&fixture)};
    const struct edf_info *info = edf_reader_info(check.reader);
    struct derivation derivations[COUNT_OF(forms)];
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_ok(derivation_from_text(info, forms[i], &derivations[i], &err), err);
    struct channel_span spans[120];
    struct rng rng = {1};
    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        int64_t start_us = (int64_t)i * step_us + (int64_t)rng_below(&rng, 2000000);
        spans[i] =
            (struct channel_span){&derivations[i % COUNT_OF(forms)], start_us % info->duration_us,
                                  (int64_t)rng_below(&rng, 1500000), i};
    }
    assert_ok(visit_filtered_spans(check.reader, spans, COUNT_OF(spans), check_span, &check, &err),
              err);
    assert_int_equal(check.visits, COUNT_OF(spans));
    edf_reader_close(check.reader);
    return check.in_gap;
}

static void spans_are_as_if_filtered_alone(void **state)
{
    (void)state;
    /* Close enough to share stretches, and too many for one; then too far apart to share. */
    check_spans((struct edf_fixture){.records = 800}, 6650000);
    check_spans((struct edf_fixture){.records = 100}, 13000000);
}

static void a_gap_stays_a_gap(void **state)
{
    (void)state;
    static const char *const stamps[] = {"+0||\n", "+1||\n", "+3.5||\n", "+4.5||\n"};
    struct edf_fixture fixture = {.records = 4, .reserved = "EDF+D", .annotations = stamps};
    assert_true(check_spans(fixture, 40000) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spans_are_as_if_filtered_alone),
        cmocka_unit_test(a_gap_stays_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

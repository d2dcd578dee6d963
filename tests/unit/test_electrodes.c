#include <stdio.h>

#include "base/text.h"
#include "signal/electrodes.h"
#include "signal/labels.h"
#include "support/unit.h"

static void finds_old_and_new_names_in_any_case(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {{"t3", "T7"},  {"T4", "T8"},   {"T5", "P7"},
                                           {"t6", "P8"},  {"FP1", "Fp1"}, {"T1", "T1"},
                                           {"fcz", "FCz"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_string_equal(electrode_find(pairs[i][0]), pairs[i][1]);
    assert_null(electrode_find("C7"));
    assert_null(electrode_find(""));
    assert_true(electrode_is_ten_twenty("t5"));
    assert_false(electrode_is_ten_twenty("Oz") || electrode_is_ten_twenty(NULL));
    assert_true(electrode_is_scalp("Oz") && electrode_is_scalp("T1"));
    assert_false(electrode_is_scalp("A1") || electrode_is_scalp("M2") || electrode_is_scalp("REF"));
}

static double degrees_between(const char *a, const char *b)
{
    double p[3], q[3];
    require(electrode_position(a, p) && electrode_position(b, q), "%s or %s has no place", a, b);
    assert_near(p[0] * p[0] + p[1] * p[1] + p[2] * p[2], 1, 1e-12);
    return acos(p[0] * q[0] + p[1] * q[1] + p[2] * q[2]) * 180 / M_PI;
}

static void places_sites_by_the_ten_percent_rule(void **state)
{
    (void)state;
    assert_near(degrees_between("Nz", "Fpz"), 18, 1e-9);
    assert_near(degrees_between("Fpz", "Fz"), 36, 1e-9);
    assert_near(degrees_between("C3", "Cz"), 36, 1e-9);
    assert_near(degrees_between("T7", "T8"), 144, 1e-9);
    assert_near(degrees_between("Fp1", "F7"), degrees_between("P8", "O2"), 1e-9);
    static const char *const row[] = {"F7", "F5", "F3", "F1", "Fz", "F2", "F4", "F6", "F8"};
    for (size_t i = 1; i < COUNT_OF(row); i++)
        assert_near(degrees_between(row[i], row[i - 1]), degrees_between("F1", "Fz"), 1e-9);

    double p[3];
    assert_true(electrode_position("F3", p) && p[0] < 0 && p[1] > 0 && p[2] > 0);
    assert_true(electrode_position("P4", p) && p[0] > 0 && p[1] < 0 && p[2] > 0);
    assert_false(electrode_position("A1", p));
}

static void reads_labels(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"EEG FP1-REF", "Fp1", "REF", "eeg"},
        {"EEG T3-LE", "T7", "LE", "eeg"},
        {"E F7-Ref", "F7", "REF", "eeg"},
        {"POL T1", "T1", "", "eeg"},
        {"Fc5.", "FC5", "", "eeg"},
        {"Cz..", "Cz", "", "eeg"},
        {"C4-M1", "C4", "M1", "eeg"},
        {"FP1-F7", "Fp1", "F7", "eeg"},
        {"F7 - T3", "F7", "T7", "eeg"},
        {"C3:A2", "C3", "A2", "eeg"},
        {"T8-P8-1", "T8", "P8", "eeg"},
        {"EEG A2-A1", "A2", "A1", "eeg"},
        {"T8-P8 (2)", "T8", "P8", "eeg"},
        {"EEGFp1_REF", "Fp1", "REF", "eeg"},
        {"EEG Fp1-G2", "Fp1", "G2", "eeg"},
        {"EEG Fpz-Cz", "Fpz", "Cz", "eeg"},
        {"FP1-CS2", "Fp1", "CS2", "eeg"},
        {"C3M2", "C3", "M2", "eeg"},
        {"Fp1F7", "Fp1", "F7", "eeg"},
        {"FT10T8", "FT10", "T8", "eeg"},
        {"EEG C3 A2", "C3", "A2", "eeg"},
        {"Fp1 (Ref)", "Fp1", "REF", "eeg"},
        {"T3/T7", "T7", "", "eeg"},
        {"P7(T5)", "P7", "", "eeg"},
        {"C3-A1+A2", "C3", "A1+A2", "eeg"},
        {"C3-A1-A2", "C3", "A1-A2", "eeg"},
        {"EEG C3P-REF", "", "", "eeg"},
        {"A1A2", "", "", "other"},
        {"C3'", "", "", "other"},
        {"L-EOG", "", "", "eog"},
        {"EEG SpO2", "", "", "other"},
        {"Status", "", "", "other"},
        {"EEG(sec)", "", "", "eeg"},
        {"EEG 31-REF", "", "", "eeg"},
        {"EKG1", "", "", "ecg"},
        {"ECG ECG", "", "", "ecg"},
        {"EEG EKG1-REF", "", "", "ecg"},
        {"EEG LOC-REF", "", "", "eog"},
        {"E1-M2", "", "", "eog"},
        {"EOG Fp1", "", "", "eog"},
        {"EMG submental", "", "", "emg"},
        {"O2 saturation", "", "", "other"},
        {"POL $A1", "", "", "other"},
        {"EEG PHOTIC-REF", "", "", "other"},
        {"-", "", "", "other"},
        {"", "", "", "other"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct label_meaning meaning;
        labels_parse(cases[i], 1, &meaning);
        assert_string_equal(meaning.electrode ? meaning.electrode : "", cases[i][1]);
        assert_string_equal(meaning.reference, cases[i][2]);
        assert_string_equal(signal_kind_name(meaning.kind), cases[i][3]);
    }
}

static void a_bank_holds_no_electrodes(void **state)
{
    (void)state;
    char names[128][8];
    const char *labels[128];
    struct label_meaning meanings[128];
    for (int i = 0; i < 128; i++) {
        (void)snprintf(names[i], sizeof names[i], "%c%d", 'A' + i / 32, i % 32 + 1);
        labels[i] = names[i];
    }
    labels_parse(labels, 128, meanings);
    for (int i = 0; i < 128; i++)
        assert_null(meanings[i].electrode);

    const char *depth_and_scalp[] = {"A1", "A2", "A3", "C3"};
    labels_parse(depth_and_scalp, 4, meanings);
    assert_null(meanings[0].electrode);
    assert_string_equal(meanings[3].electrode, "C3");
    labels_parse(depth_and_scalp, 2, meanings);
    assert_string_equal(meanings[0].electrode, "A1");
}

static size_t electrodes_among(const char *const *labels)
{
    struct label_meaning meanings[16];
    size_t count = 0, found = 0;
    while (labels[count])
        count++;
    labels_parse(labels, count, meanings);
    for (size_t i = 0; i < count; i++)
        found += meanings[i].electrode != NULL;
    return found;
}

#define ELECTRODES_AMONG(...) electrodes_among((const char *const[]){__VA_ARGS__, NULL})

static void an_implanted_strip_holds_no_electrodes(void **state)
{
    (void)state;
    assert_int_equal(ELECTRODES_AMONG("F1", "F2", "F3", "F4", "F5", "F6"), 0);
    assert_int_equal(ELECTRODES_AMONG("TP1", "TP2", "TP3", "TP4", "TP5", "TP6", "TP7", "Cz"), 1);
    assert_int_equal(ELECTRODES_AMONG("T1", "T2", "T3", "T4", "T5", "T6", "T7", "T8", "Cz"), 1);
    assert_int_equal(ELECTRODES_AMONG("FP1", "FP2", "FP3"), 0);
    assert_int_equal(ELECTRODES_AMONG("A1-A2", "A2-A3"), 0);
    /* On the scalp, Cz is often the reference and so is not stored. */
    assert_int_equal(ELECTRODES_AMONG("C1", "C2", "C3", "C4", "C5", "C6", "Pz"), 7);
    assert_int_equal(ELECTRODES_AMONG("T1", "T2", "T3", "T4", "T5", "T6"), 6);
    assert_int_equal(ELECTRODES_AMONG("F3-M2", "F4-M1", "C3-M2", "C4-M1", "O1-M2", "O2-M1"), 6);
}

static void tells_a_scalp_reference_from_a_chain(void **state)
{
    (void)state;
    const char *labels[] = {"C3-A2", "F3-Cz", "F4-Cz", "F7-T3"};
    struct label_meaning meanings[4];
    labels_parse(labels, 3, meanings);
    assert_true(meanings[0].referential && meanings[1].referential);
    labels_parse(labels, 4, meanings);
    assert_true(meanings[0].referential);
    assert_false(meanings[1].referential || meanings[3].referential);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_old_and_new_names_in_any_case),
        cmocka_unit_test(places_sites_by_the_ten_percent_rule),
        cmocka_unit_test(reads_labels),
        cmocka_unit_test(a_bank_holds_no_electrodes),
        cmocka_unit_test(an_implanted_strip_holds_no_electrodes),
        cmocka_unit_test(tells_a_scalp_reference_from_a_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

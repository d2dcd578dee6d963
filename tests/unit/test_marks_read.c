/* Files in the shape that each tool gives them. */
#include <string.h>

#include "base/text.h"
#include "support/edf_fixture.h"
#include "support/mark_files.h"
#include "support/unit.h"

static struct arena arena;
static struct mark_file file;
static const char *errors, *warnings;

static const char *read_source(struct mark_source source)
{
    struct faults faults = {.arena = &arena};
    struct eeg_error err;
    assert_ok(marks_read(&arena, &source, &faults, &file, &err), err);
    errors = faults_as_text(&arena, &faults, FAULT_ERROR);
    warnings = faults_as_text(&arena, &faults, FAULT_WARNING);
    return marks_as_text(&arena, &file);
}

static const char *read_with(const char *text, const char *sidecar)
{
    return read_source((struct mark_source){.bytes = text,
                                            .length = strlen(text),
                                            .sidecar = sidecar,
                                            .sidecar_length = sidecar ? strlen(sidecar) : 0});
}

static void expect(const char *text, enum mark_format format, const char *marks)
{
    const char *found = read_with(text, NULL);
    assert_string_equal(errors, "");
    assert_string_equal(found, marks);
    assert_int_equal(file.format, format);
}

static void bids_events(void **state)
{
    (void)state;
    expect("onset\tduration\ttrial_type\tchannel\tvalue\tsample\tresponse_time\n"
           "-0.5\tn/a\tspike\tF7-T3|T3-T5\t1\t0\tn/a\n"
           "86400.000001\t0.1741\tn/a\tn/a\t7\t256\t1.2\n",
           MARKS_BIDS, "-500000+0 spike [F7-T3] [T3-T5]; 86400000001+174100 7; ");
    assert_string_equal(warnings, "1:7 The column 'response_time' is not read.\n");
    assert_int_equal(file.marks[1].row, 3);
    assert_int_equal(file.columns.channel, 4);
    expect("onset\tduration\ttrial_type\tvalue\n1\t0\tevent\tspike\n", MARKS_BIDS,
           "1000000+0 event; ");
    assert_holds(warnings, "1:4 The column 'value' is read only where 'trial_type' is empty.");
    expect("onset\tduration\tHED\n1\t2\t(Spike, Left)\n", MARKS_BIDS,
           "1000000+2000000 (Spike, Left); ");
    expect("onset\tduration\tevent_type\n1\t2\tbckg\n", MARKS_BIDS, "1000000+2000000 bckg; ");
    expect("onset\tduration\ttrial_type\n", MARKS_BIDS, "");
    assert_true(file.nothing_found);
}

static void a_sidecar_says_what_divides_channels(void **state)
{
    (void)state;
    static const char events[] = "onset\tduration\tchannel\n1\t0\tA|B + C,D\n";
    assert_string_equal(read_with(events, "\xEF\xBB\xBF{\"channel\": {\"Delimiter\": \"+\"}}"),
                        "1000000+0 [A|B] [C,D]; ");
    read_with(events, "{\n\"channel\": }");
    assert_holds(errors, "line 2");
    read_with(events, "{\"onset\": {\"Units\": \"ms\"}}");
    assert_holds(errors, "'onset' in ms");
    read_with("{\"channel\": {}}", NULL);
    assert_holds(errors, "This is JSON");
}

static void mne_annotations(void **state)
{
    (void)state;
    expect("# MNE-Annotations\n# orig_time : 2020-01-01 10:00:00.500000\n"
           "# onset, duration, description, ch_names\n"
           "1e-05,0.0,\xE9,a{COLON}b:c\n2.5,1.0,\"b #2,\n3.0,0.30000000000000004,NA,\n",
           MARKS_MNE, "10+0 é [a:b] [c]; 2500000+1000000 \"b #2; 3000000+300000 NA; ");
    assert_holds(warnings, "orig_time");
    expect("# MNE-Annotations\n# onset, duration, description\n1.0,2.0,a;b\n", MARKS_MNE,
           "1000000+2000000 a;b; ");
    expect("# MNE-Annotations\n# onset, duration, description\n", MARKS_MNE, "");
    expect("onset,duration,description,ch_names\n1970-01-01 01:00:02.500,1.0,\"a, b\",F7:T3\n",
           MARKS_MNE, "3602500000+1000000 a, b [F7] [T3]; ");
    expect(",onset,duration,description,ch_names\n0,1,0,a,()\n1,2,0,b,\"('F7',)\"\n"
           "2,3,0,c,\"('F7', 'EEG T3')\"\n",
           MARKS_MNE, "1000000+0 a; 2000000+0 b [F7]; 3000000+0 c [F7] [EEG T3]; ");
    assert_string_equal(warnings, "");
    expect("# MNE-Annotations\r\n\"# onset, duration, description\"\r\n\"1.5,0.0,a \"\"b\"\"\"\r\n",
           MARKS_MNE, "1500000+0 a \"b\"; ");
    read_with("onset,duration,description\n2002-12-03 19:01:11.720100,1.0,a\n", NULL);
    assert_holds(errors, "2:1 The onset is a date, as in MNE's CSV");
}

#define TEMPLE                                                              \
    "# version = csv_v1.0.0\n# bname = aaaaaaac_s001_t000\n"                \
    "# duration = 301.00 secs\n# montage_file = 02_tcp_le_montage.txt\n#\n" \
    "channel,start_time,stop_time,label,confidence\n"

static void temple_background_is_no_mark_unless_it_is_an_event(void **state)
{
    (void)state;
    expect(TEMPLE "FP1-F7,0.0000,36.8868,bckg,1.0000\nFP1-F7,36.8868,183.3055,cpsz,0.7500\n"
                  "FP1-F7,183.3055,301.0000,bckg,1.0000\nF7-T3,0.0000,301.0000,bckg,1.0000\n",
           MARKS_TEMPLE, "36886800+146418700 cpsz [FP1-F7] =0.75; ");
    assert_string_equal(file.recording, "aaaaaaac_s001_t000");
    assert_int_equal(file.duration_us, 301000000);
    assert_int_equal(file.background_rows, 3);
    assert_int_equal(file.marks[0].row, 8);
    expect(TEMPLE "FP1-F7,10.0000,11.0000,bckg,1.0000\nFP1-F7,11.0000,12.0000,spsw,1.0000\n",
           MARKS_TEMPLE, "10000000+1000000 bckg [FP1-F7] =1; 11000000+1000000 spsw [FP1-F7] =1; ");
    expect(TEMPLE "TERM,1.0000,2.5000,seiz,1.0000\n", MARKS_TEMPLE_BI, "1000000+1500000 seiz =1; ");
    assert_false(file.nothing_found);
    expect(TEMPLE "TERM,0.0000,301.0000,bckg,1.0000\n", MARKS_TEMPLE_BI, "");
    assert_true(file.nothing_found);
    expect("# version = csv_v1.0.0;;;;\n\"# bname = a\";;;;\n# duration = 9,50 secs;;;;\n"
           "channel;start_time;stop_time;label;confidence\nTERM;1,5;2;seiz;1\n",
           MARKS_TEMPLE_BI, "1500000+500000 seiz =1; ");
    assert_string_equal(file.recording, "a");
    assert_int_equal(file.duration_us, 9500000);
    read_with(TEMPLE "TERM,1,2,seiz,1\n# bname = other\n", NULL);
    assert_holds(errors, "8:0 The marks of another recording");
}

#define SZCORE "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n"

static void szcore(void **state)
{
    (void)state;
    expect(SZCORE "296.00\t40.00\tsz_foc_a\t0.80\tF7-Avg,T3-Avg\t2016-11-06 13:43:04\t3600.00\n"
                  "453.00\t8.25\tsz\tn/a\tall\t2016-11-06 13:43:04\t3600.00\n",
           MARKS_SZCORE,
           "296000000+40000000 sz_foc_a [F7-Avg] [T3-Avg] =0.8; 453000000+8250000 sz; ");
    assert_string_equal(warnings, "");
    expect(SZCORE "0.00\t3600.00\tbckg\tn/a\tn/a\tn/a\t3600.00\n", MARKS_SZCORE, "");
    assert_true(file.nothing_found);
    assert_int_equal(file.duration_us, 3600000000);
    read_with(SZCORE "1\t1\tsz\tn/a\tn/a\tn/a\t60\n1\t1\tsz\tn/a\tn/a\tn/a\t90\n", NULL);
    assert_holds(errors, "3:7 The recording's duration");
}

static void edf_annotations_beside_signals(void **state)
{
    (void)state;
    struct buffer bytes = edf_fixture_bytes(&(struct edf_fixture){
        .reserved = "EDF+C",
        .signals = {{.label = "EEG F7"}},
        .annotations = (const char *[]){"+0.4||\n+1.4~0.25|spike@@F7|spike@@T3|\n",
                                        "+1.4||\n+2|a@@b@@EEG F7|\n", "+2.4||\n+3|end@@|\n"}});
    assert_string_equal(
        read_source((struct mark_source){.bytes = bytes.bytes, .length = bytes.length}),
        "1000000+250000 spike [F7]; 1000000+250000 spike [T3]; 1600000+0 a@@b [EEG F7]; "
        "2600000+0 end@@; ");
    assert_int_equal(file.format, MARKS_EDF);
    assert_int_equal(file.duration_us, 3000000);
    read_source((struct mark_source){.bytes = bytes.bytes, .length = 300});
    assert_true(errors[0] && !file.nothing_found);
    buffer_free(&bytes);
    bytes = edf_fixture_bytes(&(struct edf_fixture){.signals = {{.label = "EEG F7"}}});
    read_source((struct mark_source){.bytes = bytes.bytes, .length = bytes.length});
    assert_holds(errors, "no place for annotations");
    buffer_free(&bytes);
}

static void plain_tables_however_they_are_headed(void **state)
{
    (void)state;
    static const char *const files[] = {
        "start,duration,channel,class\n61.5,0.25,F7,spike\n",
        "Spikes, read, by, A, B\nStart,today\n\nLabel,Onset,Offset,Chan\nspike,61.5,61.75,F7\n",
        "Start Time (ms);End Time [ms];Type;Electrode\n61500;61750;spike;F7\n",
        "startSec,duration_in_ms,event,channels\n61.5,250,spike,F7\n",
        "Begin;Stop;Description;Derivation\n00:01:01,5;0:01:01,750;spike;F7\n",
        "start_sample,start_s,end,duration,lead,text\n15744,61.5,61.75,250 ms,F7,spike\n",
        "# onset,dur,name,ch\n61.5,.25,spike,F7\n# a \"comment\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        expect(files[i], MARKS_CSV, "61500000+250000 spike [F7]; ");
    expect("time,type,description\n1,spike,left\n", MARKS_CSV, "1000000+0 spike (left); ");
    assert_holds(warnings, "no length");
    expect("start,note\n1,\"# onset, duration, description\"\n", MARKS_CSV,
           "1000000+0 (# onset, duration, description); ");
    expect("recording_id,start,end\n007,1,1\n", MARKS_CSV, "1000000+0 in 007; ");
}

static void our_own_list_of_annotations_comes_back_whole(void **state)
{
    (void)state;
    expect(
        "id,scorer_id,recording_id,start,duration,scorer,channel,montage,class,note,updated_at,"
        "other_channels,label,score\r\n"
        "u1,3,12,1.000001,0.200000,reader1,\"A,1\",banana,spike,\"n/a\",2026-01-31T09:30:00Z,,,\r\n"
        "u2,4,13,2.000000,0.000000,reader2,F7,,,'=1+1,2026-01-31T09:30:00Z,T3|T5,spsw,0.5\r\n",
        MARKS_CSV,
        "1000001+200000 spike [A,1] (n/a) by reader1 #12 id u1 on banana; "
        "2000000+0 spsw [F7] [T3] [T5] (=1+1) =0.5 by reader2 #13 id u2; ");
    assert_string_equal(warnings, "");
}

static void every_fault_is_listed_with_its_place(void **state)
{
    (void)state;
    assert_string_equal(read_with("start,duration,score\nsoon,-1,high\n1,1,1\n\nNA,1,1\n2,2\n"
                                  "3,\"3\"x,3\n",
                                  NULL),
                        "1000000+1000000 =1; ");
    static const char *const parts[] = {"2:1 'soon'",    "2:2 '-1'",    "2:3 'high'",
                                        "5:1 The value", "6:3 The row", "7:2 Text"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        assert_holds(errors, parts[i]);
    read_with("1.5,2,spike\n3,4,spike\n", NULL);
    assert_holds(errors, "1:0 No column says when");
    assert_false(file.nothing_found);
    read_with("PK\3\4", NULL);
    assert_holds(errors, ".xlsx");
    read_with("", NULL);
    assert_holds(errors, "empty");
}

static int free_arena(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bids_events),
        cmocka_unit_test(a_sidecar_says_what_divides_channels),
        cmocka_unit_test(mne_annotations),
        cmocka_unit_test(temple_background_is_no_mark_unless_it_is_an_event),
        cmocka_unit_test(szcore),
        cmocka_unit_test(edf_annotations_beside_signals),
        cmocka_unit_test(plain_tables_however_they_are_headed),
        cmocka_unit_test(our_own_list_of_annotations_comes_back_whole),
        cmocka_unit_test(every_fault_is_listed_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}

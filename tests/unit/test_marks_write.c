#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "base/text_file.h"
#include "formats/json.h"
#include "support/mark_files.h"
#include "support/unit.h"

static struct arena arena;
static const char *written, *sidecar, *losses;
static size_t written_length;

#define CHANNELS(...)                          \
    .channels = (const char *[]){__VA_ARGS__}, \
    .channel_count = COUNT_OF(((const char *[]){__VA_ARGS__}))

static const char *const awkward[] = {"a, b; c",
                                      "tab\there",
                                      "\"quoted\"",
                                      "5\" disk",
                                      "one\ntwo\r\nthree\n",
                                      "# no comment",
                                      "a@@b",
                                      "@",
                                      "a|b",
                                      "a:b",
                                      "n/a",
                                      "NA",
                                      "=1+1",
                                      "'=1+1",
                                      "'tis",
                                      "-5",
                                      "'-5",
                                      "- dash",
                                      " both ",
                                      " ",
                                      "\tx",
                                      "\u00A0x",
                                      "{COLON}",
                                      "{NOTE}",
                                      "{x}",
                                      "{U+0041}",
                                      "mark",
                                      "bckg",
                                      "TERM",
                                      "all",
                                      "\x14\x15",
                                      "C:\\new",
                                      "棘波 é 🧠",
                                      "seiz",
                                      "note = x",
                                      "1,234"};

static void write_as(enum mark_format format, struct file_mark *marks, size_t count)
{
    struct mark_file file = {.format = format,
                             .marks = marks,
                             .count = count,
                             .recording = "r1",
                             .duration_us = 30000000};
    struct mark_output out = {0};
    struct eeg_error err;
    assert_ok(marks_write(&arena, &file, &out, &err), err);
    written_length = out.bytes.length;
    written = arena_text(&arena, out.bytes.bytes, out.bytes.length);
    sidecar = out.sidecar.bytes ? arena_text(&arena, out.sidecar.bytes, out.sidecar.length) : NULL;
    losses = "";
    for (size_t i = 0; i < out.loss_count; i++)
        losses = arena_format(&arena, "%s%s\n", losses, out.losses[i]);
    mark_output_free(&out);
}

static struct mark_file read_back(void)
{
    struct mark_source source = {.bytes = written,
                                 .length = written_length,
                                 .sidecar = sidecar,
                                 .sidecar_length = sidecar ? strlen(sidecar) : 0};
    struct faults faults = {.arena = &arena};
    struct mark_file file;
    struct eeg_error err;
    assert_ok(marks_read(&arena, &source, &faults, &file, &err), err);
    assert_string_equal(faults_as_text(&arena, &faults, FAULT_ERROR), "");
    return file;
}

static const char *text_of(struct file_mark *marks, size_t count)
{
    return marks_as_text(&arena, &(struct mark_file){.marks = marks, .count = count});
}

static void assert_same_marks(struct mark_file file, struct file_mark *marks, size_t count)
{
    assert_int_equal(file.count, count);
    for (size_t i = 0; i < count; i++) {
        /* Temple needs a confidence, so there a mark without one may gain it. */
        bool temple = file.format == MARKS_TEMPLE || file.format == MARKS_TEMPLE_BI;
        if (temple && !marks[i].has_score && file.marks[i].score == 1)
            file.marks[i].has_score = false;
        assert_string_equal(text_of(&file.marks[i], 1), text_of(&marks[i], 1));
    }
}

static void assert_round_trips(struct file_mark *marks, size_t count)
{
    for (unsigned format = 0; format < MARK_FORMATS; format++) {
        write_as(format, marks, count);
        assert_same_marks(read_back(), marks, count);
    }
}

static struct file_mark *awkward_marks(void)
{
    struct file_mark *marks = ARENA_NEW(&arena, struct file_mark, COUNT_OF(awkward));
    require(marks, "no memory");
    for (size_t i = 0; i < COUNT_OF(awkward); i++)
        marks[i] = (struct file_mark){.start_us = (int64_t)i * 1000001 - 2000000,
                                      .duration_us = (int64_t)i * 3,
                                      .channels = &awkward[i],
                                      .channel_count = 1,
                                      .label = awkward[i],
                                      .note = awkward[i]};
    return marks;
}

static void any_text_comes_back_as_label_note_and_channel(void **state)
{
    (void)state;
    struct file_mark *marks = awkward_marks();
    assert_round_trips(marks, COUNT_OF(awkward));
    for (size_t i = 0; i < COUNT_OF(awkward); i++) {
        assert_round_trips(&marks[i], 1);
        marks[i].note = NULL;
        assert_round_trips(&marks[i], 1);
    }
}

static void a_crowded_clip_comes_back_from_every_format(void **state)
{
    (void)state;
    static struct file_mark marks[350];
    static const char *const channels[] = {"F7-T3", "T3-T5"};
    static const char *const labels[] = {"epileptiform", "epileptiform", NULL, "artifact"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        marks[i] = (struct file_mark){.start_us = (int64_t)(i / 2) * 170003,
                                      .duration_us = 70001,
                                      .channels = &channels[i % 2],
                                      .channel_count = 1,
                                      .label = labels[i % 4]};
    const char *note = "";
    for (size_t i = 0; i < 40; i++)
        note = arena_format(&arena, "%s棘é, 🧠", note);
    assert_int_equal(text_characters(note), 200);
    marks[100].note = note;
    assert_round_trips(marks, COUNT_OF(marks));
}

static void no_marks_say_that_nothing_was_found(void **state)
{
    (void)state;
    for (unsigned format = 0; format < MARK_FORMATS; format++) {
        write_as(format, NULL, 0);
        assert_true(read_back().nothing_found);
        assert_string_equal(losses, "");
    }
}

static struct file_mark pair[] = {
    {.start_us = 2000001,
     .duration_us = 250000,
     CHANNELS("F7", "T3"),
     .label = "spike",
     .note = "=1+1",
     .has_score = true,
     .score = 0.123456789},
    {.start_us = 1000000, .duration_us = 500000, .label = "Seizure", .scorer = "reader1"},
};

static void each_format_has_its_tools_shape(void **state)
{
    (void)state;
    static const char *const files[MARK_FORMATS] = {
        [MARKS_BIDS] = "onset\tduration\ttrial_type\tchannel\tscore\tnote\tscorer\n"
                       "1.0\t0.5\tSeizure\tn/a\tn/a\tn/a\treader1\n"
                       "2.000001\t0.25\tspike\tF7|T3\t0.123456789\t'=1+1\tn/a\n",
        [MARKS_MNE] = "# MNE-Annotations\n# onset, duration, description, ch_names\n"
                      "1.0,0.5,Seizure,\n2.000001,0.25,spike {NOTE} =1+1,F7:T3\n",
        [MARKS_TEMPLE] = "#\nchannel,start_time,stop_time,label,confidence\n"
                         "TERM,1.0000,1.5000,Seizure,1.0000\n# score = none\n"
                         "F7,2.000001,2.250001,spike,0.123456789\n# note = {EQUALS}1+1\n"
                         "T3,2.000001,2.250001,spike,0.123456789\n",
        [MARKS_TEMPLE_BI] = "TERM,1.0000,1.5000,seiz,1.0000\n# class = Seizure\n# score = none\n"
                            "TERM,2.000001,2.250001,bckg,0.123456789\n# class = spike\n",
        [MARKS_SZCORE] = "recordingDuration\tclass\tnote\n"
                         "1.00\t0.50\tsz\tn/a\tn/a\t1985-01-01 00:00:00\t30.00\tSeizure\tn/a\n"
                         "2.000001\t0.25\tbckg\t0.123456789\tF7,T3\t1985-01-01 00:00:00\t30.00\t"
                         "spike\t'=1+1\n",
        [MARKS_CSV] = "start,duration,class,channel,score,note,scorer\r\n1.0,0.5,Seizure,,,,reader1"
                      "\r\n2.000001,0.25,spike,F7|T3,0.123456789,'=1+1,\r\n",
    };
    for (unsigned format = 0; format < MARK_FORMATS; format++) {
        if (!files[format]) continue;
        write_as(format, pair, 2);
        assert_holds(written, files[format]);
        struct mark_file file = read_back();
        assert_int_equal(file.format, format);
        assert_holds(marks_as_text(&arena, &file), "2000001+250000 spike [F7] [T3] (=1+1)");
    }
}

static void what_a_format_cannot_hold_is_said(void **state)
{
    (void)state;
    static const struct {
        enum mark_format format;
        const char *loss;
    } cases[] = {
        {MARKS_MNE, "Scores (1 of 2 marks): left out"},
        {MARKS_MNE, "Scorers' names (1 of 2 marks): left out"},
        {MARKS_MNE, "Notes (1 of 2 marks)"},
        {MARKS_EDF, "Marks on several channels (1 of 2 marks)"},
        {MARKS_TEMPLE, "Marks without a score (1 of 2 marks)"},
        {MARKS_TEMPLE, "cannot hold (1)"},
        {MARKS_TEMPLE_BI, "Channels (1 of 2 marks)"},
        {MARKS_SZCORE, "not name a seizure (1 of 2 marks): written as bckg"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_as(cases[i].format, pair, 2);
        assert_holds(losses, cases[i].loss);
    }
    write_as(MARKS_BIDS, pair, 2);
    assert_string_equal(losses, "");
}

static void the_sidecar_tags_only_names_that_are_sure(void **state)
{
    (void)state;
    write_as(MARKS_BIDS, pair, 2);
    json_t *json = json_loads(sidecar, 0, NULL);
    const char *tags = "", *level = "", *delimiter = "";
    assert_int_equal(json_unpack(json, "{s:{s:{s:s}, s:{s:s}}, s:{s:s}}", "trial_type", "HED",
                                 "spike", &tags, "Levels", "Seizure", &level, "channel",
                                 "Delimiter", &delimiter),
                     0);
    assert_string_equal(tags, "(Epileptiform-interictal-activity, Spike-morphology)");
    assert_string_equal(delimiter, "|");
    json_decref(json);
    assert_string_equal(marks_hed_tags("Eye blinks"), "Eye-blink-artifact");
    static const char *const unsure[] = {"spike?", "no spike", "non-epileptiform", "sw", "s", ""};
    for (size_t i = 0; i < COUNT_OF(unsure); i++)
        assert_null(marks_hed_tags(unsure[i]));
}

static void save(const char *folder, const char *name)
{
    FILE *file = fopen(arena_format(&arena, "%s/%s", folder, name), "wbe");
    require(file, "cannot write");
    assert_int_equal(fwrite(written, 1, written_length, file), written_length);
    assert_int_equal(fclose(file), 0);
}

static struct mark_file load_and_remove(const char *folder, const char *name)
{
    const char *path = arena_format(&arena, "%s/%s", folder, name);
    struct buffer bytes = {0};
    struct eeg_error err;
    assert_ok(text_file_read(path, 1 << 20, &bytes, &err), err);
    assert_int_equal(unlink(path), 0);
    written = arena_text(&arena, bytes.bytes, bytes.length);
    written_length = bytes.length;
    buffer_free(&bytes);
    return read_back();
}

static void mne_reads_our_files_and_we_read_its(void **state)
{
    (void)state;
    char folder[] = "/tmp/eegnet-marks-XXXXXX";
    require(mkdtemp(folder), "no folder");
    struct file_mark one = {.start_us = 1, CHANNELS("F7-T3"), .label = "spike", .note = "left"};
    struct {
        const char *name;
        enum mark_format format;
        struct file_mark *marks;
        size_t count;
    } files[] = {{"many.txt", MARKS_MNE, awkward_marks(), COUNT_OF(awkward)},
                 {"one.txt", MARKS_MNE, &one, 1},
                 {"one.edf", MARKS_EDF, &one, 1}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        write_as(files[i].format, files[i].marks, files[i].count);
        save(folder, files[i].name);
    }
    char *argv[] = {"/usr/bin/python3", "tests/support/mne_marks.py", folder, NULL};
    pid_t child;
    int status = -1;
    assert_int_equal(posix_spawn(&child, argv[0], NULL, NULL, argv, environ), 0);
    require(waitpid(child, &status, 0) == child && status == 0, "MNE failed");
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        load_and_remove(folder, files[i].name);
        const char *name = arena_format(&arena, "%s.mne.txt", files[i].name);
        assert_same_marks(load_and_remove(folder, name), files[i].marks, files[i].count);
    }
    struct mark_file own = load_and_remove(folder, "own.txt");
    assert_string_equal(marks_as_text(&arena, &own),
                        "1+0 pointe à gauche [EEG F7:REF] [T3]; 300000+3906 \"BAD\" #1; "
                        "86400500000+30000000 n/a [C4]; ");
    assert_int_equal(rmdir(folder), 0);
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
        cmocka_unit_test(any_text_comes_back_as_label_note_and_channel),
        cmocka_unit_test(a_crowded_clip_comes_back_from_every_format),
        cmocka_unit_test(no_marks_say_that_nothing_was_found),
        cmocka_unit_test(each_format_has_its_tools_shape),
        cmocka_unit_test(what_a_format_cannot_hold_is_said),
        cmocka_unit_test(the_sidecar_tags_only_names_that_are_sure),
        cmocka_unit_test(mne_reads_our_files_and_we_read_its),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}

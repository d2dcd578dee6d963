/* eegnet kappa: the agreement report for a table of ratings. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "cli/command.h"
#include "formats/json.h"
#include "formats/kappa_json.h"
#include "formats/ratings.h"

static enum eeg_status write_report(struct arena *arena, const char *path, struct buffer *output,
                                    struct buffer *notes, struct eeg_error *err)
{
    struct table table;
    struct ratings ratings;
    struct kappa_report report;
    EEG_TRY(table_read_file(arena, path, &table, err));
    EEG_TRY(ratings_from_table(arena, &table, &ratings, notes, err));
    EEG_TRY(kappa_from_votes(arena, ratings.votes, ratings.vote_count, ratings.scorer_count,
                             ratings.class_count, &report, err));
    json_t *json = kappa_report_to_json(&report, ratings.scorers, ratings.classes);
    json_to_buffer(json, output);
    json_decref(json);
    return EEG_OK;
}

static void print_notes(struct buffer *notes)
{
    for (char *rest = notes->bytes; rest && *rest;) {
        char *line = strsep(&rest, "\n");
        text_make_printable(line);
        (void)fprintf(stderr, "eegnet: %s\n", line);
    }
}

static int run(int argc, char **argv)
{
    if (argc != 2) return command_misused(&kappa_command, "Name one table.");
    struct arena arena = {0};
    struct buffer output = {0}, notes = {0};
    struct eeg_error err;
    enum eeg_status status = write_report(&arena, argv[1], &output, &notes, &err);
    print_notes(&notes);
    buffer_free(&notes);
    arena_free(&arena);
    return status == EEG_OK ? command_print(&output) : command_failed(&err);
}

const struct command kappa_command = {
    .name = "kappa",
    .summary = "Report the agreement in a table of ratings, as JSON",
    .usage = "TABLE.csv\n\n"
             "The table has an item a row (its id first) and a scorer a column, where an empty\n"
             "cell is a missing vote; or a vote a row, under the header item,scorer,class.",
    .run = run,
};

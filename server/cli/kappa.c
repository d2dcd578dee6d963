/* eegnet kappa: the agreement report for a table of ratings. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/text_file.h"
#include "cli/command.h"
#include "formats/json.h"
#include "formats/kappa_json.h"
#include "formats/ratings.h"

static enum eeg_status read_table(struct arena *arena, const char *path,
                                  const struct config *config, struct table *table,
                                  struct buffer *notes, struct eeg_error *err)
{
    struct table_options options = {.config = config, .header_names = COLUMN_NAMES("item")};
    struct faults faults = {.arena = arena};
    struct buffer content = {0};
    enum eeg_status status = text_file_read(path, (size_t)config->table_mib << 20, &content, err);
    if (status == EEG_OK)
        status = table_read(arena, content.bytes, content.length, &options, &faults, table, err);
    buffer_free(&content);
    if (status != EEG_OK) return status;
    for (size_t i = 0; i < faults.count; i++)
        if (faults.items[i].severity == FAULT_WARNING)
            buffer_format(notes, "Row %zu: %s\n", faults.items[i].row, faults.items[i].message);
    return faults_check(&faults, "bad_table", err);
}

static enum eeg_status write_report(struct arena *arena, const char *path,
                                    const struct config *config, struct buffer *output,
                                    struct buffer *notes, struct eeg_error *err)
{
    struct table table;
    struct ratings ratings;
    struct kappa_report report;
    EEG_TRY(read_table(arena, path, config, &table, notes, err));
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
    const char *config_path = NULL;
    static const struct option options[] = {{"config", required_argument, NULL, 'c'}, {0}};
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option != 'c') return command_bad_option(&kappa_command, option, argv);
        config_path = optarg;
    }
    if (argc != optind + 1) return command_misused(&kappa_command, "Name one table.");
    struct config config;
    struct eeg_error err;
    config_defaults(&config);
    if (config_path && config_load(&config, config_path, &err) != EEG_OK)
        return command_failed(&err);
    struct arena arena = {0};
    struct buffer output = {0}, notes = {0};
    enum eeg_status status = write_report(&arena, argv[optind], &config, &output, &notes, &err);
    print_notes(&notes);
    buffer_free(&notes);
    arena_free(&arena);
    return status == EEG_OK ? command_print(&output) : command_failed(&err);
}

const struct command kappa_command = {
    .name = "kappa",
    .summary = "Report the agreement in a table of ratings, as JSON",
    .usage = "TABLE.csv [--config FILE]\n\n"
             "The table has an item a row (its id first) and a scorer a column, where an empty\n"
             "cell is a missing vote; or a vote a row, under the header item,scorer,class.\n"
             "The limits on its size come from the config file.",
    .run = run,
};

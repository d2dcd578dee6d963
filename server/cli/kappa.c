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
#include "formats/report_csv.h"

/* The largest whole number that every reader of JSON keeps exactly. */
static const int64_t MAX_SEED = (INT64_C(1) << 53) - 1;

struct names {
    const char **texts;
    size_t count;
};

struct settings {
    const char *path, *config_path;
    struct resampling resampling;
    struct names scale, groups[2];
    size_t group_count;
    bool with_consensus, with_panel_size, as_csv;
    struct consensus_rule rule;
};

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

static json_t *provenance(struct arena *arena, const struct settings *settings,
                          const struct ratings *ratings, size_t units)
{
    const char *slash = strrchr(settings->path, '/'), *base = slash ? slash + 1 : settings->path;
    char *name = arena_text(arena, base, strlen(base));
    if (!name) return NULL;
    text_make_printable(name);
    const struct kappa_table *table = &ratings->table;
    const struct consensus_rule *rule = &settings->rule;
    json_t *inputs = json_pack(
        "{s:s, s:I, s:I, s:I}", "table", name, "votes", (json_int_t)table->vote_count, "items",
        (json_int_t)table->item_count, "scorers", (json_int_t)table->scorer_count);
    json_t *chosen = json_pack(
        "{s:o, s:s?, s:o}", "scale",
        table->ordered ? json_texts(ratings->classes, table->class_count) : json_null(),
        "consensus", settings->with_consensus ? CONSENSUS_METHOD_NAMES[rule->method] : NULL, "k",
        rule->least_votes ? json_integer((json_int_t)rule->least_votes) : json_null());
    json_t *resampling = json_pack(
        "{s:I, s:I, s:s, s:I, s:s}", "seed", (json_int_t)settings->resampling.seed, "resamples",
        (json_int_t)settings->resampling.resamples, "unit", table->units ? "patient" : "item",
        "units", (json_int_t)units, "method", BOOTSTRAP_METHOD);
    return json_pack("{s:s, s:s, s:s, s:o, s:o, s:o}", "report", "kappa", "program", "eegnet",
                     "version", EEGNET_VERSION, "inputs", inputs, "settings", chosen, "resampling",
                     resampling);
}

static enum eeg_status add_consensus(struct arena *arena, const struct settings *settings,
                                     const struct ratings *ratings, json_t **report,
                                     struct eeg_error *err)
{
    struct consensus consensus;
    struct consensus_member *members;
    const struct kappa_table *table = &ratings->table;
    EEG_TRY(
        consensus_from_table(arena, table, settings->rule, settings->resampling, &consensus, err));
    EEG_TRY(consensus_members(arena, table, settings->rule, settings->resampling, &members, err));
    json_t *items = json_array();
    for (size_t i = 0; i < table->item_count; i++) {
        json_t *item = json_pack("{s:s}", "id", ratings->items[i]);
        items = json_push(items, consensus_item_into_json(item, &consensus, i, ratings->classes));
    }
    json_t *json = consensus_to_json(&consensus, members, ratings->scorers, ratings->classes);
    *report = json_put(*report, "consensus", json_put(json, "items", items));
    return EEG_OK;
}

static enum eeg_status seat_group(const struct names *names, enum reader_group group,
                                  const struct ratings *ratings, enum reader_group *groups,
                                  struct eeg_error *err)
{
    for (size_t i = 0; i < names->count; i++) {
        int scorer = text_index_of(names->texts[i], ratings->scorers, ratings->table.scorer_count);
        if (scorer < 0)
            return EEG_FAIL(err, EEG_INVALID, "bad_group", "The table has no scorer '%.80s'.",
                            names->texts[i]);
        if (groups[scorer] != GROUP_NEITHER)
            return EEG_FAIL(err, EEG_INVALID, "bad_group",
                            "The scorer '%.80s' is named twice in the groups.", names->texts[i]);
        groups[scorer] = group;
    }
    return EEG_OK;
}

static enum eeg_status add_groups(struct arena *arena, const struct settings *settings,
                                  const struct ratings *ratings, json_t **report,
                                  struct eeg_error *err)
{
    const struct names *names = settings->groups;
    enum reader_group *groups = ARENA_NEW(arena, enum reader_group, ratings->table.scorer_count);
    if (!groups) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < ratings->table.scorer_count; i++)
        groups[i] = GROUP_NEITHER;
    EEG_TRY(seat_group(&names[0], GROUP_FIRST, ratings, groups, err));
    EEG_TRY(seat_group(&names[1], GROUP_SECOND, ratings, groups, err));
    struct group_comparison comparison;
    EEG_TRY(groups_compare(&ratings->table, groups, settings->resampling, &comparison, err));
    json_t *json = group_comparison_to_json(&comparison, "first", "second");
    json = json_put(json, "scorers_a", json_texts(names[0].texts, names[0].count));
    json = json_put(json, "scorers_b", json_texts(names[1].texts, names[1].count));
    *report = json_put(*report, "groups", json);
    return EEG_OK;
}

/* The caller drops `*report`, also after a failure. */
static enum eeg_status make_report(struct arena *arena, const struct settings *settings,
                                   json_t **report, struct buffer *notes, struct eeg_error *err)
{
    struct config config;
    struct table table;
    struct ratings ratings;
    struct kappa_report kappa;
    config_defaults(&config);
    if (settings->config_path) EEG_TRY(config_load(&config, settings->config_path, err));
    EEG_TRY(read_table(arena, settings->path, &config, &table, notes, err));
    EEG_TRY(ratings_from_table(arena, &table, settings->scale.texts, settings->scale.count,
                               &ratings, notes, err));
    EEG_TRY(kappa_from_table(arena, &ratings.table, settings->resampling, &kappa, err));
    *report = kappa_report_to_json(&kappa, ratings.scorers, ratings.classes);
    if (settings->group_count > 0) EEG_TRY(add_groups(arena, settings, &ratings, report, err));
    if (settings->with_consensus) EEG_TRY(add_consensus(arena, settings, &ratings, report, err));
    if (settings->with_panel_size) {
        struct panel_curve curve;
        EEG_TRY(panel_curve_from_table(arena, &ratings.table, settings->resampling, &curve, err));
        *report = json_put(*report, "panel_size", panel_curve_to_json(&curve));
    }
    *report = json_put(*report, "provenance", provenance(arena, settings, &ratings, kappa.units));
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

/* Splits `list` at its commas, in place. False if a name is empty or not UTF-8. */
static bool read_names(struct arena *arena, char *list, struct names *out)
{
    *out = (struct names){ARENA_NEW(arena, const char *, strlen(list) + 1), 0};
    if (!out->texts || !text_is_utf8(list, strlen(list))) return false;
    while (list) {
        char *name = strsep(&list, ",");
        name += strspn(name, " ");
        for (size_t length = strlen(name); length > 0 && name[length - 1] == ' ';)
            name[--length] = '\0';
        if (name[0] == '\0') return false;
        out->texts[out->count++] = name;
    }
    return true;
}

static bool read_whole(const char *text, int64_t least, int64_t most, int64_t *value)
{
    return text_to_int(text, value) && *value >= least && *value <= most;
}

/* Gives NULL, or what is wrong. */
static const char *read_option(struct arena *arena, int option, char *text, struct settings *out)
{
    int64_t number = 0;
    switch (option) {
    case 's':
        if (!read_whole(text, 0, MAX_SEED, &number))
            return "--seed is a whole number from 0 to 2^53 - 1.";
        out->resampling.seed = (uint64_t)number;
        return NULL;
    case 'r':
        if (!read_whole(text, 0, BOOTSTRAP_MAX_RESAMPLES, &number) ||
            (number > 0 && number < BOOTSTRAP_MIN_RESAMPLES))
            return "--resamples is from 100 to 10000, or 0 for no intervals.";
        out->resampling.resamples = (size_t)number;
        return NULL;
    case 'o':
        if (read_names(arena, text, &out->scale) && out->scale.count > 1) return NULL;
        return "--scale lists two classes or more, in order, with commas between.";
    case 'g':
        if (out->group_count < 2 && read_names(arena, text, &out->groups[out->group_count])) {
            out->group_count++;
            return NULL;
        }
        return "Give --group twice, each with its scorers and commas between.";
    case 'm':
        number = text_index_of(text, CONSENSUS_METHOD_NAMES, CONSENSUS_METHOD_COUNT);
        if (number < 0) return "--consensus is majority, at_least or dawid_skene.";
        out->with_consensus = true;
        out->rule.method = (enum consensus_method)number;
        return NULL;
    case 'k':
        if (!read_whole(text, 1, RATINGS_MAX_SPELLINGS, &number)) return "--k is from 1 to 1000.";
        out->rule.least_votes = (size_t)number;
        return NULL;
    case 'f':
        out->as_csv = strcmp(text, "csv") == 0;
        return out->as_csv || strcmp(text, "json") == 0 ? NULL : "--format is json or csv.";
    case 'p':
        out->with_panel_size = true;
        return NULL;
    default:
        out->config_path = text;
        return NULL;
    }
}

/* Gives 0, or the exit status. */
static int read_settings(struct arena *arena, int argc, char **argv, struct settings *out)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},    {"seed", required_argument, NULL, 's'},
        {"resamples", required_argument, NULL, 'r'}, {"scale", required_argument, NULL, 'o'},
        {"group", required_argument, NULL, 'g'},     {"consensus", required_argument, NULL, 'm'},
        {"k", required_argument, NULL, 'k'},         {"format", required_argument, NULL, 'f'},
        {"panel-size", no_argument, NULL, 'p'},      {0},
    };
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option == '?' || option == ':') return command_bad_option(&kappa_command, option, argv);
        const char *fault = read_option(arena, option, optarg, out);
        if (fault) return command_misused(&kappa_command, "%s", fault);
    }
    if (out->group_count == 1) return command_misused(&kappa_command, "Give --group twice.");
    if ((out->rule.method == CONSENSUS_AT_LEAST) != (out->rule.least_votes > 0))
        return command_misused(&kappa_command, "--consensus at_least and --k go together.");
    if (argc != optind + 1) return command_misused(&kappa_command, "Name one table.");
    out->path = argv[optind];
    return 0;
}

static int print_report(struct arena *arena, const struct settings *settings)
{
    struct eeg_error err;
    struct buffer output = {0}, notes = {0};
    json_t *report = NULL;
    enum eeg_status status = make_report(arena, settings, &report, &notes, &err);
    print_notes(&notes);
    buffer_free(&notes);
    if (status == EEG_OK && settings->as_csv) {
        report_to_csv(report, &output);
        if (!output.failed) output.length--; /* command_print() ends the last line. */
    } else if (status == EEG_OK) {
        json_to_buffer(report, &output);
    }
    json_decref(report);
    return status == EEG_OK ? command_print(&output) : command_failed(&err);
}

static int run(int argc, char **argv)
{
    struct arena arena = {0};
    struct settings settings = {
        .path = "", .resampling = {BOOTSTRAP_DEFAULT_SEED, BOOTSTRAP_DEFAULT_RESAMPLES}};
    int status = read_settings(&arena, argc, argv, &settings);
    if (status == 0) status = print_report(&arena, &settings);
    arena_free(&arena);
    return status;
}

const struct command kappa_command = {
    .name = "kappa",
    .summary = "Report the agreement in a table of ratings",
    .usage = "TABLE.csv [OPTIONS]\n\n"
             "The table has an item a row (its id first) and a scorer a column, where an empty\n"
             "cell is a missing vote; or a vote a row, under the header item,scorer,class.\n"
             "With a column named patient, intervals resample patients instead of items.\n\n"
             "  --scale A,B,C    the classes are this ordered scale: adds weighted figures\n"
             "  --consensus M    majority, at_least (with --k VOTES) or dawid_skene\n"
             "  --panel-size     agreement against the number of readers\n"
             "  --group A,B,C    given twice: compares these two groups of scorers\n"
             "  --seed N         of the resampling (default 1)\n"
             "  --resamples N    100 to 10000 (default 1000), or 0 for no intervals\n"
             "  --format F       json (default) or csv\n"
             "  --config FILE    for the limits on the table's size",
    .run = run,
};

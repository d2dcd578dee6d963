#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/command.h"
#include "cli/progress.h"
#include "cli/stop_signal.h"
#include "exchange/folder_import.h"

enum { FAULTS_PRINTED = 10, EXIT_SIGNAL = 128, LONGEST_PREFIX = 50 };

struct importing {
    struct study study;
    struct folder_scan scan;
    const char *dataset_name;
    bool dry_run;
    int64_t dataset_id;
    struct progress progress;
    int64_t bytes_done; /* Of the files that are dealt with. */
    size_t taken, duplicates, refused, incomplete;
};

/* Heeded only while a file is being copied, so a recording is either all in or not at all. */
static bool keep_going(void *context, int64_t bytes)
{
    struct importing *run = context;
    progress_show(&run->progress, run->bytes_done + bytes);
    return !caught_stop_signal;
}

static void print_faults(const struct faults *faults, enum fault_severity severity)
{
    size_t total = severity == FAULT_ERROR ? faults->errors : faults->warnings, printed = 0;
    const char *kind = severity == FAULT_ERROR ? "not taken" : "warning";
    for (size_t i = 0; i < faults->count && printed < FAULTS_PRINTED; i++) {
        const struct fault *fault = &faults->items[i];
        if (fault->severity != severity) continue;
        printf("  %s: %s", kind, fault->file ? fault->file : "");
        if (fault->row) printf(", row %zu", fault->row);
        if (fault->column) printf(", column %zu", fault->column);
        printf("%s%s\n", fault->file ? ": " : "", fault->message);
        printed++;
    }
    if (total > printed) printf("  %s: %zu more.\n", kind, total - printed);
}

static void print_result(const struct file_import *import)
{
    const char *word = !import->recording_id ? "readable" : import->created ? "new" : "duplicate";
    printf("%-9s %s", word, import->file->name);
    if (import->recording_id) printf(", recording %" PRId64, import->recording_id);
    if (import->patient) printf(", patient %s", import->patient);
    if (import->events)
        printf(", %" PRId64 " annotation%s", import->events, import->events == 1 ? "" : "s");
    if (import->bad_channels)
        printf(", %zu bad channel%s", import->bad_channels, import->bad_channels == 1 ? "" : "s");
    printf("\n");
    for (size_t i = 0; i < import->warnings.count; i++)
        printf("  warning: %s\n", import->warnings.texts[i]);
    print_faults(&import->faults, FAULT_WARNING);
    print_faults(&import->faults, FAULT_ERROR);
}

/* Whoever can write the data folder is its administrator. */
static void begin_call(struct importing *run, struct call *call)
{
    call_begin(call, &run->study);
    call->user.role = ROLE_ADMIN;
}

static void import_one(struct importing *run, const struct found_file *file)
{
    struct call call;
    struct file_import import = {.file = file,
                                 .lasting = run->scan.arena,
                                 .dataset_id = run->dataset_id,
                                 .keep_going = keep_going,
                                 .context = run};
    begin_call(run, &call);
    enum eeg_status status = study_import_found(&call, &import);
    progress_hide(&run->progress);
    if (status == EEG_OK) {
        print_result(&import);
        ++*(import.created || run->dry_run ? &run->taken : &run->duplicates);
        run->incomplete += import.faults.errors > 0;
    } else if (strcmp(call.err.code, "interrupted") != 0) {
        printf("%-9s %s: %s\n", "refused", file->name, call.err.message);
        run->refused++;
    }
    (void)fflush(stdout);
    run->bytes_done += file->bytes;
    call_end(&call);
}

static int import_all(struct importing *run)
{
    const struct folder_scan *scan = &run->scan;
    int64_t total = 0;
    for (size_t i = 0; i < scan->count; i++)
        total += scan->files[i].bytes;
    run->progress = progress_begin(total, true);
    for (size_t i = 0; i < scan->count && !caught_stop_signal; i++)
        import_one(run, &scan->files[i]);
    size_t left = scan->count - run->taken - run->duplicates - run->refused;
    if (run->dry_run)
        printf("Nothing was stored. For the dataset '%s': %zu readable", run->dataset_name,
               run->taken);
    else
        printf("Dataset '%s': %zu new, %zu duplicate", run->dataset_name, run->taken,
               run->duplicates);
    printf(", %zu refused", run->refused);
    if (run->incomplete) printf(", %zu with something not taken", run->incomplete);
    printf(".\n");
    if (left) printf("Interrupted with %zu to go. Run the same command to carry on.\n", left);
    if (left) return EXIT_SIGNAL + caught_stop_signal;
    return run->refused || run->incomplete ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int import_into_store(struct importing *run)
{
    struct call call;
    struct dataset dataset;
    struct eeg_error err;
    bool created;
    if (store_open(run->study.config->data, &run->study.store, &err) != EEG_OK)
        return command_failed(&err);
    begin_call(run, &call);
    int status = EXIT_SUCCESS;
    if (study_dataset_named(&call, run->dataset_name, &dataset, &created) == EEG_OK) {
        txn_end(&call.txn);
        run->dataset_id = dataset.id;
        status = import_all(run);
        if (created && study_drop_if_empty(&call, dataset.id) != EEG_OK)
            status = command_failed(&call.err);
    } else {
        status = command_failed(&call.err);
    }
    call_end(&call);
    store_close(run->study.store);
    return status;
}

static int scan_and_import(struct importing *run, char **paths, int count)
{
    struct eeg_error *err = run->scan.err;
    for (int i = 0; i < count; i++)
        if (folder_scan_add(&run->scan, paths[i]) != EEG_OK) return command_failed(err);
    if (run->scan.count == 0) {
        eeg_error_set(err, EEG_NOT_FOUND, "not_found",
                      "There is no recording (.edf, .bdf or .rec) in %s.", paths[0]);
        return command_failed(err);
    }
    if (!run->dataset_name) run->dataset_name = run->scan.title;
    catch_stop_signals();
    return run->dry_run ? import_all(run) : import_into_store(run);
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"data", required_argument, NULL, 'd'},    {"config", required_argument, NULL, 'c'},
        {"dataset", required_argument, NULL, 'n'}, {"patient-prefix", required_argument, NULL, 'p'},
        {"dry-run", no_argument, NULL, 'y'},       {0}};
    struct config config;
    struct arena arena = {0};
    struct eeg_error err;
    struct importing run = {.study.config = &config, .scan = {.arena = &arena, .err = &err}};
    const char *file = NULL, *data = NULL;
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option == 'd')
            data = optarg;
        else if (option == 'c')
            file = optarg;
        else if (option == 'n')
            run.dataset_name = optarg;
        else if (option == 'p')
            run.scan.patient_prefix = optarg;
        else if (option == 'y')
            run.dry_run = true;
        else
            return command_bad_option(&import_command, option, argv);
    }
    if (optind == argc) return command_misused(&import_command, "expected a folder or files.");
    if (run.scan.patient_prefix && text_characters(run.scan.patient_prefix) > LONGEST_PREFIX)
        return command_misused(&import_command, "--patient-prefix is over %d characters long.",
                               LONGEST_PREFIX);
    config_defaults(&config);
    if ((file && config_load(&config, file, &err) != EEG_OK) ||
        (data && config_set(&config, "server", "data", data, &err) != EEG_OK))
        return command_failed(&err);
    int status = scan_and_import(&run, argv + optind, argc - optind);
    folder_scan_end(&run.scan);
    arena_free(&arena);
    return status;
}

const struct command import_command = {
    .name = "import",
    .summary = "Take in a folder of recordings or a BIDS dataset, also while the server runs",
    .usage = "DIR|FILE... [--dataset NAME] [--data DIR] [--config FILE] [--dry-run]\n\n"
             "  --dataset         Created where needed (default: the BIDS name, or the folder's)\n"
             "  --data            The data folder, created where needed (default: data)\n"
             "  --config          Take the data folder and the limits from these settings\n"
             "  --patient-prefix  Goes before each BIDS subject (default: the BIDS name and /)\n"
             "  --dry-run         Check the headers and list the files; store nothing\n\n"
             "The exit status is 0 only if everything went in.",
    .run = run,
};

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/command.h"
#include "cli/stop_signal.h"
#include "exchange/export.h"

struct options {
    struct export_request request;
    const char *config, *data, *out;
    bool force;
};

/* The export is made in a new folder beside its place, and moved there once it is whole. */
struct workplace {
    const char *out;
    char *folder;
    const char *made; /* In `folder`. */
    bool zip;
};

static enum eeg_status output_failure(struct call *call, const char *path)
{
    return CALL_FAIL(call, EEG_IO, "io", "Cannot write %s: %s.", path, strerror(errno));
}

static enum eeg_status check_vacant(struct call *call, const struct workplace *place, bool force)
{
    struct stat there;
    if (lstat(place->out, &there) != 0 || (force && place->zip && S_ISREG(there.st_mode)))
        return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "exists", "%s exists already. %s", place->out,
                     place->zip && !force ? "Add --force to replace it."
                                          : "Give a new name: a folder is never replaced.");
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *walk)
{
    (void)file, (void)kind, (void)walk;
    return remove(path);
}

static enum eeg_status open_bundle(struct call *call, const struct workplace *place,
                                   struct bundle *bundle)
{
    const char *scratch = arena_format(&call->arena, "%s/scratch", place->folder);
    if (!scratch) return EEG_FAIL_MEMORY(&call->err);
    if (place->zip) {
        bundle->scratch_fd = open(scratch, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
        if (bundle->scratch_fd >= 0)
            bundle->fd = open(place->made, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } else if (mkdir(place->made, 0777) == 0) {
        bundle->fd = open(place->made, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    }
    return bundle->fd >= 0 ? EEG_OK : output_failure(call, place->out);
}

static enum eeg_status write_export(struct call *call, const struct options *options,
                                    const struct workplace *place)
{
    struct export_job *job;
    struct export_outline *outline;
    struct export_request request = options->request;
    request.many_files = true;
    EEG_TRY(study_plan_export(call, &request, false, &job, &outline));
    struct bundle bundle = {.kind = place->zip ? BUNDLE_ZIP : BUNDLE_FOLDER,
                            .fd = -1,
                            .scratch_fd = -1,
                            .arena = &call->arena,
                            .err = &call->err,
                            .stop = &caught_stop_signal};
    enum eeg_status status = open_bundle(call, place, &bundle);
    if (status == EEG_OK) status = bundle_end(&bundle, export_write(job, &bundle));
    if (bundle.scratch_fd >= 0) close(bundle.scratch_fd);
    if (bundle.fd >= 0 && close(bundle.fd) != 0 && status == EEG_OK)
        status = output_failure(call, place->out);
    EEG_TRY(status);
    EEG_TRY(check_vacant(call, place, options->force));
    if (rename(place->made, place->out) != 0) return output_failure(call, place->out);
    printf("Wrote %zu files to %s. Recordings: %zu. Scorers: %zu. Marks or answers: %zu.\n",
           bundle.count, place->out, outline->recordings, outline->scorers, outline->marks);
    for (size_t i = 0; i < outline->losses.count; i++)
        printf("- %s\n", outline->losses.texts[i]);
    return EEG_OK;
}

static enum eeg_status export_to_disk(struct call *call, const struct options *options)
{
    size_t length = strlen(options->out);
    while (length > 1 && options->out[length - 1] == '/')
        length--;
    struct workplace place = {.out = arena_text(&call->arena, options->out, length)};
    place.folder = arena_format(&call->arena, "%.*s.partial-XXXXXX", (int)length, options->out);
    if (!place.out || !place.folder) return EEG_FAIL_MEMORY(&call->err);
    place.zip = length > 4 && strcasecmp(place.out + length - 4, ".zip") == 0;
    EEG_TRY(check_vacant(call, &place, options->force));
    if (!mkdtemp(place.folder)) return output_failure(call, place.out);
    place.made = arena_format(&call->arena, "%s/export", place.folder);
    enum eeg_status status =
        place.made ? write_export(call, options, &place) : EEG_FAIL_MEMORY(&call->err);
    if (nftw(place.folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0)
        (void)fprintf(stderr, "Cannot remove %s: %s.\n", place.folder, strerror(errno));
    return status;
}

static enum eeg_status export_trial(const struct options *options, struct eeg_error *err)
{
    struct config config;
    config_defaults(&config);
    if (options->config) EEG_TRY(config_load(&config, options->config, err));
    if (options->data) EEG_TRY(config_set(&config, "server", "data", options->data, err));
    char database[CONFIG_TEXT_SIZE + 16];
    (void)snprintf(database, sizeof database, "%s/eegnet.db", config.data);
    if (access(database, F_OK) != 0)
        return EEG_FAIL(err, EEG_NOT_FOUND, "not_found", "Cannot open %s: %s.", database,
                        strerror(errno));

    struct study study = {.config = &config};
    struct call call;
    EEG_TRY(store_open(config.data, &study.store, err));
    call_begin(&call, &study);
    call.user.role = ROLE_ADMIN; /* Whoever can read the data folder can read it all. */
    enum eeg_status status = export_to_disk(&call, options);
    *err = call.err;
    call_end(&call);
    store_close(study.store);
    return status;
}

static bool read_id(const char *text, int64_t *id)
{
    return text_to_int(text, id) && *id > 0;
}

static int run(int argc, char **argv)
{
    static const struct option known[] = {
        {"trial", required_argument, NULL, 't'},  {"format", required_argument, NULL, 'f'},
        {"scorer", required_argument, NULL, 's'}, {"recording", required_argument, NULL, 'r'},
        {"data", required_argument, NULL, 'd'},   {"config", required_argument, NULL, 'c'},
        {"signals", no_argument, NULL, 'S'},      {"stored-channels", no_argument, NULL, 'C'},
        {"names", no_argument, NULL, 'N'},        {"annotations", no_argument, NULL, 'A'},
        {"force", no_argument, NULL, 'F'},        {0},
    };
    struct options options = {0};
    struct export_request *request = &options.request;
    int format = -1;
    bool good_ids = true;
    for (int option; (option = getopt_long(argc, argv, ":", known, NULL)) != -1;) {
        switch (option) {
        case 't':
            good_ids &= read_id(optarg, &request->trial_id);
            break;
        case 's':
            good_ids &= read_id(optarg, &request->scorer_id);
            break;
        case 'r':
            good_ids &= read_id(optarg, &request->recording_id);
            break;
        case 'f':
            format = text_index_of(optarg, export_format_names, EXPORT_FORMATS);
            break;
        case 'd':
            options.data = optarg;
            break;
        case 'c':
            options.config = optarg;
            break;
        case 'S':
            request->signals = true;
            break;
        case 'C':
            request->stored_channels = true;
            break;
        case 'N':
            request->names = true;
            break;
        case 'A':
            request->annotations = true;
            break;
        case 'F':
            options.force = true;
            break;
        default:
            return command_bad_option(&export_command, option, argv);
        }
    }
    if (!good_ids)
        return command_misused(&export_command, "--trial, --scorer and --recording take an id.");
    if (!request->trial_id) return command_misused(&export_command, "--trial is needed.");
    if (format < 0)
        return command_misused(
            &export_command,
            "--format must be bids, events, mne, edf, temple, temple_bi, szcore or csv.");
    if (argc - optind != 1 || !*argv[optind])
        return command_misused(&export_command, "expected one folder or .zip file to write.");
    request->format = (enum export_format)format;
    options.out = argv[optind];
    struct eeg_error err;
    catch_stop_signals();
    return export_trial(&options, &err) == EEG_OK ? EXIT_SUCCESS : command_failed(&err);
}

const struct command export_command = {
    .name = "export",
    .summary = "Write a trial as BIDS, CSV or another tool's files, also while the server runs",
    .usage = "--trial ID --format FORMAT [OPTION...] OUT\n\n"
             "  OUT                A new folder, or a file whose name ends in .zip\n"
             "  --format           bids, events, mne, edf, temple, temple_bi, szcore or csv\n"
             "  --scorer ID        Only this scorer\n"
             "  --recording ID     Only this recording\n"
             "  --signals          Add the recordings (bids always has them)\n"
             "  --stored-channels  Give a channel such as F7-T3 as the signals behind it\n"
             "  --names            Add a table of file names and patient codes\n"
             "  --annotations      Keep the recordings' own annotations with their signals\n"
             "  --force            Replace a .zip file that exists\n"
             "  --data DIR         The data folder (default: data)\n"
             "  --config FILE      Take the data folder from these settings",
    .run = run,
};

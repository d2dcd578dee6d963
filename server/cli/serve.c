#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/routes.h"
#include "base/log.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/demo.h"
#include "http/listener.h"
#include "http/server.h"
#include "jobs/opencl_settings.h"
#include "jobs/workers.h"
#include "store/files.h"
#include "study/accounts.h"
#include "study/ica_cache.h"

/* A handler and a pipe, not sigwait: OpenBLAS starts a thread before main can block signals. */
static int stop_pipe[2];

static void on_stop_signal(int number)
{
    int saved = errno;
    ssize_t written = write(stop_pipe[1], &number, 1);
    (void)written;
    errno = saved;
}

static enum eeg_status catch_stop_signals(struct eeg_error *err)
{
    /* The handler is reset as it runs, so a second signal ends a stop that takes too long. */
    struct sigaction stop = {.sa_handler = on_stop_signal, .sa_flags = SA_RESTART | SA_RESETHAND};
    struct sigaction ignore = {.sa_handler = SIG_IGN};
    if (pipe2(stop_pipe, O_CLOEXEC) != 0 || sigaction(SIGTERM, &stop, NULL) != 0 ||
        sigaction(SIGINT, &stop, NULL) != 0 || sigaction(SIGPIPE, &ignore, NULL) != 0 ||
        sigaction(SIGXFSZ, &ignore, NULL) != 0)
        return EEG_FAIL(err, EEG_IO, "io", "Cannot handle signals: %s.", strerror(errno));
    return EEG_OK;
}

/* Says how to sign in where that is not obvious: for the demo, and for a folder without users. */
static enum eeg_status prepare_sign_in(const struct study *study, bool demo, struct eeg_error *err)
{
    struct call call;
    struct account_list users = {0};
    const char *password = NULL;
    call_begin(&call, study);
    enum eeg_status status = demo ? demo_prepare(&call, &password)
                                  : study_list_users(&call, (struct page){.limit = 1}, &users);
    if (status != EEG_OK)
        *err = call.err;
    else if (demo)
        printf("\nThe demo study is simulated. Sign in with\n  Username: %s\n  Password: %s\n\n",
               call.user.name, password);
    else if (users.count == 0)
        printf("There are no users yet. Add the first with:\n"
               "  eegnet user add NAME --role admin --data %s\n",
               study->config->data);
    call_end(&call);
    return status;
}

static enum eeg_status serve_study(struct study *study, bool demo, struct eeg_error *err)
{
    struct listener listener;
    struct http_server *server = NULL;
    EEG_TRY(store_claim(study->store, err));
    store_clear_incoming(study->store);
    EEG_TRY(listener_open(study->config->listen, &listener, err));
    enum eeg_status status = prepare_sign_in(study, demo, err);
    if (status == EEG_OK) status = catch_stop_signals(err);
    if (status == EEG_OK) status = workers_start(study->store, study->config, &study->workers, err);
    if (status == EEG_OK) status = http_start(listener.fd, api_routes, study, &server, err);
    if (status == EEG_OK) {
        if (!listener.loopback)
            log_line(LOG_WARNING, "This is plain HTTP beyond loopback: passwords and EEG cross "
                                  "the network unencrypted. Put an HTTPS proxy in front.");
        printf("eegnet is ready at %s\n", listener.url);
        (void)fflush(stdout);
        char signalled;
        while (read(stop_pipe[0], &signalled, 1) < 0 && errno == EINTR)
            continue;
    }
    http_stop(server);
    workers_stop(study->workers);
    close(listener.fd);
    return status;
}

static enum eeg_status serve(const struct config *config, bool demo, struct eeg_error *err)
{
    int backend = text_index_of(config->ica_backend, ica_backend_choice_names,
                                COUNT_OF(ica_backend_choice_names));
    if (backend < 0)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting",
                        "'backend' in [ica] must be auto, cpu or opencl, not '%s'.",
                        config->ica_backend);
    EEG_TRY(opencl_settings_apply(config, err));
    struct study study = {.config = config, .ica_backend = (enum ica_backend_choice)backend};
    EEG_TRY(store_open(config->data, &study.store, err));
    study.ica_cache = ica_cache_create((size_t)config->ica_cache_mib << 20);
    study.ica = ica_runner_create(&(struct ica_runner_options){0});
    enum eeg_status status =
        study.ica && study.ica_cache ? serve_study(&study, demo, err) : EEG_FAIL_MEMORY(err);
    ica_runner_destroy(study.ica);
    ica_cache_destroy(study.ica_cache);
    store_close(study.store);
    return status;
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"config", required_argument, NULL, 'c'},
                                            {"data", required_argument, NULL, 'd'},
                                            {"listen", required_argument, NULL, 'l'},
                                            {"demo", no_argument, NULL, 'm'},
                                            {0}};
    const char *file = NULL, *data = NULL, *listen = NULL;
    bool demo = false;
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option == 'c')
            file = optarg;
        else if (option == 'd')
            data = optarg;
        else if (option == 'l')
            listen = optarg;
        else if (option == 'm')
            demo = true;
        else
            return command_bad_option(&serve_command, option, argv);
    }
    if (optind < argc) return command_misused(&serve_command, "unexpected '%s'.", argv[optind]);

    struct config config;
    struct eeg_error err;
    config_defaults(&config);
    if ((file && config_load(&config, file, &err) != EEG_OK) ||
        (data && config_set(&config, "server", "data", data, &err) != EEG_OK) ||
        (listen && config_set(&config, "server", "listen", listen, &err) != EEG_OK) ||
        serve(&config, demo, &err) != EEG_OK)
        return command_failed(&err);
    return EXIT_SUCCESS;
}

const struct command serve_command = {
    .name = "serve",
    .summary = "Run the server",
    .usage = "[--config FILE] [--data DIR] [--listen HOST:PORT] [--demo]\n\n"
             "  --config  Settings, as in config.example.ini\n"
             "  --data    The data folder (default: data)\n"
             "  --listen  The address (default: 127.0.0.1:8080)\n"
             "  --demo    Fill an empty data folder with a simulated study, and print a new\n"
             "            password for its administrator",
    .run = run,
};

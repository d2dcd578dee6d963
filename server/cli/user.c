#include <getopt.h>
#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/command.h"
#include "study/users.h"

enum { PASSWORD_ROOM = 8192 };

static bool ask(const char *prompt, char password[PASSWORD_ROOM])
{
    char *typed = getpass(prompt);
    if (!typed) return false;
    (void)snprintf(password, PASSWORD_ROOM, "%s", typed);
    sodium_memzero(typed, strlen(typed));
    return true;
}

/* Twice from a terminal, unseen; else the first line of standard input. */
static enum eeg_status read_password(char password[PASSWORD_ROOM], struct eeg_error *err)
{
    if (!isatty(STDIN_FILENO)) {
        if (!fgets(password, PASSWORD_ROOM, stdin))
            return EEG_FAIL(err, EEG_INVALID, "no_password", "Standard input holds no password.");
        password[strcspn(password, "\r\n")] = '\0';
        return EEG_OK;
    }
    char again[PASSWORD_ROOM];
    bool same =
        ask("Password: ", password) && ask("Again: ", again) && strcmp(password, again) == 0;
    sodium_memzero(again, sizeof again);
    return same ? EEG_OK : EEG_FAIL(err, EEG_INVALID, "no_password", "The two passwords differ.");
}

static enum eeg_status store_user(const struct config *config, bool is_new, struct user *user,
                                  const char *password, struct eeg_error *err)
{
    struct study study = {.config = config};
    struct call call;
    EEG_TRY(store_open(config->data, &study.store, err));
    call_begin(&call, &study);
    enum eeg_status status = is_new ? study_add_user(&call, user, password)
                                    : study_force_password(&call, user->name, password);
    if (status == EEG_OK && !is_new)
        printf("Set the password of %s.\n", user->name);
    else if (status == EEG_OK)
        printf("Added %s as %s, with id %" PRId64 ".\n", user->name, role_names[user->role],
               user->id);
    else
        *err = call.err;
    call_end(&call);
    store_close(study.store);
    return status;
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"role", required_argument, NULL, 'r'},
                                            {"config", required_argument, NULL, 'c'},
                                            {"data", required_argument, NULL, 'd'},
                                            {0}};
    const char *role_name = "", *file = NULL, *data = NULL;
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option == 'r')
            role_name = optarg;
        else if (option == 'c')
            file = optarg;
        else if (option == 'd')
            data = optarg;
        else
            return command_bad_option(&user_command, option, argv);
    }
    bool is_new = argc - optind == 2 && strcmp(argv[optind], "add") == 0;
    if (argc - optind != 2 || (!is_new && strcmp(argv[optind], "reset") != 0))
        return command_misused(&user_command, "expected 'add' or 'reset', and one name.");
    if (!is_new && role_name[0]) return command_misused(&user_command, "--role goes with 'add'.");
    int role = text_index_of(role_name, role_names, COUNT_OF(role_names));
    if (is_new && role < 0)
        return command_misused(&user_command, "--role must be admin, analyst, scorer or worker.");

    struct user user = {.name = argv[optind + 1], .role = is_new ? (enum role)role : ROLE_SCORER};
    struct config config;
    struct eeg_error err;
    char password[PASSWORD_ROOM];
    config_defaults(&config);
    bool stored = (!file || config_load(&config, file, &err) == EEG_OK) &&
                  (!data || config_set(&config, "server", "data", data, &err) == EEG_OK) &&
                  read_password(password, &err) == EEG_OK &&
                  store_user(&config, is_new, &user, password, &err) == EEG_OK;
    sodium_memzero(password, sizeof password);
    return stored ? EXIT_SUCCESS : command_failed(&err);
}

const struct command user_command = {
    .name = "user",
    .summary = "Add a user or reset a password, also while the server runs",
    .usage = "add NAME --role ROLE [--data DIR] [--config FILE]\n"
             "       eegnet user reset NAME [--data DIR] [--config FILE]\n\n"
             "  --role    admin, analyst, scorer or worker\n"
             "  --data    The data folder, created where needed (default: data)\n"
             "  --config  Take the data folder from these settings\n\n"
             "The password is asked for at the terminal, or read from standard input.",
    .run = run,
};

/* main.c: picks the sub-command. */
#include <cblas.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/command.h"

static const struct command *const commands[] = {
    &serve_command,   &user_command,     &import_command,        &export_command,
    &inspect_command, &kappa_command,    &ica_command,           &sweep_command,
    &devices_command, &simulate_command, &opencl_worker_command, &job_worker_command,
};

static void list_commands(FILE *out)
{
    (void)fputs("Usage: eegnet COMMAND [OPTIONS]\n\n", out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (commands[i]->summary)
            (void)fprintf(out, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    (void)fputs("\n'eegnet COMMAND --help' describes one.\n", out);
}

static bool asks_for_help(const char *argument)
{
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static int run(const struct command *command, int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (!asks_for_help(argv[i])) continue;
        printf("Usage: eegnet %s %s\n", command->name, command->usage);
        return EXIT_SUCCESS;
    }
    if (sodium_init() < 0) {
        (void)fputs("eegnet: libsodium cannot start.\n", stderr);
        return EXIT_FAILURE;
    }
    /* Requests run side by side; BLAS threads of their own would only fight over the cores. */
    openblas_set_num_threads(1);
    return command->run(argc, argv);
}

int main(int argc, char **argv)
{
    if (argc > 1 && asks_for_help(argv[1])) {
        list_commands(stdout);
        return EXIT_SUCCESS;
    }
    if (argc > 1 && strcmp(argv[1], "--version") == 0) {
        puts("eegnet " EEGNET_VERSION);
        return EXIT_SUCCESS;
    }
    for (size_t i = 0; argc > 1 && i < COUNT_OF(commands); i++)
        if (strcmp(argv[1], commands[i]->name) == 0) return run(commands[i], argc - 1, argv + 1);
    if (argc > 1) (void)fprintf(stderr, "eegnet: there is no command '%s'.\n\n", argv[1]);
    list_commands(stderr);
    return EXIT_USAGE;
}

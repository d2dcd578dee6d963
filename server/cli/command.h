/* command.h: the sub-commands, and what they share. Each lives in the file of its name. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

enum { EXIT_USAGE = 2 };

struct command {
    const char *name;
    const char *summary; /* One line for the list of commands; NULL keeps it off the list. */
    const char *usage;   /* What follows the name, then a line for each option. */
    /* argv[0] is the command's name, as getopt_long expects. Returns the exit status. */
    int (*run)(int argc, char **argv);
};

extern const struct command job_worker_command;
extern const struct command devices_command;
extern const struct command serve_command, user_command, import_command, export_command,
    inspect_command, kappa_command, ica_command, sweep_command, simulate_command,
    opencl_worker_command;

/* Print what is wrong and the command's usage on standard error. Returns EXIT_USAGE. */
int command_misused(const struct command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, for the '?' or ':' that getopt_long gives when its short options start with ':'. */
int command_bad_option(const struct command *command, int option, char **argv);

/* Find `text` among the names of `what`. Returns EXIT_SUCCESS, or as command_misused does. */
int command_choice(const struct command *command, const char *what, const char *text,
                   const char *const *names, size_t count, int *choice);

/* Print the error on standard error. Returns EXIT_FAILURE. */
int command_failed(const struct eeg_error *err);

/* Print `output` and a newline on standard output, and free it. Returns the exit status. */
int command_print(struct buffer *output);

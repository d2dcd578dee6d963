#include "cli/command.h"

#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

int command_misused(const struct command *command, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    (void)fputs("eegnet: ", stderr);
    (void)vfprintf(stderr, format, args);
    va_end(args);
    (void)fprintf(stderr, "\n\nUsage: eegnet %s %s\n", command->name, command->usage);
    return EXIT_USAGE;
}

int command_bad_option(const struct command *command, int option, char **argv)
{
    const char *fault = option == ':' ? "needs a value" : "is not an option";
    return command_misused(command, "'%s' %s.", argv[optind - 1], fault);
}

int command_choice(const struct command *command, const char *what, const char *text,
                   const char *const *names, size_t count, int *choice)
{
    int index = text_index_of(text, names, count);
    if (index < 0) return command_misused(command, "there is no %s '%s'.", what, text);
    *choice = index;
    return EXIT_SUCCESS;
}

int command_failed(const struct eeg_error *err)
{
    (void)fprintf(stderr, "eegnet: %s\n", err->message);
    return EXIT_FAILURE;
}

int command_print(struct buffer *output)
{
    struct eeg_error err;
    enum eeg_status status = EEG_OK;
    buffer_text(output, "\n");
    if (output->failed)
        status = EEG_FAIL_MEMORY(&err);
    else if (fwrite(output->bytes, 1, output->length, stdout) != output->length || fflush(stdout))
        status = EEG_FAIL(&err, EEG_IO, "io", "Cannot write the output: %s.", strerror(errno));
    buffer_free(output);
    return status == EEG_OK ? EXIT_SUCCESS : command_failed(&err);
}

#include "cli/command.h"

static int run(int argc, char **argv)
{
    (void)argc, (void)argv;
    return command_misused(&export_command, "This is not built yet.");
}

const struct command export_command = {"export", NULL, "", run};

#include "cli/command.h"

static int run(int argc, char **argv)
{
    (void)argc, (void)argv;
    return command_misused(&import_command, "This is not built yet.");
}

const struct command import_command = {"import", NULL, "", run};

#include "cli/stop_signal.h"

#include <stddef.h>

#include "base/text.h"

volatile sig_atomic_t caught_stop_signal;

static void note(int number)
{
    caught_stop_signal = number;
}

void catch_stop_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction once = {.sa_handler = note, .sa_flags = SA_RESTART | SA_RESETHAND}, before;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &once, NULL);
}

/* stop_signal.h: lets a command tidy up after Ctrl-C, SIGTERM or SIGHUP. */
#pragma once

#include <signal.h>

/* 0 until one has come. */
extern volatile sig_atomic_t caught_stop_signal;

/* The same signal a second time ends the program at once. One that is ignored stays so. */
void catch_stop_signals(void);

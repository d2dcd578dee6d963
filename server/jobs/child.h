/* child.h: a worker process, joined to its parent by a socket. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

enum { CHILD_FD = 3 }; /* Where the child finds its end of the socket. */

/* Start `program`, or this one for NULL. It gets the socket and standard error, no other
 * descriptor, and no blocked signal. Gives an errno, and sets `pid` and `socket` only with 0. */
int child_start(const char *program, char *const *argv, pid_t *pid, int *socket);

/* For the child: keep the socket from programs that it starts, which would hold it open. Where
 * there is none, says that `command` is not to be run by hand, and gives false. */
bool child_take_socket(const char *command);

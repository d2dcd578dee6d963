#include "jobs/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

/* This is the running program even after an upgrade has replaced its file. */
#define THIS_PROGRAM "/proc/self/exe"

static int arrange_descriptors(posix_spawn_file_actions_t *actions, int socket)
{
    int code = posix_spawn_file_actions_adddup2(actions, socket, CHILD_FD);
    if (!code) code = posix_spawn_file_actions_addclosefrom_np(actions, CHILD_FD + 1);
    if (!code)
        code = posix_spawn_file_actions_addopen(actions, STDIN_FILENO, "/dev/null", O_RDWR, 0);
    if (!code) code = posix_spawn_file_actions_adddup2(actions, STDIN_FILENO, STDOUT_FILENO);
    return code;
}

static int spawn(const char *program, char *const *argv, int socket, pid_t *pid)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int code = posix_spawn_file_actions_init(&actions);
    if (code) return code;
    code = posix_spawnattr_init(&attributes);
    if (!code) {
        sigset_t none;
        sigemptyset(&none);
        code = arrange_descriptors(&actions, socket);
        if (!code) code = posix_spawnattr_setsigmask(&attributes, &none);
        if (!code) code = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
        if (!code) code = posix_spawn(pid, program, &actions, &attributes, argv, environ);
        posix_spawnattr_destroy(&attributes);
    }
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

int child_start(const char *program, char *const *argv, pid_t *pid, int *socket)
{
    int ends[2];
    pid_t started;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return errno;
    int code = spawn(program ? program : THIS_PROGRAM, argv, ends[1], &started);
    close(ends[1]);
    if (code) {
        close(ends[0]);
        return code;
    }
    *pid = started;
    *socket = ends[0];
    return 0;
}

bool child_take_socket(const char *command)
{
    struct stat socket;
    if (fstat(CHILD_FD, &socket) == 0 && S_ISSOCK(socket.st_mode))
        return fcntl(CHILD_FD, F_SETFD, FD_CLOEXEC) == 0;
    (void)fprintf(stderr, "eegnet: %s is started by eegnet itself, not by hand.\n", command);
    return false;
}

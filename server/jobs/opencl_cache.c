#include "jobs/opencl_cache.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool can_write_in(const char *folder)
{
    return folder && access(folder, W_OK | X_OK) == 0;
}

/* Whether PoCL can have the cache that it would choose for itself. */
static bool has_usual_cache(void)
{
    const char *chosen = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char folder[PATH_MAX];
    int length = -1;
    if (chosen && *chosen)
        length = snprintf(folder, sizeof folder, "%s", chosen);
    else if (home && *home)
        length = snprintf(folder, sizeof folder, "%s/.cache", home);
    if (length < 0 || (size_t)length >= sizeof folder) return false;
    (void)mkdir(folder, 0700);
    return can_write_in(folder);
}

void opencl_cache_provide(void)
{
    if (getenv("POCL_CACHE_DIR") || has_usual_cache()) return;
    const char *temporary = getenv("TMPDIR");
    char folder[PATH_MAX];
    int length = snprintf(folder, sizeof folder, "%s/eegnet-kernels-%u",
                          can_write_in(temporary) ? temporary : "/tmp", (unsigned)geteuid());
    if (length < 0 || (size_t)length >= sizeof folder) return;
    (void)mkdir(folder, 0700);
    struct stat status;
    if (lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
        (status.st_mode & (S_IRWXG | S_IRWXO)) == 0)
        (void)setenv("POCL_CACHE_DIR", folder, 1);
}

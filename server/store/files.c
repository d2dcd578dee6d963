#include "store/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static enum eeg_status file_failure(struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_IO, "io", "Cannot store the recording: %s.", strerror(errno));
}

static bool sync_folder(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return false;
    bool synced = fsync(folder) == 0;
    return close(folder) == 0 && synced;
}

/* The path of a folder in the data folder, made where needed. */
static enum eeg_status subfolder(struct txn *txn, const char *name, const char **path)
{
    *path = arena_format(txn->arena, "%s/%s", store_folder(txn->store), name);
    if (!*path) return EEG_FAIL_MEMORY(txn->err);
    bool there = mkdir(*path, 0700) == 0 ? sync_folder(store_folder(txn->store)) : errno == EEXIST;
    return there ? EEG_OK : file_failure(txn->err);
}

enum eeg_status store_begin_file(struct txn *txn, struct incoming_file *file)
{
    const char *folder;
    EEG_TRY(subfolder(txn, "incoming", &folder));
    char *path = arena_format(txn->arena, "%s/XXXXXX", folder);
    if (!path) return EEG_FAIL_MEMORY(txn->err);
    file->fd = mkostemp(path, O_CLOEXEC);
    if (file->fd < 0) return file_failure(txn->err);
    file->path = path;
    return EEG_OK;
}

enum eeg_status store_keep_file(struct txn *txn, struct incoming_file *file, const char *hash)
{
    const char *folder, *path;
    EEG_TRY(subfolder(txn, "recordings", &folder));
    EEG_TRY(store_file_path(txn, hash, &path));
    /* A file already there has the same content, or is damaged and is now mended. */
    if (fsync(file->fd) != 0 || rename(file->path, path) != 0) return file_failure(txn->err);
    file->path = NULL;
    return close(file->fd) == 0 && sync_folder(folder) ? EEG_OK : file_failure(txn->err);
}

void store_discard_file(struct incoming_file *file)
{
    if (!file->path) return;
    close(file->fd);
    unlink(file->path); /* Where this fails, the next start clears it. */
    file->path = NULL;
}

enum eeg_status store_file_path(struct txn *txn, const char *hash, const char **path)
{
    *path = arena_format(txn->arena, "%s/recordings/%s", store_folder(txn->store), hash);
    return *path ? EEG_OK : EEG_FAIL_MEMORY(txn->err);
}

void store_clear_incoming(const struct store *store)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/incoming", store_folder(store));
    DIR *folder = opendir(path);
    if (!folder) return;
    int fd = dirfd(folder);
    for (const struct dirent *entry; fd >= 0 && (entry = readdir(folder));)
        if (entry->d_name[0] != '.') unlinkat(fd, entry->d_name, 0);
    closedir(folder);
}

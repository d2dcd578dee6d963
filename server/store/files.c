#include "store/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/sql.h"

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
    /* Tells a server that starts meanwhile to leave the file alone. */
    return flock(file->fd, LOCK_EX) == 0 ? EEG_OK : file_failure(txn->err);
}

enum eeg_status store_sync_file(struct txn *txn, struct incoming_file *file)
{
    return fsync(file->fd) == 0 ? EEG_OK : file_failure(txn->err);
}

enum eeg_status store_keep_file(struct txn *txn, struct incoming_file *file, const char *hash)
{
    const char *folder, *path;
    EEG_TRY(subfolder(txn, RECORDINGS_FOLDER, &folder));
    EEG_TRY(store_file_path(txn, hash, &path));
    const char *name = strrchr(path, '/') + 1;
    bool is_new = access(path, F_OK) != 0;
    /* A file already there has the same content, or is damaged and is now mended. */
    if (fsync(file->fd) != 0 || rename(file->path, path) != 0) return file_failure(txn->err);
    file->path = NULL;
    file->new_hash = is_new ? name : NULL;
    return close(file->fd) == 0 && sync_folder(folder) ? EEG_OK : file_failure(txn->err);
}

void store_take_back_file(struct txn *txn, struct incoming_file *file)
{
    txn_end(txn);
    if (!file->new_hash) return;
    struct eeg_error ignored;
    struct txn own = {.store = txn->store, .arena = txn->arena, .err = &ignored};
    const char *path;
    int64_t rows;
    /* This takes the write lock even where the database cannot be written. */
    (void)txn_write(&own);
    if (sql_int(&own, &rows, "SELECT count(*) FROM recordings WHERE content_hash = ?",
                ARGS(TEXT(file->new_hash))) == EEG_OK &&
        rows == 0 && store_file_path(&own, file->new_hash, &path) == EEG_OK)
        unlink(path);
    txn_end(&own);
    file->new_hash = NULL;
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
    *path = arena_format(txn->arena, "%s/" RECORDINGS_FOLDER "/%s", store_folder(txn->store), hash);
    return *path ? EEG_OK : EEG_FAIL_MEMORY(txn->err);
}

static void remove_if_abandoned(int folder, const char *name)
{
    int fd = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0 || flock(fd, LOCK_EX | LOCK_NB) == 0) unlinkat(folder, name, 0);
    if (fd >= 0) close(fd);
}

void store_clear_incoming(const struct store *store)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/incoming", store_folder(store));
    DIR *folder = opendir(path);
    if (!folder) return;
    int fd = dirfd(folder);
    for (const struct dirent *entry; fd >= 0 && (entry = readdir(folder));)
        if (entry->d_name[0] != '.') remove_if_abandoned(fd, entry->d_name);
    closedir(folder);
}

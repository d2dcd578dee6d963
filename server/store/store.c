/* One connection writes and makes every checkpoint; the others only read. A writer holds
 * `write_lock` against this process's threads and `write_file` against other processes, because
 * SQLite up to 3.51 can lose commits when a write and a checkpoint race. */
#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "store/sql.h"

enum { BUSY_MS = 10000, PURGE_WAIT_MS = 100, PURGE_TRIES = 100 };

/* There while a purge is due, even across a crash. Empty once only the WAL is left to do. */
#define PURGE_FILE "purge.due"

struct store {
    char folder[PATH_MAX / 2];
    char database[PATH_MAX];
    int write_file, server_file;
    pthread_mutex_t write_lock;
    struct connection *writer;
    pthread_mutex_t idle_lock; /* Guards `idle_readers`. */
    struct connection *idle_readers;
};

static enum eeg_status folder_failure(const struct store *store, struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_IO, "io", "Cannot use the data folder %s: %s.", store->folder,
                    strerror(errno));
}

static void disconnect(struct connection *connection)
{
    if (!connection) return;
    for (size_t i = 0; i < STATEMENT_SLOTS; i++)
        sqlite3_finalize(connection->cache[i].statement);
    sqlite3_close(connection->db);
    free(connection);
}

static enum eeg_status connect_to(const struct store *store, bool writes, struct connection **out,
                                  struct eeg_error *err)
{
    static const char writer_setup[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                                       "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON";
    struct connection *connection = calloc(1, sizeof *connection);
    if (!connection) return EEG_FAIL_MEMORY(err);
    int flags = SQLITE_OPEN_NOMUTEX | (writes ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY);
    if (sqlite3_open_v2(store->database, &connection->db, flags, NULL) != SQLITE_OK ||
        sqlite3_busy_timeout(connection->db, BUSY_MS) != SQLITE_OK ||
        (writes && sqlite3_exec(connection->db, writer_setup, NULL, NULL, NULL) != SQLITE_OK)) {
        enum eeg_status status = sql_failure(connection->db, err);
        disconnect(connection);
        return status;
    }
    *out = connection;
    return EEG_OK;
}

static bool lock_file(int file, int operation)
{
    while (flock(file, operation) != 0)
        if (errno != EINTR) return false;
    return true;
}

/* Opens a file of the folder, creating it for this user alone. -1 on failure. */
static int open_private(const struct store *store, const char *name)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/%s", store->folder, name);
    return open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
}

static bool make_folders(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        (void)mkdir(path, 0755); /* A failure shows below. */
        *slash = '/';
    }
    return mkdir(path, 0700) == 0 || errno == EEXIST;
}

static enum eeg_status open_writer(struct store *store, struct eeg_error *err)
{
    if (!make_folders(store->folder) ||
        (store->write_file = open_private(store, "write.lock")) < 0 ||
        !lock_file(store->write_file, LOCK_EX))
        return folder_failure(store, err);
    /* Made here because SQLite would let everyone read it; its WAL inherits the mode. */
    if (mknod(store->database, S_IFREG | 0600, 0) != 0 && errno != EEXIST)
        return folder_failure(store, err);
    EEG_TRY(connect_to(store, true, &store->writer, err));

    struct arena arena = {0};
    struct txn txn = {.store = store, .arena = &arena, .err = err};
    enum eeg_status status = txn_write(&txn);
    if (status == EEG_OK) status = sql_migrate(&txn);
    if (status == EEG_OK) status = txn_commit(&txn);
    txn_end(&txn);
    arena_free(&arena);
    return status;
}

enum eeg_status store_open(const char *folder, struct store **store, struct eeg_error *err)
{
    if (folder[0] == '\0' || strlen(folder) >= sizeof(*store)->folder)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting",
                        "The data folder's path is empty or too long.");
    struct store *made = malloc(sizeof *made);
    if (!made) return EEG_FAIL_MEMORY(err);
    *made = (struct store){.write_file = -1,
                           .server_file = -1,
                           .write_lock = PTHREAD_MUTEX_INITIALIZER,
                           .idle_lock = PTHREAD_MUTEX_INITIALIZER};
    (void)snprintf(made->folder, sizeof made->folder, "%s", folder);
    (void)snprintf(made->database, sizeof made->database, "%s/eegnet.db", folder);
    enum eeg_status status = open_writer(made, err);
    if (status == EEG_OK)
        *store = made;
    else
        store_close(made);
    return status;
}

void store_close(struct store *store)
{
    if (!store) return;
    while (store->idle_readers) {
        struct connection *reader = store->idle_readers;
        store->idle_readers = reader->next_idle;
        disconnect(reader);
    }
    /* Closing the writer may make a checkpoint. */
    if (store->writer) (void)lock_file(store->write_file, LOCK_EX);
    disconnect(store->writer);
    if (store->write_file >= 0) close(store->write_file);
    if (store->server_file >= 0) close(store->server_file);
    free(store);
}

/* Of a purge that a crash or a slow reader cut short. */
static void finish_purge(struct store *store)
{
    struct arena arena = {0};
    struct eeg_error err;
    struct txn txn = {.store = store, .arena = &arena, .err = &err};
    if (store_purge(&txn) != EEG_OK) log_line(LOG_WARNING, "%s", err.message);
    arena_free(&arena);
}

enum eeg_status store_claim(struct store *store, struct eeg_error *err)
{
    store->server_file = open_private(store, "server.lock");
    if (store->server_file >= 0 && lock_file(store->server_file, LOCK_EX | LOCK_NB)) {
        finish_purge(store);
        return EEG_OK;
    }
    if (errno != EWOULDBLOCK) return folder_failure(store, err);
    return EEG_FAIL(err, EEG_CONFLICT, "in_use", "Another eegnet server is using %s.",
                    store->folder);
}

const char *store_folder(const struct store *store)
{
    return store->folder;
}

enum eeg_status txn_connect(struct txn *txn)
{
    if (txn->connection) return EEG_OK;
    struct store *store = txn->store;
    pthread_mutex_lock(&store->idle_lock);
    struct connection *reader = store->idle_readers;
    if (reader) store->idle_readers = reader->next_idle;
    pthread_mutex_unlock(&store->idle_lock);
    if (!reader) EEG_TRY(connect_to(store, false, &reader, txn->err));
    txn->connection = reader;
    return sql_run(txn, "BEGIN", NULL);
}

/* txn_end lets go, also after a failure. */
static enum eeg_status take_writer(struct txn *txn)
{
    txn_end(txn);
    pthread_mutex_lock(&txn->store->write_lock);
    txn->connection = txn->store->writer;
    txn->write_depth = 1;
    return lock_file(txn->store->write_file, LOCK_EX) ? EEG_OK
                                                      : folder_failure(txn->store, txn->err);
}

enum eeg_status txn_write(struct txn *txn)
{
    if (txn->write_depth > 0) {
        txn->write_depth++;
        return EEG_OK;
    }
    EEG_TRY(take_writer(txn));
    return sql_run(txn, "BEGIN IMMEDIATE", NULL);
}

enum eeg_status txn_commit(struct txn *txn)
{
    if (txn->write_depth > 1) {
        txn->write_depth--;
        return EEG_OK;
    }
    enum eeg_status status = sql_run(txn, "COMMIT", NULL);
    txn_end(txn);
    return status;
}

void txn_end(struct txn *txn)
{
    struct store *store = txn->store;
    struct connection *connection = txn->connection;
    if (!connection) return;
    /* Were this to fail, the connection's next BEGIN would, and end up here again. */
    if (!sqlite3_get_autocommit(connection->db))
        (void)sqlite3_exec(connection->db, "ROLLBACK", NULL, NULL, NULL);
    txn->connection = NULL;
    txn->write_depth = 0;
    if (connection == store->writer) {
        (void)lock_file(store->write_file, LOCK_UN);
        pthread_mutex_unlock(&store->write_lock);
        return;
    }
    pthread_mutex_lock(&store->idle_lock);
    connection->next_idle = store->idle_readers;
    store->idle_readers = connection;
    pthread_mutex_unlock(&store->idle_lock);
}

enum eeg_status store_plan_purge(struct txn *txn)
{
    int file = open_private(txn->store, PURGE_FILE);
    bool noted = file >= 0 && ftruncate(file, 1) == 0 && fsync(file) == 0;
    enum eeg_status status = noted ? EEG_OK : folder_failure(txn->store, txn->err);
    if (file >= 0) close(file);
    return status;
}

/* secure_delete zeroes a row where it lies, but not the copies that moving it between pages left
 * behind. Only VACUUM is sure to. */
static enum eeg_status try_purge(struct txn *txn, const char *note, bool *done)
{
    struct stat noted;
    EEG_TRY(take_writer(txn));
    sqlite3 *db = txn->connection->db;
    *done = stat(note, &noted) != 0;
    if (*done) return errno == ENOENT ? EEG_OK : folder_failure(txn->store, txn->err);
    if (noted.st_size > 0) {
        EEG_TRY(sql_run(txn, "VACUUM", NULL));
        if (truncate(note, 0) != 0) return folder_failure(txn->store, txn->err);
    }
    (void)sqlite3_busy_timeout(db, PURGE_WAIT_MS);
    int result = sqlite3_wal_checkpoint_v2(db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    (void)sqlite3_busy_timeout(db, BUSY_MS);
    if (result == SQLITE_BUSY) return EEG_OK;
    if (result != SQLITE_OK) return sql_failure(db, txn->err);
    *done = true;
    return unlink(note) == 0 ? EEG_OK : folder_failure(txn->store, txn->err);
}

enum eeg_status store_purge(struct txn *txn)
{
    const char *note = arena_format(txn->arena, "%s/" PURGE_FILE, txn->store->folder);
    if (!note) return EEG_FAIL_MEMORY(txn->err);
    for (int i = 0; i < PURGE_TRIES; i++) {
        bool done = false;
        enum eeg_status status = try_purge(txn, note, &done);
        txn_end(txn);
        if (status != EEG_OK || done) return status;
        /* Scorers' saves get their turn. */
        (void)nanosleep(&(struct timespec){.tv_nsec = 2 * PURGE_WAIT_MS * 1000000L}, NULL);
    }
    return EEG_FAIL(txn->err, EEG_UNAVAILABLE, "purge_pending",
                    "It is deleted, but something that is still reading the database, such as an "
                    "export, keeps a copy on disk. When that ends, erase again or restart the "
                    "server.");
}

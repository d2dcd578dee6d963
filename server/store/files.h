/* files.h: the recordings' files. One is written under incoming/, and appears under recordings/
 * only when it is whole and on disk. */
#pragma once

#include "store/store.h"

#define RECORDINGS_FOLDER "recordings"

/* Starts as {0}. */
struct incoming_file {
    const char *path; /* NULL unless there is a file to keep or discard. */
    int fd;
    const char *new_hash; /* Set once it is kept under a name that no file had. */
};

/* `fd` is open for reading and writing. */
enum eeg_status store_begin_file(struct txn *txn, struct incoming_file *file);

/* Put the file on disk, so that keeping it holds the write lock only briefly. */
enum eeg_status store_sync_file(struct txn *txn, struct incoming_file *file);

/* Sync the file and name it by its hash. Do this after txn_write, so that no removal comes between,
 * and before the commit: a crash then leaves a spare file, never a row without one. */
enum eeg_status store_keep_file(struct txn *txn, struct incoming_file *file, const char *hash);

/* After a failure: roll back, and remove a file that was kept unless a recording has it.
 * Leaves the txn's error as it is. */
void store_take_back_file(struct txn *txn, struct incoming_file *file);

/* Harmless where the file was kept, or never begun. */
void store_discard_file(struct incoming_file *file);

enum eeg_status store_file_path(struct txn *txn, const char *hash, const char **path);

/* Remove what killed processes left of their uploads. Only after store_claim. */
void store_clear_incoming(const struct store *store);

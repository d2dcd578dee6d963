/* files.h: the recordings' files. One is written under incoming/, and appears under recordings/
 * only when it is whole and on disk. */
#pragma once

#include "store/store.h"

/* Starts as {0}. */
struct incoming_file {
    const char *path; /* NULL unless there is a file to keep or discard. */
    int fd;
};

enum eeg_status store_begin_file(struct txn *txn, struct incoming_file *file);

/* Sync the file and name it by its hash. Do this before adding its row: a crash in between then
 * leaves a spare file, never a row without one. */
enum eeg_status store_keep_file(struct txn *txn, struct incoming_file *file, const char *hash);

/* Harmless where the file was kept, or never begun. */
void store_discard_file(struct incoming_file *file);

enum eeg_status store_file_path(struct txn *txn, const char *hash, const char **path);

/* Remove what a killed server left of its uploads. Only after store_claim. */
void store_clear_incoming(const struct store *store);

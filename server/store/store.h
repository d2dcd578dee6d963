/* store.h: the data folder and its database. The other headers here read and write its tables.
 *
 * They all take a txn, put their results in its arena and their failures in its error. A function
 * that finds one row gives EEG_NOT_FOUND where there is none. An id of 0 stands for SQL's NULL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

struct store; /* Threads may share it, and other processes may open the same folder. */

/* Creates the folder and the database where needed, and applies any new migrations. */
enum eeg_status store_open(const char *folder, struct store **store, struct eeg_error *err);

/* No txn may be open. NULL is harmless. */
void store_close(struct store *store);

/* Become the folder's only server, until store_close; EEG_CONFLICT where another is. */
enum eeg_status store_claim(struct store *store, struct eeg_error *err);

const char *store_folder(const struct store *store);

/* One thread's view of the database. Set the first three members; the first query then takes a
 * read-only snapshot, which lasts until txn_write or txn_end. */
struct txn {
    struct store *store;
    struct arena *arena;
    struct eeg_error *err;
    struct connection *connection;
    int write_depth;
};

/* Drop the snapshot and wait to be the only writer: check what a write depends on after this, not
 * before. May nest; then only the outermost txn_commit commits. */
enum eeg_status txn_write(struct txn *txn);

/* After the outermost one, the changes are on disk. */
enum eeg_status txn_commit(struct txn *txn);

/* Roll back what is not committed, and let go of the database. The txn can be used again. */
void txn_end(struct txn *txn);

/* Deleted rows leave copies of their bytes in the WAL and in the gaps of pages. Call the first
 * within the write that deletes them, and the second after its commit. That rewrites the database,
 * holding up other writers meanwhile, and waits for earlier readers; it is EEG_UNAVAILABLE
 * ("purge_pending") if they take too long. The next purge, or store_claim, finishes the job. */
enum eeg_status store_plan_purge(struct txn *txn);
enum eeg_status store_purge(struct txn *txn);

/* A part of a list. */
struct page {
    int64_t offset, limit;
};
#define WHOLE_LIST ((struct page){.offset = 0, .limit = -1})

struct id_list {
    int64_t *ids;
    size_t count;
};

static inline bool id_list_holds(const struct id_list *list, int64_t id)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->ids[i] == id) return true;
    return false;
}

/* For qsort and bsearch, on ids or on structs that begin with one. */
static inline int compare_ids(const void *left, const void *right)
{
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

struct text_list {
    const char **texts;
    size_t count;
};

/* bundle.h: a set of files on its way out. Memory does not grow with their sizes. */
#pragma once

#include <signal.h>

#include "recording/edf_copy.h"

enum bundle_kind {
    BUNDLE_LIST,   /* Writes nothing: only names and sizes are noted. */
    BUNDLE_FILE,   /* `fd` is an empty file, which takes the only entry. */
    BUNDLE_ZIP,    /* `fd` is an empty file; recordings pass through `scratch_fd`. */
    BUNDLE_FOLDER, /* `fd` is an empty folder. */
};

struct bundle_entry {
    const char *name;
    int64_t size;
};

/* Set the members above the blank line. The files are open to read and write, and stay yours. */
struct bundle {
    enum bundle_kind kind;
    int fd, scratch_fd;
    struct arena *arena;
    struct eeg_error *err;
    const volatile sig_atomic_t *stop; /* May be NULL. Once it is set, no entry is begun. */

    struct bundle_entry *entries;
    size_t count;
    int64_t size; /* Of all entries, before compression. */
    struct archive *zip;
};

/* A name is a relative path in ASCII that outlives the bundle; NULL stands for a lack of memory,
 * like a failed buffer. Frees `content`. */
enum eeg_status bundle_add(struct bundle *bundle, const char *name, struct buffer *content);

/* `copied` comes in as edf_copy_preview() gave it. A copy that would nearly fill the disk is not
 * begun ("disk_full"), since the database may share that disk. */
enum eeg_status bundle_add_copy(struct bundle *bundle, const char *name,
                                const struct edf_copy *copy, struct edf_copied *copied);

/* Every bundle ends here. Takes the status so far and gives the final one; after a failure,
 * discard what was written. */
enum eeg_status bundle_end(struct bundle *bundle, enum eeg_status status);

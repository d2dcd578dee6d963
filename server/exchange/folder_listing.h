/* folder_listing.h: what lies in a folder, and which of it belongs to a recording. For folder*.c.
 */
#pragma once

#include "exchange/folder.h"

/* Without hidden names. */
struct listing {
    const char *path; /* Absolute, without links. */
    const char **names;
    size_t count;
    int error; /* An errno, where it could not be read. */
};

/* Each folder is read once. */
enum eeg_status listing_of(struct folder_scan *scan, const char *path, const struct listing **out);

/* NULL without memory. */
const char *listing_path(struct folder_scan *scan, const struct listing *folder, const char *name);

bool listing_has(const struct listing *folder, const char *name);

/* Which of `endings`, a list that ends in NULL, ends the first `length` bytes of `name`, in any
 * letter case. Gives its length, or 0. */
size_t name_ending(const char *name, size_t length, const char *const *endings);

#define NAME_ENDS(name, ...) (name_ending(name, strlen(name), COLUMN_NAMES(__VA_ARGS__)) > 0)
#define EDF_ENDINGS ".edf", ".bdf", ".rec"

/* Up to `size` - 1 bytes from the start of an ordinary file, and then NULs. */
void read_file_start(const char *path, char *bytes, size_t size);

/* A new reference; NULL where the file is absent or is not JSON. */
json_t *read_json_file(struct arena *arena, const char *path);

bool holds_only_annotations(const char *path);

/* Whether, by their names, the file `marks` goes with the recording. */
bool names_match(const char *recording, const char *marks);

/* The BIDS dataset at `folder` or up to three levels above it, or NULL. */
enum eeg_status find_bids(struct folder_scan *scan, const struct listing *folder,
                          struct bids_dataset **bids);

/* Set the marks and the BIDS tables of `file`, which is called `name` in `folder`. */
enum eeg_status find_companions(struct folder_scan *scan, const struct listing *folder,
                                const char *name, struct found_file *file);

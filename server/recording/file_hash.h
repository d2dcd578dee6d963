/* file_hash.h: the BLAKE2b-256 of a file that is still being written. Hashing costs more than all
 * else in an upload, so a thread follows the writer of a large file. For one writer at a time. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

enum { FILE_HASH_TEXT_SIZE = 65 };

struct file_hash;

/* `fd` must be open for reading until file_hash_stop. NULL when memory runs out. */
struct file_hash *file_hash_begin(int fd, struct arena *arena);

/* The first `size` bytes are written. */
void file_hash_follow(struct file_hash *hash, int64_t size);

/* Bytes that were written have changed. */
void file_hash_restart(struct file_hash *hash);

/* Give the hash of the first `size` bytes in lower-case hex. Call it once; it also stops. */
enum eeg_status file_hash_finish(struct file_hash *hash, int64_t size,
                                 char text[FILE_HASH_TEXT_SIZE], struct eeg_error *err);

/* End the thread, if there is one. Needed before the arena is freed. */
void file_hash_stop(struct file_hash *hash);

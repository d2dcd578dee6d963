#include "recording/file_hash.h"

#include <errno.h>
#include <pthread.h>
#include <sodium.h>
#include <stdalign.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

enum { HASH_BYTES = 32, BLOCK_BYTES = 64 << 10, WORTH_A_THREAD_BYTES = 2 << 20 };

struct file_hash {
    int fd;
    bool threaded;
    pthread_t thread;

    /* The thread's own, while there is one. */
    crypto_generichash_state *state;
    int64_t hashed;
    int failure; /* An errno, or 0. */
    unsigned char block[BLOCK_BYTES];

    pthread_mutex_t lock; /* Guards what follows. */
    pthread_cond_t changed;
    int64_t written;
    bool stopping;
};

struct file_hash *file_hash_begin(int fd, struct arena *arena)
{
    /* The state wants stricter alignment than the arena gives. */
    const size_t alignment = alignof(crypto_generichash_state);
    char *room = arena_array(arena, sizeof(crypto_generichash_state) + alignment, 1);
    struct file_hash *hash = ARENA_NEW(arena, struct file_hash, 1);
    if (!room || !hash || pthread_mutex_init(&hash->lock, NULL) != 0 ||
        pthread_cond_init(&hash->changed, NULL) != 0)
        return NULL;
    hash->fd = fd;
    hash->state = (void *)(room + alignment - (uintptr_t)room % alignment);
    file_hash_restart(hash);
    return hash;
}

static void hash_block(struct file_hash *hash, int64_t end)
{
    size_t wanted = end - hash->hashed < BLOCK_BYTES ? (size_t)(end - hash->hashed) : BLOCK_BYTES;
    ssize_t got = pread(hash->fd, hash->block, wanted, hash->hashed);
    if (got > 0) {
        crypto_generichash_update(hash->state, hash->block, (size_t)got);
        hash->hashed += got;
    } else if (got == 0 || errno != EINTR) {
        hash->failure = got == 0 ? EIO : errno;
    }
}

static void *follow(void *context)
{
    struct file_hash *hash = context;
    while (!hash->failure) {
        pthread_mutex_lock(&hash->lock);
        while (!hash->stopping && hash->written == hash->hashed)
            pthread_cond_wait(&hash->changed, &hash->lock);
        int64_t end = hash->written;
        bool stopping = hash->stopping;
        pthread_mutex_unlock(&hash->lock);
        if (stopping) break;
        hash_block(hash, end);
    }
    return NULL;
}

void file_hash_follow(struct file_hash *hash, int64_t size)
{
    if (size < WORTH_A_THREAD_BYTES) return;
    pthread_mutex_lock(&hash->lock);
    hash->written = size;
    hash->stopping = false;
    pthread_cond_signal(&hash->changed);
    pthread_mutex_unlock(&hash->lock);
    /* Without a thread, file_hash_finish does it all. */
    if (!hash->threaded) hash->threaded = pthread_create(&hash->thread, NULL, follow, hash) == 0;
}

void file_hash_stop(struct file_hash *hash)
{
    if (!hash->threaded) return;
    pthread_mutex_lock(&hash->lock);
    hash->stopping = true;
    pthread_cond_signal(&hash->changed);
    pthread_mutex_unlock(&hash->lock);
    pthread_join(hash->thread, NULL);
    hash->threaded = false;
}

void file_hash_restart(struct file_hash *hash)
{
    file_hash_stop(hash);
    hash->hashed = 0;
    hash->failure = crypto_generichash_init(hash->state, NULL, 0, HASH_BYTES) == 0 ? 0 : EINVAL;
}

enum eeg_status file_hash_finish(struct file_hash *hash, int64_t size,
                                 char text[FILE_HASH_TEXT_SIZE], struct eeg_error *err)
{
    file_hash_stop(hash);
    while (hash->hashed < size && !hash->failure)
        hash_block(hash, size);
    if (hash->failure)
        return EEG_FAIL(err, EEG_IO, "io", "Cannot read the recording back: %s.",
                        strerror(hash->failure));
    unsigned char digest[HASH_BYTES];
    crypto_generichash_final(hash->state, digest, sizeof digest);
    sodium_bin2hex(text, FILE_HASH_TEXT_SIZE, digest, sizeof digest);
    return EEG_OK;
}

#include "study/ica_cache.h"

#include <pthread.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

/* Keeps the search short, however small the windows are. */
enum { MAX_ENTRIES = 256 };

struct entry {
    struct ica_cache_key key;
    struct ica_result result; /* Its arrays lie in `values`. */
    size_t bytes;
    float values[];
};

struct ica_cache {
    pthread_mutex_t lock; /* Guards all below, and what the entries hold. */
    size_t capacity, bytes;
    size_t count;
    struct entry *entries[MAX_ENTRIES]; /* Least recently used first. */
};

struct ica_cache *ica_cache_create(size_t capacity)
{
    struct ica_cache *cache = malloc(sizeof *cache);
    if (cache) *cache = (struct ica_cache){.lock = PTHREAD_MUTEX_INITIALIZER, .capacity = capacity};
    return cache;
}

void ica_cache_destroy(struct ica_cache *cache)
{
    for (size_t i = 0; cache && i < cache->count; i++)
        free(cache->entries[i]);
    free(cache);
}

static void hash_bytes(crypto_generichash_state *state, const void *bytes, size_t length)
{
    crypto_generichash_update(state, bytes, length);
}

struct ica_cache_key ica_cache_key(int64_t user_id, const struct ica_input *input,
                                   enum ica_estimator estimator, enum ica_backend_choice backend)
{
    const uint64_t terms[] = {(uint64_t)user_id, input->channels, input->samples, estimator,
                              backend};
    struct ica_cache_key key;
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof key.hash);
    hash_bytes(&state, terms, sizeof terms);
    hash_bytes(&state, input->microvolts, input->channels * input->samples * sizeof(float));
    if (input->rounding_noise)
        hash_bytes(&state, input->rounding_noise, input->channels * sizeof(double));
    crypto_generichash_final(&state, key.hash, sizeof key.hash);
    return key;
}

/* The floats in all of its arrays. */
static size_t count_values(const struct ica_result *result)
{
    return result->count * (result->samples + 2 * result->channels + 1);
}

/* Copy `*array` to `room` and point it there. Gives the room that is left. */
static float *move_array(float **array, size_t count, float *room)
{
    *array = memcpy(room, *array, count * sizeof *room);
    return room + count;
}

static struct ica_result copy_result(const struct ica_result *original, float *room)
{
    struct ica_result copy = *original;
    room = move_array(&copy.components, copy.count * copy.samples, room);
    room = move_array(&copy.unmixing, copy.count * copy.channels, room);
    room = move_array(&copy.mixing, copy.count * copy.channels, room);
    move_array(&copy.variance_shares, copy.count, room);
    return copy;
}

static struct entry *take_at(struct ica_cache *cache, size_t place)
{
    struct entry *entry = cache->entries[place];
    cache->bytes -= entry->bytes;
    cache->count--;
    for (size_t i = place; i < cache->count; i++)
        cache->entries[i] = cache->entries[i + 1];
    return entry;
}

/* NULL where there is none. */
static struct entry *take(struct ica_cache *cache, const struct ica_cache_key *key)
{
    for (size_t i = 0; i < cache->count; i++)
        if (memcmp(&cache->entries[i]->key, key, sizeof *key) == 0) return take_at(cache, i);
    return NULL;
}

static void put_last(struct ica_cache *cache, struct entry *entry)
{
    cache->entries[cache->count++] = entry;
    cache->bytes += entry->bytes;
}

bool ica_cache_find(struct ica_cache *cache, const struct ica_cache_key *key, struct arena *arena,
                    struct ica_result *result)
{
    float *room = NULL;
    pthread_mutex_lock(&cache->lock);
    struct entry *entry = take(cache, key);
    if (entry) {
        put_last(cache, entry);
        room = ARENA_NEW(arena, float, count_values(&entry->result));
        if (room) *result = copy_result(&entry->result, room);
    }
    pthread_mutex_unlock(&cache->lock);
    return room != NULL;
}

void ica_cache_keep(struct ica_cache *cache, const struct ica_cache_key *key,
                    const struct ica_result *result)
{
    size_t bytes = sizeof(struct entry) + count_values(result) * sizeof(float);
    struct entry *entry = bytes <= cache->capacity ? malloc(bytes) : NULL;
    if (!entry) return;
    entry->key = *key;
    entry->bytes = bytes;
    entry->result = copy_result(result, entry->values);

    pthread_mutex_lock(&cache->lock);
    free(take(cache, key)); /* Two requests for one window may have run side by side. */
    while (cache->count == MAX_ENTRIES ||
           (cache->count > 0 && cache->bytes + bytes > cache->capacity))
        free(take_at(cache, 0));
    put_last(cache, entry);
    pthread_mutex_unlock(&cache->lock);
}

/* ica_cache.h: the latest decompositions, within a bound on memory. Threads may share one.
 *
 * A key is a hash of the very samples that were decomposed. So an entry cannot go stale, whatever
 * is corrected or removed, and only a caller who could read those samples can ask for it. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "jobs/ica_runner.h"

struct ica_cache;

struct ica_cache_key {
    unsigned char hash[32];
};

/* `capacity` is in bytes. NULL when memory runs out. */
struct ica_cache *ica_cache_create(size_t capacity);

/* NULL is harmless. */
void ica_cache_destroy(struct ica_cache *cache);

/* Users share no entries: a quick answer would tell a scorer where another had looked. */
struct ica_cache_key ica_cache_key(int64_t user_id, const struct ica_input *input,
                                   enum ica_estimator estimator, enum ica_backend_choice backend);

/* Copy an entry into `result`, with its arrays in `arena`. False where there is none, or no memory
 * for the copy. */
bool ica_cache_find(struct ica_cache *cache, const struct ica_cache_key *key, struct arena *arena,
                    struct ica_result *result);

/* Keep a copy, at the cost of the entries used least recently. Nothing happens where it is larger
 * than the cache, or memory runs out. */
void ica_cache_keep(struct ica_cache *cache, const struct ica_cache_key *key,
                    const struct ica_result *result);

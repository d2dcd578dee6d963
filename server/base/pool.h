/* pool.h: a fixed set of threads that run tasks in the order given. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* The caller owns the task, and keeps it alive until `run` is called. */
struct task {
    void (*run)(void *context);
    void *context;
    struct task *next; /* The pool's. */
};

struct pool;

enum eeg_status pool_start(size_t threads, struct pool **pool, struct eeg_error *err);

/* Safe from any thread, until pool_stop is called. */
void pool_submit(struct pool *pool, struct task *task);

/* Run what is queued, then end the threads and free the pool. NULL is harmless. */
void pool_stop(struct pool *pool);

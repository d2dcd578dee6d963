#include "base/pool.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct pool {
    pthread_mutex_t lock; /* Guards the queue and `stopping`. */
    pthread_cond_t changed;
    struct task *first, *last;
    bool stopping;
    size_t started;
    pthread_t threads[];
};

/* NULL once the pool is stopping and its queue is empty. */
static struct task *take_task(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    while (!pool->first && !pool->stopping)
        pthread_cond_wait(&pool->changed, &pool->lock);
    struct task *task = pool->first;
    if (task) pool->first = task->next;
    pthread_mutex_unlock(&pool->lock);
    return task;
}

static void *work(void *pool)
{
    for (struct task *task; (task = take_task(pool));)
        task->run(task->context);
    return NULL;
}

enum eeg_status pool_start(size_t threads, struct pool **pool, struct eeg_error *err)
{
    struct pool *made = malloc(sizeof *made + threads * sizeof(pthread_t));
    if (!made) return EEG_FAIL_MEMORY(err);
    *made = (struct pool){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    for (; made->started < threads; made->started++) {
        int failure = pthread_create(&made->threads[made->started], NULL, work, made);
        if (failure) {
            pool_stop(made);
            return EEG_FAIL(err, EEG_IO, "io", "Cannot start a thread: %s.", strerror(failure));
        }
    }
    *pool = made;
    return EEG_OK;
}

void pool_submit(struct pool *pool, struct task *task)
{
    task->next = NULL;
    pthread_mutex_lock(&pool->lock);
    *(pool->first ? &pool->last->next : &pool->first) = task;
    pool->last = task;
    pthread_cond_signal(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

void pool_stop(struct pool *pool)
{
    if (!pool) return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->started; i++)
        pthread_join(pool->threads[i], NULL);
    free(pool);
}
